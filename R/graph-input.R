#' The graph on the columns of x, from any form that `?sglig_graph` lists
#'
#' @param graph A graph in any form, a function of `x`, or `NULL` to estimate one.
#' @param x Double matrix or `dgCMatrix`.
#' @param threads Number of threads for the estimate.
#' @return An `sglig_graph` whose nodes are the columns of `x`, in order.
#' @noRd
as_graph <- function(graph, x, threads = 1L) {
  if (is.null(graph)) {
    return(estimate_graph(x, threads = threads))
  }
  if (is.function(graph)) {
    graph <- graph(x)
    if (is.null(graph) || is.function(graph)) {
      abort(
        "The function given as `graph` returned ", describe(graph),
        ". It must return a graph: see `?sglig_graph`."
      )
    }
  }
  place_graph(graph, ncol(x), colnames(x))
}

#' Put a graph of any form on a known set of nodes
#'
#' @param graph A graph in any form.
#' @param p Number of nodes wanted.
#' @param columns Character vector of their names, or `NULL`.
#' @noRd
place_graph <- function(graph, p, columns) {
  is_ours <- !isS4(graph) && inherits(graph, "sglig_graph")
  if (is_ours) check_format(graph)
  adjacency <- if (is_ours) graph$adjacency else graph
  position <- NULL
  if (is_aligned(adjacency, p, columns)) {
    given <- list(i = adjacency@i, p = adjacency@p, x = adjacency@x)
    rebuilt <- call_rust(wrap__pattern_graph, given$i, given$p, given$x)
    placed <- new_graph(if (is.null(rebuilt)) given else rebuilt, columns, "supplied")
  } else {
    edges <- read_edges(graph, p, columns)
    position <- locate_nodes(edges, p, columns)
    if (!is.null(position)) edges <- move_edges(edges, position)
    placed <- graph_from_edges(edges$from, edges$to, p, columns)
  }
  if (!is_ours) {
    return(placed)
  }
  graph$adjacency <- placed$adjacency
  if (!is.null(position)) {
    graph$converged <- graph$converged[match(seq_len(p), position)]
    graph$counts <- NULL
  }
  graph
}

#' Is this a sparse matrix on these very columns, whose slots Rust can take as they are?
#'
#' That is the usual case, and the general way would take a tenth of the time of a small fit.
#'
#' @param adjacency Any object.
#' @param p Number of columns.
#' @param columns Character vector of their names, or `NULL`.
#' @noRd
is_aligned <- function(adjacency, p, columns) {
  in_order <- function(names) is.null(names) || identical(names, columns)
  class(adjacency)[1L] %in% c("dgCMatrix", "dsCMatrix") && all(adjacency@Dim == p) &&
    all(vapply(adjacency@Dimnames, in_order, NA)) && length(adjacency@i) <= max_edges &&
    !anyNA(adjacency@x)
}

#' Edges on a graph's own nodes, before they are matched to the columns of x
#'
#' @param from,to Integer vectors of node indices.
#' @param size Number of nodes, or `NA` where only those with an edge are known.
#' @param names Character vector of node names, or `NULL`.
#' @noRd
new_edges <- function(from, to, size = NA, names = NULL) {
  list(from = from, to = to, size = size, names = names)
}

#' Read the edges of a graph in any form
#'
#' @param graph A graph in any form.
#' @param p Number of columns of x, or `NA`. With `columns`, it settles what a small table is.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @return See `new_edges()`.
#' @noRd
read_edges <- function(graph, p, columns) {
  if (isS4(graph) && inherits(graph, "Matrix")) {
    adjacency_edges(graph, columns)
  } else if (inherits(graph, "sglig_graph")) {
    check_format(graph)
    adjacency_edges(graph$adjacency, columns)
  } else if (inherits(graph, "igraph")) {
    igraph_edges(graph)
  } else if (is.matrix(graph) || is.data.frame(graph)) {
    table_edges(graph, p, columns)
  } else if (inherits(graph, c("huge", "select", "sim"))) {
    huge_edges(graph, columns)
  } else {
    abort(
      "`graph` must be an adjacency matrix, an edge list, an igraph or an estimated graph, ",
      "not ", describe(graph), ". ",
      if (is.character(graph) && length(graph) == 1L) {
        "Read a file with `read.csv()` first."
      } else if (is.list(graph)) {
        "Give sets of columns as `groups`."
      } else {
        "See `?sglig_graph`."
      }
    )
  }
}

