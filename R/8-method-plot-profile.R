# Effects where their predictors lie: along a chain or the columns of x, or as an image on a grid.
draw_profile <- function(effects, terms, shape, key, ...) {
  if (all(is.na(shape$cell))) shape <- list(dim = length(terms), cell = seq_along(terms))
  rows <- match(seq_along(terms), effects$column)
  profile <- data.frame(
    term = terms, column = seq_along(terms), position = shape$cell,
    estimate = replace(effects$estimate[rows], is.na(rows), 0),
    effect = replace(effects$effect[rows], is.na(rows), 0), forced = effects$forced[rows] %in% TRUE
  )
  placed <- !is.na(profile$position)
  selected <- !is.na(rows) & !profile$forced
  note <- paste0(
    big_number(sum(selected)), " selected",
    if (any(selected & !placed)) paste0("; ", sum(selected & !placed), " off the ", shape$kind),
    describe_forced(effects)
  )
  drawn <- profile[placed, ]
  drawn$effect[drawn$forced] <- NA
  if (is_grid(shape)) {
    profile[c("grid.row", "grid.column", "grid.slice")] <- grid_index(shape, shape$cell)
    draw_image(drawn, shape, key, note, ...)
  } else {
    profile$segment <- shape$breaks[shape$cell]
    draw_spikes(drawn, shape, key, note, ...)
  }
  profile
}

draw_spikes <- function(profile, shape, key, note, ...) {
  spikes <- profile[which(profile$effect != 0), ]
  heights <- if (nrow(spikes) > 0L) range(0, spikes$effect) else c(-1, 1)
  runs <- rle(as.character(shape$breaks))
  across <- if (is.null(shape$kind)) "Column of x" else "Position along the chain"
  settings <- with_graphical(list(
    xlim = c(0.5, shape$dim[which.max(shape$dim)] + 0.5), xlab = across, ylab = key$title,
    ylim = heights + 0.12 * diff(heights) * (heights != 0) * c(-1, 1), las = 1L, pch = 19L,
    xaxt = if (is.null(shape$breaks)) "s" else "n", cex = if (nrow(spikes) > 100L) 0.35 else 0.7,
    col = sign_colours(spikes$effect, key$signed)
  ), ...)
  frame <- utils::modifyList(settings, list(type = "n"))
  do.call(graphics::plot, c(list(spikes$position, spikes$effect), frame), quote = TRUE)
  if (!is.null(shape$breaks)) {
    ends <- cumsum(runs$lengths) + 0.5
    graphics::abline(v = utils::head(ends, -1L), col = "grey85")
    graphics::axis(1L, ends - runs$lengths / 2, short_labels(runs$values, 16L), tick = FALSE)
  }
  graphics::abline(h = 0, col = "grey60")
  draw_note(note)
  if (nrow(spikes) > 0L) {
    graphics::points(spikes$position, spikes$effect, type = "h", col = settings$col)
    style <- settings[c("col", "pch", "cex")]
    do.call(graphics::points, c(list(spikes$position, spikes$effect), style))
    label_peaks(spikes[order(-abs(spikes$effect)), ], settings$xlim)
  }
}

# Names the largest few, but none that would touch the name of a larger one.
label_peaks <- function(spikes, limits) {
  inside <- spikes$position >= min(limits) & spikes$position <= max(limits)
  spikes <- utils::head(spikes[inside, ], 10L)
  labels <- short_labels(spikes$term, 24L)
  half <- abs(graphics::strwidth(labels, cex = 0.75)) / 2
  at <- pmin(pmax(spikes$position, min(limits) + half), max(limits) - half)
  near <- abs(outer(at, at, "-")) < outer(half, half, "+") &
    abs(outer(spikes$effect, spikes$effect, "-")) < 4 * abs(graphics::strheight("M", cex = 0.75))
  for (k in which(rowSums(near & lower.tri(near)) == 0)) {
    side <- if (spikes$effect[k] > 0) 3L else 1L
    graphics::text(at[k], spikes$effect[k], labels[k], pos = side, offset = 0.35, cex = 0.7)
  }
}

