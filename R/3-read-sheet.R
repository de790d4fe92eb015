# A sheet is a table that need not be in memory as a whole. The readers decide on its `top`, a data
# frame of the first rows (of all, if `is_whole`), and then load what they need: `columns(j)` gives
# some columns whole, and `rows()` every cell, as `split_cells()` does. A file's `top` is text, and
# its columns are factors that share their levels. `wanted` has the user's arguments that name
# columns.
as_sheet <- function(source, wanted, header, sep, encoding) {
  if (inherits(source, "connection") || is_string(source)) {
    return(file_sheet(source, unlist(Filter(is.character, wanted)), header, sep, encoding))
  }
  if (length(dim(source)) != 2L) {
    abort("`source` must be a path, a connection or a table, not ", describe(source), ".")
  }
  if (!is.null(c(header, sep, encoding))) {
    abort("`header`, `sep` and `encoding` describe a file, but `source` is a table. Omit them.")
  }
  table_sheet(source, "source")
}

file_sheet <- function(source, wanted, header, sep, encoding) {
  if (!is.null(header)) header <- check_flag(header, "header")
  if (!is.null(sep)) sep <- check_separator_argument(sep)
  path <- if (is.character(source)) source else summary(source)$description
  extension <- tools::file_ext(sub("[.](gz|bz2|xz|zip)$", "", tolower(valid_text(path))))
  bytes <- read_text(source, encoding)
  if (is.null(sep)) sep <- detect_separator(bytes)
  first <- split_cells(bytes, sep, limit = 100L)
  if (length(first$widths) == 0L) abort("`source` is empty.")
  cells <- cell_matrix(first)
  # These two formats have no header, and their cells may be any words.
  is_list <- all(extension %in% c("sif", "gmt"), is.null(header), length(wanted) == 0L)
  layout <- if (is_list) list_layout(cells) else detect_header(cells, header, wanted)
  limit <- max(100, min(1000, 1e6 %/% ncol(cells)))
  top <- cell_matrix(split_cells(bytes, sep, layout$skip, limit))
  titles <- if (layout$header) header_titles(cells[layout$skip, ], top) else character()
  top <- cbind(top, matrix("", nrow(top), max(0L, length(titles) - ncol(top))))
  colnames(top) <- replace(sprintf("V%d", seq_len(ncol(top))), seq_along(titles), titles)
  used <- which(colSums(top != "") > 0L | seq_len(ncol(top)) %in% which(nzchar(titles)))
  top <- stats::setNames(as.data.frame(top[, used, drop = FALSE]), colnames(top)[used])
  list(
    name = "source", extension = extension, is_file = TRUE, titled = layout$header, top = top,
    is_whole = nrow(top) < limit,
    columns = function(j) {
      rows <- split_cells(bytes, sep, layout$skip, columns = unname(used[j]))
      if (layout$header) check_widths(rows$widths, length(titles))
      dim(rows$cells) <- c(length(j), length(rows$widths))
      if (layout$header) rows$cells <- drop_repeated_header(rows, names(top)[j])
      columns <- lapply(seq_along(j), function(k) {
        structure(rows$cells[k, ], levels = rows$text, class = "factor")
      })
      stats::setNames(columns, names(top)[j])
    },
    rows = function() drop_margin(split_cells(bytes, sep, layout$skip), c(used, 1L)[1L] - 1L)
  )
}

# As in `read.table()`, "" stands for spaces.
check_separator_argument <- function(sep) {
  if (!is_string(sep) || !grepl("^[\t !#-~]?$", sep, perl = TRUE, useBytes = TRUE)) {
    abort("`sep` must be one character, such as \";\" or \"\\t\", not ", describe(sep), ".")
  }
  if (nzchar(sep)) sep else " "
}

# Skip the title above a SIF or GMT file.
list_layout <- function(cells) {
  for (row in seq_len(min(nrow(cells), 10L))) {
    own <- cells[row, nzchar(cells[row, ])]
    is_title <- if (length(own) == 1L) {
      grepl("[ =]", own)
    } else {
      row < nrow(cells) - 1L && !any(own %in% cells[-seq_len(row), ]) &&
        row_kind(cells, row) %in% c("header", "words")
    }
    if (!is_title) break
  }
  list(skip = row - 1L, header = FALSE)
}

# The titles in a header, with an empty one put first where `write.table()` leaves it out.
header_titles <- function(row, top) {
  titles <- sub("^#", "", row[seq_len(max(which(nzchar(row))))])
  if (ncol(top) != length(titles) + 1L || anyDuplicated(top[, 1L]) || !nzchar(titles[1L])) {
    return(titles)
  }
  has_labels <- all(grepl("^[0-9]+$", top[, 1L])) || holds_numbers(top[, -1L])
  c(if (has_labels) "", titles)
}

# Refuse a row with more cells than the header, since its cells may have moved along.
check_widths <- function(widths, width) {
  if (max(0L, widths) > width) {
    row <- which.max(widths > width)
    abort(
      "Row ", big_number(row), " of the data in `source` has ", widths[row], " cells, but the ",
      "header has ", width, ". Put quotes around a cell that holds the separator, or give `sep`."
    )
  }
}

drop_repeated_header <- function(rows, titles) {
  codes <- match(titles, sub("^#", "", rows$text))
  if (anyNA(codes) || !any(is_known_title(titles))) {
    return(rows$cells)
  }
  rows$cells[, colSums(rows$cells != codes) > 0L, drop = FALSE]
}

drop_margin <- function(rows, count) {
  if (count > 0L) {
    rows$cells <- rows$cells[sequence(rows$widths) > count]
    rows$widths <- pmax(rows$widths - count, 0L)
  }
  rows
}

whole_table <- function(sheet) {
  if (!sheet$is_file) {
    return(sheet$top)
  }
  list2DF(lapply(sheet$columns(seq_along(sheet$top)), as.character))
}

find_column <- function(sheet, column, argument) {
  titles <- names(sheet$top)
  if (is.numeric(column)) {
    return(check_count(column, argument, max = length(titles)))
  }
  found <- if (is_string(column)) which(titles == as_utf8(column))
  if (is_string(column) && length(found) == 0L) {
    found <- which(title_key(titles) == title_key(as_utf8(column)))
  }
  if (length(found) != 1L) {
    abort(
      "`", argument, "` must be the position or the title of one column of `source`, not ",
      describe(column), ". The titles are ", name_some(titles, 12L), "."
    )
  }
  found
}
