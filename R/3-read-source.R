# A file or a table, before its format is known. The tests of formats look at its `extension`, the
# text at its `start`, its `head`, a matrix of the first cells, and the `keys` of the rows that may
# be titles. `choice` has the user's arguments that name columns.
as_source <- function(source, choice, header, sep, encoding) {
  if (inherits(source, "connection") || is_string(source)) {
    return(file_source(source, unlist(Filter(is.character, choice)), header, sep, encoding))
  }
  if (length(dim(source)) != 2L) {
    abort("`source` must be a path, a connection or a table, not ", describe(source), ".")
  }
  if (!is.null(c(header, sep, encoding))) {
    abort("`header`, `sep` and `encoding` describe a file, but `source` is a table. Omit them.")
  }
  table_source(source, "source")
}

file_source <- function(file, wanted, header, sep, encoding) {
  if (!is.null(header)) header <- check_flag(header, "header")
  if (!is.null(sep)) sep <- check_separator_argument(sep)
  path <- if (is.character(file)) file else summary(file)$description
  if (is.character(file) && !utils::file_test("-f", file)) {
    abort("`source` is ", name_some(file), ", but there is no such file.")
  }
  text <- decode_text(encoding = encoding, or_damaged(
    if (is.character(file)) file_bytes(file) else connection_bytes(file, is.null(encoding))
  ))
  source <- list(
    name = "source", is_file = TRUE, bytes = text$bytes, ledger = list2env(text["lines"]),
    extension = tools::file_ext(sub(packed_ending, "", tolower(valid_text(path)))),
    start = rawToChar(utils::head(text$bytes, 4000L)),
    header = header, wanted = wanted, is_sep_given = !is.null(sep)
  )
  source <- with_separator(source, sep %||% detect_separator(text$bytes))
  if (length(source$widths) == 0L) abort("`source` is empty.")
  source
}

# Run another's reading code, and make the package's error of its errors and warnings.
or_damaged <- function(code, as = "") {
  refuse <- function(condition) {
    if (!inherits(condition, c("sglig_error", "sglig_warning"))) {
      abort(
        "`source` cannot be read", as, ", and may be damaged or cut short: ",
        printable(conditionMessage(condition))
      )
    }
  }
  withCallingHandlers(code, error = refuse, warning = refuse)
}

# As in `read.table()`, "" stands for spaces.
check_separator_argument <- function(sep) {
  if (!is_string(sep) || !grepl("^[\t !#-~]?$", sep, perl = TRUE, useBytes = TRUE)) {
    abort("`sep` must be one character, such as \";\" or \"\\t\", not ", describe(sep), ".")
  }
  if (nzchar(sep)) sep else " "
}

with_separator <- function(source, sep, comment = NULL) {
  rows <- split_cells(source$bytes, sep, 0L, 100L, seq_len(head_columns), comment)
  head <- matrix(rows$text[rows$cells], ncol = head_columns, byrow = TRUE)
  margin <- cumsum(colSums(head != "")) == 0L & any(head != "")
  head <- head[, !margin, drop = FALSE]
  keys <- array(title_key(substr(head, 1L, 60L)), dim(head))
  replace(source, c("sep", "head", "keys", "widths"), list(sep, head, keys, rows$widths))
}

starts_like <- function(source, pattern) {
  pattern <- paste0("^(\\xef\\xbb\\xbf)?(", pattern, ")")
  grepl(pattern, source$start, perl = TRUE, useBytes = TRUE)
}

# The cells in a column of the head, which are empty beyond its width.
head_column <- function(source, j) {
  if (j > ncol(source$head)) character(nrow(source$head)) else source$head[, j]
}

refuse_titles <- function(sheet, title) {
  abort(
    "`source` lacks the columns of ", title, ": it has ", name_some(names(sheet$top), 8L),
    ". Give another `format`, or none."
  )
}

# Say what a plain table is taken for.
take_as <- function(sheet, format, words, rival) {
  sheet$ledger$format <- format
  inform_guess(
    "`", sheet$name, "` is taken as ", words, ". If it is not, give its `format` to ",
    if (rival == "edgelist") "read_graph()" else "read_groups()", ", such as \"", rival, "\"."
  )
}
