`%||%` <- function(value, otherwise) {
  if (is.null(value)) otherwise else value
}

pluck <- function(lists, field) {
  lapply(lists, `[[`, field)
}

# Joins one field of several lists with `bind`, such as `rbind`.
bind_field <- function(lists, field, bind) {
  do.call(bind, unname(pluck(lists, field)))
}

# Take fields of a list, with `NULL` for those that it lacks, as one saved earlier may.
take_fields <- function(object, fields) {
  stats::setNames(unclass(object)[fields], fields)
}

split_runs <- function(values, sizes) {
  run <- rep.int(seq_along(sizes), sizes)
  attributes(run) <- list(levels = character(length(sizes)), class = "factor")
  unname(split.default(values, run))
}

# Names for `count` things. One that is absent or blank becomes `prefix` and its position.
fill_names <- function(names, count, prefix) {
  names <- names %||% character(count)
  blank <- which(is.na(names) | !nzchar(names))
  replace(names, blank, sprintf("%s%d", prefix, blank))
}

# Cuts a vector or a list into runs of `size`, of which the last may be shorter.
chunks <- function(values, size) {
  if (length(values) <= size) {
    return(if (length(values) > 0L) list(values) else list())
  }
  split_runs(values, tabulate((seq_along(values) - 1L) %/% size + 1L))
}

# As `which.min()`, but there is an answer even if all are `NA`.
which_least <- function(values) {
  order(values)[1L]
}
