#' Draw a graph, with the selected predictors marked
#'
#' Nodes that are few edges apart are drawn close together, and separate components side by side.
#' The layout uses no random numbers and no other package.
#'
#' A [chain_graph()] is drawn in its order from the top left, winding back and forth. A
#' [grid_graph()] is drawn as its matrix is printed. In three dimensions its slices lie side by
#' side, without the edges between them.
#'
#' Of a graph with more than `max.nodes` nodes, only that many are drawn: the selected nodes, then
#' the nodes nearest to them or, with no selection, to the node with most neighbours. A caption
#' says how many are shown.
#'
#' @param x An [sglig_graph].
#' @param selected The nodes to mark: names, indices, or a logical vector with one value a node.
#'   To draw a model's predictors by their effects, see [sglig-plots].
#' @param labels `NULL` labels the nodes for which there is room: in a large graph, only the
#'   selected ones, or else those with most neighbours. `TRUE` labels all nodes and `FALSE` none.
#'   A character vector gives each node's label, with `""` for none.
#' @param isolated Logical: draw the nodes that have no edge? Selected ones are always drawn.
#' @param max.nodes The most nodes to draw, up to 2,000. `NULL` is 400, but draws the whole of a
#'   chain or a grid of up to 100,000 nodes.
#' @param layout A numeric matrix with a row for each node and two columns, in place of the
#'   built-in layout. Pass what an earlier call returned to draw two graphs alike.
#' @param col Two colours: for selected nodes, and for the others.
#' @param cex A number that scales nodes and labels.
#' @param ... Passed to [graphics::title()], such as `main`.
#' @return Invisibly, the position of each node: a matrix with columns `x` and `y`, and `NA` for a
#'   node that is not drawn.
#' @examples
#' graph <- estimate_graph(mtcars)
#' plot(graph, selected = c("wt", "hp", "cyl"), main = "Motor Trend cars")
#' @export
plot.sglig_graph <- function(x, selected = NULL, labels = NULL, isolated = TRUE, max.nodes = NULL,
                             layout = NULL, col = c("#D55E00", "#8FB4D0"), cex = 1, ...) {
  check_graphical(...names(), list(sys.function()))
  p <- ncol(x$adjacency)
  names <- node_labels(colnames(x$adjacency), p)
  marked <- selected_nodes(selected, names)
  text <- label_text(labels, printable(names))
  whole <- is.null(max.nodes) && is_drawn_whole(x)
  max.nodes <- if (whole) p else check_count(max.nodes %||% 400L, "max.nodes", max = 2000L)
  cex <- check_number(cex, "cex", min = 0, open = TRUE)
  drawable <- check_flag(isolated, "isolated") | marked | graph_degrees(x) > 0L
  if (!is.null(layout)) {
    drawable <- drawable & has_position(layout, p)
  }
  shown <- nodes_to_draw(x, marked, drawable, max.nodes)

  previous <- graphics::par(mar = c(2, 1, if ("main" %in% ...names()) 3 else 1, 1), xpd = NA)
  on.exit(graphics::par(previous))
  graphics::plot.new()
  positions <- matrix(NA_real_, p, 2L, dimnames = list(colnames(x$adjacency), c("x", "y")))
  if (length(shown) > 0L) {
    part <- list(adjacency = x$adjacency[shown, shown, drop = FALSE])
    inches <- graphics::par("pin")
    aspect <- inches[1L] / inches[2L]
    in_place <- if (is.null(layout)) layout_shape(x$shape, shown, aspect)
    positions[shown, ] <- layout[shown, ] %||% in_place %||% layout_graph(part, aspect)
    at <- positions[shown, , drop = FALSE]
    edges <- visible_edges(part, if (!is.null(in_place)) x$shape, shown)
    radius <- draw_graph(edges, at, marked[shown], rep_len(col, 2L), cex)
    queue <- label_queue(part, marked[shown], all = !is.null(labels))
    cex <- cex * if (length(shown) <= 40L) 0.85 else 0.65
    draw_labels(part, at, text[shown], marked[shown], radius, cex, !is.null(labels), queue)
  }
  graphics::title(...)
  draw_caption(x, length(shown), if (!is.null(selected)) sum(marked), col[1L])
  invisible(positions)
}

is_drawn_whole <- function(graph) {
  !all(is.na(graph$shape$cell)) && ncol(graph$adjacency) <= 1e5
}

# Edges between the slices of a grid would cross the whole picture.
visible_edges <- function(part, shape, shown) {
  edges <- graph_edges(part)
  if (!is_grid(shape)) {
    return(edges)
  }
  slice <- grid_index(shape, shape$cell[shown])[, 3L]
  lapply(edges, `[`, !(slice[edges$from] != slice[edges$to]) %in% TRUE)
}

# Labels would hide a large graph, so keep to the selected nodes, or else to the hubs.
label_queue <- function(graph, marked, all) {
  queue <- order(!marked, -graph_degrees(graph))
  if (all || length(queue) <= if (any(marked)) 60L else 150L) {
    return(queue)
  }
  utils::head(queue, if (any(marked)) min(sum(marked), 400L) else 20L)
}

