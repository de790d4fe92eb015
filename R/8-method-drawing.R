# The parts that plots share.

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
  graphics::mtext("Predictors in the model", 3L, line = 1.2, cex = 0.8 * graphics::par("cex"))
  graphics::title(main = main, line = 2.6)
}

# Names dashed lines: the first on its right and the next on its left, unless `mirrored`.
label_choices <- function(marks, labels, mirrored) {
  height <- graphics::grconvertY(0.96, from = "npc")
  sides <- if (mirrored) c(2L, 4L) else c(4L, 2L)
  graphics::text(marks, height, labels, pos = sides, offset = 0.25, cex = 0.8, col = "grey30")
}

# Draws labelled values from the top down, each with a bar and any faint ticks `behind` it.
draw_rows <- function(values, labels, from, to, line, title, note, marked = FALSE,
                      colours = ifelse(marked, "#D95F02", "grey45"), behind = NULL, ...) {
  labels <- strtrim(printable(labels), 28L)
  heights <- rev(seq_along(values))
  room <- max(graphics::strwidth(labels, "inches", cex = 0.8, font = 2L)) + 0.3
  previous <- graphics::par(mai = replace(graphics::par("mai"), 2L, room))
  on.exit(graphics::par(previous))
  settings <- with_graphical(list(
    xlim = range(values, from, to, line, unlist(behind), finite = TRUE),
    ylim = c(0.5, length(values) + 0.5), xlab = title, ylab = "", yaxt = "n", pch = 19L,
    col = colours
  ), ...)
  do.call(graphics::plot, c(list(unname(values), heights), settings), quote = TRUE)
  graphics::abline(v = line, lty = 2L, col = "grey30")
  if (any(lengths(behind) > 0L)) {
    graphics::points(unlist(behind), rep(heights, lengths(behind)) - 0.2, pch = "|", col = "grey55")
  }
  graphics::segments(from, heights, to, heights, col = settings$col)
  size <- 0.8 * graphics::par("cex")
  graphics::mtext(labels, 2L, line = 0.5, at = heights, las = 1L, cex = size, font = 1L + marked)
  graphics::mtext(note, 3L, line = 0.4, cex = size, adj = 1)
}
