# The most edges that a graph may have: a complete graph on about 7,000 nodes. Such a graph
# takes 600 MB, and a fit on it several times that.
max_edges <- 25e6

check_edge_count <- function(count, subject = "`graph`", advice = "Use a sparser graph.") {
  if (count > max_edges) {
    abort(
      subject, " has ", big_number(count), " edges, and the limit is ",
      big_number(max_edges), ". ", advice
    )
  }
}

# The undirected simple graph. Self-loops, repeats and both directions of an edge may occur.
graph_from_edges <- function(from, to, p, names = NULL, method = "supplied") {
  slots <- call_rust(wrap__simple_graph, as.integer(from), as.integer(to), p)
  check_edge_count(length(slots$i) %/% 2L)
  new_graph(slots, names, method)
}

# `slots` are `i`, `p` and perhaps `x` of a symmetric pattern with an empty diagonal.
new_graph <- function(slots, names, method) {
  if (is.null(slots$x)) slots$x <- rep.int(1, length(slots$i))
  adjacency <- new_sparse(slots, length(slots$p) - 1L, list(names, names))
  new_result("sglig_graph", list(adjacency = adjacency, method = method))
}

# Each node with its neighbours, laid end to end.
graph_neighbourhoods <- function(graph) {
  members <- call_rust(wrap__neighbourhoods, graph$adjacency@i, graph$adjacency@p)
  list(members = members, sizes = graph_degrees(graph) + 1L)
}

# The connected component of each node, numbered from the largest.
graph_components <- function(graph) {
  edges <- graph_edges(graph)
  component <- call_rust(wrap__components, edges$from, edges$to, ncol(graph$adjacency))
  match(component, order(-tabulate(component)))
}

graph_degrees <- function(graph) {
  diff(graph$adjacency@p)
}

count_edges <- function(graph) {
  length(graph$adjacency@i) %/% 2L
}

# Each edge once, as node indices with `from < to`, ordered by `from` and then `to`.
graph_edges <- function(graph) {
  degrees <- graph_degrees(graph)
  from <- rep.int(seq_along(degrees), degrees)
  to <- graph$adjacency@i + 1L
  forward <- from < to
  list(from = from[forward], to = to[forward])
}

add_cliques <- function(graph, cliques) {
  cliques <- cliques[lengths(cliques) > 1L]
  if (length(cliques) == 0L) {
    return(graph)
  }
  sizes <- lengths(cliques)
  check_edge_count(
    count_edges(graph) + sum(choose(sizes, 2)),
    "The graph that joins the dummy columns of each factor", "Merge some of the factors' levels."
  )
  members <- unlist(cliques, use.names = FALSE)
  later <- rep.int(sizes, sizes) - sequence(sizes)
  edges <- graph_edges(graph)
  graph$adjacency <- graph_from_edges(
    c(edges$from, rep.int(members, later)),
    c(edges$to, members[sequence(later, from = seq_along(members) + 1L)]),
    ncol(graph$adjacency), colnames(graph$adjacency)
  )$adjacency
  graph
}

node_labels <- function(names, p) {
  if (is.null(names)) paste0("V", seq_len(p)) else as_utf8(names)
}

check_node_names <- function(names, what) {
  blank <- which(is_blank(names))
  if (length(blank) > 0L) {
    abort(
      what, " has ", count_of(length(blank), "missing or empty name"), ". The first is at ",
      "position ", blank[1L], ". Name every predictor, or none."
    )
  }
  text <- as_utf8(names)
  if (anyDuplicated(text) > 0L) {
    abort(
      what, " has duplicated names: ", name_some(unique(text[duplicated(text)])),
      ". Make them unique."
    )
  }
  names
}
