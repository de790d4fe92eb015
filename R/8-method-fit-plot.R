#' Plot a fit
#'
#' Draws the path of each coefficient, or the graph with the selected predictors marked.
#'
#' Along the top of a path plot is the number of predictors in the model. The axis of lambda is
#' logarithmic, unless the path holds 0, and runs from the null model on the left.
#'
#' @param x A fit from [sglig()].
#' @param xvar String: the horizontal axis. `"lambda"` is the parameter that varies along the path,
#'   which may be alpha or xi. `"norm"` is the sum of the absolute coefficients, and `"dev"` the
#'   share of the null deviance explained.
#' @param label Logical, or a whole number: colour and name the paths that end furthest from zero?
#'   `TRUE` names ten.
#' @param type String: `"coefficients"` or `"graph"`.
#' @param s One number on the path, as in [coef.sglig()]. It is marked by a line among the paths.
#'   For the graph it says which predictors are selected; `NULL` takes the last point.
#' @param standardize Logical: draw each coefficient times its predictor's standard deviation, so
#'   that predictors in different units can be compared? `NULL` does as the fit did. `FALSE` draws
#'   the values that [coef.sglig()] gives.
#' @param ... Graphical parameters such as `main` and `ylim`, or arguments for the graph's `plot()`.
#' @param type.coef String, for several responses or classes. `"2norm"` draws the length of each
#'   predictor's coefficients over them, and `"coef"` draws one plot for each.
#' @param gamma Number from 0 to 1: how far to relax the fit, as in [coef.sglig()].
#' @param until Number: end the paths at the first lambda that is this small, so that an overfitted
#'   tail does not set the scale. `NULL` draws them whole.
#' @param sign.lambda -1 puts the null model on the left of the axis of lambda, and 1 on the right.
#' @return `x`, invisibly.
#' @examples
#' fit <- sglig(mtcars[-1], mtcars$mpg)
#' plot(fit, s = 0.5)
#' plot(fit, type = "graph", s = 0.5)
#' @export
plot.sglig <- function(x, xvar = c("lambda", "norm", "dev"), label = TRUE,
                       type = c("coefficients", "graph"), s = NULL, standardize = NULL, ...,
                       type.coef = c("2norm", "coef"), gamma = NULL, until = NULL,
                       sign.lambda = -1) {
  check_format(x)
  if (check_choice(type, "type", c("coefficients", "graph")) == "graph") {
    if (is.null(x$graph)) {
      abort("The fit has `groups` and no graph to draw. summary() names the selected groups.")
    }
    points <- locate_points(x, s %||% last_point(x), gamma = gamma)
    check_one_point(points, "The plot of the graph")
    graphics::plot(x$graph, selected = nonzero_at(points)[[1L]], ...)
    return(invisible(x))
  }
  if (identical(xvar, x$along)) xvar <- "lambda"
  standardize <- standardize %||% x$settings$standardize
  points <- locate_points(x, points_until(x, until), gamma = gamma)
  beta <- beta_at(points)
  if (check_flag(standardize, "standardize")) beta <- beta * rep(x$sd, response_count(x))
  axis <- path_axis(points, beta, check_choice(xvar, "xvar", c("lambda", "norm", "dev")))
  axis$mirrored <- is_mirrored(sign.lambda) && identical(axis$title, quote(lambda))
  labelled <- check_count(if (is.logical(label)) 10L * label else label, "label", min = 0L)
  marks <- if (!is.null(s)) values_at(locate_points(x, s), axis$values)
  panels <- path_panels(x, beta, check_choice(type.coef, "type.coef", c("2norm", "coef")))
  title <- if (standardize) "Standardised coefficient" else "Coefficient"
  for (i in seq_along(panels)) {
    axis$ylab <- paste0(title, names(panels)[i])
    draw_paths(panels[[i]], axis, labelled, ...)
    graphics::abline(v = marks, lty = 2L, col = "grey30")
    if (!is.null(names(s))) label_choices(marks, sub("^lambda[.]", "", names(s)), axis$mirrored)
  }
  invisible(x)
}

path_panels <- function(fit, beta, type) {
  count <- response_count(fit)
  if (count > 1L && type == "2norm") {
    return(list(`s (2-norm)` = coefficient_lengths(beta, count)))
  }
  suffixes <- if (count == 1L) "" else paste(" for", printable(fit$responses))
  stats::setNames(unstack_rows(beta, count), suffixes)
}

