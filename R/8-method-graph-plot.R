#' Draw a graph, with the selected predictors marked
#'
#' Nodes that are few edges apart are drawn close together, and separate components side by side.
#' The layout uses no random numbers and no other package.
#'
#' A [chain_graph()] is drawn in its order from the top left, winding back and forth. A flat
#' [grid_graph()] is drawn as its matrix is printed, if the nodes shown span at most 64 cells.
#'
#' Of a graph with more than `max.nodes` nodes, only that many are drawn: the selected nodes, then
#' the nodes nearest to them or, with no selection, to the node with most neighbours. A caption
#' says how many are shown.
#'
#' @param x An [sglig_graph].
#' @param selected The nodes to mark: names, indices, or a logical vector with one value a node.
#'   `plot(fit, type = "graph", s = )` marks those with a non-zero coefficient.
#' @param labels `NULL` labels the nodes for which there is room: in a large graph, only the
#'   selected ones, or else those with most neighbours. `TRUE` labels all nodes and `FALSE` none.
#'   A character vector gives each node's label, with `""` for none.
#' @param isolated Logical: draw the nodes that have no edge? Selected ones are always drawn.
#' @param max.nodes The most nodes to draw, up to 2,000.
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
plot.sglig_graph <- function(x, selected = NULL, labels = NULL, isolated = TRUE, max.nodes = 400,
                             layout = NULL, col = c("#D55E00", "#8FB4D0"), cex = 1, ...) {
  check_graphical(...names(), list(sys.function()))
  p <- ncol(x$adjacency)
  names <- node_labels(colnames(x$adjacency), p)
  marked <- selected_nodes(selected, names)
  text <- label_text(labels, printable(names))
  max.nodes <- check_count(max.nodes, "max.nodes", max = 2000L)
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
    positions[shown, ] <- if (is.null(layout)) {
      aspect <- inches[1L] / inches[2L]
      layout_shape(x$shape, shown, aspect) %||% layout_graph(part, aspect)
    } else {
      layout[shown, ]
    }
    at <- positions[shown, , drop = FALSE]
    radius <- draw_graph(part, at, marked[shown], rep_len(col, 2L), cex)
    draw_labels(part, at, text[shown], marked[shown], radius, cex, all = !is.null(labels))
  }
  graphics::title(...)
  draw_caption(x, length(shown), if (!is.null(selected)) sum(marked), col[1L])
  invisible(positions)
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
draw_graph <- function(graph, at, marked, col, cex) {
  margin <- function(values) range(values) + c(-1, 1) * max(0.03 * diff(range(at)), 1e-9)
  graphics::plot.window(margin(at[, 1L]), margin(at[, 2L]), asp = 1)
  edges <- graph_edges(graph)
  # The more edges there are, the fainter each must be.
  opacity <- min(0.6, max(0.03, 7 / sqrt(length(edges$from))))
  inner <- marked[edges$from] & marked[edges$to]
  for (highlight in c(FALSE, TRUE)) {
    from <- at[edges$from[inner == highlight], , drop = FALSE]
    to <- at[edges$to[inner == highlight], , drop = FALSE]
    ink <- if (highlight) translucent(col[1L], min(0.8, 1.8 * opacity))
    graphics::segments(
      from[, 1L], from[, 2L], to[, 1L], to[, 2L],
      col = if (highlight) ink else translucent("grey45", opacity), lwd = 1 + 0.3 * highlight
    )
  }
  room <- sqrt(prod(graphics::par("pin")) / nrow(at))
  radius <- cex * min(0.075, max(0.026, 0.085 * room)) *
    ifelse(marked, if (nrow(at) > 150L) 1.6 else 1.25, 1)
  layers <- order(marked)
  graphics::points(
    at[layers, , drop = FALSE],
    pch = 21L, bg = col[2L - marked[layers]], col = "white", lwd = 0.7,
    cex = radius[layers] / (0.1875 * graphics::par("cin")[2L] * graphics::par("cex"))
  )
  radius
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
  cex <- 0.8 * graphics::par("cex")
  graphics::mtext(size, side = 1L, line = 0.6, adj = 0, cex = cex, col = "grey35")
  if (!is.null(marked)) {
    graphics::mtext(
      paste(big_number(marked), "selected"),
      side = 1L, line = 0.6, adj = 1, cex = cex, col = colour, font = 2L
    )
  }
}
