#' Survival curves from a Cox fit
#'
#' Estimates the baseline hazard from the rows that were fitted, with the coefficients held at their
#' penalised values, and gives a survival curve for each new row.
#'
#' The estimator follows the fit's `ties`. The curves have no confidence limits, since the usual
#' ones ignore the selection of predictors. After a fit to (start, stop] times, a curve is that of
#' a subject whose predictors keep the values of its row.
#'
#' @inheritParams coef.sglig
#' @param formula A Cox fit from [sglig()]. The generic gives the argument its name.
#' @param x The predictors that were fitted. Only `exact = TRUE` needs them, or a fit that lacks the
#'   linear predictor of its training rows: see [predict.sglig()].
#' @param newx The rows to draw curves for, as in [predict.sglig()]. `NULL` gives one curve per
#'   stratum, at the mean of the linear predictor.
#' @param newstrata The stratum of each row of `newx`, for a stratified fit. The `strata()` terms of
#'   a formula are computed from `newx` instead.
#' @param newoffset Numbers: the offset of `newx`, as in [predict.sglig()].
#' @param data,newdata Other names for `x` and `newx`.
#' @param ... `y`, `weights` and `offset` may be given with `x`, as for glmnet. The fit remembers
#'   them, and they are checked against it.
#' @return A [survival::survfit.object] or, for several values of `s`, a list of them.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' library(survival)
#' fit <- sglig(Surv(time, status) ~ ., veteran, family = "cox")
#' curves <- survfit(fit, s = 0.05, newdata = veteran[c(1, 20, 60), ])
#' plot(curves, col = 1:3, xlab = "Days", ylab = "Survival")
#' @exportS3Method survival::survfit
survfit.sglig <- function(formula, s = NULL, x = data, newx = newdata,
                          newstrata = NULL, newoffset = NULL, exact = FALSE, ...,
                          data = NULL, newdata = NULL, gamma = NULL) {
  fit <- formula
  check_format(fit)
  check_has_curves(fit)
  check_refit_arguments(...)
  points <- locate_points(fit, s, exact, x = x, ..., gamma = gamma)
  fitted <- training_link(fit, points, checked_predictors(fit, x = x, ...))
  curves <- curves_for_rows(points$fit, beta_at(points), fitted, newx, newstrata, newoffset)
  at <- values_at(points, points$fit[[fit$along]])
  for (i in seq_along(curves)) curves[[i]]$call <- call("survfit", fit$call, s = at[i])
  if (length(curves) == 1L) curves[[1L]] else stats::setNames(curves, points$names)
}

# A `survfit` for each column of `beta`, and of the training link `fitted`.
curves_for_rows <- function(object, beta, fitted, newx, newstrata, newoffset) {
  if (is.null(newx) && !(is.null(newstrata) && is.null(newoffset))) {
    abort("`newstrata` and `newoffset` describe the rows of `newx`, which is missing.")
  }
  if (!is.null(newx)) {
    new_data <- rows_to_predict(object, beta, newx, newoffset, with_strata = TRUE)
    predicted <- linear_predictor(NULL, beta, new_data$x, new_data$offset)
    new_strata <- as_new_strata(object$settings, new_data, newstrata)
    rows <- sort(union(which(rowSums(!is.finite(predicted)) > 0L), which(is.na(new_strata))))
    if (length(rows) > 0L) {
      abort(
        "`newx` has missing values that the curves need, or values so large that the linear ",
        "predictor overflows, in row ", name_some(rows), "."
      )
    }
  }
  lapply(seq_len(ncol(fitted)), function(point) {
    new_rows <- if (!is.null(newx)) data.frame(link = predicted[, point])
    if (!is.null(newx)) new_rows$stratum <- new_strata
    family_of(object)$curves(object$settings, fitted[, point], new_rows)
  })
}
