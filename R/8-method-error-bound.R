#' @rdname error_bound
#' @usage NULL
#' @export
print.sglig_error_bound <- function(x, digits = 4, ...) {
  check_format(x)
  number <- function(value) format(value, digits = check_digits(digits))
  checks <- x$assumptions
  verdict <- ifelse(is.na(checks$holds), "unknown", ifelse(checks$holds, "holds", "FAILS"))
  writeLines(c(
    paste0("Theorem 3.1 bounds the squared error of the coefficients by ", number(x$bound), "."),
    paste0("It needs lambda >= ", number(x$lambda.min), "; the fit has ", number(x$lambda), "."),
    if (isTRUE(x$bound.at.lambda > x$bound * (1 + 1e-6))) {
      paste0("At that lambda its proof gives ", number(x$bound.at.lambda), ".")
    },
    "", paste(" ", format(checks$assumption), format(verdict), checks$statement),
    if (any(verdict == "FAILS")) c("", "An assumption fails, so the bound is not guaranteed."),
    if (x$constants[["active"]] == 0) {
      c("", "No group is active, so this bound needs every true coefficient to be 0. See `active`.")
    }
  ))
  invisible(x)
}

#' @export
summary.sglig_error_bound <- function(object, ...) {
  check_method(object, ...)
  object$assumptions
}
