#' The paper's bound on the estimation error
#'
#' Evaluates Theorem 3.1 of the paper at one point of a Gaussian SGLIG or SRIG fit, and checks those
#' of its assumptions that data can check. The theorem says that if
#' \deqn{\lambda^2 \ge \frac{4 \sigma^2 \sigma^*_{max} (\log p + d_{max})}{d_{min} n},}{
#' lambda^2 >= 4 sigma^2 sigma*_max (log p + d_max) / (d_min n),}
#' then with high probability
#' \deqn{\|\hat\beta - \beta\|_2^2 \le \frac{36 \sigma^2 \sigma^*_{max}
#' (\tau_{max} + \sqrt{d_{max}})^2 a (\log p + d_{max})}{d_{min} n \kappa}.}{
#' ||b - beta||^2 <= 36 sigma^2 sigma*_max (tau_max + sqrt(d_max))^2 a (log p + d_max) /
#' (d_min n kappa).}
#' Here \eqn{d} is a group's size, \eqn{a} is the number of non-zero latent vectors in the truth,
#' and \eqn{\sigma^*_{max}}{sigma*_max} is the greatest eigenvalue of \eqn{X_N^\top X_N}{X_N'X_N}
#' over all groups \eqn{N}.
#'
#' The bound is a statement of theory, and no interval for practical use:
#' * The curvature `kappa` is restricted to a cone around the true coefficients, so data do not give
#'   it. When `n > p`, half the least eigenvalue of \eqn{X^\top X / n}{X'X / n} is always valid.
#' * \eqn{X_N^\top X_N}{X_N'X_N} is not divided by `n`, here as in the paper. So neither the bound
#'   nor the least lambda shrinks as `n` grows, and that lambda often selects nothing.
#' * The proof gives \eqn{9 \lambda^2 (\tau_{max} + \sqrt{d_{max}})^2 a / \kappa}{
#'   9 lambda^2 (tau_max + sqrt(d_max))^2 a / kappa}, which is the theorem's bound at the least
#'   lambda and exceeds it at any larger one. Both are returned.
#'
#' \eqn{X} and \eqn{\beta} are on the scale that was fitted, which is the standardised one by
#' default. Constant columns and groups that are switched off do not count.
#'
#' @param fit A Gaussian fit from [sglig()] or [cv.sglig()], without weights, penalty factors or
#'   limits.
#' @param x The predictors that were fitted.
#' @param s One point of the path, as in [coef.sglig()]; a value between two is fitted. It may be
#'   left out if the path has one point, or for a result of [cv.sglig()].
#' @param sigma Positive number: the standard deviation of the noise.
#' @param kappa Positive number: the restricted curvature of the loss.
#' @param ... Must be empty.
#' @param active Whole number: \eqn{a}. `NULL` counts the non-zero latent vectors of the fit.
#' @return A list of class `sglig_error_bound`, with
#' \describe{
#'   \item{`bound`}{The theorem's bound on the squared distance.}
#'   \item{`lambda.min`}{The least lambda that the theorem allows.}
#'   \item{`lambda`, `bound.at.lambda`}{The lambda of the fit, and the proof's bound there, which is
#'     `NA` below `lambda.min`.}
#'   \item{`assumptions`}{A data frame with each `assumption`, its `statement`, and whether it
#'     `holds`; `NA` means that data cannot tell. A1 and A2 are checked on the fit, in place of the
#'     truth.}
#'   \item{`constants`}{A named vector of the quantities in the formula.}
#'   \item{`format`}{The version of the saved format.}
#' }
#' @inherit sglig-package references
#' @seealso [confint.sglig()] for Theorem 3.2.
#' @examples
#' set.seed(1)
#' sim <- simulate_sglig(400, 20, "blockwise", nsignals = 2, sigma = 0.2)
#' fit <- sglig(sim$x, sim$y, graph = sim$graph, tau = "degree")
#' kappa <- min(eigen(cor(sim$x))$values) / 2
#' error_bound(fit, sim$x, s = 1.5, sigma = 0.2, kappa = kappa)
#' @export
error_bound <- function(fit, x, s = NULL, sigma, kappa, ..., active = NULL) {
  check_no_dots(...)
  if (missing(sigma) || missing(kappa)) {
    abort(
      "`", if (missing(sigma)) "sigma" else "kappa", "` is missing. The bound needs the noise's ",
      "standard deviation `sigma` and the curvature `kappa`, which a fit does not give."
    )
  }
  sigma <- check_number(sigma, "sigma", min = 0, open = TRUE)
  kappa <- check_number(kappa, "kappa", min = 0, open = TRUE)
  at <- theorem_point(fit, if (!missing(x)) x, NULL, s, 1, "Theorem 3.1")
  note_unrelaxed(fit, "The bound is that")
  check_bound_applies(at$fit)
  if (!is.null(active)) active <- check_count(active, "active", 0L, length(at$fit$groups))
  constants <- c(bound_constants(at, active), sigma = sigma, kappa = kappa)
  k <- as.list(constants)
  least <- 2 * sigma * sqrt(k$sigma.max * (log(k$p) + k$d.max) / (k$d.min * k$n))
  growth <- 9 * (k$tau.max + sqrt(k$d.max))^2 * k$active / kappa
  lambda <- at$fit$lambda[at$lower]
  allowed <- lambda >= least * (1 - 1e-10)
  new_result("sglig_error_bound", list(
    bound = growth * least^2, lambda.min = least, lambda = lambda,
    bound.at.lambda = if (allowed) growth * lambda^2 else NA_real_,
    assumptions = check_assumptions(at, allowed), constants = constants
  ))
}

