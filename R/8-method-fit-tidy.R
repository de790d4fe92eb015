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
#' with or without broom. With one `s`, `tidy()` gives the model as a table for a report: a row per
#' term, or per group. Every table can be saved with [write.csv()].
#'
#' @param x A result of [sglig()] or [cv.sglig()].
#' @param s Points of the path, as in [coef.sglig()], or for a cross-validation `"lambda.1se"` or
#'   `"lambda.min"`. `augment()` and the table of groups need one. For a fit, `NULL` gives them all,
#'   or the groups at the last. For a cross-validation it is `"lambda.1se"`, but `tidy(cv)` with no
#'   other argument gives the curve.
#' @param return_zeros Logical: keep the coefficients that are 0, or the groups with no other?
#' @param type String: a row for each of the `"coefficients"`, or of the `"groups"`.
#' @param standardize Logical: give each estimate per standard deviation of its predictor in the
#'   training rows? Predictors are not centred, so the intercept stays.
#' @param exponentiate Logical: give `exp()` of each estimate? That is an odds ratio for a logistic
#'   model, a ratio of rates or means for a log link, and a hazard ratio for a Cox or cloglog model.
#'   For a multinomial one, the odds are against the geometric mean of all classes. Gaussian and
#'   probit models have no ratios.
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
#' | `tidy(fit, s)`, `tidy(cv, s)` | coefficients | those, and `forced`, `groups`, `source` |
#' | `tidy(type = "groups")` | groups | `group`, `size`, `nonzero`, `selected`, `strength`, ... |
#' | `tidy(cv)` | points of the grid | `alpha`, `xi`, `lambda`, `estimate`, `std.error`, ... |
#' | `glance(fit)` | one | `nulldev`, `npasses`, `nobs`, `max.gap`, `converged` |
#' | `glance(cv)` | one | `alpha.min`, `xi.min`, `lambda.min`, `lambda.1se`, `estimate`, ... |
#' | `augment()` | those given | those given, and `.fitted` |
#'
#' A term is `forced` if it has no penalty. `groups` names the groups or neighbourhoods that hold
#' it, and `source` those that brought it in, or says `"alone"` or `"forced"`. Estimates are shrunk
#' and selected, so they have no standard errors: see [split_inference()].
#'
#' The table of groups has those with a member in the model. `nonzero` counts such members, and
#' `members` names them, largest effect first. `strength` is the root of the sum of their squared
#' effects per standard deviation. A group is `selected` if it entered itself, and not only through
#' members that came in another way. Groups of one predictor, and forced terms, are left out.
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
#' tidy(cv, s = "lambda.1se", standardize = TRUE)
#' tidy(cv, type = "groups")
#' head(augment(cv, mtcars))
#' @method tidy sglig
#' @export
tidy.sglig <- function(x, s = NULL, return_zeros = FALSE, ..., gamma = NULL,
                       type = c("coefficients", "groups"), standardize = FALSE,
                       exponentiate = FALSE) {
  check_no_dots(...)
  zeros <- check_flag(return_zeros, "return_zeros")
  if (check_choice(type, "type", c("coefficients", "groups")) == "groups") {
    return(tidy_groups(x, s, gamma, zeros, exponentiate))
  }
  points <- locate_points(x, s, gamma = gamma)
  a0 <- if (x$settings$intercept) intercepts_at(points)
  table <- tidy_coefficients(x, a0, beta_at(points), zeros, standardize, exponentiate)
  at_steps <- function(values) values_at(points, rep_len(values, length(x$lambda)))[table$step]
  result <- data.frame(
    table[names(table) != "column"], lapply(x[c("lambda", "alpha", "xi")], at_steps),
    dev.ratio = relaxed_at(points, "dev.ratio")[table$step]
  )
  if (length(points$share) > 1L) {
    return(result)
  }
  data.frame(result, describe_terms(x, latent_at(points), table$column))
}

#' @rdname tidy.sglig
#' @method tidy cv.sglig
#' @export
tidy.cv.sglig <- function(x, s = NULL, return_zeros = FALSE, ..., gamma = NULL, type = NULL,
                          standardize = FALSE, exponentiate = FALSE) {
  check_method(x, ...)
  flags <- list(return_zeros, standardize, exponentiate)
  if (!is.null(c(s, gamma, type)) || !all(vapply(flags, isFALSE, NA))) {
    return(tidy.sglig(
      x$sglig.fit, chosen_lambda(x, s %||% "lambda.1se"), return_zeros,
      gamma = chosen_gamma(x, gamma), type = type %||% "coefficients", standardize = standardize,
      exponentiate = exponentiate
    ))
  }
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
