#' Predict from an ensemble
#'
#' Predicts new rows, with intervals for a Gaussian response. The ensemble is a mean of linear
#' models, so it has one set of coefficients and no `s`. New rows are matched to the fitted columns
#' as in [predict.sglig()].
#'
#' @section Prediction intervals:
#' The intervals are CV+ (Barber, Candes, Ramdas and Tibshirani, 2021), and need no further fits.
#' For each training row, the fits that did not see it give a residual, and a prediction of the new
#' row. The ends are quantiles of those predictions, less and plus the size of the residuals.
#'
#' They assume only that new rows and training rows are drawn alike. The coverage is an average over
#' such rows, and does not hold for each one. The theory guarantees about `2 * level - 1` for a
#' model tuned in advance; in practice coverage is close to `level`. Rows count by their `weights`,
#' and rows of one subject count as if they were independent. With too few rows for `level`, the
#' interval is infinite.
#'
#' @inheritSection predict.sglig Rows far outside the data
#' @inheritParams predict.sglig
#' @inheritParams survfit.sglig
#' @param object,formula A result of [ensemble_sglig()].
#' @param type String: `"link"`, `"response"`, `"class"` or `"survival"`, as in [predict.sglig()].
#' @param interval String: `"prediction"` adds an interval for a new response.
#' @param level Number between 0 and 1: the share of new responses to cover.
#' @param x The predictors that were fitted, which an ensemble does not keep. `survfit()` needs
#'   them only for an ensemble that an older version saved.
#' @param data,newdata Other names for `x` and `newx`.
#' @param ... Must be empty.
#' @return `predict()` gives a matrix of one column or, for several responses or classes, an array
#'   of rows by responses by 1. With an interval, the columns are `fit`, `lwr` and `upr`. `coef()`
#'   gives one sparse column with any intercept first, or a list of one per response. `fitted()`
#'   and `residuals()` are shaped like `predict()`, and `survfit()` gives a
#'   [survival::survfit.object]. `type = "survival"` gives a matrix of rows by `times`.
#' @references Barber, R. F., Candes, E. J., Ramdas, A. and Tibshirani, R. J. (2021). Predictive
#'   inference with the jackknife+. *Annals of Statistics*, 49, 486-507. \doi{10.1214/20-AOS1965}
#' @examples
#' set.seed(1)
#' fit <- ensemble_sglig(mtcars[-(1:3), -1], mtcars$mpg[-(1:3)])
#' coef(fit)
#' predict(fit, mtcars[1:3, ], interval = "prediction", level = 0.8)
#' @export
predict.sglig_ensemble <- function(object, newx = NULL,
                                   type = c("link", "response", "class", "survival"),
                                   interval = c("none", "prediction"), level = 0.9,
                                   newoffset = NULL, ..., newdata = NULL, times = NULL,
                                   newstrata = NULL, clamp = FALSE) {
  check_method(object, ...)
  type <- check_choice(type, "type", eval(formals(predict.sglig_ensemble)$type))
  check_survival_request(object, type, times, newstrata)
  level <- interval_level(object, interval, level)
  beta <- stack_responses(object$beta)
  newx <- one_newx(newx, newdata)
  new_data <- rows_to_predict(object, beta, newx, newoffset, clamp, type == "survival")
  offset <- new_data$offset
  link <- ensemble_link(object, new_data$x, offset)
  if (type == "survival") {
    return(predict_survival(object, training_link(object), link, new_data, newstrata, times))
  }
  predicted <- shape_link(object, link, type)
  if (is.null(level)) {
    return(predicted)
  }
  labels <- list(rownames(predicted), c("fit", "lwr", "upr"))
  matrix(c(predicted, cv_plus(object, new_data$x, offset, level)), ncol = 3L, dimnames = labels)
}

#' @rdname predict.sglig_ensemble
#' @export
coef.sglig_ensemble <- function(object, ...) {
  check_method(object, ...)
  shape_coef(object, object$a0, stack_responses(object$beta))
}

#' @rdname predict.sglig_ensemble
#' @export
fitted.sglig_ensemble <- function(object, x = NULL, ...) {
  check_method(object, ...)
  link <- ensemble_link(object, as_fitted_predictors(object, x), object$settings$offset)
  shape_link(object, link, "response")
}

#' @rdname predict.sglig_ensemble
#' @export
residuals.sglig_ensemble <- function(object, x = NULL, ...) {
  check_format(object)
  check_has_residuals(object)
  as.vector(object$settings$y) - fitted.sglig_ensemble(object, x, ...)
}

#' @rdname predict.sglig_ensemble
#' @exportS3Method survival::survfit
survfit.sglig_ensemble <- function(formula, # nolint: object_name_linter. An S3 method.
                                   x = data, newx = newdata, newstrata = NULL,
                                   newoffset = NULL, ..., data = NULL, newdata = NULL) {
  ensemble <- formula
  check_method(ensemble, ...)
  check_has_curves(ensemble)
  fitted <- training_link(ensemble, x = if (!is.null(x)) as_fitted_predictors(ensemble, x))
  curves <- curves_for_rows(ensemble, ensemble$beta, fitted, newx, newstrata, newoffset)[[1L]]
  curves$call <- call("survfit", ensemble$call)
  curves
}

ensemble_link <- function(ensemble, x, offset) {
  linear_predictor(ensemble$a0, stack_responses(ensemble$beta), x, offset)
}

interval_level <- function(ensemble, interval, level) {
  level <- check_number(level, "level", 0, 1, open = TRUE)
  if (check_choice(interval, "interval", c("none", "prediction")) == "none") {
    return(NULL)
  }
  if (!family_of(ensemble)$least_squares) {
    abort("An interval needs one Gaussian response, but the family is ", ensemble$family, ".")
  }
  level
}

# The lower and upper ends of the CV+ interval of each row.
cv_plus <- function(ensemble, x, offset, level) {
  counted <- counted_rows(ensemble$settings)
  weights <- row_weights(ensemble$settings)[counted]
  errors <- abs(ensemble$settings$y - ensemble$held_out)[counted]
  # The new row counts as one more, of average weight. The slack is for rounding.
  needed <- level * (sum(weights) + mean(weights)) * (1 - 1e-12)
  if (needed > sum(weights)) {
    warn(
      "An interval at level ", level, " needs at least ", ceiling(level / (1 - level) - 1e-9),
      " training rows, but there are ", length(weights), ", so it is infinite. Lower `level`."
    )
  }
  folds <- ensemble$foldid
  first_of_round <- cumsum(c(0L, apply(folds, 2L, max)))[seq_len(ncol(folds))]
  by_split <- t(linear_predictor(ensemble$by_split$a0, ensemble$by_split$beta, x, offset))
  ranked <- order(errors)
  held_out <- list(
    errors = errors[ranked], weights = as.double(weights[ranked]), needed = needed,
    unseen_by = t(folds[counted, , drop = FALSE])[, ranked] + first_of_round, fits = nrow(by_split)
  )
  upper_ends <- function(predictions) call_rust(wrap__cv_plus_ends, predictions, held_out)
  ends <- cbind(-upper_ends(-by_split), upper_ends(by_split))
  replace(ends, is.nan(ends), NA)
}
