# Convert a classed vector or matrix to the numbers that its class says it holds. The storage of
# such an object may be something else: an integer64 keeps its bits in a double, and SPSS keeps the
# codes that it declares missing. Whatever is not a number is left as it is, for the caller to use
# as labels or to refuse.
plain_values <- function(values, where) {
  if (!is.object(values)) {
    return(values)
  }
  if (is.data.frame(values)) {
    return(convert_columns(values, plain_values))
  }
  values <- decode_values(values, where)
  is_number <- is.numeric(values) || inherits(values, "difftime")
  if (inherits(values, "Surv") || !is.object(values) || !is_number) {
    return(values)
  }
  # A class from a saved object may have no method loaded, or one that refuses to drop its labels.
  numbers <- as.double(if (inherits(values, "haven_labelled")) unclass(values) else values)
  with_shape_of(numbers, values)
}

# Make the storage of a vector mean what its class says. Units and value labels stay, since the
# terms of a formula may use them.
decode_values <- function(values, where) {
  if (inherits(values, "integer64")) {
    need_package("bit64", paste("to read the integer64 values in", where))
    return(with_shape_of(as.double(values), values))
  }
  if (inherits(values, "haven_labelled_spss")) {
    codes <- unclass(values)
    range <- attr(values, "na_range")
    declared <- codes %in% attr(values, "na_values")
    if (!is.null(range)) declared <- declared | (codes >= range[1L] & codes <= range[2L])
    codes[which(declared)] <- NA
    class(codes) <- class(values)
    return(codes)
  }
  values
}

with_shape_of <- function(numbers, original) {
  kept <- attributes(original)
  attributes(numbers) <- kept[intersect(c("names", "dim", "dimnames"), names(kept))]
  numbers
}

# Applies `convert` to the classed columns, or to those `among` some names.
convert_columns <- function(table, convert, among = NULL) {
  columns <- unclass(table)
  classed <- vapply(columns, is.object, NA)
  if (!is.null(among)) classed <- classed & names(columns) %in% among
  if (!any(classed)) {
    return(table)
  }
  for (j in which(classed)) {
    columns[[j]] <- convert(columns[[j]], paste("column", name_some(names(columns)[j])))
  }
  class(columns) <- if (is.data.frame(table)) "data.frame"
  columns
}

# Convert a classed vector whose values name things, where a number may not be rounded.
plain_labels <- function(values, where) {
  numbers <- suppressWarnings(plain_values(values, where))
  if (inherits(values, "integer64") && any(abs(numbers) >= 1e15, na.rm = TRUE)) {
    return(with_shape_of(as.character(values), values))
  }
  if (inherits(numbers, "haven_labelled")) with_shape_of(unclass(numbers), numbers) else numbers
}

# The units of the columns that have them, so that new rows can be put in the same.
column_units <- function(table) {
  columns <- if (is.list(table)) unclass(table) else list(table)
  columns <- columns[vapply(columns, is.object, NA)]
  measured <- Filter(function(values) inherits(values, c("difftime", "units")), columns)
  if (length(measured) > 0L) lapply(measured, attr, "units")
}

in_fitted_units <- function(table, units, name) {
  if (is.null(units)) {
    return(table)
  }
  if (!is.list(table)) {
    for (unit in unique(units)) table <- in_unit(table, unit, paste0("`", name, "`"))
    return(table)
  }
  for (column in names(column_units(table))) {
    where <- paste0("column ", name_some(column), " of `", name, "`")
    unit <- if (is.null(names(units))) units[[1L]] else units[[column]]
    if (!is.null(unit)) table[[column]] <- in_unit(table[[column]], unit, where)
  }
  table
}

# Convert one measurement. Plain numbers are taken to be in the unit already.
in_unit <- function(values, unit, where) {
  if (!inherits(values, c("difftime", "units")) || identical(attr(values, "units"), unit)) {
    return(values)
  }
  if (inherits(values, "units")) need_package("units", paste("to convert", where))
  tryCatch(`units<-`(values, unit), error = function(error) {
    abort(
      "The units of ", where, " (", as.character(attr(values, "units")), ") cannot be converted ",
      "to those that were fitted (", as.character(unit), ")."
    )
  })
}

# Can this be read as numbers without a choice of coding or units?
is_number_like <- function(values) {
  is.numeric(values) || is.logical(values)
}

is_number_matrix <- function(value) {
  is.matrix(value) && is_number_like(value)
}

from_s4 <- function(values) {
  if (inherits(values, "Matrix")) {
    as.matrix(values)
  } else if (inherits(values, "DataFrame")) {
    bioconductor_frame(values)
  } else if (inherits(values, c("sparseVector", "Rle"))) {
    as.vector(values)
  } else {
    values
  }
}

# Turn Bioconductor's DataFrame into a data frame, keeping its names and its matrix columns.
bioconductor_frame <- function(table) {
  columns <- lapply(seq_len(ncol(table)), function(j) {
    if (isS4(table[[j]])) from_s4(table[[j]]) else table[[j]]
  })
  rows <- rownames(table)
  if (is.null(rows) || anyDuplicated(rows)) rows <- .set_row_names(nrow(table))
  structure(columns, names = colnames(table), row.names = rows, class = "data.frame")
}

# The names along a vector or a table, unless they are a data frame's automatic ones.
value_names <- function(values) {
  if (is.data.frame(values)) {
    if (.row_names_info(values) > 0L) row.names(values)
  } else if (length(dim(values)) == 2L) {
    if (nrow(values) == 1L && ncol(values) > 1L) colnames(values) else rownames(values)
  } else {
    names(values)
  }
}

# Take the vector out of a one-column container, with its names, and convert its class.
as_plain_vector <- function(values, name, convert = plain_values) {
  if (isS4(values)) values <- from_s4(values)
  labels <- value_names(values)
  if (is.data.frame(values) && length(values) == 1L) {
    values <- values[[1L]]
    if (are_row_numbers(labels)) labels <- NULL
  }
  if (is.null(values) || !is.atomic(values) || sum(dim(values) != 1L) > 1L) {
    abort("`", name, "` must be a vector or a single column, not ", describe(values), ".")
  }
  values <- convert(values, paste0("`", name, "`"))
  if (is.array(values)) values <- c(drop(values))
  if (length(labels) == length(values)) names(values) <- labels
  values
}

# Are these the row numbers that R leaves as names after sorting or subsetting a table? Numbers far
# above the count of rows are taken for identifiers.
are_row_numbers <- function(labels) {
  numbered <- grepl("^(0|[1-9][0-9]*)([.][0-9]+)?$", labels, perl = TRUE, useBytes = TRUE)
  if (length(labels) == 0L || !all(numbered)) {
    return(FALSE)
  }
  all(range(as.numeric(labels)) <= c(1, 2) * length(labels))
}
