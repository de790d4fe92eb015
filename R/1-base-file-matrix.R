# R holds at most this many entries of a file at once (32 MB), unless it is asked for them.
max_block_doubles <- 2^22

#' @export
dim.sglig_file <- function(x) {
  count <- function(chosen, all) if (is.null(chosen)) as.integer(all) else length(chosen)
  c(count(x$rows, x$shape[1L]), count(x$columns, x$shape[2L]))
}

#' @export
dimnames.sglig_file <- function(x) {
  if (any(lengths(x$dimnames) > 0L)) x$dimnames
}

# Whole rows stay in the file. Chosen columns are read.
#' @export
`[.sglig_file` <- function(x, i, j, drop = TRUE) {
  view <- file_view(x, if (!missing(i)) i, if (!missing(j)) j)
  if (missing(j) && !(drop && nrow(view) == 1L)) view else as.matrix(view)[, , drop = drop]
}

#' @export
as.matrix.sglig_file <- function(x, ...) {
  structure(call_rust(wrap__read_entries, x), dim = dim(x), dimnames = dimnames(x))
}

#' @export
print.sglig_file <- function(x, ...) {
  writeLines(paste0(
    "A ", paste(big_number(dim(x)), collapse = " x "), " matrix of type ", x$type, " in ", x$path
  ))
  invisible(x)
}

# Some rows and columns of a file, without reading them.
file_view <- function(x, rows = NULL, columns = NULL) {
  subscripts <- list(rows = rows, columns = columns)
  for (side in which(!vapply(subscripts, is.null, NA))) {
    labels <- x$dimnames[[side]]
    chosen <- subscripts[[side]]
    places <- if (is.character(chosen)) match(chosen, labels) else seq_len(dim(x)[side])[chosen]
    if (anyNA(places)) abort("A subscript of the file-backed matrix is out of bounds.")
    field <- names(subscripts)[side]
    x[[field]] <- if (is.null(x[[field]])) places else x[[field]][places]
    if (!is.null(labels)) x$dimnames[[side]] <- labels[places]
  }
  x
}

# x %*% beta. Of a file, only the columns with a coefficient are read.
times <- function(x, beta) {
  if (!is_file(x)) {
    return(as.matrix(x %*% beta))
  }
  if (is.null(dim(beta))) beta <- as.matrix(beta)
  used <- which(Matrix::rowSums(beta != 0) > 0)
  product <- matrix(0, nrow(x), ncol(beta), dimnames = list(rownames(x), colnames(beta)))
  for (block in split(used, seq_along(used) %/% ceiling(max_block_doubles / nrow(x)))) {
    product <- product + times(x[, block, drop = FALSE], beta[block, , drop = FALSE])
  }
  product
}

# The sum of the absolute values in each column.
column_sizes <- function(x) {
  if (is_file(x)) call_rust(wrap__survey_columns, x, TRUE)$size else Matrix::colSums(abs(x))
}

# One number per column that changes if its values or their order do.
fingerprint <- function(x) {
  probe <- sin(seq_len(nrow(x)))
  if (is_file(x)) {
    return(call_rust(wrap__column_products, x, probe))
  }
  if (isS4(x)) {
    return(as.vector(Matrix::crossprod(x, probe)))
  }
  # By default R would first scan x for missing values, which takes longer than the product.
  old <- options(matprod = "blas")
  on.exit(options(old))
  as.vector(crossprod(x, probe))
}
