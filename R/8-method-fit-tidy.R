#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Fits as tidy data frames
#'
#' Methods for broom's generics, with the column names that broom gives glmnet's results. They work
#' with or without broom.
#'
#' @param x A result of [sglig()] or [cv.sglig()].
#' @param s Points of the path, as in [coef.sglig()]. `NULL` gives them all. `augment()` needs one,
#'   and for a cross-validation also takes `"lambda.1se"` and `"lambda.min"`.
#' @param return_zeros Logical: keep the coefficients that are 0?
#' @param data The predictors or data frame that were fitted, which a fit does not keep.
#' @param newdata Other rows to predict, in place of `data`.
#' @param type.predict String: `"link"`, `"response"` or `"class"`, as in [predict.sglig()].
#' @param newoffset The offset of `newdata`, if the fit was given one.
#' @param ... Must be empty.
#' @param gamma Number from 0 to 1: how far to relax the fit, as in [coef.sglig()].
#' @return A data frame.
#'
#' | | rows | columns |
#' |---|---|---|
#' | `tidy(fit)` | coefficients | `term`, `step`, `estimate`, `lambda`, `alpha`, `xi`, `dev.ratio` |
#' | `tidy(cv)` | points of the grid | `alpha`, `xi`, `lambda`, `estimate`, `std.error`, ... |
#' | `glance(fit)` | one | `nulldev`, `npasses`, `nobs`, `max.gap`, `converged` |
#' | `glance(cv)` | one | `alpha.min`, `xi.min`, `lambda.min`, `lambda.1se`, `estimate`, ... |
#' | `augment()` | those given | those given, and `.fitted` |
#'
#' For a cross-validation, `estimate` is the mean score. `tidy()` also gives `conf.low` and
#' `conf.high`, one standard error either side, and `nzero`. `glance()` also gives the best score's
#' `std.error`, the `measure` and `nobs`.
#'
#' With `data`, `augment()` adds `.resid`, the response less its fitted mean, except for Cox models.
#' It does not copy the columns of a sparse matrix.
#'
#' With several responses or classes, `tidy(fit)` starts with the column `response` or `class`, and
#' `augment()` adds a column for each, such as `.fitted_setosa`. A predicted class is one column.
#' @examples
#' set.seed(1)
#' cv <- cv.sglig(mpg ~ ., mtcars, nfolds = 5, nlambda = 30)
#' glance(cv)
#' head(tidy(cv))
#' tidy(cv$sglig.fit, s = cv$lambda.1se)
#' head(augment(cv, mtcars))
#' @method tidy sglig
#' @export
tidy.sglig <- function(x, s = NULL, return_zeros = FALSE, ..., gamma = NULL) {
  check_no_dots(...)
  points <- locate_points(x, s, gamma = gamma)
  table <- tabulate_coef(
    x, if (x$settings$intercept) intercepts_at(points), beta_at(points),
    zeros = check_flag(return_zeros, "return_zeros")
  )
  at_steps <- function(values) values_at(points, rep_len(values, length(x$lambda)))[table$step]
  data.frame(
    table, lapply(x[c("lambda", "alpha", "xi")], at_steps),
    dev.ratio = relaxed_at(points, "dev.ratio")[table$step]
  )
}

#' @rdname tidy.sglig
#' @method tidy cv.sglig
#' @export
tidy.cv.sglig <- function(x, ...) {
  check_method(x, ...)
  grid <- x$grid
  data.frame(
    grid[intersect(c("alpha", "xi", "lambda", "gamma"), names(grid))],
    estimate = grid$cvm, std.error = grid$cvsd,
    conf.low = grid$cvm - grid$cvsd, conf.high = grid$cvm + grid$cvsd, nzero = grid$nzero
  )
}

#' @rdname tidy.sglig
#' @method glance sglig
#' @export
glance.sglig <- function(x, ...) {
  check_method(x, ...)
  data.frame(
    nulldev = x$nulldev, npasses = sum(x$iterations), nobs = x$nobs, max.gap = max(x$gap),
    converged = all(x$converged)
  )
}

#' @rdname tidy.sglig
#' @method glance cv.sglig
#' @export
glance.cv.sglig <- function(x, ...) {
  check_method(x, ...)
  best <- x$index[["min", 1L]]
  data.frame(
    x[intersect(c("alpha.min", "xi.min", "lambda.min", "lambda.1se", "gamma.min"), names(x))],
    estimate = x$cvm[best],
    std.error = x$cvsd[best], measure = names(x$name), nobs = x$sglig.fit$nobs
  )
}

#' @rdname tidy.sglig
#' @method augment sglig
#' @export
augment.sglig <- function(x, data = NULL, newdata = NULL, s = NULL,
                          type.predict = c("link", "response", "class"), newoffset = NULL, ...,
                          gamma = NULL) {
  check_no_dots(...)
  type <- check_choice(type.predict, "type.predict", c("link", "response", "class"))
  points <- locate_points(x, s, gamma = gamma)
  check_one_point(points, "augment()")
  rows <- rows_to_augment(x, beta_at(points), data, newdata, newoffset)
  added <- fitted_columns(x, link_at(points, rows$x, rows$offset), type, rows$y)
  add_columns(newdata %||% data, added)
}

rows_to_augment <- function(object, beta, data, newdata, newoffset) {
  if (!is.null(newdata)) {
    return(rows_to_predict(object, beta, newdata, newoffset))
  }
  if (is.null(data)) {
    abort("A fit keeps no copy of its predictors. Give them as `data`, or new rows as `newdata`.")
  }
  if (!is.null(newoffset)) {
    abort("`newoffset` belongs to `newdata`. With `data`, the fit's own offset is used.")
  }
  c(list(x = as_fitted_predictors(object, data)), object$settings[c("offset", "y")])
}

#' @rdname tidy.sglig
#' @method augment cv.sglig
#' @export
augment.cv.sglig <- function(x, data = NULL, newdata = NULL, s = "lambda.1se",
                             type.predict = "link",
                             newoffset = NULL, ..., gamma = NULL) {
  s <- chosen_lambda(x, s)
  gamma <- chosen_gamma(x, gamma)
  augment.sglig(x$sglig.fit, data, newdata, s, type.predict, newoffset, ..., gamma = gamma)
}

fitted_columns <- function(object, link, type, y = NULL) {
  if (type == "class") check_has_classes(object, "type.predict")
  columns <- function(values, name) {
    if (length(dim(values)) == 3L) name <- paste0(name, "_", object$responses)
    stats::setNames(split_runs(as.vector(values), rep.int(nrow(values), length(name))), name)
  }
  c(
    columns(shape_link(object, link, type), ".fitted"),
    if (!is.null(y) && has_residuals(object)) {
      columns(as.vector(y) - shape_link(object, link, "response"), ".resid")
    }
  )
}

add_columns <- function(rows, added) {
  if (!is.data.frame(rows) && !is.matrix(rows)) {
    return(list2DF(added))
  }
  rows <- if (is.matrix(rows)) as.data.frame(rows) else rows
  rows[names(added)] <- added
  rows
}
