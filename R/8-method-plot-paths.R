# Draws the paths of the coefficients, and gives them as a data frame.
draw_paths <- function(beta, axis, forced, labelled, ...) {
  left_to_right <- order(axis$values, decreasing = diff(axis$limits) < 0)
  at <- axis$values[left_to_right]
  columns <- sort(unique(beta@i)) + 1L
  paths <- as.matrix(beta[columns, left_to_right, drop = FALSE])
  is_forced <- columns %in% forced
  heights <- range(0, paths)
  # The names of any marks go above the paths, or they would seem to name one.
  heights[2L] <- heights[2L] + 0.08 * diff(heights)
  settings <- with_graphical(list(
    xlim = axis$limits, ylim = heights, xlab = as.expression(axis$title),
    ylab = axis$ylab, log = if (axis$log) "x" else "", las = 1L, lty = 1L + is_forced, pch = 16L
  ), ...)
  ends <- path_ends(paths, at, settings$xlim, settings$ylim)
  marked <- vapply(axis$marks, function(mark) which.min(abs(at - mark)), 1L)
  ranked <- order(-rowSums(abs(paths[, marked, drop = FALSE])), -abs(ends$y))
  named <- utils::head(ranked[!is.na(ends$y[ranked])], labelled)
  # Colours repeat, so they go by height: labels of one colour are then far apart.
  named <- named[order(ends$y[named])]
  coloured <- if (labelled > 0L) named else seq_along(columns)
  colours <- replace(rep("grey75", length(columns)), coloured, rep_len(inks, length(coloured)))
  widths <- 1 + seq_along(columns) %in% named
  settings <- utils::modifyList(list(col = colours, lwd = widths), settings)
  labels <- short_labels(rownames(paths)[named], 24L)
  labels <- paste0(labels, ifelse(is_forced[named], " (forced)", ""))
  # Names go inside the frame, so that the margins stay the user's and lines can be added.
  own_limits <- "xlim" %in% ...names()
  if (!own_limits) {
    if (length(named) > 0L) {
      settings$xlim <- widen_for_labels(settings$xlim, labels, nzchar(settings$log))
    }
    if (axis$mirrored) settings$xlim <- rev(settings$xlim)
  }
  frame <- settings[setdiff(names(settings), c("main", "col", "lty", "lwd", "pch"))]
  do.call(graphics::plot, c(list(range(at), c(0, 0), type = "n", xaxt = "n"), frame), quote = TRUE)
  draw_path_axes(at, diff(beta@p)[left_to_right], settings$main)
  if (nrow(paths) > 0L) {
    # The named paths come last, so that they are drawn on top.
    layers <- order(widths, abs(paths[, length(at)]))
    style <- lapply(settings[c("col", "lty", "lwd", "pch")], function(values) {
      rep_len(values, length(layers))[layers]
    })
    style$type <- if (length(at) > 1L) "l" else "p"
    do.call(graphics::matlines, c(list(at, t(paths[layers, , drop = FALSE])), style))
  }
  if (length(named) > 0L) {
    # The user's limits leave no room beyond the ends, so there the names point inwards.
    right <- if (own_limits) graphics::grconvertX(ends$x, to = "npc") < 0.6 else !axis$mirrored
    colours <- rep_len(settings$col, nrow(paths))[named]
    draw_end_labels(ends$x, ends$y[named], labels, colours, right)
  }
  data.frame(
    term = rep(as.character(rownames(paths)), length(at)), x = rep(at, each = nrow(paths)),
    value = as.vector(paths)
  )
}

# Where the paths end within the frame. One that is outside it there, or at 0, gets `NA`.
path_ends <- function(paths, at, xlim, ylim) {
  inside <- function(values, limits) values >= min(limits) & values <= max(limits)
  last <- max(which(inside(at, xlim %||% at)), 1L)
  y <- paths[, last]
  list(x = at[last], y = replace(y, y == 0 | !inside(y, ylim %||% y), NA))
}

widen_for_labels <- function(limits, labels, log) {
  inches <- max(graphics::strwidth(labels, "inches", cex = 0.8)) + 0.3
  share <- min(inches / graphics::par("pin")[1L], 0.5)
  stretch <- share / (1 - share)
  widen <- function(ends) ends + c(0, diff(ends) * stretch)
  if (log) exp(widen(log(limits))) else widen(limits)
}

draw_path_axes <- function(at, df, main) {
  ticks <- graphics::axTicks(1L)
  inside <- ticks >= min(at) * (1 - 1e-8) & ticks <= max(at) * (1 + 1e-8)
  ticks <- if (any(inside)) ticks[inside] else unique(range(at))
  nearest <- vapply(ticks, function(tick) which.min(abs(at - tick)), 1L)
  draw_axes(ticks, ticks, df[nearest], main)
  graphics::segments(min(at), 0, max(at), 0, col = "grey85")
}

# Names the paths beside their `ends`, which rise, and ties each name to a dot on its path.
draw_end_labels <- function(at, ends, labels, colours, right) {
  steps <- 1.5 * graphics::strheight("M", cex = 0.8) * seq_along(ends)
  # The closest heights that are a step apart solve an isotonic regression.
  heights <- stats::isoreg(ends - steps)$yf
  room <- graphics::par("usr")[3:4] - range(steps) + c(0.6, -0.6) * steps[1L]
  heights <- pmin(pmax(heights, room[1L]), room[2L]) + steps
  edge <- graphics::grconvertX(at, to = "inches") + if (right) 0.25 else -0.25
  edge <- graphics::grconvertX(edge, from = "inches")
  graphics::points(rep(at, length(ends)), ends, pch = 16L, cex = 0.6, col = colours)
  graphics::segments(at, ends, edge, heights, col = colours, lwd = 0.7)
  side <- if (right) 4L else 2L
  graphics::text(edge, heights, labels, col = colours, cex = 0.8, pos = side, offset = 0.15)
}
