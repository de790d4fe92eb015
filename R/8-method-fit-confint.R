#' The paper's asymptotic confidence intervals
#'
#' Gives normal intervals for the selected coefficients of a Gaussian fit, from Theorem 3.2 of the
#' paper. **They assume that the fit selected exactly the true predictors, and that lambda is small
#' enough to leave no bias.** They make no allowance for selection, so at a lambda tuned for
#' prediction they cover less often than their level says. For p-values and intervals that allow for
#' the selection, use [split_inference()].
#'
#' With \eqn{J} the selected columns, the interval is the penalised estimate plus or minus a normal
#' quantile times a standard error from \eqn{\sigma^2 (X_J^\top X_J)^{-1}}{sigma^2 (X_J'X_J)^-1}.
#' The theorem needs a fixed number of predictors, and a lambda that shrinks faster than
#' \eqn{1 / \sqrt{n}}{1 / sqrt(n)} while the weights of the groups without signal grow. Row weights
#' count as precisions, as in [stats::lm()].
#'
#' @param object A Gaussian fit from [sglig()] or [cv.sglig()], without limits.
#' @param parm Names or column numbers of predictors. By default, all that are selected; there may
#'   be up to 2,000. The theorem has no interval for any other, which gets `NA`.
#' @param level Number between 0 and 1: the confidence level.
#' @param ... Must be empty.
#' @param x The predictors that were fitted. For a fit from a formula, also its data frame.
#' @param y The response that was fitted. The fit remembers it, so it is only checked.
#' @param s One point of the path, as in [error_bound()].
#' @param sigma Positive number: the standard deviation of the noise. `NULL` estimates it from the
#'   fit's residuals, with one degree of freedom taken for each non-zero coefficient.
#' @param gamma Number from 0 to 1: how far to relax the estimates at the centres, as in
#'   [coef.sglig()]. `NULL` takes the tuned value, so that they are those of `coef()`.
#' @return A matrix of class `sglig_confint` with the lower and upper limits, on the scale of the
#'   original predictors. It prints with the caveat, and has the attribute `sigma`.
#' @inherit sglig-package references
#' @examples
#' set.seed(1)
#' sim <- simulate_sglig(2000, 20, "blockwise", nsignals = 2, sigma = 1)
#' fit <- sglig(sim$x, sim$y, graph = sim$graph, lambda = 0.02)
#' confint(fit, x = sim$x, y = sim$y)
#' sim$beta[sim$beta != 0]
#' @importFrom stats confint
#' @export
confint.sglig <- function(object, parm = NULL, level = 0.95, ..., x = NULL, y = NULL, s = NULL,
                          sigma = NULL, gamma = NULL) {
  check_no_dots(...)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  if (!is.null(sigma)) sigma <- check_number(sigma, "sigma", min = 0, open = TRUE)
  if (is.null(x) && length(dim(parm)) == 2L) {
    abort("`parm` is ", describe(parm), ". Name the data: confint(fit, x = x, y = y, s = ).")
  }
  at <- theorem_point(object, x, y, s, gamma, "Theorem 3.2")
  data <- at$model$data
  beta <- stats::setNames(as.vector(beta_at(at)), predictor_names(at$fit))
  selected <- which(beta != 0)
  parm <- if (is.null(parm)) selected else locate_parameters(parm, names(beta))
  errors <- rep(NA_real_, length(beta))
  errors[selected] <- unit_errors(data, selected)
  if (is.null(sigma)) sigma <- residual_sd(data, c(intercepts_at(at)), beta)
  limits <- beta[parm] + outer(sigma * errors[parm], stats::qnorm(c(1 - level, 1 + level) / 2))
  dimnames(limits) <- list(names(beta)[parm], limit_names(level))
  structure(limits, sigma = sigma, class = c("sglig_confint", class(limits)))
}

#' @rdname confint.sglig
#' @export
confint.cv.sglig <- confint.sglig

limit_names <- function(level) {
  paste(signif(100 * c(1 - level, 1 + level) / 2, 6L), "%")
}

# The predictors that `parm` asks for, as a subscript of any kind. A factor stands for its labels.
locate_parameters <- function(parm, names) {
  all <- seq_along(names)
  if (is.character(parm) || is.factor(parm)) {
    positions <- match(as_utf8(as.character(parm)), as_utf8(names))
  } else if (length(parm) == 0L || is.logical(parm) && !anyNA(all[parm])) {
    positions <- all[parm]
  } else {
    parm <- check_number(parm, "parm", several = TRUE)
    positions <- if (all(-parm %in% all)) all[parm] else match(parm, all)
  }
  if (anyNA(positions)) {
    abort(
      "`parm` has ", name_some(parm[is.na(positions)]), ", which the fit lacks. Give names of its ",
      "predictors, or numbers from 1 to ", length(names), "."
    )
  }
  positions
}

# The intervals invert a matrix with a row and a column per selected predictor.
max_interval_columns <- 2000L

# Standard errors of least squares on some columns, for noise of variance 1.
unit_errors <- function(data, selected) {
  most <- min(sum(counted_rows(data)) - data$intercept - 1L, max_interval_columns)
  if (length(selected) > most) {
    abort(
      "The fit selects ", count_of(length(selected), "predictor"), " at `s`, but intervals on ",
      "these rows allow at most ", big_number(most), ". Use a larger lambda."
    )
  }
  if (length(selected) == 0L) {
    return(numeric())
  }
  gram <- centred_gram(data$x[, selected, drop = FALSE], row_weights(data), data$intercept)
  scale <- sqrt(diag(gram))
  factor <- suppressWarnings(chol(gram / outer(scale, scale), pivot = TRUE, tol = 1e-12))
  pivot <- attr(factor, "pivot")
  if (attr(factor, "rank") < length(selected)) {
    abort(
      "The selected predictors are collinear, so they have no intervals. The others determine ",
      name_some(names(selected)[pivot[-seq_len(attr(factor, "rank"))]]), ". Fit without those."
    )
  }
  sqrt(diag(chol2inv(factor)))[order(pivot)] / scale
}

centred_gram <- function(x, weights, centre) {
  means <- centre * Matrix::colSums(weights * x) / sum(weights)
  if (is.matrix(x)) {
    return(crossprod(sqrt(weights) * sweep(x, 2L, means)))
  }
  as.matrix(Matrix::crossprod(sqrt(weights) * x)) - sum(weights) * outer(means, means)
}

residual_sd <- function(data, intercept, beta) {
  residuals <- data$y - intercept - as.vector(times(data$x, beta))
  if (!is.null(data$offset)) residuals <- residuals - data$offset
  freedom <- sum(counted_rows(data)) - sum(beta != 0) - data$intercept
  sqrt(sum(row_weights(data) * residuals^2) / freedom)
}

#' @rdname confint.sglig
#' @usage NULL
#' @export
print.sglig_confint <- function(x, ...) {
  if (nrow(x) == 0L) {
    writeLines("No predictor is selected, so there is no interval.")
  } else {
    print(x[, , drop = FALSE], ...)
  }
  writeLines(c(
    "These intervals assume that the true predictors were selected and that lambda leaves no bias.",
    "After selection on the same data they cover less often than their level says.",
    "For p-values and intervals that allow for the selection, use split_inference()."
  ))
  invisible(x)
}
