#' Graphs for predictors along a line or on a grid
#'
#' `chain_graph()` joins each predictor to the next, as for wavelengths, times or markers along a
#' genome. `grid_graph()` joins each pixel or voxel to those beside it.
#'
#' The nodes of a grid are in R's order of cells, with the first index running fastest. So a row of
#' `x` is `as.vector(image)`, or `image[mask]`.
#'
#' A chain with names is matched to `x` by name, and is cut where `x` lacks a node. To join the
#' nodes on either side, make the chain of the names that `x` has. Other chains, and grids, need one
#' column of `x` for each node.
#'
#' @param nodes The number of nodes, or a character vector of their names in order along the chain.
#' @param breaks A label for each node, such as its chromosome. Neighbours whose labels differ are
#'   not joined. If both the labels and the nodes have names, they are matched by name.
#' @param dim The number of cells along each of two or three dimensions. Or a mask: a logical matrix
#'   or three-dimensional array whose `TRUE` cells are the nodes.
#' @param diagonal Logical: also join cells that touch at a corner or, in three dimensions, along an
#'   edge? A cell then has up to 8 or 26 neighbours, in place of 4 or 6.
#' @return An [sglig_graph] with the field `shape`, which [plot.sglig_graph()] uses and which the
#'   `graph` of a fit keeps. It is a list of:
#'
#' * `kind`: `"chain"` or `"grid"`.
#' * `dim`: the length of the chain, or the dimensions of the grid.
#' * `cell`: where each node lies, as an index into an array of size `dim`: see [arrayInd()]. In a
#'   fit it has one value for each column of `x`, and `NA` for a column that the graph lacks.
#' * `breaks`, if a chain has them: a factor with the label of each place along the chain.
#' * `diagonal`, for a grid.
#' @seealso [tree_groups()] for predictors in a hierarchy.
#' @examples
#' markers <- chain_graph(paste0("snp", 1:12), breaks = rep(c("chr1", "chr2"), c(7, 5)))
#' markers
#'
#' disc <- outer(-4:4, -4:4, function(i, j) i^2 + j^2 <= 17)
#' plot(grid_graph(disc, diagonal = TRUE), labels = FALSE)
#'
#' set.seed(1)
#' x <- matrix(rnorm(80 * 36), 80)
#' y <- rowSums(x[, c(8, 9, 14, 15)]) + rnorm(80)
#' fit <- sglig(x, y, graph = grid_graph(c(6, 6)), threads = 1)
#' plot(fit, type = "graph", s = fit$lambda[15])
#' @export
chain_graph <- function(nodes, breaks = NULL) {
  names <- if (is.character(nodes) || is.factor(nodes)) {
    check_node_names(as.character(as_plain_vector(nodes, "nodes")), "`nodes`")
  }
  if (length(nodes) != 1L && length(names) == 0L) {
    abort(
      "`nodes` must be one count or a vector of names, not ", describe(nodes), ".",
      if (is.numeric(nodes)) " Give numbers that name the nodes with as.character()."
    )
  }
  count <- if (is.null(names)) check_count(nodes, "nodes") else length(names)
  check_edge_count(count - 1L, "The chain", "Use fewer nodes.")
  shape <- list(kind = "chain", dim = count, cell = seq_len(count))
  from <- seq_len(count - 1L)
  if (!is.null(breaks)) {
    shape$breaks <- as_breaks(breaks, count, names)
    from <- which(diff(as.integer(shape$breaks)) == 0L)
  }
  graph <- graph_from_edges(from, from + 1L, count, names)
  graph$shape <- shape
  graph
}

as_breaks <- function(breaks, count, names) {
  breaks <- as_plain_vector(breaks, "breaks", plain_labels)
  if (length(breaks) != count) {
    abort(
      "`breaks` has ", count_of(length(breaks), "label"), ", but the chain has ",
      count_of(count, "node"), ". Give one for each node, such as its chromosome."
    )
  }
  if (any(names(breaks) %in% names)) {
    found <- find_names(as_utf8(names), as_utf8(names(breaks)))
    if (anyNA(found)) {
      abort(
        "`breaks` has names, but none for ", name_some(names[is.na(found)]),
        ". Name a label for each node, or remove the names to go by position."
      )
    }
    breaks <- breaks[found]
  }
  distinct <- unique(breaks)
  labels <- replace(as_labels(distinct), is.na(distinct), NA)[match(breaks, distinct)]
  check_labels(labels, "`breaks`")
  factor(labels, unique(labels))
}

