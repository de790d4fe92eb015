# A double matrix, a `dgCMatrix` or an `sglig_file`; these pass through without a copy. `new_rows`
# are to be predicted, so they may be few and have missing values.
as_predictors <- function(x, name = "x", new_rows = FALSE) {
  x <- as_number_table(x, name, new_rows)
  check_finite(x, name, allow_na = new_rows)
  x
}

# As `as_predictors()`, but without reading the values.
as_number_table <- function(x, name = "x", new_rows = FALSE) {
  x <- plain_table(x, name)
  if (is.data.frame(x)) {
    x <- frame_as_matrix(x, name)
  } else if (isS4(x) && methods::is(x, "Matrix")) {
    x <- matrix_class_as_predictors(x)
  } else if (!is_file(x)) {
    x <- array_as_matrix(x, name)
  }
  if (!new_rows && (nrow(x) < 2L || ncol(x) < 1L)) {
    abort(
      "`", name, "` must have at least 2 rows and 1 column, but has ", count_of(nrow(x), "row"),
      " and ", count_of(ncol(x), "column"), ".",
      if (ncol(x) == 0L) " A file with semicolons or tabs needs read.csv2() or read.delim()."
    )
  }
  x
}

# Unwrap the containers of Bioconductor and bigmemory, and convert classed values.
plain_table <- function(x, name) {
  if (is_big_matrix(x)) {
    return(as_file(x, name))
  }
  if (is_experiment(x)) {
    return(experiment_matrix(x, name))
  }
  if (is_delayed(x)) {
    return(if (DelayedArray::is_sparse(x)) methods::as(x, "CsparseMatrix") else as.matrix(x))
  }
  if (isS4(x) && inherits(x, "DataFrame")) x <- bioconductor_frame(x)
  plain_values(x, paste0("`", name, "`"))
}

matrix_class_as_predictors <- function(x) {
  if (class(x)[1L] == "dgCMatrix") {
    return(x)
  }
  if (!methods::is(x, "sparseMatrix")) {
    return(array_as_matrix(as.matrix(x), "x"))
  }
  as_general_sparse(x)
}

array_as_matrix <- function(x, name) {
  if (!is_number_like(x) || length(dim(x)) > 2L) {
    refuse_table(x, name)
  }
  if (is.matrix(x) && is.double(x) && !is.object(x)) {
    return(x)
  }
  labels <- if (is.matrix(x)) dimnames(x) else list(names(x), NULL)
  matrix(as.double(x), NROW(x), NCOL(x), dimnames = labels)
}

refuse_table <- function(x, name) {
  if (is.character(x) && is.matrix(x) && length(x) > 0L) {
    # as.matrix() makes every column text if one is, so look for the one at fault.
    at_fault <- c(which(is.na(suppressWarnings(as.numeric(valid_text(x)))) & !is.na(x)), 1L)[1L]
    column <- (at_fault - 1L) %/% nrow(x) + 1L
    refuse_column(x[, column], name_column(colnames(x), column), name)
  }
  abort(
    "`", name, "` must be a numeric matrix, a data frame or a sparse Matrix, not ", describe(x), "."
  )
}

frame_as_matrix <- function(x, name) {
  x <- flatten_frame(x)
  columns <- unclass(x)
  bad <- which(!vapply(columns, is_number_like, NA))
  bad <- bad[!vapply(columns[bad], function(column) is.atomic(column) && all(is.na(column)), NA)]
  if (length(bad) > 0L) {
    refuse_column(columns[[bad[1L]]], name_column(names(x), bad[1L]), name, names(x)[bad[-1L]])
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  dim(values) <- dim(x)
  dimnames(values) <- list(if (.row_names_info(x) > 0L) row.names(x), names(x))
  values
}

# Make a base data frame in which each matrix column, such as a spectrum, is spread out.
flatten_frame <- function(x) {
  columns <- as.list(x)
  wide <- which(vapply(columns, is.matrix, NA))
  if (length(wide) > 0L) {
    pieces <- lapply(seq_along(columns), function(j) columns[j])
    pieces[wide] <- Map(function(block, name) {
      inner <- if (is.null(colnames(block))) seq_len(ncol(block)) else colnames(block)
      labels <- if (ncol(block) == 1L) name else paste(name, inner, sep = ".")
      stats::setNames(split_runs(c(block), rep.int(nrow(block), ncol(block))), labels)
    }, columns[wide], names(x)[wide])
    columns <- do.call(c, pieces)
  }
  structure(columns, class = "data.frame", row.names = .row_names_info(x, 0L))
}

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

is_experiment <- function(x) {
  isS4(x) && !identical(attr(class(x), "package"), "Matrix") &&
    methods::is(x, "SummarizedExperiment")
}

# Bioconductor's matrices, which are delayed, on disk or sparse.
is_delayed <- function(x) {
  isS4(x) && inherits(x, "Array") && length(dim(x)) == 2L
}

# The first assay, with a row for each sample.
experiment_matrix <- function(x, name) {
  assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
  if (length(assays) == 0L) {
    abort("`", name, "` is a SummarizedExperiment without an assay, so it has no predictors.")
  }
  if (length(assays) > 1L) {
    inform_guess(
      "`", name, "` has ", length(assays), " assays, and the first",
      if (!is.null(names(assays))) paste0(" (", name_some(names(assays)[1L]), ")"),
      " is used. To choose, keep one: assays(", name, ") <- assays(", name, ")[2]."
    )
  }
  values <- plain_table(SummarizedExperiment::assay(x), name)
  Matrix::t(if (inherits(values, "Matrix")) values else as.matrix(values))
}
