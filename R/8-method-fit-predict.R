#' Coefficients of a fit
#'
#' Gives the coefficients, or their split into one latent vector per group, at any points of the
#' path. All are on the scale of the original predictors.
#'
#' A value of `s` between two points of the path is interpolated linearly, which is close to the
#' minimum but has no duality gap. Beyond an end of the path that end is used, with a warning; above
#' the start of a default path none is needed, since the fit no longer changes. `exact = TRUE` fits
#' the values instead, with the same groups and weights.
#'
#' @param object A fit from [sglig()].
#' @param s Numbers: values of lambda or, for a path over alpha or xi, of that parameter. `NULL`
#'   gives every point of the path.
#' @param latent Logical: give the latent vectors? They need one value of `s`.
#' @param exact Logical: fit the values of `s` that are not on the path?
#' @param ... What `exact = TRUE` needs: `x`, the predictors that were fitted (`data` for a
#'   formula), and optionally `threads`. The fit remembers `y`, `weights`, `offset`,
#'   `penalty.factor` and the limits; if you give them, they are checked against it.
#' @param gamma Number from 0 to 1, for a fit with `relax = TRUE`: the share of the penalised fit in
#'   a blend with the unpenalised refit of its predictors. `NULL` is 1, unless caret or parsnip
#'   has chosen another.
#' @return A sparse matrix with a column for each value of `s`, and the intercept in its first row.
#'   A Cox model has no such row. With `latent = TRUE`, a sparse matrix with a row for each
#'   predictor and a column for each of `object$groups`, whose rows sum to the coefficients. With
#'   several responses or classes, a named list of such matrices.
#' @examples
#' x <- as.matrix(mtcars[-1])
#' fit <- sglig(x, mtcars$mpg)
#' coef(fit, s = c(1, 0.1))
#' coef(fit, s = 1, exact = TRUE, x = x, y = mtcars$mpg)
#' round(coef(fit, s = 1, latent = TRUE), 3)
#' @importFrom stats coef
#' @export
coef.sglig <- function(object, s = NULL, latent = FALSE, exact = FALSE, ..., gamma = NULL) {
  latent <- check_flag(latent, "latent")
  points <- locate_points(object, s, exact, ..., gamma = gamma %||% if (latent) 1)
  if (latent) {
    check_one_point(points, "`latent = TRUE`")
    if (points$gamma < 1) abort("An unpenalised refit has no latent vectors. Use `gamma = 1`.")
    return(shape_by_response(object, latent_at(points)))
  }
  shape_coef(object, intercepts_at(points), beta_at(points))
}

