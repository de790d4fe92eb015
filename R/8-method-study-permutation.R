#' Show a permutation study
#'
#' `print()` shows the paper's two tables: the summary, and the variables that were selected in most
#' splits. `summary()` gives the first as a data frame. `plot()` draws its two figures.
#'
#' @param x,object A result of [permutation_study()].
#' @param type `"differences"` draws, for each split, each model's test error less that of the
#'   `reference`; a point above zero favours the reference. `"graph"` draws the consensus graph, and
#'   marks the variables that the `reference` selected in at least `x$min.count` splits.
#' @param reference String: one of the study's models. `NULL` means SGLIG if it is among them, and
#'   otherwise the first.
#' @param digits Whole number: the significant digits to print.
#' @param ... For `plot()`, passed to [graphics::plot()] or [plot.sglig_graph()]. Otherwise empty.
#' @return `summary()` and `tidy()` return a data frame. The others return `x`, invisibly.
#' @examples
#' set.seed(1)
#' study <- permutation_study(mtcars[-1], mtcars$mpg, nfolds = 4, models = c("srig", "sglig"))
#' summary(study)
#' plot(study)
#' plot(study, type = "graph")
#' @export
plot.sglig_permutation_study <- function(x, type = c("differences", "graph"), reference = NULL,
                                         ...) {
  check_format(x)
  models <- x$summary$model
  if (is.null(reference)) reference <- c(intersect("sglig", models), models)[1L]
  reference <- check_choice(reference, "reference", models)
  if (check_choice(type, "type", c("differences", "graph")) == "graph") {
    graphics::plot(x$consensus, selected = unname(x$counts[, reference] >= x$min.count), ...)
    return(invisible(x))
  }
  if (length(models) == 1L) {
    abort("The study has one model, so there are no differences to draw. Add `lasso = TRUE`.")
  }
  errors <- split(x$splits$mse, x$splits$model)
  differences <- lapply(errors[setdiff(models, reference)], `-`, errors[[reference]])
  limits <- range(0, differences)
  previous <- graphics::par(
    mfrow = c(1L, length(differences)), cex = 0.85, mar = c(3.5, 3, 3.2, 0.6),
    oma = c(0, 1.5, 0, 0), mgp = c(2.2, 0.7, 0)
  )
  on.exit(graphics::par(previous))
  for (model in names(differences)) {
    draw_differences(differences[[model]], model_labels(c(model, reference)), limits, ...)
  }
  if (!"ylab" %in% ...names()) {
    graphics::mtext("Difference in test MSE", side = 2L, line = 0.2, outer = TRUE, cex = 0.85)
  }
  invisible(x)
}

draw_differences <- function(differences, labels, limits, ...) {
  # Models that choose the same fit differ by the solver's tolerance, which is no win for either.
  side <- sign(round(differences, 4L))
  defaults <- list(
    x = seq_along(differences), y = differences, ylim = limits, xlab = "Split",
    ylab = "", main = paste(labels, collapse = " - "), font.main = 1L,
    pch = 19L, cex = 0.7, col = c("#0072B2", "grey60", "#D55E00")[side + 2L], las = 1L, bty = "l",
    panel.first = quote(graphics::abline(h = 0, col = "grey40"))
  )
  do.call(graphics::plot, with_graphical(defaults, ...))
  graphics::mtext(
    paste0(labels[2L], " wins ", sum(side > 0), ", loses ", sum(side < 0)),
    line = 0.2, cex = 0.7, col = "grey30"
  )
}

#' @rdname plot.sglig_permutation_study
#' @export
summary.sglig_permutation_study <- function(object, ...) {
  check_method(object, ...)
  object$summary
}

#' @rdname plot.sglig_permutation_study
#' @export
print.sglig_permutation_study <- function(x, digits = 3, ...) {
  check_format(x)
  count <- nrow(x$splits) / nrow(x$summary)
  writeLines(c(
    paste0(
      "Permutation study of ", count_of(length(x$foldid), "row"), " and ",
      count_of(nrow(x$counts), "predictor"), ": ", count, " splits, ", describe_settings(x)
    ),
    "mse is the test error of the standardised response.", ""
  ))
  print_study_table(x$summary[c("model", "edges", "nonzero", "mse", "mse.se", "seconds")], digits)
  often <- paste("in over", x$min.count - 1L, "of", count, "splits")
  if (nrow(x$selected) == 0L) {
    writeLines(c("", paste0("No variable was selected ", often, ".")))
  } else {
    writeLines(c("", paste0("Variables selected ", often, ", with their counts:")))
    shown <- ifelse(x$selected >= x$min.count, x$selected, "-")
    dimnames(shown) <- list(valid_text(rownames(shown)), model_labels(colnames(shown)))
    print(noquote(shown, right = TRUE))
  }
  writeLines(c(
    "", paste0("The consensus graph has ", count_of(count_edges(x$consensus), "edge"), "."),
    describe_unconverged(x$splits$converged)
  ))
  invisible(x)
}
