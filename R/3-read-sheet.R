# A sheet is a source as a table, which need not be in memory as a whole. The readers decide on its
# `top`, a data frame of the first rows (of all, if `is_whole`), and then load what they need:
# `columns(j)` gives some columns whole, and `rows()` every cell, as `split_cells()` does. A file's
# `top` is text, and its columns are factors that share their levels.
#
# `layout` has the number of rows to `skip`, and whether the last of them is a `header`. It may have
# another `sep` and the mark of a `comment`. It `is_ragged` if rows may be longer than the header,
# and its `titles_recur` if they are names, which the data may hold too.
as_sheet <- function(source, layout) {
  if (!source$is_file) {
    return(source)
  }
  split <- function(skip = layout$skip, ...) {
    split_cells(source$bytes, layout$sep %||% source$sep, skip, ..., comment = layout$comment)
  }
  split_all <- function(...) {
    rows <- split(...)
    list2env(c(rows$passed, header = layout$skip), source$ledger)
    rows
  }
  limit <- max(100, min(1000, 1e6 %/% max(source$widths)))
  top <- cell_matrix(split(limit = limit))
  titles <- if (layout$header) header_titles(cell_matrix(split(layout$skip - 1L, 1L)), top)
  top <- cbind(top, matrix("", nrow(top), max(0L, length(titles) - ncol(top))))
  colnames(top) <- replace(sprintf("V%d", seq_len(ncol(top))), seq_along(titles), titles)
  used <- which(colSums(top != "") > 0L | seq_len(ncol(top)) %in% which(nzchar(titles)))
  top <- stats::setNames(as.data.frame(top[, used, drop = FALSE]), colnames(top)[used])
  sheet <- list(
    layout = layout, titled = layout$header, top = top, is_whole = nrow(top) < limit,
    columns = function(j) {
      rows <- split_all(columns = unname(used[j]))
      dim(rows$cells) <- c(length(j), length(rows$widths))
      source$ledger$last_is_short <- last_is_short(rows$widths, source)
      if (layout$header && is.null(layout$is_ragged)) check_widths(rows$widths, length(titles))
      if (layout$header && is.null(layout$titles_recur)) {
        rows$cells <- drop_repeated_header(rows, names(top)[j])
        source$ledger$header <- layout$skip + length(rows$widths) - ncol(rows$cells)
      }
      columns <- lapply(seq_along(j), function(k) {
        structure(rows$cells[k, ], levels = rows$text, class = "factor")
      })
      stats::setNames(columns, names(top)[j])
    },
    rows = function() drop_margin(split_all(), c(used, 1L)[1L] - 1L)
  )
  replace(source, names(sheet), sheet)
}

# Does the file stop within a row, before it has as many cells as all the others?
last_is_short <- function(widths, source) {
  last <- length(widths)
  last > 1L && !ends_with(source$bytes, paste0("\r\n", source$sep)) &&
    widths[last] < min(widths[-last])
}

# Add a column, or replace one, with what `derive()` makes of the text of the columns `from`.
derive_column <- function(sheet, title, from, derive) {
  columns <- sheet$columns
  made <- function(cells) do.call(derive, lapply(unname(cells), as_labels))
  place <- match(title, names(sheet$top), ncol(sheet$top) + 1L)
  sheet$top[[title]] <- made(as.list(sheet$top)[from])
  sheet$columns <- function(j) {
    kept <- j[j != place]
    cells <- columns(c(kept, if (place %in% j) from))
    if (place %in% j) cells[[length(kept) + 1L]] <- made(utils::tail(cells, length(from)))
    stats::setNames(cells[match(j, c(kept, place))], names(sheet$top)[j])
  }
  sheet
}

# The first group of `pattern` in each cell, or "-" where it is not found.
extract <- function(cells, pattern) {
  text <- unique(cells)
  found <- sub(paste0("(?s)^.*?", pattern, ".*$"), "\\1", text, perl = TRUE)
  replace(found, !grepl(pattern, text, perl = TRUE), "-")[match(cells, text)]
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
  table <- list2DF(lapply(sheet$columns(seq_along(sheet$top)), as.character))
  sheet$ledger$data <- nrow(table)
  table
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