# The one fitted point to which a `theorem` is applied, as from `locate_points()`, with its `model`.
theorem_point <- function(object, x, y, s, gamma, theorem) {
  fit <- final_fit(object)
  check_fit(fit)
  if (inherits(object, "cv.sglig")) s <- chosen_lambda(object, s %||% "lambda.1se")
  if (!family_of(fit)$least_squares) {
    abort(theorem, " is for a Gaussian response, but the fit's family is \"", fit$family, "\".")
  }
  if (!is.null(fit$settings$signs)) {
    abort(theorem, " does not cover a fit with `lower.limits` or `upper.limits`. Fit without them.")
  }
  model <- restore_model(fit, x, y)
  points <- locate_points(fit, s, exact = TRUE, x = x, gamma = chosen_gamma(object, gamma))
  check_one_point(points, theorem)
  c(points, list(model = model))
}

check_bound_applies <- function(fit) {
  kept <- fit$settings
  found <- c(
    if (!penalties[[fit$penalty]]$has_bound) paste0("`penalty = \"", fit$penalty, "\"`"),
    if (any(kept$weights != 1)) "`weights`", if (any(kept$penalty_factor != 1)) "`penalty.factor`"
  )
  if (length(found) > 0L) {
    abort("Theorem 3.1 does not cover a fit with ", found[1L], ". Fit without it.")
  }
  if (!any(counted_groups(fit))) {
    abort("Theorem 3.1 needs a group that can be selected, but every `tau` of the fit is infinite.")
  }
}

counted_groups <- function(fit) {
  lengths(fit$groups) > 0L & is.finite(fit$tau)
}

bound_constants <- function(at, active) {
  model <- at$model
  groups <- model$penalty
  counted <- counted_groups(at$fit)
  job <- new_job(model, list())
  eigenvalues <- call_rust(wrap__group_eigenvalues, job, threads = model$control$threads)
  c(
    n = nrow(model$data$x), p = length(unique(groups$members)), d.min = min(groups$sizes[counted]),
    d.max = max(groups$sizes[counted]), tau.max = max(groups$tau[counted]),
    sigma.max = max(eigenvalues[counted]),
    active = active %||% length(active_groups(at$fit)[[at$lower]])
  )
}

check_assumptions <- function(at, allowed) {
  fit <- at$fit
  selected <- which(fit$beta[, at$lower] != 0)
  counted <- counted_groups(fit)
  data.frame(
    assumption = c(paste0("A", 1:6), "lambda"),
    statement = c(
      "the latent vectors are an optimal decomposition",
      "every neighbour of a selected predictor is selected",
      "the true coefficients are exactly sparse",
      "each tau is at least the square root of its group's size",
      "the loss has restricted curvature kappa",
      "the errors are independent and normal",
      "lambda is at least lambda.min"
    ),
    holds = c(
      isTRUE(fit$gap[at$lower] <= fit$settings$tol),
      if (fit$settings$centred) all(unlist(fit$groups[selected]) %in% selected) else NA,
      NA, all(fit$tau[counted] >= sqrt(lengths(fit$groups)[counted])), NA, NA, allowed
    )
  )
}
