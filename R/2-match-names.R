# Are these the names that R makes up for unnamed columns: V1, V2, ... or X1, X2, ... or 1, 2, ...?
are_default_names <- function(names) {
  isTRUE(all(sub("^[VX]", "", as_utf8(names)) == as.character(seq_along(names))))
}

# V1, V2, ..., kept from the last call because making them is a fair share of a small fit.
default_names <- local({
  last <- character()
  function(p) {
    if (length(last) != p) last <<- sprintf("V%d", seq_len(p))
    last
  }
})

column_names <- function(x) {
  if (is.null(colnames(x))) default_names(ncol(x)) else colnames(x)
}

# Look names up. This is the one definition of when two names are the same.
find_names <- function(wanted, available) {
  found <- match(wanted, available, incomparables = c("", NA))
  if (anyNA(found)) {
    # model.matrix(), and so caret, puts backticks around a name such as HLA-A.
    unquote <- function(names) sub("^`(.+)`$", "\\1", names, perl = TRUE)
    lost <- is.na(found)
    found[lost] <- match(unquote(wanted[lost]), unquote(available), incomparables = c("", NA))
  }
  found
}

# Names without the differences that reading a file makes, to tell if they are in the same order.
loose_names <- function(names, unique = FALSE) {
  tolower(make.names(trim_text(names), unique))
}

# All that the matcher needs of x. `terms` gives the columns for which each term of a formula
# stands, and `across`, the row names, tell if x is transposed.
columns_of <- function(x, term_columns = NULL) {
  list(count = ncol(x), names = colnames(x), terms = term_columns, across = rownames(x))
}

# Positions among the `columns`, with `NA` for a name that x lacks. Those are counted in a message,
# and it is an error if none is found. Terms of a formula are numbered after the columns: see
# `spread_terms()`.
match_names <- function(wanted, columns, argument) {
  if (length(wanted) == 0L) {
    return(integer())
  }
  if (!is.list(columns)) columns <- list(names = columns)
  distinct <- unique(wanted)
  text <- as_utf8(distinct)
  if (is.null(columns$names)) {
    abort(
      "`", argument, "` uses names, but `x` has no column names. Set `colnames(x)`, or give ",
      "column indices.", transposed_hint(text, columns$across)
    )
  }
  available <- as_utf8(c(columns$names, names(columns$terms)))
  found <- find_names(text, available)
  repeated <- intersect(available[duplicated(available)], available[found[!is.na(found)]])
  if (length(repeated) > 0L) {
    abort(
      "`", argument, "` must be matched by name, but `x` has duplicated column names: ",
      name_some(repeated), ". Make them unique, or give `", argument, "` by position."
    )
  }
  if (anyNA(found)) report_unmatched(text, found, available, columns$across, argument)
  found[match(wanted, distinct)]
}

report_unmatched <- function(wanted, found, available, across, argument) {
  unmatched <- wanted[is.na(found)]
  hint <- mismatch_hint(unmatched, available[!seq_along(available) %in% found], across)
  if (all(is.na(found))) {
    abort(
      "None of the names in `", argument, "` (", name_some(unmatched),
      ") matches a column of `x` (", name_some(available), ").",
      if (nzchar(hint)) hint else " Use the same identifiers in both."
    )
  }
  inform(
    "Dropped ", count_of(length(unmatched), "name"), " in `", argument, "` that `x` lacks: ",
    name_some(unmatched), ".",
    if (length(unmatched) > length(wanted) / 2) {
      paste0(" It keeps ", big_number(sum(!is.na(found))), " of ", big_number(length(wanted)), ".")
    },
    hint,
    class = "sglig_unmatched"
  )
}

locate_columns <- function(wanted, available, name, across = NULL) {
  wanted <- as_utf8(wanted)
  available <- as_utf8(as.character(available))
  if (identical(wanted, available)) {
    return(seq_along(wanted))
  }
  position <- find_names(wanted, available)
  if (anyNA(position)) {
    absent <- wanted[is.na(position)]
    abort(
      "`", name, "` lacks ", count_of(length(absent), "column"), " that the fit needs: ",
      name_some(absent), ".", mismatch_hint(absent, setdiff(available, wanted), across, name),
      if (startsWith(name, "new")) " graph_imputer() can estimate absent columns from the others."
    )
  }
  repeated <- c(wanted[duplicated(wanted)], intersect(available[duplicated(available)], wanted))
  if (length(repeated) > 0L) {
    abort(
      "`", name, "` must be matched to the fit by name, but these names are duplicated: ",
      name_some(unique(repeated)), ". Give exactly the fitted columns, in their order."
    )
  }
  position
}
