# Labels the nodes in the `queue`, in that order, where there is room or else `all` of them.
draw_labels <- function(graph, at, text, marked, radius, cex, all, queue) {
  degrees <- graph_degrees(graph)
  queue <- queue[!is.na(text[queue]) & nzchar(text[queue])]
  if (length(queue) == 0L) {
    return(invisible())
  }
  nodes <- cbind(
    graphics::grconvertX(at[, 1L], to = "inches"), graphics::grconvertY(at[, 2L], to = "inches")
  )
  half_width <- graphics::strwidth(text, "inches", cex, font = 2L) / 2 + 0.01
  half_height <- graphics::strheight("M", "inches", cex) * 0.75
  # Rounded, so that a node midway between its neighbours has its label above it.
  away <- round(degrees * nodes - as.matrix(graph$adjacency %*% nodes), 9L)
  centres <- place_labels(nodes, away, radius, half_width, half_height, queue, marked, all)
  placed <- which(!is.na(centres[, 1L]))
  write <- function(shift, colour) {
    graphics::text(
      graphics::grconvertX(centres[placed, 1L] + shift[1L], "inches"),
      graphics::grconvertY(centres[placed, 2L] + shift[2L], "inches"),
      text[placed],
      cex = cex, col = colour, font = 1L + marked[placed]
    )
  }
  if (length(placed) > 0L) {
    # A white outline keeps the text legible over edges.
    for (angle in seq_len(8L) * pi / 4) write(0.011 * c(cos(angle), sin(angle)), "white")
    write(c(0, 0), ifelse(marked[placed] | !any(marked), "grey10", "grey40"))
  }
}

# Choose among eight places around each node, in order of priority.
place_labels <- function(nodes, away, radius, half_width, half_height, queue, marked, all) {
  sides <- cbind(c(0, 1, -1, 0, 1, -1, 1, -1), c(1, 0, 0, -1, 1, 1, -1, -1))
  reach <- rep(c(1, 0.7), each = 4L)
  left <- graphics::grconvertX(0, "nfc", "inches")
  right <- graphics::grconvertX(1, "nfc", "inches")
  centres <- matrix(NA_real_, nrow(nodes), 2L)
  for (k in queue) {
    x <- nodes[k, 1L] + sides[, 1L] * (half_width[k] + reach * radius[k])
    y <- nodes[k, 2L] + sides[, 2L] * (half_height + reach * radius[k])
    overlaps <- function(others, width, height) {
      colSums(
        abs(outer(others[, 1L], x, "-")) < width + half_width[k] &
          abs(outer(others[, 2L], y, "-")) < height + half_height,
        na.rm = TRUE
      )
    }
    clashes <- overlaps(centres, half_width, half_height) +
      (x - half_width[k] < left | x + half_width[k] > right)
    covered <- overlaps(nodes, 0.6 * radius, 0.6 * radius)
    hidden <- overlaps(nodes[marked, , drop = FALSE], 0.6 * radius[marked], 0.6 * radius[marked])
    best <- order(clashes, hidden, covered, -reach^2 * (sides %*% away[k, ]))[1L]
    # Only the first few may hide a marked node.
    may_cover <- marked[k] & (hidden[best] == 0 | k %in% utils::head(queue, 10L))
    if (all || (clashes[best] == 0 && (covered[best] == 0 || may_cover))) {
      centres[k, ] <- c(x[best], y[best])
    }
  }
  centres
}
