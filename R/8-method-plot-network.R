# The selected predictors as a network. The frame's units are inches, so that the key above, the
# network and the list of unconnected predictors below can each be given their room.
draw_network <- function(effects, graph, key, labels = NULL, isolated = TRUE, max.nodes = NULL,
                         layout = NULL, col = inks[c("vermilion", "blue")], cex = 1, ...) {
  check_graphical(...names(), list(sys.function()))
  p <- ncol(graph$adjacency)
  text <- label_text(labels, short_labels(node_labels(colnames(graph$adjacency), p), 24L))
  cex <- check_number(cex, "cex", min = 0, open = TRUE)
  nodes <- effects[!effects$forced, ]
  part <- list(adjacency = graph$adjacency[nodes$column, nodes$column, drop = FALSE])
  nodes$degree <- graph_degrees(part)
  nodes$x <- nodes$y <- rep(NA_real_, nrow(nodes))
  plan <- plan_network(graph, nodes, check_flag(isolated, "isolated"), max.nodes, layout)

  previous <- graphics::par(mar = c(2, 1, if ("main" %in% ...names()) 3 else 1, 1), xpd = NA)
  on.exit(graphics::par(previous))
  graphics::plot.new()
  frame <- graphics::par("pin")
  graphics::plot.window(c(0, frame[1L]), c(0, frame[2L]), xaxs = "i", yaxs = "i")
  graphics::title(...)
  if (nrow(nodes) == 0L) {
    graphics::text(frame[1L] / 2, frame[2L] / 2, "No predictor is selected.")
  } else {
    crowd <- if (plan$in_place) length(plan$shown) / 2.5 else nrow(nodes)
    largest <- cex * min(0.13, max(0.035, 0.2 * sqrt(prod(frame) / crowd)))
    # The area of a node follows its effect, down to a size that can still be seen.
    style <- function(effect) {
      radius <- pmax(largest * sqrt(abs(effect) / max(abs(nodes$effect))), largest / 4, 0.019)
      data.frame(radius = radius, colour = sign_colours(effect, key$signed, col))
    }
    dots <- cbind(style(nodes$effect), text = text[nodes$column])
    top <- draw_network_key(max(abs(nodes$effect)), style, key, frame)
    aside <- which(nodes$column %in% plan$aside)
    bottom <- draw_unconnected(dots[aside, ], top, length(plan$shown), cex)
    if (length(plan$shown) > 0L) {
      box <- rbind(c(0, bottom), c(frame[1L], top))
      at <- draw_connected(graph, plan, match(plan$shown, nodes$column), dots, box, cex, labels)
      nodes[c("x", "y")] <- at[match(nodes$column, plan$shown), , drop = FALSE]
    }
  }
  left_out <- sum(!nodes$column %in% c(plan$shown, plan$aside))
  draw_note(side = 1L, line = 0.6, adj = 0, col = "grey35", paste0(
    big_number(nrow(nodes)), " selected, with ", count_of(count_edges(part), "edge"),
    if (left_out > 0L) paste0("; ", big_number(left_out), " not shown"), describe_forced(effects)
  ))
  edges <- graph_edges(part)
  list(nodes = nodes, edges = data.frame(from = nodes$term[edges$from], to = nodes$term[edges$to]))
}

# Which columns are `shown` in the network, and which are set `aside`. Where nodes have places of
# their own, those that are not selected are shown too, for the picture to keep its form.
plan_network <- function(graph, nodes, isolated, max.nodes, layout) {
  p <- ncol(graph$adjacency)
  in_place <- !is.null(layout) || is_drawn_whole(graph)
  most <- check_count(max.nodes %||% 1000L, "max.nodes", max = 2000L)
  if (!in_place) {
    shown <- utils::head(nodes$column[nodes$degree > 0L], most)
    return(list(shown = shown, aside = nodes$column[nodes$degree == 0L], in_place = FALSE))
  }
  drawable <- isolated | graph_degrees(graph) > 0L | seq_len(p) %in% nodes$column
  if (!is.null(layout)) drawable <- drawable & has_position(layout, p)
  list(shown = which(drawable), in_place = TRUE, layout = layout)
}

