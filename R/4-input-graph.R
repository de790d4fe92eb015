# An `sglig_graph` whose nodes are the columns of x, in order. An edge to a term of a formula
# becomes an edge to each of its columns. Unless it was estimated here, it has the field `coverage`.
as_graph <- function(graph, x, threads = 1L, term_columns = NULL) {
  # The model has reported any likely mistake in x already.
  quietly <- function(code) suppressWarnings(code, classes = "sglig_mistake")
  if (is.null(graph)) {
    return(quietly(estimate_graph(x, threads = threads)))
  }
  if (!is.function(graph)) {
    placed <- place_graph(graph, columns_of(x, term_columns))
    if (!is_deliberate(graph, x)) report_trivial_graph(placed, "`graph`, on the columns of `x`,")
    return(placed)
  }
  if (identical(names(formals(graph)), "link")) refuse_graph(graph())
  graph <- quietly(graph(x))
  if (is.null(graph) || is.function(graph)) {
    abort(
      "The function given as `graph` returned ", describe(graph),
      ". It must return a graph: see `?sglig_graph`."
    )
  }
  place_graph(graph, columns_of(x, term_columns))
}

# Is this a graph whose lack of edges is no news: one already on these columns, or `diag(p)`?
is_deliberate <- function(graph, x) {
  if (isS4(graph)) {
    return(inherits(graph, "diagonalMatrix"))
  }
  if (inherits(graph, "sglig_graph")) {
    return(is.null(graph$listed) && identical(colnames(graph$adjacency), colnames(x)))
  }
  is_plain <- is.matrix(graph) && is.double(graph) && is.null(dimnames(graph))
  is_plain && all(diag(graph) == 1, sum(graph) == ncol(x))
}

place_graph <- function(graph, columns) {
  p <- columns$count
  is_ours <- !isS4(graph) && inherits(graph, "sglig_graph")
  if (is_ours) check_format(graph)
  adjacency <- if (is_ours) graph$adjacency else graph
  found <- NULL
  # Our own graphs store each edge twice, and others may store it once.
  if (is_aligned(adjacency, columns, if (is_ours) 2 * max_edges else max_edges)) {
    given <- list(i = adjacency@i, p = adjacency@p, x = adjacency@x)
    rebuilt <- call_rust(wrap__pattern_graph, given$i, given$p, given$x)
    if (!is.null(rebuilt)) warn_rounding(given$x, "graph")
    placed <- new_graph(if (is.null(rebuilt)) given else rebuilt, columns$names, "supplied")
  } else {
    edges <- read_edges(graph, columns)
    found <- locate_nodes(edges, columns)
    if (!is.null(found)) edges <- move_edges(edges, found, columns)
    placed <- graph_from_edges(edges$from, edges$to, p, columns$names)
  }
  if (is_ours) {
    graph$adjacency <- placed$adjacency
    graph$listed <- attr(graph, "ledger") <- NULL
    if (!is.null(found)) {
      graph$converged <- graph$converged[match(seq_len(p), found)]
      graph$counts <- NULL
      if (!is.null(graph$shape)) graph$shape$cell <- graph$shape$cell[node_of(found, columns)]
    }
    placed <- graph
  }
  placed$coverage <- new_coverage(if (is.null(found)) seq_len(p) else found, columns, "graph")
  placed
}

# The node that each column stands for, by itself or through its term; `NA` if none.
node_of <- function(found, columns) {
  placed <- spread_terms(found, columns)
  placed$from[match(seq_len(columns$count), placed$column)]
}

# Is this a sparse matrix on these very columns, whose slots Rust can take as they are? That is the
# usual case, and the general way would take a tenth of the time of a small fit.
is_aligned <- function(adjacency, columns, most_cells) {
  in_order <- function(names) is.null(names) || identical(names, columns$names)
  class(adjacency)[1L] %in% c("dgCMatrix", "dsCMatrix") && all(adjacency@Dim == columns$count) &&
    all(vapply(adjacency@Dimnames, in_order, NA)) && length(adjacency@i) <= most_cells &&
    !anyNA(adjacency@x)
}

# The column of x, or the term, that each node stands for; `NULL` if node i is column i.
locate_nodes <- function(edges, columns) {
  names <- edges$names
  if (is.numeric(names)) {
    return(match_numbers(names, columns, "graph", strict = TRUE))
  }
  if (goes_by_position(edges, columns)) {
    return(NULL)
  }
  if (anyDuplicated(names) > 0L) {
    abort(
      "`graph` must be matched to `x` by name, but has duplicated node names: ",
      name_some(as_utf8(unique(names[duplicated(names)]))),
      ". Make them unique, or remove them to match by position."
    )
  }
  if (!is.na(edges$size) && !edges$listed) {
    return(match_names(names, columns, "graph"))
  }
  digits <- is_digits(names) & !any(names %in% columns$names)
  if (all(!all(digits), mean(digits) > 0.5, as.numeric(names[digits]) <= columns$count)) {
    abort(
      "`graph` is an edge list of indices, apart from ", name_some(names[!digits]), ". Correct ",
      "those cells, or give the path of the file to read_graph(), which skips a title."
    )
  }
  match_text(names, columns, "graph", announce = edges$listed)
}

goes_by_position <- function(edges, columns) {
  names <- edges$names
  if (is.na(edges$size)) {
    return(FALSE)
  }
  if (identical(list(names, as.integer(edges$size)), list(columns$names, columns$count))) {
    return(TRUE)
  }
  is_made_up <- are_default_names(as.character(names)) && !any(names %in% columns$names)
  are_indices <- edges$listed && all(edges$size != columns$count, is_digits(names))
  if (are_indices || !any(is_made_up, is.null(columns$names))) {
    return(FALSE)
  }
  check_positions(edges, columns, is_made_up)
  TRUE
}

check_positions <- function(edges, columns, is_made_up) {
  names <- as_utf8(as.character(edges$names))
  if (edges$size != columns$count) {
    abort(
      "`graph` has ", count_of(edges$size, "node"), ", but `x` has ",
      count_of(columns$count, "column"), ". Make the sizes agree, or name both so that they can ",
      "be matched.", transposed_hint(names, columns$across)
    )
  }
  if (edges$listed && !is_made_up) {
    warn_by_position(
      "`x` has no column names, so the vertices of `graph` (", name_some(names), ") go by ",
      "position, in the order in which the graph holds them. Name the columns of `x`, or remove ",
      "the names of the vertices."
    )
  } else if (!is_made_up) {
    warn_reordered_defaults(names, "graph")
  }
}

move_edges <- function(edges, found, columns) {
  from <- spread_terms(found[edges$from], columns)
  to <- spread_terms(found[edges$to[from$from]], columns)
  if (is.na(edges$size) && length(edges$from) > 0L && length(to$from) == 0L) {
    warn(
      "None of the edges in `graph` joins two columns of `x`. If it comes from a file, check the ",
      "separator, stray spaces, and any lines above the header."
    )
  }
  new_edges(from$column[to$from], to$column)
}
