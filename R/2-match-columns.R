# Replaces each term of a formula by its columns, and leaves out what was not found. Gives each
# `column`, and the element of `found` that it is `from`.
spread_terms <- function(found, columns) {
  from <- which(!is.na(found))
  found <- found[from]
  if (!any(found > columns$count)) {
    return(list(column = found, from = from))
  }
  each <- c(as.list(seq_len(columns$count)), unname(columns$terms))[found]
  list(column = as.integer(unlist(each)), from = rep.int(from, lengths(each)))
}

# The column that each value is for: by name if the names tell, and else by position.
match_columns <- function(values, columns, argument, noun = "value") {
  labels <- names(values)
  complete <- length(values) == columns$count
  if (complete && !names_tell(labels, columns, argument)) {
    return(seq_along(values))
  }
  if (is.null(labels) || is.null(columns$names) || !all(nzchar(labels))) {
    abort(
      "`", argument, "` has ", count_of(length(values), noun), ", but `x` has ",
      count_of(columns$count, "column"), ". Give one for each column, or name them all."
    )
  }
  if (anyDuplicated(labels)) {
    repeated <- unique(labels[duplicated(labels)])
    abort("`", argument, "` names ", name_some(repeated), " more than once.")
  }
  match_names(labels, columns, argument)
}

# Do the names of one value per column say more than their positions do? Those left by `rep(c(a = 1,
# b = 2), 3)` were not meant for columns.
names_tell <- function(labels, columns, argument) {
  if (is.null(labels) || identical(labels, columns$names)) {
    return(FALSE)
  }
  if (is.null(columns$names)) {
    warn_reordered_defaults(labels, argument)
    return(FALSE)
  }
  labels <- as_utf8(labels)
  respelt <- loose_names(labels, TRUE) == loose_names(columns$names, TRUE)
  if (isTRUE(all(respelt, !labels %in% columns$names | labels == columns$names))) {
    return(FALSE)
  }
  available <- as_utf8(c(columns$names, names(columns$terms)))
  found <- find_names(labels, available)
  if (all(nzchar(labels))) {
    return(!all(is.na(found)) || nzchar(near_miss_hint(unique(labels), available)))
  }
  if (any(labels != columns$names & !is.na(found), na.rm = TRUE)) {
    warn_by_position(
      "Only some values of `", argument, "` have names, so all go by position, although the ",
      "names are in another order than the columns of `x`. Name every value, or none."
    )
  }
  FALSE
}

# Warn of names such as V2, V3, V1, which give other positions than those at which they stand.
warn_reordered_defaults <- function(labels, argument) {
  numbers <- sub("^[VX]", "", as_utf8(as.character(labels)))
  if (setequal(numbers, seq_along(labels)) && !are_default_names(numbers)) {
    warn_by_position(
      "`x` has no column names, so `", argument, "` goes by position, although its names (",
      name_some(labels), ") are in another order. Put it in order, or name the columns of `x`."
    )
  }
}

# How much of x a graph or some sets cover.
new_coverage <- function(found, columns, source) {
  list(
    source = source, columns = columns$count,
    covered = sum(tabulate(spread_terms(found, columns)$column, columns$count) > 0L),
    names = length(found), not_found = sum(is.na(found))
  )
}

# One number per column, from one for each, or from numbers named for some and a `default`.
as_column_numbers <- function(values, name, x, default, term_columns = NULL, recycle = FALSE) {
  values <- as_named_numbers(values, name)
  if (recycle && length(values) == 1L && is.null(names(values))) {
    return(rep(values, ncol(x)))
  }
  columns <- columns_of(x, term_columns)
  placed <- spread_terms(match_columns(values, columns, name), columns)
  if (anyDuplicated(placed$column)) {
    repeated <- colnames(x)[unique(placed$column[duplicated(placed$column)])]
    abort("`", name, "` names ", name_some(repeated), " more than once.")
  }
  replace(rep(default, ncol(x)), placed$column, values[placed$from])
}

as_named_numbers <- function(values, name) {
  values <- as_plain_vector(values, name)
  if (!is_number_like(values)) {
    abort("`", name, "` must be numeric, not ", describe(values), ".")
  }
  if (anyNA(values)) {
    abort(
      "`", name, "` has ", count_of(sum(is.na(values)), "missing value"),
      ". The first is at position ", which(is.na(values))[1L], ". Give a number, which may be Inf."
    )
  }
  stats::setNames(as.double(values), names(values))
}
