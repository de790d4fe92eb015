# Matrix Market: a banner, comments, the sizes, and a line for each entry. A "coordinate" entry has
# its row and column before its value. Those of an "array" go down the columns.

mtx_start <- "(?i)%+MatrixMarket"

mtx_edges <- function(source, columns, choice) {
  if (!is.null(c(choice$from, choice$score))) refuse_mtx("it has no columns to choose. Name none")
  banner <- tolower(cell_matrix(split_cells(source$bytes, " ", limit = 1L)))
  if (!grepl("^%+matrixmarket$", banner[1L]) || length(banner) < 5L) {
    refuse_mtx("lacks its banner. For a plain list of edges, give `format = \"edgelist\"`")
  }
  rows <- split_cells(source$bytes, " ", comment = "%")
  list2env(c(rows$passed, header = 2L), source$ledger)
  source$ledger$comments <- rows$passed$comments - 1L
  entries <- mtx_entries(rows, banner[3L] == "array", field = banner[4L], symmetry = banner[5L])
  values <- entries$values
  if (banner[4L] == "pattern") refuse_scores(choice, "a pattern in Matrix Market")
  drop_lines(source, sum(values == 0), "with a value of 0", class = NULL)
  edges <- keep_edges(entries$edges, values != 0)
  edges <- passing_edges(edges, list(value = values[values != 0]), choice$min.score, source)
  source$ledger$data <- length(edges$from)
  edges
}

# The `edges` and `values` of all entries. Matrix::readMM() reads neither arrays nor skew symmetry.
mtx_entries <- function(rows, is_array, field, symmetry) {
  numbers <- suppressWarnings(as.numeric(rows$text))[rows$cells]
  size <- numbers[1L]
  if (!identical(rows$widths[1L], 3L - is_array)) refuse_mtx("it lacks its line of sizes")
  if (!isTRUE(is_index(size) && size == numbers[2L])) {
    refuse_mtx("it is not square, as an adjacency matrix must be")
  }
  check_limit(size, max_edges, "`source` has ", count_of(size, "node"), advice = "Check its sizes.")
  # A symmetric array has the lower triangle, and a skew one lacks the diagonal too.
  side <- size - (symmetry == "skew-symmetric")
  count <- if (!is_array) numbers[3L] else if (symmetry == "general") size^2 else sum(seq_len(side))
  width <- 2L * (!is_array) + switch(field, pattern = 0L, complex = 2L, 1L)
  if (!count %in% (length(rows$widths) - 1L) || any(rows$widths[-1L] != width)) {
    refuse_mtx("it does not have its ", big_number(count), " ", field, " entries. It may be cut ",
               "short")
  }
  cells <- matrix(numbers[-seq_len(rows$widths[1L])], width)
  if (is_array) {
    heights <- if (symmetry == "general") rep(size, size) else rev(seq_len(side))
    cells <- rbind(sequence(heights, size - heights + 1), rep(seq_along(heights), heights), cells)
  }
  if (anyNA(cells) || !all(is_index(cells[1:2, ], size))) {
    refuse_mtx("it has a missing value, or an entry outside its ", count_of(size, "row"))
  }
  values <- switch(field, pattern = rep(1, count), complex = Mod(cells[3L, ] + 1i * cells[4L, ]),
                   cells[3L, ])
  list(edges = new_edges(as.integer(cells[1L, ]), as.integer(cells[2L, ]), size), values = values)
}

refuse_mtx <- function(...) {
  abort("`source` is read as Matrix Market, but ", ..., ".")
}
