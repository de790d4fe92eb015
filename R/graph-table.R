#' Read a matrix or data frame that is either an adjacency table or an edge list
#'
#' @param table A base matrix or a data frame.
#' @param p Number of columns of x, or `NA`.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @return See `new_edges()`.
#' @noRd
table_edges <- function(table, p, columns) {
  if (is.matrix(table) && (is.numeric(table) || is.logical(table))) {
    if (is_adjacency(table, p, columns) || !ncol(table) %in% 2:3) {
      return(adjacency_edges(table, columns))
    }
    return(edge_list_edges(as.data.frame(unclass(table)), p, columns))
  }
  table <- tidy_table(table)
  cells <- adjacency_cells(table, p, columns)
  if (is.null(cells)) edge_list_edges(table, p, columns) else adjacency_edges(cells, columns)
}

#' Is this numeric table an adjacency matrix?
#'
#' A square table is one, except that 2 x 2 and 3 x 3 could also be a short edge list.
#'
#' @param cells Numeric or logical matrix.
#' @param p Number of columns of x, or `NA`.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @noRd
is_adjacency <- function(cells, p, columns) {
  size <- ncol(cells)
  if (nrow(cells) != size || !size %in% 2:3) {
    return(nrow(cells) == size)
  }
  header <- colnames(cells)
  if (!are_indices(cells[, 1:2]) || any(header %in% c(columns, rownames(cells)))) {
    return(TRUE)
  }
  untitled <- is.null(header) || isTRUE(are_default_names(header))
  untitled && isTRUE(size == p)
}

#' Are these all whole numbers from 1?
#'
#' @param values Numeric or logical vector.
#' @noRd
are_indices <- function(values) {
  is.numeric(values) && isTRUE(all(values >= 1 & values == round(values)))
}

#' A plain data frame, without the blank rows and columns that spreadsheets leave
#'
#' @param table A data frame or a character matrix.
#' @noRd
tidy_table <- function(table) {
  table <- as.data.frame(table, stringsAsFactors = FALSE)
  names(table) <- as_utf8(names(table))
  if (!all(vapply(table, function(cells) is.atomic(cells) && is.null(dim(cells)), NA))) {
    abort("`graph` has a list or a matrix as a column. Give one name or number in each cell.")
  }
  text <- !vapply(table, function(cells) is.numeric(cells) || is.logical(cells), NA)
  table[text] <- lapply(table[text], function(cells) as_utf8(as.character(cells)))
  if (any(dim(table) == 0L)) {
    return(table)
  }
  check_separator(table)
  blank <- lapply(table, is_blank)
  untitled <- grepl("^(X|X\\.[0-9]+|V[0-9]+|\\.\\.\\.[0-9]+|)$", names(table))
  empty_rows <- Reduce(`&`, blank, TRUE)
  empty_columns <- untitled & vapply(blank, all, NA)
  if (any(empty_rows)) {
    inform("Skipped ", count_of(sum(empty_rows), "empty row"), " (all blank or NA) in `graph`.")
  }
  if (any(empty_rows) || any(empty_columns)) {
    numbered <- .row_names_info(table) < 0L
    table <- table[!empty_rows, !empty_columns, drop = FALSE]
    if (numbered) rownames(table) <- NULL
  }
  table
}

#' @param cells Atomic vector.
#' @noRd
is_blank <- function(cells) {
  if (is.character(cells)) is.na(cells) | !grepl("\\S", cells) else is.na(cells)
}

#' Stop if a table was read with the wrong separator
#'
#' @param table A data frame.
#' @noRd
check_separator <- function(table) {
  # With decimal commas, read.csv() takes all that precedes the first comma as a row name.
  first <- if (is.character(attr(table, "row.names"))) as_utf8(rownames(table)) else table[[1L]]
  if (!is.character(first)) {
    return(invisible())
  }
  readers <- c(
    ";" = "semicolons. Read the file with `read.csv2()`",
    "\t" = "tabs. Read the file with `read.delim()`",
    "|" = "bars. Read the file with `sep = \"|\"`",
    "," = "commas. Read the file with `read.csv()`",
    " " = "spaces. Read the file with `read.table()`"
  )
  # In a table that did split, only a mark that no name would hold is evidence.
  for (separator in names(readers)[if (ncol(table) == 1L) TRUE else 1:2]) {
    if (mean(grepl(separator, first, fixed = TRUE)) > 0.5) {
      abort(
        "`graph` was not split into columns: its rows, such as ",
        encodeString(first[length(first)], quote = "\""), ", are separated by ",
        readers[[separator]], "."
      )
    }
  }
}

