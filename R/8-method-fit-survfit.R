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
#' @param x The predictors that were fitted.
#' @param newx The rows to draw curves for, as in [predict.sglig()]. `NULL` gives one curve per
#'   stratum, at the mean of the linear predictor.
#' @param newstrata The stratum of each row of `newx`, for a stratified fit. The `strata()` terms of
#'   a formula are computed from `newx` instead.
#' @param newoffset Numbers: the offset of `newx`, as in [predict.sglig()].
#' @param data,newdata Other names for `x` and `newx`.
#' @param ... `y`, `weights` and `offset` may be given as for glmnet. The fit remembers them, and
#'   they are checked against it.
#' @return A [survival::survfit.object] or, for several values of `s`, a list of them.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' library(survival)
#' fit <- sglig(Surv(time, status) ~ ., veteran, family = "cox")
#' curves <- survfit(fit, s = 0.05, data = veteran, newdata = veteran[c(1, 20, 60), ])
#' plot(curves, col = 1:3, xlab = "Days", ylab = "Survival")
#' @exportS3Method survival::survfit
survfit.sglig <- function(formula, s = NULL, x = data, newx = newdata,
                          newstrata = NULL, newoffset = NULL, exact = FALSE, ...,
                          data = NULL, newdata = NULL, gamma = NULL) {
  fit <- formula
  check_format(fit)
  check_has_curves(fit)
  check_refit_arguments(...)
  training <- restore_model(fit, x, ...)$data
  points <- locate_points(fit, s, exact, x = training$x, ..., gamma = gamma)
  link <- function(x, offset) link_at(points, x, offset)
  curves <- curves_for_rows(fit, training, link, newx, newstrata, newoffset)
  at <- values_at(points, points$fit[[fit$along]])
  for (i in seq_along(curves)) curves[[i]]$call <- call("survfit", fit$call, s = at[i])
  if (length(curves) == 1L) curves[[1L]] else stats::setNames(curves, points$names)
}

check_has_curves <- function(object) {
  if (is.null(family_of(object)$curves)) {
    abort(
      "Survival curves need a fit with `family = \"cox\"`, but this one is ", object$family, "."
    )
  }
}

# A `survfit` per point. `link` is a function of predictors and an offset, with a column per point.
curves_for_rows <- function(object, data, link, newx, newstrata, newoffset) {
  fitted <- link(data$x, data$offset)
  if (is.null(newx) && !(is.null(newstrata) && is.null(newoffset))) {
    abort("`newstrata` and `newoffset` describe the rows of `newx`, which is missing.")
  }
  if (!is.null(newx)) {
    new_data <- as_new_data(object, newx)
    predicted <- link(new_data$x, new_offset(object, new_data, newoffset))
    if (!all(is.finite(predicted))) {
      rows <- which(rowSums(!is.finite(predicted)) > 0L)
      abort(
        "`newx` has missing values that the curves need, or values so large that the linear ",
        "predictor overflows, in row ", name_some(rows), "."
      )
    }
    new_strata <- as_new_strata(data, new_data, newstrata)
  }
  lapply(seq_len(ncol(fitted)), function(point) {
    new_rows <- if (!is.null(newx)) data.frame(link = predicted[, point])
    if (!is.null(newx)) new_rows$stratum <- new_strata
    family_of(data)$curves(data, fitted[, point], new_rows)
  })
}

as_new_strata <- function(data, new_data, newstrata) {
  needed <- !is.null(data$strata) && is.null(new_data$strata)
  if (needed == is.null(newstrata)) {
    abort(
      if (needed) "The fit is stratified, so give `newstrata`: one label per row of `newx`.",
      if (!needed) "`newstrata` was given, but the fit has no strata, or has them in its formula."
    )
  }
  if (is.null(data$strata)) {
    return(NULL)
  }
  strata <- if (needed) newstrata else new_data$strata
  strata <- as_row_labels(strata, "newstrata", new_data$x, "newx")
  check_known_levels(strata, data$strata_names, "strata", "newstrata")
  strata <- factor(as.character(strata), data$strata_names)
  unfitted <- strata[!as.integer(strata) %in% data$strata[counted_rows(data)]]
  if (length(unfitted) > 0L) {
    abort(
      "The stratum ", name_some(as.character(unfitted[1L])), " has no baseline hazard, since all ",
      "its rows had weight 0 in the fit. Leave its rows out of `newx`."
    )
  }
  strata
}
