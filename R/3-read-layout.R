# Where the data of a format start, as `as_sheet()` takes it. Plain tables have `guess_layout()`.

# The first row of the head whose keys, as by `title_key()`, pass the test; `NA` if none.
titled_row <- function(source, test) {
  if (isFALSE(source$header)) {
    return(NA)
  }
  Position(function(row) test(source$keys[row, ]), seq_len(nrow(source$keys)))
}

titled_layout <- function(source, test) {
  skip <- max(1L, titled_row(source, test), na.rm = TRUE)
  # Sorting a file moves its titles below some of its data.
  if (skip > 1L && all(source$widths[seq_len(skip)] == source$widths[skip])) {
    warn(
      "`source` has ", count_of(skip - 1L, "row"), " above its titles, which may be data and are ",
      "not used. If so, move the titles to the top."
    )
  }
  list(skip = skip, header = TRUE)
}

first_row_layout <- function(source, header = TRUE) {
  header <- source$header %||% header
  list(skip = as.integer(header), header = header, titles_recur = TRUE)
}

# Tabs if there are any, else spaces, unless the rows have `width` cells only in the way that a
# spreadsheet has saved them.
list_separator <- function(source, width) {
  widths <- function(sep, limit = 100L) split_cells(source$bytes, sep, 0L, limit, integer())$widths
  if (source$is_sep_given || source$sep == "\t") {
    return(source$sep)
  }
  if (any(widths("\t", .Machine$integer.max) > 1L)) {
    return("\t")
  }
  spaced <- widths(" ")
  own <- source$widths
  is_saved <- sum(own >= width) > sum(spaced >= width) ||
    all(length(own) > 2L, spaced[-1L] == 1L, own[-1L] > 1L)
  if (is_saved) source$sep else " "
}

# A format without a header. People do add one: a first row whose keys match `titles`, or words
# above the rows, which go if `captions` cannot be data. In a file that has none of the format's
# `separators`, the rules are off, and headings are guessed as in any table.
list_layout <- function(source, sep, titles, captions = TRUE, separators = c("\t", " "),
                        comment = NULL) {
  source <- with_separator(source, sep, comment)
  head <- source$head
  is_prose <- is_sentence(head) & (sep == " " | is_caption(head))
  skip <- min(sum(cumprod(is_prose | is_caption(head))), nrow(head) - 1L)
  below <- stem_of(head[seq_len(nrow(head)) > skip + 1L, ])
  has_titles <- length(below) > 0L && !stem_of(head[skip + 1L, 2L]) %in% below &&
    grepl(titles, paste(source$keys[skip + 1L, ], collapse = " "), perl = TRUE)
  if (!any(captions, has_titles, is_prose)) skip <- 0L
  skip <- max(skip, 0L) + (source$header %||% has_titles)
  if (isFALSE(source$header)) skip <- 0L
  if (all(skip == 0L, !sep %in% separators, is.null(source$header))) {
    skip <- suppressMessages(guess_layout(source))$skip
  }
  if (skip > 0L && is.null(source$header)) inform_heading(head[skip, ])
  list(skip = skip, header = FALSE, sep = sep, comment = comment)
}

# Where a row of words could be data, only its small words give a sentence away.
is_sentence <- function(head) {
  words <- lapply(asplit(head, 1L), function(row) unlist(strsplit(row, " ", fixed = TRUE)))
  small <- vapply(words, function(row) sum(c("the", "of", "from", "by", "for") %in% row), 0L)
  small > 1L & lengths(words) > 4L
}

# Which rows are a few words in one cell, which no other row repeats?
is_caption <- function(head) {
  is_alone <- rowSums(head != "") == 1L
  is_alone & grepl("[ =]", head[, 1L]) & !head[, 1L] %in% head[!is_alone, ] & !all(is_alone)
}