points_until <- function(fit, until) {
  if (!is.null(until) && fit$along == "lambda") {
    utils::head(fit$lambda, sum(fit$lambda > check_number(until, "until", min = 0)) + 1L)
  }
}

path_axis <- function(points, beta, xvar) {
  fit <- points$fit
  values <- switch(xvar,
    lambda = values_at(points, rep_len(fit[[fit$along]], length(fit$lambda))),
    norm = unname(Matrix::colSums(abs(beta))),
    dev = relaxed_at(points, "dev.ratio")
  )
  titles <- list(norm = "Sum of absolute coefficients", dev = "Share of deviance explained")
  falling <- xvar == "lambda" && fit$along != "alpha"
  list(
    values = values, title = if (xvar == "lambda") as.name(fit$along) else titles[[xvar]],
    log = xvar == "lambda" && min(values) > 0 && max(values) > 10 * min(values),
    limits = if (falling) rev(range(values)) else range(values)
  )
}

draw_paths <- function(beta, axis, labelled, ...) {
  left_to_right <- order(axis$values, decreasing = diff(axis$limits) < 0)
  at <- axis$values[left_to_right]
  paths <- as.matrix(beta[sort(unique(beta@i)) + 1L, left_to_right, drop = FALSE])
  # The largest come last, so that they are drawn on top.
  paths <- paths[order(abs(paths[, length(at)])), , drop = FALSE]
  named <- utils::tail(which(paths[, length(at)] != 0), labelled)
  colours <- rep("grey75", nrow(paths))
  coloured <- if (labelled > 0L) named else seq_len(nrow(paths))
  colours[coloured] <- rep_len(grDevices::palette.colors(palette = "Dark 2")[-8L], length(coloured))
  labels <- strtrim(printable(as.character(rownames(paths)[named])), 24L)
  settings <- with_graphical(list(
    xlim = axis$limits, ylim = range(0, paths), xlab = as.expression(axis$title),
    ylab = axis$ylab, log = if (axis$log) "x" else "", las = 1L, col = colours, lty = 1L,
    lwd = ifelse(seq_along(colours) %in% named, 2, 1), pch = 16L
  ), ...)
  # Names go inside the frame, so that the margins stay the user's and lines can be added.
  mirrored <- axis$mirrored && !"xlim" %in% ...names()
  if (length(named) > 0L && !"xlim" %in% ...names()) {
    settings$xlim <- widen_for_labels(settings$xlim, labels, nzchar(settings$log))
  }
  if (mirrored) settings$xlim <- rev(settings$xlim)
  frame <- settings[setdiff(names(settings), c("main", "col", "lty", "lwd", "pch"))]
  do.call(graphics::plot, c(list(range(at), c(0, 0), type = "n", xaxt = "n"), frame), quote = TRUE)
  draw_path_axes(at, diff(beta@p)[left_to_right], settings$main)
  if (nrow(paths) > 0L) {
    style <- c(settings[c("col", "lty", "lwd", "pch")], type = if (length(at) > 1L) "l" else "p")
    do.call(graphics::matlines, c(list(at, t(paths)), style))
  }
  if (length(named) > 0L) {
    colours <- rep_len(settings$col, nrow(paths))[named]
    draw_end_labels(at[length(at)], paths[named, length(at)], labels, colours, mirrored)
  }
}

widen_for_labels <- function(limits, labels, log) {
  inches <- max(graphics::strwidth(labels, "inches", cex = 0.8)) + 0.15
  share <- min(inches / graphics::par("pin")[1L], 0.4)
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

draw_end_labels <- function(at, ends, labels, colours, mirrored) {
  rising <- order(ends)
  steps <- 1.5 * graphics::strheight("M", cex = 0.8) * seq_along(ends)
  # The closest heights that are a step apart solve an isotonic regression.
  heights <- stats::isoreg(ends[rising] - steps)$yf
  room <- graphics::par("usr")[3:4] - range(steps) + c(0.6, -0.6) * steps[1L]
  heights <- pmin(pmax(heights, room[1L]), room[2L])
  edge <- graphics::grconvertX(at, to = "inches") + if (mirrored) -0.12 else 0.12
  edge <- graphics::grconvertX(edge, from = "inches")
  graphics::segments(at, ends[rising], edge, heights + steps, col = colours[rising], lwd = 0.5)
  graphics::text(
    edge, heights + steps, labels[rising],
    col = colours[rising], cex = 0.8, pos = if (mirrored) 2L else 4L, offset = 0.15
  )
}
