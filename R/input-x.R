#' Normalise a table of predictors
#'
#' A double matrix or a `dgCMatrix` passes through without a copy.
#'
#' @param x A numeric or logical matrix, data frame or vector (one column), or any `Matrix`.
#' @param name String: the argument's name.
#' @param new_rows Flag: are these rows to predict? They may be few, and may have missing values.
#' @return A double matrix, or a `dgCMatrix` if `x` is sparse.
#' @noRd
as_predictors <- function(x, name = "x", new_rows = FALSE) {
  if (is.data.frame(x)) {
    if (!new_rows) check_not_row_numbers(x, name)
    x <- frame_as_matrix(x, name)
  } else if (isS4(x) && methods::is(x, "Matrix")) {
    x <- matrix_class_as_predictors(x)
  } else {
    x <- array_as_matrix(x, name)
  }
  if (!new_rows && (nrow(x) < 2L || ncol(x) < 1L)) {
    abort(
      "`", name, "` must have at least 2 rows and 1 column, but has ", count_of(nrow(x), "row"),
      " and ", count_of(ncol(x), "column"), "."
    )
  }
  check_finite(x, name, allow_na = new_rows)
  x
}

#' Convert any class of the Matrix package, keeping a sparse one sparse
#' @param x A `Matrix`.
#' @noRd
matrix_class_as_predictors <- function(x) {
  if (class(x)[1L] == "dgCMatrix") {
    return(x)
  }
  if (!methods::is(x, "sparseMatrix")) {
    return(array_as_matrix(as.matrix(x), "x"))
  }
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' Convert a base matrix or vector
#' @param x Any object that is neither a data frame nor a `Matrix`.
#' @param name String: the argument's name.
#' @noRd
array_as_matrix <- function(x, name) {
  if (is.character(x) && is.matrix(x)) {
    # as.matrix() makes every column text if one is, so look for the one at fault.
    at_fault <- which(is.na(suppressWarnings(as.numeric(x))) & !is.na(x))
    column <- if (length(at_fault) > 0L) (at_fault[1L] - 1L) %/% nrow(x) + 1L else 1L
    if (ncol(x) > 0L) refuse_column(x[, column], name_column(colnames(x), column), name)
  }
  if (!is_number_like(x) || length(dim(x)) > 2L) {
    abort(
      "`", name, "` must be a numeric matrix, a data frame or a sparse Matrix, not ", describe(x),
      "."
    )
  }
  if (is.matrix(x) && is.double(x) && !is.object(x)) {
    return(x)
  }
  labels <- if (is.matrix(x)) dimnames(x) else list(names(x), NULL)
  matrix(as.double(x), NROW(x), NCOL(x), dimnames = labels)
}

#' Convert a data frame, whose columns may themselves be matrices (spectra)
#' @param x A data frame.
#' @param name String: the argument's name.
#' @noRd
frame_as_matrix <- function(x, name) {
  columns <- unclass(x)
  bad <- which(!vapply(columns, is_number_like, NA))
  bad <- bad[!vapply(columns[bad], function(column) is.atomic(column) && all(is.na(column)), NA)]
  if (length(bad) > 0L) {
    refuse_column(columns[[bad[1L]]], name_column(names(x), bad[1L]), name, names(x)[bad[-1L]])
  }
  labels <- names(x)
  if (any(lengths(columns) != nrow(x))) {
    labels <- colnames(as.matrix(x[1L, , drop = FALSE]))
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  dim(values) <- c(nrow(x), length(labels))
  dimnames(values) <- list(if (.row_names_info(x) > 0L) row.names(x), labels)
  values
}

#' Can this be read as numbers without a choice of coding or units?
#' @param values Any object.
#' @noRd
is_number_like <- function(values) {
  is.numeric(values) || is.logical(values)
}

#' Refuse a column that is not numeric
#' @param values The column: any vector.
#' @param where String that points to the column.
#' @param name String: the argument's name.
#' @param others Character: the names of further columns that are not numeric.
#' @noRd
refuse_column <- function(values, where, name, others = NULL) {
  is_text <- is.character(values) || is.factor(values)
  kind <- if (is.factor(values)) "a factor" else if (is_text) "text" else describe(values)
  cause <- if (is_text) explain_text(values)
  labels_advice <- "For categories, use the formula interface: sglig(y ~ ., data)."
  abort(
    "`", name, "` must be numeric, but ", where, " is ", kind, ". ",
    if (!is_text) {
      "Convert it with as.numeric(), or remove it."
    } else if (is.null(cause)) {
      paste(labels_advice, "Remove a column of identifiers.")
    } else {
      paste(cause, labels_advice)
    },
    if (length(others) > 0L) paste0(" Also not numeric: ", name_some(others), ".")
  )
}

#' Warn of the row numbers that `write.csv()` saves and `read.csv()` takes for a column
#' @param x A data frame.
#' @param name String: the argument's name.
#' @noRd
check_not_row_numbers <- function(x, name) {
  unnamed <- length(x) > 1L && names(x)[1L] %in% c("X", "", "...1", "Unnamed..0")
  if (unnamed && is.numeric(x[[1L]]) && isTRUE(all(diff(x[[1L]]) == 1))) {
    warn(
      "In `", name, "`, ", name_column(names(x), 1L), " holds the row numbers, and is used as a ",
      "predictor. Remove it, or read the file with `row.names = 1`."
    )
  }
}
