#' Print, summarise and convert a graph
#'
#' @param x,object A graph of class `sglig_graph`, such as what [estimate_graph()] returns or the
#'   `graph` of a fit. For the summary's `print()` method, what `summary()` returned.
#' @param ... Not used.
#' @return
#' * `summary()`: a list with the number of `nodes` and `edges`, the `density` (the share of pairs
#'   that are joined), each node's `degree` (its number of neighbours) and `component` (1 for the
#'   largest connected component, and so on), and a `description` of where the graph comes from.
#' * `as.matrix()`: the dense adjacency matrix of zeros and ones, for up to 20,000 nodes.
#'   `x$adjacency` is the same matrix in sparse form.
#' * `as.data.frame()` and `tidy()`: the edge list, with columns `from` and `to`. They hold names
#'   if the nodes have unique names, and indices otherwise.
#'   A consensus graph adds each edge's `count`.
#' * `as.igraph()`: an undirected igraph. A consensus graph has the edge attribute `count`.
#' @seealso [plot.sglig_graph()], and [sglig_graph] for the fields of a graph.
#' @examples
#' graph <- estimate_graph(mtcars)
#' graph
#' summary(graph)
#' as.matrix(graph)[1:4, 1:4]
#' head(as.data.frame(graph))
#' if (requireNamespace("igraph", quietly = TRUE)) igraph::diameter(igraph::as.igraph(graph))
#' @name sglig_graph-methods
NULL

#' @rdname sglig_graph-methods
#' @export
print.sglig_graph <- function(x, ...) {
  degrees <- graph_degrees(x)
  writeLines(c(
    describe_graph(x),
    paste0(
      "Mean degree ", format(mean(degrees), digits = 3L), ", largest ",
      big_number(max(0L, degrees)), "; ", count_of(sum(degrees == 0L), "isolated node")
    ),
    describe_ledger(attr(x, "ledger"))
  ))
  invisible(x)
}

describe_graph <- function(graph) {
  setting <- paste0(
    " at lambda = ", format(graph$lambda, digits = 3L),
    if (isFALSE(graph$standardize)) ", unstandardised",
    if (!is.null(graph$window)) paste0(", in a window of ", big_number(graph$window))
  )
  unconverged <- sum(!as.logical(graph$converged), na.rm = TRUE)
  c(
    paste0(
      "Graph with ", count_of(ncol(graph$adjacency), "node"), " and ",
      count_of(count_edges(graph), "edge")
    ),
    switch(graph$method,
      supplied = if (!is.null(graph$shape)) describe_shape(graph$shape),
      mb = paste0("Neighbourhood selection", setting, " (", toupper(graph$rule), " rule)"),
      glasso = paste0("Graphical lasso", setting),
      correlation = paste0(
        "Thresholded ", if (graph$standardize) "correlation" else "covariance", setting
      ),
      consensus = paste0(
        "Consensus: edges in at least ", graph$min.count, " of ", count_of(graph$ngraphs, "graph")
      )
    ),
    if (unconverged > 0L) paste0("Not converged at ", count_of(unconverged, "node"))
  )
}

describe_shape <- function(shape) {
  used <- length(unique(shape$cell[!is.na(shape$cell)]))
  breaks <- sum(diff(as.integer(shape$breaks)) != 0L)
  paste0(
    if (shape$kind == "chain") "Chain of length " else "Grid of size ",
    paste(big_number(shape$dim), collapse = " x "),
    if (breaks > 0L) paste(", with", count_of(breaks, "break")),
    if (isTRUE(shape$diagonal)) ", with diagonals",
    if (used < prod(shape$dim)) paste0("; ", count_of(used, "place"), " in use")
  )
}

#' @rdname sglig_graph-methods
#' @export
summary.sglig_graph <- function(object, ...) {
  check_no_dots(...)
  names <- colnames(object$adjacency)
  nodes <- ncol(object$adjacency)
  structure(
    list(
      description = describe_graph(object),
      nodes = nodes,
      edges = count_edges(object),
      density = count_edges(object) / max(choose(nodes, 2), 1),
      degree = stats::setNames(graph_degrees(object), names),
      component = stats::setNames(graph_components(object), names)
    ),
    class = "summary.sglig_graph"
  )
}

#' @rdname sglig_graph-methods
#' @export
print.summary.sglig_graph <- function(x, ...) {
  sizes <- tabulate(x$component)
  writeLines(c(
    x$description,
    "",
    paste0("Density: ", format(100 * x$density, digits = 3L), "% of pairs"),
    paste0(
      "Components: ", big_number(length(sizes)), ", the largest with ",
      count_of(sizes[1L], "node"), "; ", count_of(sum(sizes == 1L), "isolated node")
    ),
    "",
    "Degree:"
  ))
  print(summary(x$degree))
  hubs <- utils::head(order(-x$degree), min(5L, sum(x$degree > 0L)))
  if (length(hubs) > 0L) {
    writeLines(c("", "Nodes with most neighbours:"))
    print(stats::setNames(x$degree[hubs], node_labels(names(x$degree), x$nodes)[hubs]))
  }
  invisible(x)
}

#' @rdname sglig_graph-methods
#' @export
as.matrix.sglig_graph <- function(x, ...) {
  limit <- 20000L
  if (ncol(x$adjacency) > limit) {
    abort(
      "The graph has ", count_of(ncol(x$adjacency), "node"), ", and the limit for a dense matrix ",
      "is ", big_number(limit), ". Use its sparse `$adjacency`, or `as.data.frame()`."
    )
  }
  Matrix::as.matrix(x$adjacency)
}

#' @param row.names,optional Passed to [as.data.frame()].
#' @rdname sglig_graph-methods
#' @export
as.data.frame.sglig_graph <- function(x, row.names = NULL, optional = FALSE, ...) {
  edges <- graph_edges(x)
  count <- edge_counts(x, edges)
  names <- colnames(x$adjacency)
  if (!is.null(names) && anyDuplicated(names) == 0L) {
    edges <- lapply(edges, function(ends) names[ends])
  }
  edges$count <- count
  as.data.frame(edges, row.names = row.names, optional = optional)
}

#' @rdname sglig_graph-methods
#' @exportS3Method igraph::as.igraph
as.igraph.sglig_graph <- function(x, ...) { # nolint: object_name_linter.
  check_no_dots(...)
  edges <- graph_edges(x)
  converted <- igraph::make_empty_graph(ncol(x$adjacency), directed = FALSE)
  converted <- igraph::add_edges(converted, rbind(edges$from, edges$to))
  if (!is.null(colnames(x$adjacency))) {
    converted <- igraph::set_vertex_attr(converted, "name", value = colnames(x$adjacency))
  }
  if (!is.null(x$counts)) {
    converted <- igraph::set_edge_attr(converted, "count", value = edge_counts(x, edges))
  }
  converted
}

edge_counts <- function(graph, edges) {
  if (!is.null(graph$counts)) as.integer(graph$counts[cbind(edges$from, edges$to)])
}

#' @rdname sglig_graph-methods
#' @method tidy sglig_graph
#' @export
tidy.sglig_graph <- function(x, ...) {
  check_no_dots(...)
  as.data.frame.sglig_graph(x)
}
