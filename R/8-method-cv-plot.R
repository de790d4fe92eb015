#' Plot a cross-validation
#'
#' Draws the cross-validated score along `lambda`, one curve for each `alpha` or `xi`. The chosen
#' curve is bold, with a band of one standard error. Dashed lines mark `lambda.1se` and
#' `lambda.min`, and the top axis counts the predictors in the chosen model. With `tune = "alpha"`
#' there is one curve, along `alpha` or `xi`. A relaxed fit is drawn at its best `gamma`.
#'
#' The plot of the coefficients marks both choices too. It ends a little past `lambda.min`, so that
#' the overfitted tail does not set the scale.
#'
#' @param x A result of [cv.sglig()].
#' @param type String: `"cv"` for the scores, or what [plot.sglig()] draws for the final fit.
#' @param s The point to mark, or the model to draw, as in [predict.cv.sglig()].
#'   Among the paths, the default marks both choices.
#' @param ... Graphical parameters such as `main` and `ylim`, or arguments of [plot.sglig()].
#' @param until Number: where the paths end, as in [plot.sglig()]. `NULL` draws them whole, and
#'   `"auto"` ends them a little past `lambda.min` and `s`.
#' @inheritParams predict.cv.sglig
#' @inheritParams plot.sglig
#' @inherit plot.sglig return
#' @examples
#' set.seed(1)
#' cv <- cv.sglig(mtcars[-1], mtcars$mpg, nfolds = 5, nlambda = 30)
#' plot(cv)
#' plot(cv, type = "graph", s = "lambda.min")
#' @export
plot.cv.sglig <- function(x,
                          type = c("cv", "coefficients", "graph", "effects", "groups", "profile"),
                          s = c("lambda.1se", "lambda.min"), ..., gamma = NULL, until = "auto",
                          sign.lambda = -1, return.data = FALSE) {
  both <- identical(s, c("lambda.1se", "lambda.min"))
  s <- chosen_lambda(x, s)
  gamma <- chosen_gamma(x, gamma)
  type <- check_plot_type(type, c("cv", "coefficients", "graph"))
  data <- x$grid
  if (type == "cv") {
    draw_scores(x, is_mirrored(sign.lambda) && x$tune == "both", ...)
  } else {
    if (type == "coefficients") {
      if (identical(until, "auto")) until <- if (!"xlim" %in% ...names()) min(x$lambda.min, s) / 1.5
      if (both) s <- unlist(x[c("lambda.min", "lambda.1se")])
    }
    data <- plot.sglig(
      x$sglig.fit,
      type = type, s = s, ..., gamma = gamma, until = until, sign.lambda = sign.lambda,
      return.data = TRUE
    )
  }
  plot_result(x, data, type, return.data)
}

draw_scores <- function(cv, .mirrored, ...) {
  grid <- cv$grid
  if (!is.null(grid$gamma)) grid <- grid[grid$gamma == cv$gamma.min, ]
  mix <- tuned_name(cv)
  best_mix <- cv[[paste0(mix, ".min")]]
  along <- if (cv$tune == "alpha") mix else "lambda"
  grid$at <- grid[[along]]
  curves <- if (along == "lambda") unname(split(grid, grid[[mix]])) else list(grid)
  mixes <- sort(unique(grid[[mix]]))
  chosen <- if (along == "lambda") match(best_mix, mixes) else 1L
  lead <- curves[[chosen]]
  marks <- if (along == "lambda") c(cv$lambda.min, cv$lambda.1se) else best_mix

  logarithmic <- min(grid$at) > 0 && max(grid$at) > 10 * min(grid$at)
  settings <- with_graphical(list(
    xlim = sort(range(grid$at), decreasing = !any(along == "alpha", .mirrored)),
    ylim = score_limits(grid, lead, cv$name), xlab = as.expression(as.name(along)),
    ylab = unname(cv$name), log = if (logarithmic) "x" else "",
    col = grDevices::hcl.colors(length(curves) + 1L, "viridis")[seq_along(curves)]
  ), ...)
  colours <- rep_len(settings$col, length(curves))
  frame <- c(list(range(grid$at), settings$ylim, type = "n", xaxt = "n"), settings)
  do.call(graphics::plot, frame[!names(frame) %in% c("main", "col")], quote = TRUE)
  draw_score_axes(lead, settings$main)

  band <- lead[is.finite(lead$cvsd), ]
  graphics::polygon(
    c(band$at, rev(band$at)), c(band$cvm - band$cvsd, rev(band$cvm + band$cvsd)),
    col = "grey90", border = if (nrow(band) == 1L) "grey60" else NA
  )
  graphics::abline(v = marks, lty = 2L, col = "grey40")
  widths <- ifelse(seq_along(curves) == chosen, 3, 1.2)
  for (k in order(widths)) {
    style <- if (nrow(curves[[k]]) > 1L) "l" else "p"
    graphics::lines(curves[[k]]$at, curves[[k]]$cvm, style, col = colours[k], lwd = widths[k])
  }
  marked <- match(marks, lead$at)
  graphics::points(marks, lead$cvm[marked], pch = 21L, col = colours[chosen], bg = "white", lwd = 2)
  graphics::box()
  if (along == "lambda") label_choices(marks, c("min", "1se"), .mirrored)
  if (length(curves) > 1L) {
    shown <- sort(union(chosen, round(seq(1L, length(curves), length.out = 6L))))
    graphics::legend(
      emptiest_corner(grid$at, grid$cvm), legend = signif(mixes[shown], 3L), col = colours[shown],
      lwd = widths[shown], title = as.expression(as.name(mix)), bty = "n", cex = 0.85, inset = 0.02
    )
  }
}

draw_score_axes <- function(lead, main) {
  ticks <- graphics::axTicks(1L)
  decades <- ticks[abs(log10(abs(ticks)) %% 1) %in% 0]
  if (graphics::par("xlog") && length(decades) >= 3L) ticks <- decades
  counted <- lead[unique(round(seq(1L, nrow(lead), length.out = 10L))), ]
  draw_axes(ticks, counted$at, counted$nzero, main)
}

# Choose a vertical range that an overfitted tail cannot flatten.
score_limits <- function(grid, lead, measure) {
  heights <- c(grid$cvm, lead$cvm - lead$cvsd, lead$cvm + lead$cvsd)
  heights <- heights[is.finite(heights)]
  if (length(heights) == 0L) {
    abort("Every cross-validated score is infinite, so there is no curve to draw.")
  }
  limits <- range(heights)
  if (!is_concordance(measure) && length(unique(lead$lambda)) > 1L) {
    start <- lead$cvm[1L] + lead$cvsd[1L]
    limits[2L] <- min(limits[2L], start + (start - limits[1L]))
  }
  limits
}

emptiest_corner <- function(x, y) {
  across <- graphics::grconvertX(x, to = "npc")
  up <- graphics::grconvertY(y, to = "npc")
  high <- up > 0.6 & up < 1
  low <- up < 0.4
  covered <- cbind(
    topright = high & across > 0.8, bottomleft = low & across < 0.2,
    bottomright = low & across > 0.8, topleft = high & across < 0.2,
    top = high & abs(across - 0.5) < 0.1, bottom = low & abs(across - 0.5) < 0.1
  )
  names(which.min(colSums(covered, na.rm = TRUE)))
}