#' Does the first column hold the row names that `write.csv()` or a spreadsheet put there?
#'
#' @param table A data frame.
#' @noRd
has_label_column <- function(table) {
  # Such a column has no title, which readers replace in these ways; a byte-order mark may precede.
  untitled <- "^(|X|X\\.+|X\\.U\\.FEFF\\.+|\u00ef\\.+|\\.\\.\\.1|Unnamed.*0)$"
  ncol(table) > 1L && grepl(untitled, names(table)[1L]) && names(table)[2L] != "Y" &&
    anyDuplicated(table[[1L]]) == 0L
}

#' The cells of an adjacency table, with its row labels as row names
#'
#' @param table A data frame from `tidy_table()`.
#' @param p Number of columns of x, or `NA`.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @return A numeric or logical matrix, or `NULL` if the table is an edge list.
#' @noRd
adjacency_cells <- function(table, p, columns) {
  if (any(dim(table) == 0L)) {
    return(if (ncol(table) > 3L && mostly_in(names(table), columns)) as.matrix(table))
  }
  text <- vapply(table, is.character, NA)
  place <- if (sum(text) == 1L) which(text) else 1L
  if (is_labelled_adjacency(table, place)) {
    return(numeric_cells(table[-place], as_labels(table[[place]])))
  }
  if (!any(text)) unlabelled_cells(table, p, columns)
}

#' The same for a table of numbers alone
#'
#' @param table A data frame of numeric or logical columns.
#' @param p Number of columns of x, or `NA`.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @noRd
unlabelled_cells <- function(table, p, columns) {
  cells <- as.matrix(table)
  if (has_label_column(table)) {
    cells <- numeric_cells(table[-1L], as_labels(table[[1L]]))
  }
  # A wide table that cannot be an edge list is best reported as an adjacency of the wrong shape.
  misshapen <- ncol(cells) > 3L && !are_indices(stats::na.omit(cells[, 1:2]))
  if (misshapen || is_adjacency(cells, p, columns)) cells
}

#' Is this an adjacency table, sound or faulty, with its row labels in the given column?
#'
#' @param table A data frame from `tidy_table()`.
#' @param place Integer: a column.
#' @noRd
is_labelled_adjacency <- function(table, place) {
  labels <- as_labels(table[[place]])
  header <- names(table)[-place]
  if (length(header) == length(labels) && !is.null(pair_header(header, labels))) {
    return(TRUE)
  }
  if (length(header) < 3L || !is.character(table[[place]])) {
    return(FALSE)
  }
  square_of_numbers <- all(
    length(header) == length(labels), length(header) > 3L, place == 1L,
    !vapply(table[-place], is.character, NA)
  )
  square_of_numbers || mostly_in(header, labels)
}

#' Do most titles of a table recur among these labels?
#'
#' @param header,labels Character vectors.
#' @noRd
mostly_in <- function(header, labels) {
  mean(make.names(trimws(header)) %in% make.names(trimws(labels))) > 0.5
}

#' @param table A data frame of the cells of an adjacency table.
#' @param labels Character vector of row labels.
#' @noRd
numeric_cells <- function(table, labels) {
  text <- vapply(table, is.character, NA)
  table[text] <- lapply(table[text], function(cells) {
    utils::type.convert(trimws(cells), as.is = TRUE)
  })
  first <- which(vapply(table, is.character, NA))[1L]
  if (!is.na(first)) {
    cells <- table[[first]]
    odd <- cells[is.na(suppressWarnings(as.numeric(cells))) & !is_blank(cells)][1L]
    abort(
      "`graph` is an adjacency table with text in column \"", names(table)[first], "\", such as \"",
      odd, "\". ",
      if (grepl("^-?[0-9.]*,[0-9]+$", odd)) {
        "That looks like a number with a decimal comma: read the file with `dec = \",\"`."
      } else {
        "Its cells must be numbers, with 0 where there is no edge."
      }
    )
  }
  cells <- as.matrix(table)
  rownames(cells) <- labels
  cells
}
