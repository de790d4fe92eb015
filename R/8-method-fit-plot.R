#' Plot a fit
#'
#' Draws the path of each coefficient, or one of the figures in [sglig-plots].
#'
#' Along the top of a path plot is the number of predictors in the model. The axis of lambda is
#' logarithmic, unless the path holds 0, and runs from the null model on the left. The paths of
#' predictors that were forced in are dashed.
#'
#' @param x A fit from [sglig()].
#' @param xvar String: the horizontal axis. `"lambda"` is the parameter that varies along the path,
#'   which may be alpha or xi. `"norm"` is the sum of the absolute coefficients, and `"dev"` the
#'   share of the null deviance explained.
#' @param label Logical, or a whole number: colour and name the paths that are furthest from zero
#'   at `s`, and then at their end? `TRUE` names ten.
#' @param type String: `"coefficients"` for the paths, or one of [sglig-plots].
#' @param s One number on the path, as in [coef.sglig()]. It is marked by a line among the paths.
#'   For the other types it says which model to draw; `NULL` takes the last point.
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
#' @param rows Whole number, or `Inf`: the most effects or groups to show.
#' @param return.data Logical: return the plot's data where the type would return `x`?
#' @return Invisibly, the plot's data for `"effects"`, `"groups"` and `"profile"`, and otherwise
#'   `x`. See [sglig-plots].
#' @examples
#' fit <- sglig(mtcars[-1], mtcars$mpg)
#' plot(fit, s = 0.5)
#' plot(fit, type = "graph", s = 0.5)
#' @export
plot.sglig <- function(x, xvar = c("lambda", "norm", "dev"), label = TRUE,
                       type = c("coefficients", "graph", "effects", "groups", "profile"),
                       s = NULL, standardize = NULL, ..., type.coef = c("2norm", "coef"),
                       gamma = NULL, until = NULL, sign.lambda = -1, rows = 15,
                       return.data = FALSE) {
  check_format(x)
  type <- check_plot_type(type, c("coefficients", "graph"))
  if (type %in% model_plots) {
    data <- plot_model(x, type, ..., s = s, gamma = gamma, rows = rows, type.coef = type.coef)
    return(plot_result(x, data, type, return.data))
  }
  if (identical(xvar, x$along)) xvar <- "lambda"
  standardize <- standardize %||% x$settings$standardize
  points <- locate_points(x, points_until(x, until), gamma = gamma)
  beta <- beta_at(points)
  if (check_flag(standardize, "standardize")) beta <- beta * rep(x$sd, response_count(x))
  axis <- path_axis(points, beta, check_choice(xvar, "xvar", c("lambda", "norm", "dev")))
  axis$mirrored <- is_mirrored(sign.lambda) && identical(axis$title, quote(lambda))
  labelled <- check_count(if (is.logical(label)) 10L * label else label, "label", min = 0L)
  axis$marks <- marks <- if (!is.null(s)) values_at(locate_points(x, s), axis$values)
  panels <- path_panels(x, beta, check_choice(type.coef, "type.coef", c("2norm", "coef")))
  title <- if (standardize) "Standardised coefficient" else "Coefficient"
  forced <- which(x$settings$penalty_factor == 0)
  data <- Map(function(panel, suffix) {
    axis$ylab <- paste0(title, suffix)
    paths <- draw_paths(panel, axis, forced, labelled, ...)
    graphics::abline(v = marks, lty = 2L, col = "grey30")
    if (!is.null(names(s))) label_choices(marks, sub("^lambda[.]", "", names(s)), axis$mirrored)
    paths
  }, panels, names(panels))
  data <- if (length(data) == 1L) data[[1L]] else stats::setNames(data, x$responses)
  plot_result(x, data, type, return.data)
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
