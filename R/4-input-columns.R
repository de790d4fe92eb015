# Picks the columns of a fit from new rows.

# The `columns` of a table, by name. It may lack those that are not `needed`, which are then made up
# and must not be read.
select_columns <- function(table, columns, name, needed = seq_along(columns)) {
  if (is.data.frame(table)) table <- flatten_frame(table)
  if (length(dim(table)) != 2L || is.null(colnames(table)) || identical(colnames(table), columns)) {
    return(table)
  }
  wanted <- columns_to_read(columns, colnames(table), needed)
  places <- locate_columns(columns[wanted], colnames(table), name, rownames(table))
  if (is_file(table)) {
    stand_ins <- rep(c(places, 1L)[1L], length(columns))
    view <- file_view(table, columns = replace(stand_ins, wanted, places))
    view$dimnames[[2L]] <- columns
    return(view)
  }
  table <- table[, places, drop = FALSE]
  if (length(wanted) == length(columns)) {
    return(table)
  }
  pad_columns(as_number_table(table, name, new_rows = TRUE), wanted, length(columns), columns)
}

columns_to_read <- function(columns, available, needed) {
  present <- !is.na(find_names(as_utf8(columns), as_utf8(available)))
  # A table that shares no column is a mistake, even for a model that needs none.
  reads_all <- all(present) || !any(present)
  which(reads_all | columns %in% columns[needed])
}

# A sparse matrix of `p` columns, with those of x at some increasing `places`, and zeros elsewhere.
pad_columns <- function(x, places, p, names) {
  if (!isS4(x)) {
    slots <- list(i = c(row(x)) - 1L, p = nrow(x) * (0:ncol(x)), x = c(x))
    x <- new_sparse(slots, nrow(x), list(rownames(x), NULL))
  }
  starts <- c(0L, cumsum(replace(integer(p), places, diff(x@p))))
  new_sparse(list(i = x@i, p = starts, x = x@x), nrow(x), list(rownames(x), names))
}

# x with zeros in all but some `columns`.
only_columns <- function(x, columns) {
  pad_columns(x[, columns, drop = FALSE], columns, ncol(x), colnames(x))
}
