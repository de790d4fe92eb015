# Binomial `trials` multiply the weights.
as_weights <- function(weights, x, trials = NULL) {
  if (is.null(weights)) {
    return(trials)
  }
  weights <- as_row_numbers(weights, "weights", x)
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

as_offset <- function(offset, x, new_rows = FALSE) {
  name <- if (new_rows) "newoffset" else "offset"
  is_table <- NCOL(offset) > 1L && (NROW(offset) > 1L || identical(nrow(x), 1L))
  if (!is_table) {
    return(if (!is.null(offset)) as_row_numbers(offset, name, x, new_rows))
  }
  offset <- match_rows(offset, x, name, if (new_rows) "newx" else "x")
  as.matrix(as_predictors(offset, name, new_rows))
}

# Check that an offset has a column for each response, and put them in order.
as_response_offset <- function(offset, object, name = "offset") {
  count <- response_count(object)
  if (is.null(offset) || (count == 1L && !is.matrix(offset))) {
    return(offset)
  }
  if (!is.matrix(offset) && isTRUE(all(offset == 0))) {
    return(matrix(0, length(offset), count))
  }
  if (NCOL(offset) != count) {
    wanted <- if (count == 1L) {
      "be a vector or a single column"
    } else {
      paste("have a column for each of", name_some(object$responses))
    }
    abort("`", name, "` must ", wanted, ", but it has ", count_of(NCOL(offset), "column"), ".")
  }
  by_name <- setequal(colnames(offset), object$responses)
  unname(offset[, if (by_name) object$responses else TRUE, drop = FALSE])
}

add_offsets <- function(first, second) {
  if (is.null(first)) second else if (is.null(second)) first else first + second
}