# Cells outside the mask stay white, and those that are not selected are grey.
draw_image <- function(profile, shape, key, note, ...) {
  previous <- graphics::par(mar = pmax(graphics::par("mar"), c(0, 0, 0, 6)))
  on.exit(graphics::par(previous))
  # Of a factor's columns, which share a cell, the largest is drawn last.
  profile <- profile[order(abs(profile$effect), na.last = FALSE), ]
  inches <- graphics::par("pin")
  at <- tile_slices(shape, profile$position, inches[1L] / inches[2L])
  index <- grid_index(shape, profile$position)
  flat <- sum(shape$dim > 1L) == 2L
  settings <- with_graphical(list(
    xlim = range(at[, 2L]) + c(-0.5, 0.5), ylim = rev(range(at[, 1L])) + c(0.5, -0.5), asp = 1,
    xlab = if (flat) "Column" else "", ylab = if (flat) "Row" else "", axes = FALSE,
    col = inks[c("vermilion", "blue")]
  ), ...)
  do.call(graphics::plot, c(list(NA, NA), settings), quote = TRUE)
  largest <- max(abs(profile$effect), 0, na.rm = TRUE)
  shade <- function(effect) shade_effects(effect / largest, key$signed, settings$col)
  fill <- shade(profile$effect)
  left <- at[, 2L] - 0.5
  graphics::rect(left, at[, 1L] - 0.5, left + 1, at[, 1L] + 0.5, col = fill, border = fill)
  if (flat) {
    for (side in 1:2) {
      ends <- range(at[, 3L - side])
      ticks <- unique(pmin(pmax(round(pretty(ends)), ends[1L]), ends[2L]))
      graphics::axis(side, ticks, pos = settings[[c("ylim", "xlim")[side]]][1L], las = 1L)
    }
  } else {
    first <- !duplicated(index[, 3L])
    corners <- (at - index[, 1:2])[first, , drop = FALSE] + 0.5
    names <- paste("Slice", index[first, 3L])
    cex <- min(0.7, shape$dim[2L] / max(graphics::strwidth(names)))
    graphics::text(corners[, 2:1, drop = FALSE], names, adj = c(0, -0.4), cex = cex, xpd = NA)
  }
  draw_note(note, line = if (flat) 0.4 else 0.7)
  if (largest > 0) draw_scale(c(-largest * key$signed, largest), shade, key$title)
}

# Even the least effect has some colour, so that it differs from none.
shade_effects <- function(shares, signed, col) {
  fill <- rep("grey92", length(shares))
  on <- which(shares != 0)
  full <- t(grDevices::col2rgb(sign_colours(shares[on], signed, col))) / 255
  fill[on] <- grDevices::rgb(1 - (1 - full) * (0.2 + 0.8 * pmin(abs(shares[on]), 1)))
  fill
}

draw_scale <- function(limits, shade, title) {
  height <- function(values) {
    graphics::grconvertY(0.2 + 0.6 * (values - limits[1L]) / diff(limits), "npc")
  }
  edge <- graphics::grconvertX(1, "npc", "inches")
  x <- graphics::grconvertX(edge + c(0.3, 1.1) * graphics::par("csi"), "inches")
  steps <- seq(limits[1L], limits[2L], length.out = 65L)
  fill <- shade(steps[-1L] - diff(steps) / 2)
  graphics::rect(
    x[1L], height(steps[-65L]), x[2L], height(steps[-1L]),
    col = fill, border = fill, xpd = NA
  )
  ticks <- pretty(limits)
  ticks <- ticks[ticks >= limits[1L] & ticks <= limits[2L]]
  graphics::text(x[2L], height(ticks), format(ticks, trim = TRUE), pos = 4L, cex = 0.75, xpd = NA)
  draw_note(title, 4L, line = 4.3, adj = 0.5)
}
