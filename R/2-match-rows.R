# Checks anything that runs along the rows of `x`, which may be only their number. Rows always go by
# position, since `sample(y)` is meant to be another response than `y`. Names that say otherwise get
# a warning.
match_rows <- function(values, x, name, table = "x") {
  if (isS4(values)) values <- from_s4(values)
  if (is.null(values) || !(is.atomic(values) || is.data.frame(values))) {
    return(values)
  }
  is_one_row <- is.matrix(values) && nrow(values) == 1L && !identical(nrow(x), 1L)
  check_one_per_row(if (is_one_row) ncol(values) else NROW(values), name, x, table)
  warn_row_order(value_names(values), rownames(x), name, table)
  plain_values(values, paste0("`", name, "`"))
}

check_one_per_row <- function(count, name, x, table = "x") {
  n <- c(nrow(x), if (is.null(dim(x))) x)
  if (count != n) {
    abort(
      "`", name, "` has ", count_of(count, "value"), ", but `", table, "` has ", count_of(n, "row"),
      ". Give one value for each row.",
      if (isTRUE(count == ncol(x))) {
        paste0(" If its columns are the observations, transpose it with t(", table, ").")
      }
    )
  }
}

warn_row_order <- function(labels, rows, name, table) {
  if (length(labels) != length(rows) || identical(labels, rows)) {
    return(invisible())
  }
  if (are_row_numbers(labels) || are_row_numbers(rows)) {
    return(invisible())
  }
  # Samples that were once the header of a file have been through make.names().
  spelt <- lapply(list(labels, rows), loose_names)
  known <- spelt[[1L]] %in% spelt[[2L]] & nzchar(labels)
  moved <- which(known & spelt[[1L]] != spelt[[2L]] & labels != rows)
  # The row numbers of two large tables may share a few values by chance.
  by_chance <- mean(known) < 0.5 && all(grepl("^x[0-9.]+$", spelt[[1L]]))
  if (length(moved) > 0L && !by_chance) {
    warn_by_position(
      "The names of `", name, "` are in another order than the rows of `", table, "`: row ",
      moved[1L], " is ", name_some(rows[moved[1L]]), ", but its value is named ",
      name_some(labels[moved[1L]]), ". The values are taken by position. To go by name, index `",
      name, "` by rownames(", table, "); to go by position in silence, remove its names."
    )
  }
}

# With `new_rows` the values belong to `newx`, and may be missing.
as_row_numbers <- function(values, name, x, new_rows = FALSE) {
  values <- as_plain_vector(values, name)
  if (is.character(values) || is.factor(values)) {
    cause <- explain_text(values)
    if (is.null(cause) && name == "y") {
      cause <- "For classes, use `family = \"binomial\"` or \"multinomial\"."
    }
    kind <- if (is.factor(values)) "a factor" else "text"
    abort(paste(c(paste0("`", name, "` must be numeric, not ", kind, "."), cause), collapse = " "))
  }
  if (!is_number_like(values)) {
    abort("`", name, "` must be numeric, not ", describe(values), ". Convert it with as.numeric().")
  }
  values <- as.double(match_rows(values, x, name, if (new_rows) "newx" else "x"))
  check_finite(values, name, allow_na = new_rows)
  values
}

as_row_labels <- function(values, name, x, table = "x") {
  values <- match_rows(as_plain_vector(values, name, plain_labels), x, name, table)
  check_labels(values, paste0("`", name, "`"))
  unname(values)
}
