# Colours that colour-blind readers can tell apart, with a symbol each for print.
model_colours <- c(
  srig = "#0072B2", sglig = "#D55E00", dsrig = "#009E73", lasso = "grey40", ensemble = "#CC79A7"
)

model_symbols <- c(srig = 15L, sglig = 19L, dsrig = 17L, lasso = 1L, ensemble = 8L)

#' Show a simulation study
#'
#' `print()` shows the table, with standard errors in brackets, and `summary()` gives it as a data
#' frame. `plot()` draws one of its figures with a bar of one standard error either side, in a panel
#' for each training size.
#'
#' @param x,object A result of [simulation_study()].
#' @param figure String: the column of the summary to draw.
#' @param digits Whole number: the decimals of `l2` and `rmse`.
#' @param ... For `plot()`, passed to [graphics::plot()]. Otherwise empty.
#' @return `summary()` and `tidy()` return a data frame. The others return `x`, invisibly.
#' @examples
#' set.seed(1)
#' study <- simulation_study(2, p = c(20, 40), n = 30, graphs = 2, datasets = 2)
#' summary(study)[c("p", "model", "l2", "l2.se")]
#' plot(study, figure = "l2")
#' @export
plot.sglig_simulation_study <- function(x, figure = c("rmse", "l2", "nonzero", "seconds"), ...) {
  check_format(x)
  titles <- c(
    rmse = "Root MSE", l2 = "Distance from the true coefficients",
    nonzero = "Non-zero coefficients", seconds = "Processor seconds"
  )
  figure <- check_choice(figure, "figure", names(titles))
  table <- x$summary
  table$mean <- table[[figure]]
  table$se <- table[[paste0(figure, ".se")]]
  table$cell <- trimws(paste0(
    if (any(table$type != table$type[1L]) || all(table$p == table$p[1L])) table$type,
    if (any(table$p != table$p[1L])) paste("\np =", table$p)
  ))
  limits <- range(table$mean, table$mean - table$se, table$mean + table$se, na.rm = TRUE)
  sizes <- unique(table$n)
  previous <- graphics::par(mfrow = c(1L, length(sizes)), mar = c(4.5, 4.2, 3.8, 0.8), cex = 0.85)
  on.exit(graphics::par(previous))
  for (n in sizes) {
    labels <- list(ylim = limits, ylab = titles[[figure]], main = paste(n, n, x$ntest, sep = "/"))
    draw_cells(table[table$n == n, ], with_graphical(labels, ...))
  }
  invisible(x)
}

draw_cells <- function(table, parameters) {
  cells <- unique(table$cell)
  models <- unique(table$model)
  at <- match(table$cell, cells) + 0.16 * (match(table$model, models) - mean(seq_along(models)))
  defaults <- list(
    x = at, y = table$mean, xlim = c(0.6, length(cells) + 0.4), xaxt = "n", xlab = "", las = 1L,
    bty = "l", font.main = 1L, col = model_colours[table$model], pch = model_symbols[table$model],
    panel.first = quote(graphics::grid(NA, NULL, col = "grey92", lty = 1L))
  )
  parameters <- utils::modifyList(defaults, parameters)
  do.call(graphics::plot, parameters)
  graphics::segments(at, table$mean - table$se, y1 = table$mean + table$se, col = parameters$col)
  graphics::axis(1L, seq_along(cells), labels = FALSE, tcl = -0.3)
  below <- graphics::grconvertY(graphics::grconvertY(0, "npc", "inches") - 0.1, "inches")
  graphics::text(seq_along(cells), below, cells, srt = 35, adj = c(1, 1), xpd = NA, cex = 0.9)
  first <- match(models, table$model)
  graphics::legend(
    mean(graphics::par("usr")[1:2]), graphics::par("usr")[4L], model_labels(models),
    col = rep_len(parameters$col, nrow(table))[first],
    pch = rep_len(parameters$pch, nrow(table))[first],
    horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0.15, xpd = NA, cex = 0.8, x.intersp = 0.6
  )
}

#' @rdname plot.sglig_simulation_study
#' @export
summary.sglig_simulation_study <- function(object, ...) {
  check_method(object, ...)
  object$summary
}

#' @rdname plot.sglig_simulation_study
#' @export
print.sglig_simulation_study <- function(x, digits = 2, ...) {
  check_format(x)
  digits <- check_digits(digits)
  table <- x$summary
  with_se <- function(figure) {
    sprintf("%.*f (%.*f)", digits, table[[figure]], digits, table[[paste0(figure, ".se")]])
  }
  writeLines(c(
    paste0(
      "Simulation study of ", count_of(max(x$runs$graph), "graph"), " by ",
      count_of(max(x$runs$dataset), "data set"), " a cell, with ", describe_settings(x)
    ),
    paste("n rows train, n validate and", x$ntest, "test. Standard errors are in brackets."),
    ""
  ))
  print_study_table(
    data.frame(
      table[c("type", "p", "n", "model")], true.edges = round(table$true.edges),
      edges = round(table$edges), l2 = with_se("l2"), rmse = with_se("rmse"),
      seconds = round(table$seconds, 3L)
    ),
    digits = 7L
  )
  writeLines(as.character(describe_unconverged(x$runs$converged)))
  invisible(x)
}
