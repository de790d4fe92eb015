#' Degrees of freedom and information criteria along a path
#'
#' Scores every point of a fit by AIC, BIC and extended BIC, to choose `lambda` without
#' cross-validation.
#'
#' @section Degrees of freedom:
#' The number of non-zero coefficients overstates the flexibility of a group penalty, which shrinks
#' the members of a group together. `df` is the divergence
#' \eqn{\sum_i \partial \hat\mu_i / \partial y_i}{sum_i d mu_i / d y_i} of the fitted means, from
#' differentiating the optimality conditions. Each selected group counts fully along its own
#' latent vector and partly across it. The intercept and unpenalised columns count one each. At
#' `alpha = 0` the fit is a weighted lasso, and this is the rank of the selected columns plus
#' the intercept.
#'
#' The rules `"correlation"`, `"covariance"` and `"degree"` compute `tau` from `y`, which lets the
#' fit follow `y` more closely. `df` includes that part, and `df.tau` gives it alone, so
#' `df - df.tau` is the divergence with `tau` held fixed.
#'
#' A Cox model has no fitted mean. Its `df` is the same trace, with the Hessian of the partial
#' likelihood in place of the variances. A link that is not canonical likewise takes the observed
#' Hessian. With several responses or classes, `df` counts them all.
#'
#' @section Criteria:
#' Each criterion is a measure of misfit plus a price per degree of freedom: 2 for AIC, `log(n)`
#' for BIC, and `log(n) + 2 * gamma * log(p)` for EBIC. The misfit is the deviance. Where the
#' dispersion is unknown (the Gaussian, Gamma and quasi families) it is `m * log(deviance / m)`,
#' with `m` equal to `n` times the number of responses. Only differences within one data set matter.
#' Weights count as repeated rows, so `n` is their sum; for Cox it is the number of events. The
#' criteria are those of the penalised fit, also with `relax = TRUE`.
#'
#' When `p` exceeds `n`, a Gaussian fit near the end of the path has almost no residual, and all
#' three criteria may favour it. Look for a minimum before that, or use [cv.sglig()].
#'
#' @section Limits:
#' The work at each point grows with the cube of the smaller of the number of rows and of selected
#' columns, each counted once per response. That number may be at most 4,000, and times the selected
#' columns at most 100 million.
#' Fits by `"pocs"` and `"dykstra"` solve another problem and are refused.
#'
#' @param fit A fit from [sglig()], or a result of [cv.sglig()] for its final fit.
#' @param x The predictors that were fitted; for a formula, the data frame.
#' @param gamma Non-negative number: the extra price in EBIC. 0 gives BIC.
#' @param ... Optionally `threads`, or the `y`, `weights` and `offset` that were fitted. The fit
#'   remembers these.
#' @return A data frame with a row per point of the path: `lambda`, `alpha`, `xi`, `nzero` (the
#'   predictors in the model), `df`, `df.tau`, `deviance`, `AIC`, `BIC` and `EBIC`.
#' @examples
#' x <- as.matrix(mtcars[-1])
#' fit <- sglig(x, mtcars$mpg, nlambda = 30)
#' criteria <- information_criteria(fit, x)
#' best <- criteria[which.min(criteria$BIC), ]
#' best
#' coef(fit, s = best$lambda)
#' @export
information_criteria <- function(fit, x, gamma = 0.5, ...) {
  tuned <- fit
  fit <- final_fit(tuned)
  gamma <- check_number(gamma, "gamma", min = 0)
  model <- restore_model(fit, if (!missing(x)) x, ...)
  if (fit$algorithm %in% c("pocs", "dykstra")) {
    abort(
      "`fit` comes from `algorithm = \"", fit$algorithm, "\"`, which does not minimise the ",
      "objective that the degrees of freedom derive from. Fit with `algorithm = \"exact\"`."
    )
  }
  if (!all(fit$converged)) {
    warn(
      "The fit did not converge at ", count_of(sum(!fit$converged), "point"),
      ", so its degrees of freedom there may be wrong.",
      class = "sglig_unconverged"
    )
  }
  note_unrelaxed(tuned, "The criteria are those")
  freedom <- degrees_of_freedom(fit, model)
  df <- freedom$fixed + freedom$tau
  n <- sum(row_information(model$data))
  p <- ncol(model$data$x)
  deviance <- pmax((1 - fit$dev.ratio) * fit$nulldev, 0)
  values <- n * response_count(fit)
  misfit <- if (family_of(fit)$free_scale) values * log(deviance / values) else deviance
  data.frame(
    lambda = fit$lambda, alpha = fit$alpha, xi = fit$xi, nzero = fit$df, df = df,
    df.tau = freedom$tau, deviance = deviance, AIC = misfit + 2 * df,
    BIC = misfit + log(n) * df, EBIC = misfit + (log(n) + 2 * gamma * log(p)) * df,
    row.names = NULL
  )
}

# The part that is `fixed` when tau is held, and what `tau` adds, at every point.
degrees_of_freedom <- function(fit, model) {
  rule <- fit$settings$tau_rule
  if (rule %in% c("correlation", "covariance", "degree")) model <- revise(model, tau = rule)
  points <- length(fit$lambda)
  beta <- stack_responses(fit$beta)
  path <- list(
    lambda = fit$lambda, mix = rep_len(mix_of(fit), points),
    a0 = as.vector(fit$a0 %||% numeric(points)), beta = list(i = beta@i, p = beta@p, x = beta@x),
    latent = fit$latent
  )
  call_rust(wrap__degrees_of_freedom, new_job(model, list()), path, threads = model$control$threads)
}
