#' Print, summarise, plot or tidy an assessment
#'
#' `print()` gives a verdict on each pair of models, by the family's loss and by the AUC or C. One
#' is better or worse only if the interval of their difference leaves out 0. Otherwise they are
#' within noise of each other, which does not show that they are equally good.
#'
#' | `type` of `plot()` | draws | columns that it returns, after `model` |
#' |---|---|---|
#' | `"measures"` | each score with its interval | those of `x$table` |
#' | `"roc"` | the ROC curves, for two classes | `fpr`, `tpr` |
#' | `"calibration"` | mean outcome by mean prediction | `group`, `predicted`, `observed`, `rows` |
#' | `"survival"` | Kaplan-Meier curves by predicted risk | `group`, `time`, `survival` |
#'
#' Calibration needs one response or two classes. For a Cox model it shows the risk of an event by
#' one of the assessment's `times`. The curves pool all folds and strata.
#'
#' @param x,object A result of [assess_sglig()].
#' @param type String. For `plot()`, see the table. For `tidy()`, `"measures"` or `"differences"`.
#' @param models Strings: the models to draw. `NULL` is all, or the last for `"survival"`.
#' @param measures Strings: the measures to draw. `NULL` is all.
#' @param groups Whole number: the groups of about equal size into which the predictions are cut.
#'   `NULL` is 3 for `"survival"`, and for `"calibration"` from 2 to 10, by the number of rows.
#' @param time Number: the time of a Cox model's calibration. `NULL` is the first of its `times`.
#' @param digits Whole number: the significant digits to show.
#' @param ... For `plot()`, graphical parameters such as `main` and `col`.
#' @return `plot()` gives the data frame that it drew, invisibly. `summary()` gives `x$table`, and
#'   `tidy()` that or `x$differences`. `print()` returns `x`, invisibly.
#' @examples
#' set.seed(1)
#' assessed <- assess_sglig(mpg ~ ., mtcars, nfolds = 3)
#' assessed
#' plot(assessed)
#' plot(assessed, type = "calibration", models = "sglig")
#' tidy(assessed, "differences")
#' @export
plot.sglig_assessment <- function(x, type = c("measures", "roc", "calibration", "survival"),
                                  models = NULL, measures = NULL, groups = NULL, time = NULL, ...) {
  check_format(x)
  type <- check_choice(type, "type", eval(formals(plot.sglig_assessment)$type))
  known <- unique(x$table$model)
  usual <- if (type == "survival") known[length(known)] else known
  models <- check_choices(models %||% usual, "models", known)
  if (!is.null(groups)) groups <- check_count(groups, "groups", max = x$nobs)
  invisible(switch(type,
    measures = draw_measures(x, models, measures, ...),
    roc = draw_roc(x, models, ...),
    calibration = draw_calibration(x, models, groups, time, ...),
    survival = draw_risk_groups(x, models, groups %||% 3L, ...)
  ))
}

draw_measures <- function(assessment, models, measures, ..., main = NULL) {
  table <- assessment$table
  measures <- check_choices(measures %||% table$measure, "measures", unique(table$measure))
  table <- table[table$model %in% models & table$measure %in% measures, ]
  rownames(table) <- NULL
  labels <- measure_labels(table)
  panels <- split(table, factor(labels, unique(labels[is.finite(table$estimate)])))
  if (length(panels) == 0L) abort("None of these scores is finite, so there is nothing to draw.")
  if (length(panels) > 1L) {
    # Setting `mfrow` changes the others, so they are read first.
    previous <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp", "oma"))
    graphics::par(
      mfrow = grDevices::n2mfrow(length(panels)), mar = c(4, 4, 2, 1), mgp = c(2.2, 0.7, 0),
      oma = c(0, 0, 2 * !is.null(main), 0), cex = 0.85
    )
    on.exit(graphics::par(previous))
  }
  for (label in names(panels)) {
    panel <- panels[[label]]
    measure <- panel$measure[1L]
    better <- if (measure %in% c("auc", "C", "r2")) "Right" else "Left"
    draw_rows(
      panel$estimate, panel$model, panel$conf.low, panel$conf.high,
      line = switch(measure, auc = , C = 0.5, slope = 1, r2 = 0), title = label,
      note = if (measure == "slope") "1 is calibrated" else paste(better, "is better"),
      colours = assessed_colours(assessment, panel$model), ...
    )
  }
  graphics::title(main = main, outer = length(panels) > 1L)
  table
}

draw_roc <- function(assessment, models, ...) {
  if (!"auc" %in% assessment$table$measure) refuse_plot(assessment, "ROC curves need two classes")
  outcome <- assessment$outcome
  curves <- by_model(models, function(model) {
    counts <- rowsum(row_weights(outcome) * class_shares(outcome), -assessment$centred[, model])
    rates <- apply(rbind(0, unname(counts)), 2L, function(count) cumsum(count) / sum(count))
    data.frame(fpr = rates[, 1L], tpr = rates[, 2L])
  })
  areas <- assessment$table[assessment$table$measure == "auc", ]
  draw_curves(
    curves$fpr, curves$tpr, curves$model, assessed_colours(assessment, models), "bottomright",
    list(xlab = "False positive rate", ylab = "True positive rate"), ...,
    legend = sprintf("%s (AUC %.2f)", models, areas$estimate[match(models, areas$model)])
  )
  curves
}