#' @rdname chain_graph
#' @export
grid_graph <- function(dim, diagonal = FALSE) {
  diagonal <- check_flag(diagonal, "diagonal")
  mask <- if (is.logical(dim) && is.array(dim)) check_mask(dim)
  size <- if (is.null(mask)) check_dimensions(dim) else unname(base::dim(mask))
  steps <- grid_steps(length(size), diagonal)
  edges_if_full <- sum(apply(abs(steps), 1L, function(step) prod(size - step)))
  if (is.null(mask)) {
    check_edge_count(edges_if_full, "The grid", "Use a coarser grid, or a mask.")
    cell <- seq_len(prod(size))
  } else {
    # A cell that is left out takes at most two edges in each direction with it.
    check_mask_edges(edges_if_full - 2 * nrow(steps) * (length(mask) - sum(mask)))
    cell <- which(mask, useNames = FALSE)
  }
  edges <- grid_edges(cell, size, steps)
  graph <- graph_from_edges(edges$from, edges$to, length(cell))
  graph$shape <- list(kind = "grid", dim = size, cell = cell, diagonal = diagonal)
  graph
}

check_dimensions <- function(size) {
  if (!is.numeric(size) || length(dim(size)) > 1L || !length(size) %in% 2:3) {
    abort(
      "`dim` must be two or three sizes, or a logical matrix or array, not ", describe(size), ".",
      if (length(dim(size)) > 1L) {
        " Give `dim(image)` for all of its cells, or a mask such as `as.array(image) != 0`."
      } else if (length(size) == 1L) {
        " For one dimension, use chain_graph()."
      }
    )
  }
  size <- plain_values(size, "`dim`")
  vapply(seq_along(size), function(k) check_count(size[[k]], paste0("dim[", k, "]")), 0L)
}

check_mask <- function(mask) {
  if (!length(dim(mask)) %in% 2:3) {
    abort("The mask in `dim` must have two or three dimensions, not ", length(dim(mask)), ".")
  }
  if (anyNA(mask)) {
    abort(
      "The mask in `dim` has ", count_of(sum(is.na(mask)), "missing value"), ". The first is at [",
      toString(arrayInd(which.max(is.na(mask)), dim(mask))), "]. Put FALSE where there is no node."
    )
  }
  if (!any(mask)) abort("The mask in `dim` has no TRUE cell. Put TRUE where there is a node.")
  mask
}

check_mask_edges <- function(count) {
  check_limit(
    count, max_edges, "The mask in `dim` gives at least ", big_number(count), " edges",
    advice = "Use a coarser grid, or a smaller mask."
  )
}

# A row for each move from a cell to a neighbour that comes later in R's order.
grid_steps <- function(dimensions, diagonal) {
  if (!diagonal) {
    return(diag(dimensions))
  }
  moves <- arrayInd(seq_len(3^dimensions), rep(3L, dimensions)) - 2L
  utils::tail(moves, nrow(moves) %/% 2L)
}

grid_edges <- function(cell, size, steps) {
  # An empty cell after each row and column keeps a step from wrapping round to the next.
  strides <- cumprod(c(1, utils::head(size, -1L) + 1))
  place <- drop((arrayInd(cell, size) - 1L) %*% strides) + 1
  node_at <- rep(NA_integer_, max(place))
  node_at[place] <- seq_along(cell)
  from <- to <- list()
  for (k in seq_len(nrow(steps))) {
    reached <- node_at[place + sum(steps[k, ] * strides)]
    from[[k]] <- which(!is.na(reached))
    to[[k]] <- reached[from[[k]]]
    check_mask_edges(sum(lengths(from)))
  }
  list(from = unlist(from), to = unlist(to))
}