#' @param graph An igraph.
#' @noRd
igraph_edges <- function(graph) {
  need_package("igraph", "to read an igraph")
  check_edge_count(igraph::ecount(graph))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  names <- igraph::vertex_attr(graph, "name")
  new_edges(
    as.integer(ends[, 1L]), as.integer(ends[, 2L]), igraph::vcount(graph),
    if (!is.null(names)) as_labels(names)
  )
}

#' @param graph What `huge()`, `huge.select()` or `huge.generator()` returns.
#' @param columns Character vector of the column names of x, or `NULL`.
#' @noRd
huge_edges <- function(graph, columns) {
  candidates <- if (inherits(graph, "sim")) {
    list(graph[["theta"]])
  } else if (!is.null(graph[["refit"]])) {
    list(graph[["refit"]])
  } else {
    graph[["path"]]
  }
  if (length(candidates) != 1L) {
    abort(
      "`graph` is a path of ", length(candidates), " graphs from huge. Choose one with ",
      "`huge::huge.select()`, or pass one element of its `$path`."
    )
  }
  edges <- adjacency_edges(candidates[[1L]], columns)
  # huge keeps the names on its copy of the data only.
  new_edges(edges$from, edges$to, edges$size, colnames(graph[["data"]]))
}

#' The column of x that each node stands for
#'
#' @param edges See `new_edges()`.
#' @param p Number of columns of x.
#' @param columns Character vector of their names, or `NULL`.
#' @return Integer vector, with `NA` for a node that x lacks; or `NULL` if node i is column i.
#' @noRd
locate_nodes <- function(edges, p, columns) {
  names <- edges$names
  if (is.na(edges$size)) {
    return(if (!is.null(names)) match_names(names, columns, "graph"))
  }
  if (is_positional(names, columns)) {
    if (edges$size != p) {
      abort(
        "`graph` has ", count_of(edges$size, "node"), ", but `x` has ", count_of(p, "column"),
        ". Make the sizes agree, or name both so that they can be matched."
      )
    }
    return(NULL)
  }
  if (anyDuplicated(names) > 0L) {
    abort(
      "`graph` must be matched to `x` by name, but has duplicated node names: ",
      name_some(as_utf8(unique(names[duplicated(names)]))),
      ". Make them unique, or remove them to match by position."
    )
  }
  match_names(names, columns, "graph")
}

#' Do the nodes stand for the columns of x in order, whatever they are called?
#'
#' @param names,columns Character vectors of node and column names, or `NULL`.
#' @noRd
is_positional <- function(names, columns) {
  is.null(names) || is.null(columns) || identical(names, columns) ||
    (isTRUE(are_default_names(names)) && !any(names %in% columns))
}

#' Renumber edges by column, and leave out those with an end that x lacks
#'
#' @param edges See `new_edges()`.
#' @param position Integer vector, from `locate_nodes()`.
#' @noRd
move_edges <- function(edges, position) {
  from <- position[edges$from]
  to <- position[edges$to]
  known <- !is.na(from) & !is.na(to)
  if (is.na(edges$size) && length(known) > 0L && !any(known)) {
    warn(
      "None of the edges in `graph` joins two columns of `x`, so every column is isolated. If it ",
      "comes from a file, check the separator, stray spaces, and any lines above the header."
    )
  }
  new_edges(from[known], to[known])
}
