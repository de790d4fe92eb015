#' Edges on a graph's own nodes, before they are matched to the columns of x
#' @param from,to Integer vectors of node indices.
#' @param size Number of nodes, or `NA` where they have no order and only those listed are known.
#' @param names The names of the nodes, as text or as numbers; or `NULL`.
#' @param listed Flag: is this a graph object whose nodes may stand as an edge list first met them?
#' @noRd
new_edges <- function(from, to, size = NA, names = NULL, listed = FALSE) {
  list(from = from, to = to, size = size, names = names, listed = listed)
}

#' Read the edges of a graph in any form
#' @param graph A graph in any form.
#' @param columns A list from `columns_of()`, or `NULL`. It settles only what the graph leaves open.
#' @return See `new_edges()`.
#' @noRd
read_edges <- function(graph, columns = NULL) {
  if (is_adjacency_matrix(graph, columns)) {
    adjacency_edges(graph, columns$names)
  } else if (inherits(graph, "sglig_graph")) {
    check_format(graph)
    edges <- adjacency_edges(graph$adjacency, columns$names)
    if (is.null(graph$listed)) edges else new_edges(edges$from, edges$to, NA, edges$names, TRUE)
  } else if (inherits(graph, "igraph")) {
    igraph_edges(graph, columns$names)
  } else if (isS4(graph) && methods::is(graph, "graph")) {
    graph_nel_edges(graph)
  } else if (length(dim(graph)) == 2L && !is_big_matrix(graph)) {
    sheet_edges(table_sheet(graph, "graph"), columns)
  } else if (inherits(graph, c("huge", "select", "sim"))) {
    huge_edges(graph, columns$names)
  } else if (is.list(graph) && is.array(graph[["wi"]])) {
    glasso_edges(graph, columns$names)
  } else {
    refuse_graph(graph)
  }
}

#' Is this a matrix that can be read as it is, without the care that a table needs?
#' @param graph Any object.
#' @param columns A list from `columns_of()`, or `NULL`.
#' @noRd
is_adjacency_matrix <- function(graph, columns) {
  if (!is_number_matrix(graph)) {
    return(isS4(graph) && inherits(graph, "Matrix"))
  }
  if (is.logical(graph) || ncol(graph) < 2L) {
    return(TRUE)
  }
  titles <- as.character(colnames(graph))
  titles <- titles[!titles %in% c(rownames(graph), columns$names)]
  is.null(titled_ends(as_utf8(titles))) &&
    is_adjacency(dim(graph), c(graph[, 1:2]), colnames(graph), rownames(graph), columns)
}

#' Refuse what is no graph, and say what it may have been meant as
#' @param graph Any object.
#' @noRd
refuse_graph <- function(graph) {
  families <- "^(m?gaussian|(quasi)?(binomial|poisson)|multinomial|cox|gamma)$"
  is_family <- is_string(graph) && grepl(families, graph, useBytes = TRUE)
  abort(
    "`graph` must be an adjacency matrix, an edge list, an igraph or an estimated graph, not ",
    describe(graph), ". ",
    if (is_family || inherits(graph, "family")) {
      "The third argument is the graph, unlike glmnet's: name this one, as `family =`."
    } else if (is_string(graph) || inherits(graph, "connection")) {
      "Read a file with read_graph() first."
    } else if (is.list(graph)) {
      "Give sets of columns as `groups`."
    } else {
      "See `?sglig_graph`."
    }
  )
}

#' @param graph An igraph.
#' @param names Character vector of the column names of x, or `NULL`.
#' @noRd
igraph_edges <- function(graph, names) {
  need_package("igraph", "to read an igraph")
  check_edge_count(igraph::ecount(graph))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  nodes <- vertex_names(igraph::vertex_attr(graph), names)
  new_edges(
    as.integer(ends[, 1L]), as.integer(ends[, 2L]), igraph::vcount(graph), nodes, !is.null(nodes)
  )
}

#' The names of the vertices: `name`, unless only another attribute names the columns of x
#'
#' GML files keep the names in `label`, and GraphML files in `id`.
#'
#' @param attributes Named list of the vertex attributes.
#' @param names Character vector of the column names of x, or `NULL`.
#' @return A character vector, or `NULL`.
#' @noRd
vertex_names <- function(attributes, names) {
  own <- if (!is.null(attributes[["name"]])) as_labels(attributes[["name"]])
  others <- Filter(function(values) is.atomic(values) && !anyDuplicated(values), attributes)
  known <- count_known(others, names)
  if (any(own %in% names) || !any(known > pmin(lengths(others), length(names)) / 2)) {
    return(own)
  }
  chosen <- names(others)[which.max(known)]
  if (chosen != "name") {
    inform(
      "The vertices of `graph` are matched to `x` by their attribute ", name_some(chosen),
      ". To choose, set their attribute \"name\".",
      class = "sglig_guess"
    )
  }
  as_labels(others[[chosen]])
}

#' @param graph A graphNEL, or another graph of Bioconductor's package of that name.
#' @noRd
graph_nel_edges <- function(graph) {
  nodes <- graph::nodes(graph)
  targets <- graph::edges(graph)[nodes]
  from <- rep.int(seq_along(nodes), lengths(targets))
  new_edges(from, match(unlist(targets, use.names = FALSE), nodes), length(nodes), nodes, TRUE)
}

#' @param graph What `glasso()` or `glassopath()` returns.
#' @param names Character vector of the column names of x, or `NULL`.
#' @noRd
glasso_edges <- function(graph, names) {
  precision <- graph[["wi"]]
  if (length(precision) != nrow(precision)^2) {
    abort("`graph` is a path of graphs from glassopath(). Choose one, as in `$wi[, , 1]`.")
  }
  if (!is.matrix(precision)) dim(precision) <- dim(precision)[1:2]
  adjacency_edges(precision, names)
}

#' @param graph What `huge()`, `huge.select()` or `huge.generator()` returns.
#' @param names Character vector of the column names of x, or `NULL`.
#' @noRd
huge_edges <- function(graph, names) {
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
  edges <- adjacency_edges(candidates[[1L]], names)
  # huge keeps the names on its copy of the data only.
  new_edges(edges$from, edges$to, edges$size, colnames(graph[["data"]]))
}
