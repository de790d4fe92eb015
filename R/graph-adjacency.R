#' Read an adjacency or precision matrix, in which a non-zero is an edge
#'
#' @param adjacency A base matrix or any Matrix.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @return See `new_edges()`.
#' @noRd
adjacency_edges <- function(adjacency, columns) {
  size <- dim(adjacency)
  if (size[1L] != size[2L]) {
    abort(
      "`graph` has ", count_of(size[1L], "row"), " and ", count_of(size[2L], "column"),
      ". An adjacency matrix must be square, and an edge list has the ends of each edge in ",
      "two columns."
    )
  }
  cells <- if (isS4(adjacency)) sparse_cells(adjacency) else dense_cells(adjacency)
  nodes <- adjacency_nodes(rownames(adjacency), colnames(adjacency), columns)
  if (!is.null(nodes$of_column)) {
    cells$column <- nodes$of_column[cells$column]
  }
  new_edges(cells$row, cells$column, size[1L], nodes$names)
}

#' The row and column of each non-zero cell
#'
#' @param adjacency A square Matrix.
#' @noRd
sparse_cells <- function(adjacency) {
  if (!class(adjacency) %in% c("dgCMatrix", "dsCMatrix", "ngCMatrix", "nsCMatrix")) {
    adjacency <- methods::as(adjacency, "CsparseMatrix")
  }
  size <- adjacency@Dim[1L]
  check_cell_count(length(adjacency@i), size)
  row <- adjacency@i + 1L
  column <- rep.int(seq_len(size), diff(adjacency@p))
  values <- attr(adjacency, "x")
  if (anyNA(values)) {
    abort_missing_cells(row[is.na(values)], column[is.na(values)])
  }
  # A sparse matrix may store zeros.
  if (length(values) > 0L && min(values) <= 0 && any(values == 0)) {
    return(list(row = row[values != 0], column = column[values != 0]))
  }
  list(row = row, column = column)
}

#' @param adjacency A square numeric or logical matrix.
#' @noRd
dense_cells <- function(adjacency) {
  if (anyNA(adjacency)) {
    missing <- which(is.na(adjacency), arr.ind = TRUE)
    abort_missing_cells(missing[, 1L], missing[, 2L])
  }
  size <- nrow(adjacency)
  present <- adjacency != 0
  if (length(present) > max_edges) {
    check_cell_count(sum(present), size)
  }
  offset <- which(present, useNames = FALSE) - 1L
  list(row = as.integer(offset %% size) + 1L, column = as.integer(offset %/% size) + 1L)
}

#' Refuse a matrix whose non-zeros must amount to too many edges
#'
#' @param count Number of non-zero cells.
#' @param size Number of nodes.
#' @noRd
check_cell_count <- function(count, size) {
  check_edge_count((count - size) %/% 2)
}

#' @param row,column Integer vectors: where the missing values are.
#' @noRd
abort_missing_cells <- function(row, column) {
  abort(
    "`graph` has ", count_of(length(row), "missing value"), " (NA), the first in row ", row[1L],
    ", column ", column[1L], ". Put 0 where there is no edge."
  )
}

#' One set of node names from the row and column names of an adjacency matrix
#'
#' @param rows,header Character vectors of row and column names, or `NULL`.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @return A list: `names`, and `of_column`, the row that each column stands for (`NULL` when they
#'   are in the same order).
#' @noRd
adjacency_nodes <- function(rows, header, columns) {
  given <- unique(Filter(length, list(rows, header)))
  if (length(given) < 2L) {
    return(list(names = unlist(given)))
  }
  rows <- as_utf8(rows)
  header <- as_utf8(header)
  of_column <- pair_header(header, rows)
  if (!is.null(of_column)) {
    # x may have come through make.names() too, so take the spelling that it uses.
    header <- header[order(of_column)]
    known <- as_utf8(as.character(columns))
    respelt <- header %in% known & !rows %in% known
    return(list(names = ifelse(respelt, header, rows), of_column = of_column))
  }
  if (isTRUE(are_default_names(rows))) {
    return(list(names = header))
  }
  if (isTRUE(are_default_names(header))) {
    return(list(names = rows))
  }
  strays <- rows[!make.names(rows) %in% make.names(header)]
  abort(
    "The rows and columns of `graph` must name the same nodes, each once",
    if (length(strays) > 0L) paste0(", but these rows have no column: ", name_some(strays)), ".",
    near_miss_hint(strays, header)
  )
}

#' The row that each column of an adjacency table stands for
#'
#' `read.csv()` trims a header and passes it through `make.names()`, and leaves the row labels as
#' they are.
#'
#' @param header,rows Character vectors of equal length, from `as_utf8()`.
#' @return Integer vector, or `NULL` if the two do not name the same nodes.
#' @noRd
pair_header <- function(header, rows) {
  trimmed <- trimws(rows)
  spellings <- list(
    rows, trimmed, make.names(rows, unique = TRUE), make.names(trimmed, unique = TRUE)
  )
  for (spelling in spellings) {
    of_column <- match(header, spelling)
    if (!anyNA(of_column) && anyDuplicated(of_column) == 0L) {
      return(of_column)
    }
  }
  NULL
}
