#' The edges that recur in several graphs
#'
#' Keeps the edges that are in at least `min.count` of the graphs. With graphs estimated on
#' resamples of the data, this leaves the edges that do not depend on a few rows.
#'
#' Graphs with node names are matched by name, and the result has every node that any of them has.
#' Graphs without names are matched by position and must be of one size.
#'
#' @param graphs A list of graphs, each in any form that [sglig_graph] lists other than a function.
#' @param min.count A whole number: how many of the graphs must have an edge. The default is more
#'   than half of them. 1 gives the union of the graphs, and `length(graphs)` their intersection.
#' @return An [sglig_graph] that also has `min.count`, `ngraphs`, and `counts`: a sparse symmetric
#'   matrix with the number of graphs that have each edge, kept or not.
#' @examples
#' set.seed(1)
#' graphs <- replicate(20, estimate_graph(mtcars[sample(32, 24), ]), simplify = FALSE)
#' stable <- consensus_graph(graphs, min.count = 16)
#' stable
#' head(as.data.frame(stable))
#' plot(stable)
#' @export
consensus_graph <- function(graphs, min.count = length(graphs) %/% 2 + 1) {
  if (!is.list(graphs) || is.object(graphs) || length(graphs) == 0L) {
    abort(
      "`graphs` must be a list of one or more graphs, not ",
      describe(graphs), ". Collect the graphs with `list()` or `lapply()`."
    )
  }
  min.count <- check_count(min.count, "min.count", max = length(graphs))
  parts <- lapply(seq_along(graphs), function(k) {
    withCallingHandlers(
      own_edges(graphs[[k]]),
      sglig_error = function(error) abort("In `graphs[[", k, "]]`: ", conditionMessage(error))
    )
  })
  nodes <- shared_nodes(parts)
  counts <- NULL
  for (part in parts) {
    position <- if (nodes$by_name) match(as_utf8(part$names), nodes$names) else seq_len(nodes$size)
    simple <- graph_from_edges(position[part$from], position[part$to], nodes$size, nodes$names)
    counts <- if (is.null(counts)) simple$adjacency else counts + simple$adjacency
  }
  kept <- counts@x >= min.count
  graph <- graph_from_edges(
    counts@i[kept] + 1L, rep.int(seq_len(nodes$size), diff(counts@p))[kept], nodes$size,
    nodes$names, "consensus"
  )
  graph[c("min.count", "ngraphs", "counts")] <- list(min.count, length(graphs), counts)
  graph
}

# The edges of a graph that meets no x, so that numbers can only be positions.
own_edges <- function(graph) {
  edges <- read_edges(graph)
  is_indexed <- is.na(edges$size) && !edges$listed && all(is_digits(as_labels(edges$names)))
  if (!is.numeric(edges$names) && !is_indexed) {
    return(edges)
  }
  index <- match_numbers(as.numeric(edges$names), list(count = .Machine$integer.max), "graph")
  new_edges(index[edges$from], index[edges$to])
}

shared_nodes <- function(parts) {
  names <- pluck(parts, "names")
  unnamed <- vapply(names, is.null, NA)
  sizes <- vapply(parts, function(part) as.integer(part$size), 0L)
  spellings <- unique(names[!unnamed])
  if (length(spellings) > 1L || anyNA(sizes[!unnamed])) {
    has_edges <- lengths(pluck(parts, "from")) > 0L
    ambiguous <- which((unnamed & has_edges) | vapply(names, anyDuplicated, 0L) > 0L)
    if (length(ambiguous) > 0L) {
      abort(
        "`graphs` must be matched by name, but `graphs[[", ambiguous[1L], "]]` has ",
        if (unnamed[ambiguous[1L]]) "no" else "duplicated", " node names. ",
        "Give all of the graphs unique names, or none."
      )
    }
    names <- unique(as_utf8(unlist(spellings)))
    return(list(size = length(names), names = names, by_name = TRUE))
  }
  last_nodes <- vapply(parts, function(part) max(1L, part$from, part$to), 0L)
  size <- max(sizes, last_nodes, na.rm = TRUE)
  smaller <- which(sizes < size)
  if (length(smaller) > 0L) {
    abort(
      "`graphs[[", smaller[1L], "]]` has ", count_of(sizes[smaller[1L]], "node"),
      ", but another graph has ", big_number(size),
      ". Make the sizes agree, or name the nodes so that they can be matched."
    )
  }
  list(size = size, names = unlist(spellings), by_name = FALSE)
}
