#' @rdname print.sglig_inference
#' @export
plot.sglig_inference <- function(x, type = c("intervals", "graph"), rows = 15, ...) {
  check_format(x)
  switch(check_choice(type, "type", c("intervals", "graph")),
    intervals = plot_intervals(x, check_rows(rows), ...),
    graph = plot_findings(x, ...)
  )
  invisible(x)
}

plot_intervals <- function(inference, rows, ...) {
  table <- inference$predictors
  ends <- c("conf.low", "conf.high")
  table[c("estimate", ends)] <- table[c("estimate", ends)] * inference$sd
  table <- table[is.finite(table$conf.high - table$conf.low), ]
  if (nrow(table) == 0L) {
    graphics::plot.new()
    return(graphics::text(0.5, 0.5, "No predictor was tested often enough to have an interval."))
  }
  table <- table[utils::head(order(table$p.value, -table$frequency), rows), ]
  note <- paste0(
    count_of(length(findings(inference)$predictors), "predictor"), " found; ",
    percent(inference$level), " intervals that hold together"
  )
  is_found <- table$p.value <= 1 - inference$level
  # A nearly collinear predictor's interval runs off the frame, or it would shrink the rest to dots.
  reach <- pmax(-table$conf.low, table$conf.high)
  framed <- table[is_found | reach <= 3 * stats::median(reach), ends]
  settings <- utils::modifyList(list(xlim = range(0, unlist(framed))), list(...))
  do.call(draw_rows, quote = TRUE, c(settings, list(
    values = table$estimate, labels = table$term, from = table$conf.low, to = table$conf.high,
    line = 0, title = "Effect of one standard deviation", note = note, marked = is_found
  )))
}

plot_findings <- function(inference, ...) {
  found <- findings(inference)
  labels <- character(nrow(inference$predictors))
  # The set with the least p-value writes last.
  for (set in rev(found$sets)) labels[inference$members[[set]]] <- inference$sets$set[set]
  labels[found$predictors] <- inference$predictors$term[found$predictors]
  marked <- unique(c(found$predictors, unlist(inference$members[found$sets], use.names = FALSE)))
  labels[setdiff(marked[duplicated(labels[marked])], found$predictors)] <- ""
  settings <- utils::modifyList(list(selected = marked, labels = labels), list(...))
  do.call(plot.sglig_graph, c(list(inference$graph), settings), quote = TRUE)
}