#' Predict from a fit
#'
#' Predicts new rows, or lists what is in the model, at any points of the path.
#'
#' If both `x` and `newx` have column names, they are matched: the order is free, and only the
#' columns with a non-zero coefficient at `s` need be there. [graph_imputer()] can estimate those
#' that are not. Without names, columns go by position. A prediction is `NA` where a predictor with
#' a non-zero coefficient is missing. A fit from a formula needs only the variables of the terms in
#' the model, and in those a level that was not fitted is an error.
#'
#' @section Rows far outside the data:
#' A linear model extrapolates without limit, so one wild value, or a cohort on another scale, can
#' ruin a prediction. A value is wild if it lies beyond its column's training range by more than
#' that range's width. There is a warning, of class `sglig_extrapolation`, if a row's wild values
#' move the linear predictor by more than about its standard deviation in the training rows.
#'
#' `clamp = TRUE` cuts each wild value off at one width beyond the range. That limits the harm of a
#' few outliers. It does not mend a change of scale: normalise such a cohort first.
#'
#' @section Survival:
#' The probabilities are those of [survfit.sglig()], at any `s` and `gamma`, and need no training
#' data. For this a Cox fit keeps, beside its response, the smaller of two tables with a row per
#' training row: the linear predictor at each point of the path, or the columns of `x` that the path
#' uses. An ensemble keeps one linear predictor. Mind this before you share a fit to confidential
#' rows; `fit$training <- NULL` removes the table. One of more than 128 MB is not kept. Without the
#' table, give the fitted predictors as `x =`.
#'
#' A time beyond the follow-up of all training rows is an error. Beyond that of one stratum, its
#' curve stays level, with a warning of class `sglig_beyond_follow_up`.
#'
#' @inheritParams coef.sglig
#' @param newx The rows to predict, in any form that [sglig()] takes for `x`, or one row as a
#'   vector. For a fit from a formula, a data frame with its variables.
#' @param type String: what to give.
#'
#'   | `type` | value |
#'   |---|---|
#'   | `"link"` | the linear predictor, with the offset |
#'   | `"response"` | the mean, the event's or each class's probability, or the relative risk |
#'   | `"class"` | the likeliest class, as text |
#'   | `"coefficients"` | the same as [coef.sglig()] |
#'   | `"nonzero"` | the indices of the predictors in the model, for any response |
#'   | `"groups"` | the names of the groups in the model; a neighbourhood has that of its centre |
#'   | `"survival"` | after a Cox fit, the chance to outlive each of `times` |
#' @param newoffset Numbers: one, or one per row of `newx`. It is needed if, and only if, the fit
#'   was given `offset`. An `offset()` term of a formula is computed from `newx`. With several
#'   responses or classes, a matrix with a column for each.
#' @param newdata Another name for `newx`.
#' @param times Numbers, for `type = "survival"`: times within the follow-up of the training rows.
#' @param newstrata For `type = "survival"`, the stratum of each row of `newx`. The `strata()` terms
#'   of a formula are computed from `newx` instead.
#' @param clamp Logical: cut off values that lie far outside the training rows?
#' @return A matrix with a row for each row of `newx` and a column for each value of `s`. With
#'   several responses or classes, `"link"` and `"response"` give an array of rows by those by `s`.
#'   For `"nonzero"` and `"groups"`, a list with a vector for each value of `s`. For `"survival"`,
#'   a matrix of rows by `times` or, for several values of `s`, an array of rows by `times` by `s`.
#' @examples
#' fit <- sglig(Sepal.Length ~ ., iris)
#' predict(fit, iris[c(1, 51, 101), ], s = c(0.1, 0.01))
#' predict(fit, s = 0.1, type = "groups")
#' @importFrom stats predict
#' @export
predict.sglig <- function(object, newx = NULL, s = NULL,
                          type = c(
                            "link", "response", "class", "coefficients", "nonzero", "groups",
                            "survival"
                          ),
                          newoffset = NULL, exact = FALSE, ..., newdata = NULL, gamma = NULL,
                          times = NULL, newstrata = NULL, clamp = FALSE) {
  type <- check_choice(type, "type", eval(formals(predict.sglig)$type))
  check_format(object)
  check_survival_request(object, type, times, newstrata)
  if (type == "coefficients") {
    return(coef.sglig(object, s = s, exact = exact, ..., gamma = gamma))
  }
  points <- locate_points(object, s, exact, ..., gamma = gamma)
  if (type %in% c("nonzero", "groups")) {
    selected <- if (type == "groups") groups_at(points) else nonzero_at(points)
    return(stats::setNames(selected, points$names))
  }
  if (type == "class") check_has_classes(object)
  beta <- beta_at(points)
  newx <- one_newx(newx, newdata)
  new_data <- rows_to_predict(points$fit, beta, newx, newoffset, clamp, type == "survival")
  link <- linear_predictor(intercepts_at(points), beta, new_data$x, new_data$offset)
  if (type != "survival") {
    return(shape_link(object, link, type))
  }
  fitted <- training_link(object, points, checked_predictors(object, ...))
  predict_survival(object, fitted, link, new_data, newstrata, times)
}

#' Fitted values and residuals
#'
#' The fitted mean of each row that was fitted, and the response less that mean. A fit keeps its
#' response and offset but not its predictors, so give those again. For other rows, use
#' [predict.sglig()].
#'
#' @param object A result of [sglig()] or [cv.sglig()].
#' @param x The predictors that were fitted. For a fit from a formula, its data frame.
#' @param s Numbers: points of the path, as in [coef.sglig()]. `NULL` gives them all. A
#'   cross-validation also takes `"lambda.1se"` and `"lambda.min"`.
#' @param ... Must be empty.
#' @param gamma Number from 0 to 1: how far to relax the fit, as in [coef.sglig()].
#' @return A matrix with a row for each row of `x` and a column for each value of `s`; with several
#'   responses or classes, an array of rows by those by `s`. A Cox model has relative risks as its
#'   fitted values, and no residuals.
#' @examples
#' fit <- sglig(mpg ~ ., mtcars)
#' plot(fitted(fit, mtcars, s = 0.5), residuals(fit, mtcars, s = 0.5))
#' @importFrom stats fitted residuals
#' @export
fitted.sglig <- function(object, x = NULL, s = NULL, ..., gamma = NULL) {
  check_no_dots(...)
  points <- locate_points(object, s, gamma = gamma)
  link <- link_at(points, as_fitted_predictors(object, x), object$settings$offset)
  shape_link(object, link, "response")
}

#' @rdname fitted.sglig
#' @export
residuals.sglig <- function(object, x = NULL, s = NULL, ..., gamma = NULL) {
  check_format(object)
  check_has_residuals(object)
  as.vector(object$settings$y) - fitted.sglig(object, x, s, ..., gamma = gamma)
}

#' @rdname fitted.sglig
#' @export
fitted.cv.sglig <- function(object, x = NULL, s = c("lambda.1se", "lambda.min"), ...,
                            gamma = NULL) {
  s <- chosen_lambda(object, s)
  fitted.sglig(object$sglig.fit, x, s, ..., gamma = chosen_gamma(object, gamma))
}

#' @rdname fitted.sglig
#' @export
residuals.cv.sglig <- function(object, x = NULL, s = c("lambda.1se", "lambda.min"), ...,
                               gamma = NULL) {
  s <- chosen_lambda(object, s)
  residuals.sglig(object$sglig.fit, x, s, ..., gamma = chosen_gamma(object, gamma))
}
