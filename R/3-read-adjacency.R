# Edges on a graph's own nodes, before they are matched to x. `size` is `NA` where the nodes have no
# order and only those listed are known. `listed` marks a graph object whose nodes may stand as an
# edge list first met them.
new_edges <- function(from, to, size = NA, names = NULL, listed = FALSE) {
  list(from = from, to = to, size = size, names = names, listed = listed)
}

keep_edges <- function(edges, kept) {
  edges[c("from", "to")] <- list(edges$from[kept], edges$to[kept])
  edges
}

# Read an adjacency or precision matrix, in which a non-zero is an edge.
adjacency_edges <- function(adjacency, columns, name = "graph") {
  size <- dim(adjacency)
  if (size[1L] != size[2L]) {
    abort(
      "`", name, "` has ", count_of(size[1L], "row"), " and ", count_of(size[2L], "column"),
      ". An adjacency matrix must be square, and an edge list has the ends of each edge in ",
      "two columns."
    )
  }
  cells <- if (isS4(adjacency)) sparse_cells(adjacency) else dense_cells(adjacency)
  if (anyNA(cells$value)) abort_missing_cells(lapply(cells, `[`, is.na(cells$value)), name)
  warn_rounding(cells$value, name)
  nodes <- adjacency_nodes(rownames(adjacency), colnames(adjacency), columns, name)
  if (!is.null(nodes$of_column)) {
    cells$column <- nodes$of_column[cells$column]
  }
  new_edges(cells$row, cells$column, size[1L], nodes$names)
}

# The `row`, `column` and `value` of each cell that is not zero.
sparse_cells <- function(adjacency) {
  if (!class(adjacency) %in% c("dgCMatrix", "dsCMatrix", "ngCMatrix", "nsCMatrix")) {
    adjacency <- methods::as(adjacency, "CsparseMatrix")
  }
  size <- adjacency@Dim[1L]
  check_cell_count(length(adjacency@i), size)
  row <- adjacency@i + 1L
  column <- rep.int(seq_len(size), diff(adjacency@p))
  values <- attr(adjacency, "x")
  cells <- list(row = row, column = column, value = values)
  # A sparse matrix may store zeros.
  if (any(values == 0, na.rm = TRUE)) lapply(cells, `[`, !values %in% 0) else cells
}

dense_cells <- function(adjacency) {
  size <- nrow(adjacency)
  adjacency <- plain_values(adjacency, "the adjacency matrix")
  present <- adjacency != 0
  if (anyNA(present)) present[is.na(present)] <- TRUE
  if (length(present) > max_edges) {
    check_cell_count(sum(present), size)
  }
  offset <- which(present, useNames = FALSE) - 1L
  list(
    row = as.integer(offset %% size) + 1L, column = as.integer(offset %/% size) + 1L,
    value = adjacency[c(offset) + 1L]
  )
}

# Warn of non-zeros that are probably rounding error, as `solve()` leaves in a precision matrix.
warn_rounding <- function(values, name) {
  sizes <- if (is.double(values)) abs(values[is.finite(values) & values != 0])
  tiny <- sum(sizes < 1e-12 * max(sizes, 0))
  if (tiny > 0L) {
    warn_mistake(
      "`", name, "` has ", count_of(tiny, "tiny value"), " that may be rounding error, such as ",
      signif(min(sizes), 2L), ". Every non-zero is an edge: remove these with zapsmall().",
      class = "sglig_rounding"
    )
  }
}

check_cell_count <- function(count, size) {
  check_edge_count((count - size) %/% 2)
}

abort_missing_cells <- function(cells, name) {
  abort(
    "`", name, "` has ", count_of(length(cells$row), "missing value"), " (NA), the first in row ",
    cells$row[1L], ", column ", cells$column[1L], ". Put 0 where there is no edge."
  )
}

# One set of `names` from those of the rows and columns, and the row that each column stands for,
# `of_column`, unless they are in the same order.
adjacency_nodes <- function(rows, header, columns, name) {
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
  if (are_default_names(rows)) {
    return(list(names = header))
  }
  if (are_default_names(header)) {
    return(list(names = rows))
  }
  strays <- rows[!make.names(rows) %in% make.names(header)]
  abort(
    "The rows and columns of `", name, "` must name the same nodes, each once",
    if (length(strays) > 0L) paste0(", but these rows have no column: ", name_some(strays)), ".",
    near_miss_hint(strays, header)
  )
}

# The row that each column of an adjacency table stands for. `read.csv()` trims a header and passes
# it through `make.names()`, and leaves the row labels as they are.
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
