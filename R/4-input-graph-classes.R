read_edges <- function(graph, columns = NULL) {
  if (is_adjacency_matrix(graph, columns)) {
    adjacency_edges(graph, columns$names)
  } else if (inherits(graph, "sglig_graph")) {
    check_format(graph)
    edges <- adjacency_edges(graph$adjacency, columns$names)
    if (is.null(graph$listed)) edges else new_edges(edges$from, edges$to, NA, edges$names, TRUE)
  } else if (inherits(graph, "igraph")) {
    igraph_edges(graph, columns$names)
  } else if (inherits(graph, c("nb", "listw"))) {
    nb_edges(graph, columns$names)
  } else if (isS4(graph) && methods::is(graph, "graph")) {
    graph_nel_edges(graph)
  } else if (length(dim(graph)) == 2L && !is_big_matrix(graph)) {
    read_source(table_source(graph, "graph"), "graph", columns)
  } else if (inherits(graph, c("huge", "select", "sim"))) {
    huge_edges(graph, columns$names)
  } else if (is_glasso(graph)) {
    glasso_edges(graph, columns$names)
  } else {
    refuse_graph(graph)
  }
}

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
    } else if (is_tree(graph)) {
      "Give a tree as `groups = tree_groups(tree)`."
    } else if (is.list(graph)) {
      "Give sets of columns as `groups`."
    } else {
      "See `?sglig_graph`."
    }
  )
}

igraph_edges <- function(graph, names) {
  need_package("igraph", "to read an igraph")
  check_edge_count(igraph::ecount(graph))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  nodes <- vertex_names(igraph::vertex_attr(graph), names)
  new_edges(
    as.integer(ends[, 1L]), as.integer(ends[, 2L]), igraph::vcount(graph), nodes, !is.null(nodes)
  )
}

# The names of the vertices: `name`, unless only another attribute names the columns of x. GML files
# keep the names in `label`, and GraphML files in `id`.
vertex_names <- function(attributes, names) {
  own <- if (!is.null(attributes[["name"]])) as_labels(attributes[["name"]])
  others <- Filter(function(values) is.atomic(values) && !anyDuplicated(values), attributes)
  known <- count_known(others, names)
  if (any(own %in% names) || !any(known > pmin(lengths(others), length(names)) / 2)) {
    return(own)
  }
  chosen <- names(others)[which.max(known)]
  if (chosen != "name") {
    inform_guess(
      "The vertices of `graph` are matched to `x` by their attribute ", name_some(chosen),
      ". To choose, set their attribute \"name\"."
    )
  }
  as_labels(others[[chosen]])
}

graph_nel_edges <- function(graph) {
  nodes <- graph::nodes(graph)
  targets <- graph::edges(graph)[nodes]
  from <- rep.int(seq_along(nodes), lengths(targets))
  new_edges(from, match(unlist(targets, use.names = FALSE), nodes), length(nodes), nodes, TRUE)
}

# spdep lists the neighbours of each region by position, with a lone 0 for none.
nb_edges <- function(graph, names) {
  regions <- unclass(if (inherits(graph, "listw")) graph[["neighbours"]] else graph)
  ids <- attr(regions, "region.id")
  size <- length(regions)
  if (!is.list(regions) || !all(vapply(regions, is.numeric, NA), length(ids) %in% c(0L, size))) {
    abort(
      "`graph` is a damaged neighbours list. It must have a vector of indices for each region, ",
      "and as many names in its attribute \"region.id\"."
    )
  }
  counts <- lengths(regions, use.names = FALSE)
  check_cell_count(sum(as.double(counts)), size)
  from <- rep.int(seq_len(size), counts)
  to <- as.double(unlist(regions, use.names = FALSE))
  is_edge <- is_index(to, size)
  bad <- which(!is_edge & !(to %in% 0 & counts[from] == 1L))
  if (length(bad) > 0L) {
    abort(
      "Region ", from[bad[1L]], " of `graph` has the neighbour ", name_some(to[bad[1L]]),
      ". Neighbours must be indices from 1 to ", big_number(size), ", or a lone 0 for none."
    )
  }
  new_edges(from[is_edge], as.integer(to[is_edge]), size, region_names(as_labels(ids), names))
}

# spdep makes up ids that count the regions, or that give each cell's place as in "2:1". These are
# names only if x uses them: for all of its columns, or for some where positions cannot fit.
region_names <- function(ids, names) {
  is_made_up <- are_default_names(ids) || identical(ids, as.character(seq_along(ids) - 1L)) ||
    all(grepl("^[0-9]+:[0-9]+$", ids, useBytes = TRUE))
  used <- names %in% ids
  if (!is_made_up || (any(used) && (all(used) || length(names) != length(ids)))) ids
}

is_glasso <- function(graph) {
  is.list(graph) && is.array(graph[["wi"]])
}

glasso_edges <- function(graph, names) {
  precision <- graph[["wi"]]
  if (length(precision) != nrow(precision)^2) {
    abort("`graph` is a path of graphs from glassopath(). Choose one, as in `$wi[, , 1]`.")
  }
  if (!is.matrix(precision)) dim(precision) <- dim(precision)[1:2]
  adjacency_edges(precision, names)
}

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
