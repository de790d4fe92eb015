# The parts that plots share.

# Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too faint.
inks <- c(
  vermilion = "#D55E00", blue = "#0072B2", green = "#009E73", purple = "#CC79A7",
  orange = "#E69F00", sky = "#56B4E9", black = "#000000"
)

# For positive values, for negative ones, and for lengths, which have no sign.
sign_colours <- function(values, signed = TRUE, col = inks[c("vermilion", "blue")]) {
  unname(if (signed) rep_len(col, 2L)[1L + (values < 0)] else rep(inks["green"], length(values)))
}

# Long names lose their middle, since they often differ only at the end.
short_labels <- function(labels, most = 28L) {
  labels <- printable(as.character(labels))
  long <- which(nchar(labels) > most)
  end <- most %/% 3L
  labels[long] <- paste0(
    substr(labels[long], 1L, most - end - 3L), "...",
    substring(labels[long], nchar(labels[long]) - end + 1L)
  )
  labels
}

# Small text in a margin.
draw_note <- function(text, side = 3L, line = 0.4, adj = 1, ...) {
  graphics::mtext(text, side, line = line, adj = adj, cex = 0.8 * graphics::par("cex"), ...)
}

describe_forced <- function(effects) {
  if (any(effects$forced)) paste0("; ", big_number(sum(effects$forced)), " forced in, not drawn")
}

draw_nothing <- function(text, ...) {
  check_graphical(...names())
  graphics::plot.new()
  graphics::text(0.5, 0.5, text, xpd = NA)
  graphics::title(main = list(...)[["main"]])
}

with_graphical <- function(defaults, ...) {
  check_graphical(...names())
  utils::modifyList(defaults, list(...))
}

# Refuses what R would only warn of, again and again, while it draws.
check_graphical <- function(given, functions = list(graphics::plot.default, graphics::axis)) {
  given <- given[!given %in% c("", NA)]
  if (length(given) > 0L) {
    known <- unlist(lapply(c(functions, graphics::title), function(fun) names(formals(fun))))
    known <- union(known, names(graphics::par()))
    refuse_arguments(given[is.na(pmatch(given, known))], known)
  }
}

# Does glmnet's `sign.lambda` put the null model on the right?
is_mirrored <- function(sign.lambda) {
  if (!is.numeric(sign.lambda) || !isTRUE(abs(sign.lambda) == 1)) {
    abort("`sign.lambda` must be -1 or 1, not ", describe(sign.lambda), ".")
  }
  sign.lambda == 1
}

# The axis below with its `ticks`, the `sizes` of the model `at` some places above, and the title.
draw_axes <- function(ticks, at, sizes, main) {
  graphics::axis(1L, ticks, trimws(formatC(ticks, digits = 3L, format = "g")))
  graphics::axis(3L, at, sizes, tick = FALSE, line = -0.8, cex.axis = 0.8)
  draw_note("Predictors in the model", line = 1.2, adj = 0.5)
  graphics::title(main = main, line = 2.6)
}

# Names dashed lines: the first on its right and the next on its left, unless `mirrored`. A name
# with no room on its side goes to the other, a line lower.
label_choices <- function(marks, labels, mirrored) {
  right <- rep_len(c(!mirrored, mirrored), length(marks))
  across <- graphics::grconvertX(marks, to = "npc")
  room <- ifelse(right, 1 - across, across) * graphics::par("pin")[1L]
  moved <- room < graphics::strwidth(labels, "inches", cex = 0.8) + 0.06
  top <- graphics::grconvertY(1, "npc", "inches")
  heights <- graphics::grconvertY(top - (0.7 + 0.9 * moved) * graphics::par("csi"), "inches")
  sides <- ifelse(right != moved, 4L, 2L)
  graphics::text(marks, heights, labels, pos = sides, offset = 0.25, cex = 0.8, col = "grey30")
}

# Draws labelled values from the top down, each with a bar and any faint ticks `behind` it.
draw_rows <- function(values, labels, from, to, line, title, note, marked = FALSE,
                      colours = ifelse(marked, inks[["vermilion"]], "grey45"), behind = NULL, ...) {
  # Labels shrink so that they neither touch each other nor take over half of the figure.
  labels <- short_labels(labels, 40L)
  widest <- max(graphics::strwidth(labels, "inches", cex = 1, font = 1L + any(marked)))
  row_height <- graphics::par("pin")[2L] / length(values) / graphics::par("csi")
  size <- min(0.8, max(1.15 * row_height, 0.3), 0.45 * graphics::par("fin")[1L] / widest)
  heights <- rev(seq_along(values))
  room <- size * widest + 0.3
  # Margins restored in inches would no longer follow the size of the text.
  previous <- graphics::par("mar")
  graphics::par(mai = replace(graphics::par("mai"), 2L, room))
  on.exit(graphics::par(mar = previous))
  settings <- with_graphical(list(
    xlim = range(values, from, to, line, unlist(behind), finite = TRUE),
    ylim = c(0.5, length(values) + 0.5), xlab = title, ylab = "", yaxt = "n", pch = 19L,
    col = colours, cex = min(1, max(1.5 * row_height, 0.3))
  ), ...)
  do.call(graphics::plot, c(list(unname(values), heights), settings), quote = TRUE)
  graphics::abline(v = line, lty = 2L, col = "grey30")
  if (any(lengths(behind) > 0L)) {
    graphics::points(unlist(behind), rep(heights, lengths(behind)) - 0.2, pch = "|", col = "grey55")
  }
  graphics::segments(from, heights, to, heights, col = settings$col)
  named <- seq(1L, length(values), by = ceiling(size / (1.16 * row_height)))
  graphics::mtext(
    labels[named], 2L,
    line = 0.5, at = heights[named], las = 1L, cex = size * graphics::par("cex"),
    font = 1L + rep_len(marked, length(values))[named]
  )
  draw_note(note)
}