draw_calibration <- function(assessment, models, groups, time, ...) {
  if (is.null(assessment$centred)) refuse_plot(assessment, "Calibration needs one linear predictor")
  outcome <- assessment$outcome
  weights <- row_weights(outcome)
  is_survival <- !is.null(outcome$status)
  if (is_survival) time <- calibration_time(assessment, time)
  groups <- groups %||% min(10L, max(2L, round(sqrt(assessment$nobs) / 2.5)))
  points <- by_model(models, function(model) {
    predicted <- if (is_survival) {
      1 - assessment$survival[, match(time, assessment$times), model]
    } else {
      family_of(assessment)$mean(assessment$predictions[, model])
    }
    members <- cut_into_groups(predicted, assessment$centred[, model], weights, groups)
    mean_of <- function(values) {
      vapply(members, function(rows) stats::weighted.mean(values[rows], weights[rows]), 1)
    }
    observed <- if (is_survival) {
      1 - vapply(members, survival_in, 1, outcome, time)
    } else {
      mean_of(outcome$y)
    }
    data.frame(
      group = seq_along(members), predicted = mean_of(predicted), observed, rows = lengths(members)
    )
  })
  what <- if (is_survival) paste("risk by time", signif(time, 6L)) else "mean"
  limits <- range(points$predicted, points$observed, finite = TRUE)
  draw_curves(
    points$predicted, points$observed, points$model, assessed_colours(assessment, models),
    "topleft", list(
      xlab = paste("Predicted", what), ylab = paste("Observed", what), type = "b", xlim = limits,
      ylim = limits
    ), ...
  )
  points
}

calibration_time <- function(assessment, time) {
  if (is.null(assessment$times)) {
    abort("A Cox model is calibrated at a time. Give `times` to assess_sglig().")
  }
  time <- check_number(time %||% assessment$times[1L], "time")
  if (!time %in% assessment$times) {
    abort("`time` must be one of those assessed: ", name_some(assessment$times, last = "or"), ".")
  }
  time
}

draw_risk_groups <- function(assessment, models, groups, ...) {
  outcome <- assessment$outcome
  if (is.null(outcome$status)) refuse_plot(assessment, "Survival curves need a Cox model")
  if (length(models) > 1L) abort("Risk groups are drawn for one of the `models` at a time.")
  risk <- assessment$centred[, models]
  members <- cut_into_groups(risk, risk, row_weights(outcome), groups)
  curves <- do.call(rbind, Map(function(rows, group) {
    time <- sort(unique(c(min(0, outcome$start), outcome$y[rows])))
    data.frame(model = models, group, time, survival = survival_in(rows, outcome, time))
  }, members, seq_along(members)))
  count <- length(members)
  ends <- if (count > 1L) c(", lowest risk", rep("", count - 2L), ", highest risk")
  draw_curves(
    curves$time, curves$survival, curves$group, rep_len(unname(inks), count), "bottomleft",
    list(xlab = "Time", ylab = "Survival", type = "s", ylim = c(0, 1)), ...,
    legend = paste0(seq_len(count), ends, " (n = ", lengths(members), ")"), diagonal = FALSE
  )
  curves
}

survival_in <- function(rows, outcome, at) {
  weights <- row_weights(outcome)[rows]
  kaplan_meier(outcome$y[rows], outcome$status[rows], weights, at, outcome$start[rows])
}

# The rows with a weight, from the lowest `values` to the highest. Equal values stay together. A
# model whose `centred` link is constant differs only between folds, and gets one group.
cut_into_groups <- function(values, centred, weights, groups) {
  rows <- which(weights > 0)
  if (all(centred[rows] == centred[rows[1L]])) groups <- 1L
  unname(split(rows, ceiling(groups * rank(values[rows]) / length(rows))))
}

by_model <- function(models, table_of) {
  do.call(rbind, lapply(models, function(model) data.frame(model, table_of(model))))
}

refuse_plot <- function(assessment, need) {
  abort(need, ", but the family is ", assessment$family, ". Use `type = \"measures\"`.")
}

# A model has one colour in every plot.
assessed_colours <- function(assessment, models) {
  known <- setdiff(assessment$table$model, "null")
  ifelse(models == "null", "grey45", rep_len(unname(inks), length(known))[match(models, known)])
}

draw_curves <- function(x, y, curve, colours, corner, defaults, ..., legend = unique(curve),
                        diagonal = TRUE) {
  defaults <- utils::modifyList(list(type = "l", lwd = 2, las = 1L, col = colours), defaults)
  settings <- with_graphical(defaults, ...)
  do.call(graphics::plot, c(list(x, y), replace(settings, "type", "n")), quote = TRUE)
  if (diagonal) graphics::abline(0, 1, col = "grey75")
  curves <- split(seq_along(x), factor(curve, unique(curve)))
  style <- lapply(list(
    col = settings$col, lwd = settings$lwd, lty = settings$lty %||% seq_along(curves),
    pch = if (settings$type == "b") settings$pch %||% 15:18 else NA
  ), rep_len, length(curves))
  for (k in seq_along(curves)) {
    rows <- curves[[k]]
    do.call(graphics::lines, c(list(x[rows], y[rows], type = settings$type), pluck(style, k)))
  }
  do.call(graphics::legend, c(list(corner, legend = printable(legend), bty = "n"), style))
}
