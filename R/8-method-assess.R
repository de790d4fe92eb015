#' @rdname plot.sglig_assessment
#' @export
print.sglig_assessment <- function(x, digits = 3, ...) {
  check_format(x)
  digits <- check_digits(digits)
  verdicts <- assessment_verdicts(x)
  # The call ends in a blank line, and a section starts with one.
  writeLines(utils::head(describe_call(x$call), if (length(verdicts) > 0L) Inf else -1L))
  for (sentence in verdicts) write_sentences(sentence)
  rounds <- NCOL(x$foldid)
  where <- if (is.null(x$foldid)) {
    paste("On", count_of(x$nobs, "test row"))
  } else {
    paste0(
      "On ", count_of(x$nobs, "row"), " in ", if (rounds > 1L) paste(rounds, "rounds of "),
      max(x$foldid), " nested folds"
    )
  }
  title <- paste0(where, ", with ", percent(x$level), " intervals:")
  print_section(title, format_scores(x$table, digits), Inf, "table", digits)
  judged <- x$differences[x$differences$measure %in% judged_measures(x), ]
  title <- "Differences, of which $differences has all:"
  print_section(title, format_scores(judged, digits), Inf, "differences", digits)
  invisible(x)
}

#' @rdname plot.sglig_assessment
#' @export
summary.sglig_assessment <- function(object, ...) {
  check_method(object, ...)
  object$table
}

#' @rdname plot.sglig_assessment
#' @method tidy sglig_assessment
#' @export
tidy.sglig_assessment <- function(x, type = c("measures", "differences"), ...) {
  check_method(x, ...)
  type <- check_choice(type, "type", c("measures", "differences"))
  if (type == "measures") x$table else x$differences
}

# The family's own loss, and its measure of ranking if it has one.
judged_measures <- function(assessment) {
  measures <- assessment$table$measure
  c(measures[1L], intersect(c("auc", "C"), measures))
}

# For each judged measure, how each model stands against those before it.
assessment_verdicts <- function(assessment) {
  differences <- assessment$differences
  unlist(lapply(judged_measures(assessment), function(measure) {
    rows <- differences[differences$measure == measure & !is.na(differences$conf.low), ]
    ends <- as_loss(cbind(rows$conf.low, rows$conf.high), stats::setNames("", measure))
    standings <- standing(pmin(ends[, 1L], ends[, 2L]), pmax(ends[, 1L], ends[, 2L]))
    vapply(rev(unique(rows$model)), USE.NAMES = FALSE, FUN.VALUE = "", function(model) {
      own <- rows$model == model
      against <- describe_standings(standings[own], vapply(rows$versus[own], name_some, ""))
      paste0("By ", measure, ", ", name_some(model), " predicts ", against, ".")
    })
  }))
}

measure_labels <- function(table) {
  times <- table$time %||% rep(NA, nrow(table))
  ifelse(is.na(times), table$measure, paste(table$measure, "at", signif(times, 6L)))
}

# One measure after another, each with as many decimals in all its numbers.
format_scores <- function(table, digits) {
  labels <- measure_labels(table)
  numbers <- as.matrix(table[c("estimate", "conf.low", "conf.high")])
  text <- array("", dim(numbers))
  for (rows in split(seq_along(labels), labels)) {
    values <- numbers[rows, , drop = FALSE]
    size <- max(abs(values[is.finite(values)]), 0)
    decimals <- if (size > 0) max(0, digits - 1 - floor(log10(size))) else 0
    text[rows, ] <- trimws(formatC(values, format = "f", digits = decimals))
  }
  interval <- ifelse(is.na(table$conf.low), "", paste(text[, 2L], "to", text[, 3L]))
  data.frame(
    measure = labels, table[names(table) %in% c("model", "versus")],
    estimate = format(text[, 1L], justify = "right", width = 8L), interval = interval
  )[order(match(labels, labels)), ]
}
