#' Plot an ensemble
#'
#' Draws the members' held-out scores with one standard error either side, and the largest effects,
#' darker where more of the sparse fits select the predictor.
#'
#' @param x A result of [ensemble_sglig()].
#' @param rows Whole number, or `Inf`: the most predictors or groups to show.
#' @param type String: draw `"both"` panels, or only the `"members"` or the `"predictors"`;
#'   or one of [sglig-plots].
#' @param ... Graphical parameters such as `main`, or the arguments in [sglig-plots].
#' @inheritParams plot.sglig
#' @inherit plot.sglig return
#' @examples
#' set.seed(1)
#' plot(ensemble_sglig(mtcars[-1], mtcars$mpg))
#' @export
plot.sglig_ensemble <- function(x, type = c(
                                  "both", "members", "predictors", "graph", "effects", "groups",
                                  "profile"
                                ), rows = 15, ..., return.data = FALSE) {
  type <- check_plot_type(type, c("both", "members", "predictors"))
  if (type %in% model_plots) {
    data <- plot_model(x, type, ..., rows = rows)
    return(plot_result(x, data, type, return.data))
  }
  data <- unclass(summary.sglig_ensemble(x))[c("members", "predictors")]
  top <- utils::head(data$predictors, check_rows(rows))
  forced <- top$term %in% predictor_names(x)[x$settings$penalty_factor == 0]
  if (type == "both" && nrow(top) > 0L) {
    previous <- graphics::par(c("mfrow", "cex", "mex"))
    graphics::par(mfrow = c(1L, 2L))
    on.exit(graphics::par(previous))
  }
  members <- x$members
  if (type != "predictors") {
    draw_rows(
      members$cvm, sprintf("%s  %2.0f%%", members$model, 100 * members$weight),
      from = members$cvm - members$cvsd, to = members$cvm + members$cvsd,
      marked = uses_graph(members$model), line = x$cvm, title = paste("Held-out", x$name),
      note = "Members and weights; dashed: the ensemble", ...
    )
  }
  if (type == "predictors" && nrow(top) == 0L) {
    abort("No member selects any predictor, so there is none to draw.")
  }
  if (type != "members" && nrow(top) > 0L) {
    draw_rows(
      top$effect, paste0(top$term, ifelse(forced, " (forced)", "")),
      from = 0, to = top$effect, colours = grDevices::grey(0.8 * (1 - top$frequency)), line = 0,
      title = "Standardised coefficient", note = "Largest effects; darker: selected more often", ...
    )
  }
  plot_result(x, data, type, return.data)
}
