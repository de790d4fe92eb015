#' Print, summarise, plot or tidy a stability selection
#'
#' `print()` and `plot()` show the most frequently selected predictors, the cutoff, and the bound on
#' the expected number of false selections.
#'
#' @param x,object A result of [stability_selection()].
#' @param rows Whole number, or `Inf`: the most predictors to show.
#' @param ... For `plot()`, graphical parameters such as `main`.
#' @return `tidy()` gives a data frame of each `term`, its `frequency` and whether it is `selected`.
#'   `summary()` gives its rows for the predictors that any half selected, the most frequent first.
#'   The others return `x`, invisibly.
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(120 * 60), 120)
#' stable <- stability_selection(x, x[, 1] - x[, 2] + rnorm(120), pairs = 20)
#' print(stable, rows = 5)
#' plot(stable, rows = 10)
#' @export
plot.sglig_stability <- function(x, rows = 20, ...) {
  check_format(x)
  top <- utils::head(sort(x$frequency, decreasing = TRUE), check_rows(rows))
  defaults <- list(
    top, names(top),
    from = 0, to = top, line = x$cutoff, marked = top >= x$cutoff, xlim = c(0, 1),
    title = "Share of half-samples that select it", note = describe_stable(x)
  )
  do.call(draw_rows, utils::modifyList(defaults, list(...)), quote = TRUE)
  invisible(x)
}

#' @rdname plot.sglig_stability
#' @export
print.sglig_stability <- function(x, rows = 10, ...) {
  check_format(x)
  ranked <- sort(x$frequency[which(x$frequency > 0)], decreasing = TRUE)
  writeLines(c(
    describe_call(x$call),
    paste0(
      count_of(x$pairs, "pair"), " of half-samples selected ", signif(mean(x$sizes), 3L), " of ",
      count_of(sum(!is.na(x$frequency)), "candidate"), " on average (q = ", x$q, ")"
    ),
    describe_stable(x)
  ))
  table <- data.frame(
    predictor = as.character(names(ranked)), frequency = sprintf("%.2f", ranked),
    stable = c("no", "yes")[1L + (ranked >= x$cutoff)]
  )
  print_section("Most often selected:", table, check_rows(rows), "frequency", 2L)
  invisible(x)
}

describe_stable <- function(stability) {
  paste0(
    length(stability$selected), " stable at cutoff ", stability$cutoff,
    "; expected false selections at most ", signif(stability$bound, 3L)
  )
}

#' @rdname plot.sglig_stability
#' @method tidy sglig_stability
#' @export
tidy.sglig_stability <- function(x, ...) {
  check_method(x, ...)
  data.frame(
    term = names(x$frequency), frequency = unname(x$frequency),
    selected = seq_along(x$frequency) %in% x$selected
  )
}

#' @rdname plot.sglig_stability
#' @export
summary.sglig_stability <- function(object, ...) {
  table <- tidy.sglig_stability(object, ...)
  table <- table[which(table$frequency > 0), ]
  data.frame(table[order(-table$frequency), ], row.names = NULL)
}
