#' Take the vector out of a one-column container
#' @param values Any object. A matrix, `Matrix` or data frame of one column is unwrapped, and so is
#'   a matrix of one row.
#' @param name String: the argument's name.
#' @return An atomic vector or a factor.
#' @noRd
as_plain_vector <- function(values, name) {
  if (is.data.frame(values) && length(values) == 1L) {
    values <- values[[1L]]
  }
  from_matrix <- inherits(values, c("Matrix", "sparseVector"))
  if (is.null(values) || !(is.atomic(values) || from_matrix) || sum(dim(values) != 1L) > 1L) {
    abort("`", name, "` must be a vector or a single column, not ", describe(values), ".")
  }
  if (from_matrix) as.vector(values) else if (is.array(values)) c(drop(values)) else values
}

#' Refuse a vector that does not have one value per row
#' @param count Integer: how many values were given.
#' @param name String: the argument's name.
#' @param n Integer: the number of rows.
#' @param table String: the name of the argument that has the rows.
#' @noRd
check_one_per_row <- function(count, name, n, table = "x") {
  if (count != n) {
    abort(
      "`", name, "` has ", count_of(count, "value"), ", but `", table, "` has ",
      count_of(n, "row"), ". Give one value for each row."
    )
  }
}

#' Normalise one number per row
#' @param values A numeric or logical vector, or a one-column container of one.
#' @param name String: the argument's name.
#' @param n Integer: the number of rows.
#' @param new_rows Flag: do these belong to `newx`? Then they may be missing.
#' @return A double vector of length `n`.
#' @noRd
as_row_numbers <- function(values, name, n, new_rows = FALSE) {
  values <- as_plain_vector(values, name)
  if (is.character(values) || is.factor(values)) {
    cause <- explain_text(values)
    if (is.null(cause) && name == "y") cause <- "For two classes, use `family = \"binomial\"`."
    kind <- if (is.factor(values)) "a factor" else "text"
    abort(paste(c(paste0("`", name, "` must be numeric, not ", kind, "."), cause), collapse = " "))
  }
  if (!is_number_like(values)) {
    abort("`", name, "` must be numeric, not ", describe(values), ". Convert it with as.numeric().")
  }
  check_one_per_row(length(values), name, n, if (new_rows) "newx" else "x")
  values <- as.double(values)
  check_finite(values, name, allow_na = new_rows)
  values
}

#' Normalise observation weights
#' @param weights `NULL`, or one non-negative number per row.
#' @param n Integer: the number of rows.
#' @param trials `NULL`, or a double vector: the binomial trials of each row, which multiply them.
#' @return `NULL` or a double vector.
#' @noRd
as_weights <- function(weights, n, trials = NULL) {
  if (is.null(weights)) {
    return(trials)
  }
  weights <- as_row_numbers(weights, "weights", n)
  check_not_negative(weights, "weights", "Use 0 to leave a row out.")
  if (!is.null(trials)) weights <- weights * trials
  if (!any(weights > 0)) {
    abort("`weights` are all 0. Give some rows a positive weight.")
  }
  if (!is.finite(sum(weights))) {
    abort("`weights` are too large to add up. Divide them by the largest.")
  }
  weights
}

#' Normalise an offset
#' @param offset `NULL`, or one number per row.
#' @param n Integer: the number of rows.
#' @return `NULL` or a double vector.
#' @noRd
as_offset <- function(offset, n) {
  if (!is.null(offset)) as_row_numbers(offset, "offset", n)
}
