#' Deviance, size and formula of a result
#'
#' The usual accessors of a model. [sglig-results] says which results have them.
#'
#' @param object,x A fit from [sglig()], or another result of the package.
#' @param ... Must be empty.
#' @return `deviance()`: the deviance at each point of the path, without any relaxation. `nobs()`:
#'   the number of rows; for [split_inference()] and [stability_selection()], of those with a weight
#'   above 0. `formula()`: the formula, with any `.` written out.
#' @examples
#' fit <- sglig(mpg ~ ., mtcars, nlambda = 5)
#' deviance(fit)
#' nobs(fit)
#' formula(fit)
#' @importFrom stats deviance formula nobs
#' @export
deviance.sglig <- function(object, ...) {
  check_no_dots(...)
  fit <- final_fit(object)
  check_format(fit)
  note_unrelaxed(object, "The deviance is that")
  (1 - fit$dev.ratio) * fit$nulldev
}

#' @rdname deviance.sglig
#' @export
nobs.sglig <- function(object, ...) {
  check_format(object)
  count <- final_fit(object)$nobs %||% length(object$foldid)
  if (count == 0L) abort("The result was saved without its number of rows. Use update() to get it.")
  count
}

#' @rdname deviance.sglig
#' @export
formula.sglig <- function(x, ...) {
  check_format(x)
  final_fit(x)$settings$formula$formula %||% refuse_formula()
}

#' @rdname deviance.sglig
#' @export
deviance.cv.sglig <- deviance.sglig

#' @rdname deviance.sglig
#' @export
formula.cv.sglig <- formula.sglig

#' @rdname deviance.sglig
#' @export
nobs.cv.sglig <- nobs.sglig