selected_nodes <- function(selected, names) {
  p <- length(names)
  if (inherits(selected, c("character", "factor"))) {
    return(seq_len(p) %in% match_names(as.character(selected), names, "selected"))
  }
  if (all(is.logical(selected), length(selected) == p, !anyNA(selected))) {
    return(as.vector(selected))
  }
  if (length(selected) > 0L && !(is.numeric(selected) && all(is_index(selected, p)))) {
    abort(
      "`selected` must be node names, indices from 1 to ", big_number(p),
      ", or TRUE or FALSE for each node, not ", describe(selected), "."
    )
  }
  seq_len(p) %in% selected
}

label_text <- function(labels, names) {
  if (is.null(labels) || isTRUE(labels)) {
    return(names)
  }
  if (isFALSE(labels)) {
    return(character(length(names)))
  }
  if (!is.character(labels) || length(labels) != length(names)) {
    abort(
      "`labels` must be NULL, TRUE, FALSE or one string for each of the ",
      count_of(length(names), "node"), ", not ", describe(labels), "."
    )
  }
  as_utf8(labels)
}

has_position <- function(layout, p) {
  if (!is.numeric(layout) || !identical(dim(layout), c(p, 2L))) {
    abort("`layout` must be a numeric ", p, " x 2 matrix, not ", describe(layout), ".")
  }
  is.finite(layout[, 1L] + layout[, 2L])
}

nodes_to_draw <- function(graph, marked, drawable, most) {
  if (sum(drawable) <= most) {
    return(which(drawable))
  }
  degrees <- graph_degrees(graph)
  chosen <- logical(length(degrees))
  links <- as.numeric(marked)
  while (sum(chosen) < most) {
    open <- which(drawable & !chosen)
    open <- open[order(-links[open], -degrees[open])]
    chosen[utils::head(open, min(max(sum(links[open] > 0), 1L), most - sum(chosen)))] <- TRUE
    links <- as.vector(graph$adjacency %*% as.numeric(chosen))
  }
  which(chosen)
}

# Gives the radius of each node, in inches.
draw_graph <- function(edges, at, marked, col, cex) {
  margin <- function(values) range(values) + c(-1, 1) * max(0.03 * diff(range(at)), 1e-9)
  graphics::plot.window(margin(at[, 1L]), margin(at[, 2L]), asp = 1)
  draw_edges(edges, at, marked, col[1L])
  room <- sqrt(prod(graphics::par("pin")) / nrow(at))
  radius <- cex * min(0.075, max(0.026, 0.085 * room), 0.3 * room) *
    ifelse(marked, if (nrow(at) > 150L) 1.6 else 1.25, 1)
  layers <- order(marked)
  draw_nodes(at[layers, , drop = FALSE], radius[layers], col[2L - marked[layers]])
  radius
}

# Edges between `marked` nodes get the `colour`. The more edges there are, the fainter each must be.
draw_edges <- function(edges, at, marked, colour) {
  opacity <- min(0.6, max(0.03, 7 / sqrt(length(edges$from))))
  inner <- marked[edges$from] & marked[edges$to]
  for (highlight in c(FALSE, TRUE)) {
    from <- at[edges$from[inner == highlight], , drop = FALSE]
    to <- at[edges$to[inner == highlight], , drop = FALSE]
    ink <- if (highlight) translucent(colour, min(0.8, 1.8 * opacity))
    graphics::segments(
      from[, 1L], from[, 2L], to[, 1L], to[, 2L],
      col = if (highlight) ink else translucent("grey45", opacity), lwd = 1 + 0.3 * highlight
    )
  }
}

# The `radius` is in inches.
draw_nodes <- function(at, radius, colours) {
  graphics::points(
    at,
    pch = 21L, bg = colours, col = ifelse(radius > 0.02, "white", NA), lwd = 0.7,
    cex = radius / (0.1875 * graphics::par("cin")[2L] * graphics::par("cex"))
  )
}

# A colour that lets the background through, or looks so on a device without transparency.
translucent <- function(colour, opacity) {
  if (isFALSE(grDevices::dev.capabilities()$semiTransparency)) {
    return(grDevices::rgb(grDevices::colorRamp(c("white", colour))(opacity) / 255))
  }
  grDevices::adjustcolor(colour, opacity)
}

draw_caption <- function(graph, shown, marked, colour) {
  p <- ncol(graph$adjacency)
  size <- paste0(count_of(p, "node"), ", ", count_of(count_edges(graph), "edge"))
  if (shown < p) {
    size <- paste0(size, "; ", count_of(shown, "node"), " shown")
  }
  draw_note(size, 1L, 0.6, adj = 0, col = "grey35")
  if (!is.null(marked)) {
    draw_note(paste(big_number(marked), "selected"), 1L, 0.6, col = colour, font = 2L)
  }
}