# `rows` has the row of `dots` for each node shown, or `NA`. Gives the position of each.
draw_connected <- function(graph, plan, rows, dots, box, cex, labels) {
  shown <- plan$shown
  part <- list(adjacency = graph$adjacency[shown, shown, drop = FALSE])
  marked <- !is.na(rows)
  margin <- c(min(0.6, max(graphics::strwidth(dots$text, "inches", 0.7 * cex)) / 2), 0.12) + 0.12
  room <- pmax(box[2L, ] - box[1L, ] - 2 * margin, 0.1)
  aspect <- room[1L] / room[2L]
  by_shape <- if (plan$in_place && is.null(plan$layout)) layout_shape(graph$shape, shown, aspect)
  at <- plan$layout[shown, , drop = FALSE] %||% by_shape %||% layout_graph(part, aspect)
  ends <- apply(at, 2L, range)
  zoom <- min(room / (ends[2L, ] - ends[1L, ]), if (is.null(plan$layout)) 1.3 else 1e9)
  at <- t((t(at) - colMeans(ends)) * zoom + colMeans(box))

  edges <- visible_edges(part, if (!is.null(by_shape)) graph$shape, shown)
  draw_edges(edges, at, marked & plan$in_place, "grey25")
  radius <- ifelse(marked, dots$radius[rows], min(0.014, 0.2 * sqrt(prod(room) / length(shown))))
  layers <- order(rows, decreasing = TRUE, na.last = FALSE)
  colours <- ifelse(marked, dots$colour[rows], "grey80")
  draw_nodes(at[layers, , drop = FALSE], radius[layers], colours[layers])
  queue <- order(rows, na.last = NA)
  if (is.null(labels) && length(shown) > 60L) {
    # On a grid, names would hide the neighbours.
    queue <- utils::head(queue, if (is.null(by_shape)) 25L else 10L * !is_grid(graph$shape))
  }
  cex <- cex * if (length(shown) <= 25L) 0.8 else 0.65
  draw_labels(part, at, dots$text[rows], marked, radius, cex, !is.null(labels), queue)
  at
}

# One line of sample nodes along the top. Gives the height of its lower edge.
draw_network_key <- function(largest, style, key, frame) {
  sizes <- signif(largest * c(1, 0.25), 2L)
  values <- if (key$signed) c(-sizes, rev(sizes)) else rev(sizes)
  text <- c(paste0(key$title, ":"), sprintf(if (key$signed) "%+g" else "%g", values))
  dots <- style(values)
  before <- c(0, 2 * dots$radius + 0.15)
  widths <- graphics::strwidth(text, "inches")
  cex <- max(0.3, min(0.8, (frame[1L] - sum(before)) / sum(widths)))
  starts <- cumsum(before + c(0, utils::head(cex * widths, -1L)))
  height <- frame[2L] - 0.1
  graphics::text(starts, height, text, adj = c(0, 0.5), cex = cex)
  draw_nodes(cbind(starts[-1L] - dots$radius - 0.03, height), dots$radius, dots$colour)
  height - 0.2
}

# Lists nodes in rows below the `connected` ones or, with none, down from the `top`. Gives the
# height of the list's upper edge.
draw_unconnected <- function(dots, top, connected, cex) {
  if (nrow(dots) == 0L) {
    return(0)
  }
  indent <- 2 * max(dots$radius) + 0.04
  width <- indent + max(graphics::strwidth(dots$text, "inches", 0.7 * cex)) + 0.12
  step <- max(indent - 0.02, 0.8 * cex * graphics::par("csi"))
  across <- max(1, graphics::par("pin")[1L] %/% width)
  share <- if (connected == 0L) 1 else max(0.25, 0.6 - connected / 100)
  down <- min(ceiling(nrow(dots) / across), max(1, (top * share) %/% step - 1))
  listed <- utils::head(dots, across * down)
  if (connected > 0L) top <- (down + 1) * step
  slot <- seq_len(nrow(listed)) - 1L
  at <- cbind(slot %% across * width, top - (slot %/% across + 1.5) * step)
  graphics::segments(0, top, graphics::par("pin")[1L], top, col = "grey85")
  graphics::text(0, top - step / 2, adj = c(0, 0.5), cex = 0.75, col = "grey35", paste0(
    big_number(nrow(dots)), " with no selected neighbour",
    if (nrow(listed) < nrow(dots)) paste0("; the largest ", nrow(listed))
  ))
  draw_nodes(cbind(at[, 1L] + indent / 2 - 0.02, at[, 2L]), listed$radius, listed$colour)
  graphics::text(at[, 1L] + indent, at[, 2L], listed$text, adj = c(0, 0.5), cex = 0.7 * cex)
  top
}
