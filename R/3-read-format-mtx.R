# Matrix Market's coordinate format, read by Matrix: a banner, comments, the sizes, and a line for
# each cell that is not zero.
mtx_edges <- function(source, columns, choice) {
  refuse <- function(...) abort("`source` is read as Matrix Market, but ", ..., ".")
  if (!is.null(c(choice$from, choice$score))) refuse("it has no columns to choose. Name none")
  banner <- tolower(cell_matrix(split_cells(source$bytes, " ", limit = 1L)))
  if (!grepl("^%+matrixmarket$", banner[1L]) || length(banner) < 5L) {
    refuse("lacks its banner. For a plain list of edges, give `format = \"edgelist\"`")
  }
  if (banner[3L] != "coordinate") refuse("only its coordinate form is read, not ", banner[3L])
  rows <- split_cells(source$bytes, " ", columns = 1:3, comment = "%")
  sizes <- as_numbers(rows$text[rows$cells[1:3]])
  entries <- length(rows$widths) - 1L
  if (!isTRUE(sizes[1L] == sizes[2L])) refuse("it is not square, as an adjacency matrix must be")
  if (!sizes[3L] %in% entries || any(rows$widths[-1L] != 2L + (banner[4L] != "pattern"))) {
    refuse("it does not have its ", big_number(sizes[3L]), " real entries. It may be cut short")
  }
  check_limit(
    sizes[1L], max_edges, "`source` has ", count_of(sizes[1L], "node"), advice = "Check its sizes."
  )
  # Matrix refuses a skew-symmetric file, and for a graph the entries that are listed suffice.
  start <- paste("%%MatrixMarket matrix coordinate", banner[4L], "general\n%")
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(c(charToRaw(start), source$bytes), path)
  cells <- or_damaged(Matrix::readMM(path), " as Matrix Market")
  list2env(c(rows$passed, header = 2L), source$ledger)
  source$ledger$comments <- rows$passed$comments - 1L
  edges <- new_edges(cells@i + 1L, cells@j + 1L, sizes[1L])
  values <- attr(cells, "x")
  if (is.null(values)) {
    refuse_scores(choice, "a pattern in Matrix Market")
  } else {
    if (anyNA(values)) refuse("it has missing values. Leave out the cells that are no edge")
    drop_lines(source, sum(values == 0), "with a value of 0", class = NULL)
    edges <- keep_edges(edges, values != 0)
    scores <- list(value = values[values != 0])
    if (!is.null(choice$min.score)) {
      edges <- keep_edges(edges, passing_rows(scores, choice$min.score, source))
    }
  }
  source$ledger$data <- length(edges$from)
  edges
}
