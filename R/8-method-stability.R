#' Print, summarise, plot or tidy a stability selection
#'
#' `print()` and `plot()` show the most frequently selected predictors, the cutoff, and the bound on
#' the expected number of false selections. `print()` also lists the groups or neighbourhoods.
#'
#' @param x,object A result of [stability_selection()].
#' @param rows Whole number, or `Inf`: the most predictors to show.
#' @param type String: show the `"predictors"` or the `"groups"`.
#' @param ... For `plot()`, graphical parameters such as `main`. For `summary()`, `type`.
#' @return `tidy()` gives a data frame of each `term`, its `frequency` and whether it is `selected`,
#'   or `x$groups`. `summary()` gives those rows that any half selected, the most frequent first.
#'   The others return `x`, invisibly.
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(120 * 60), 120)
#' stable <- stability_selection(x, x[, 1] - x[, 2] + rnorm(120), pairs = 20)
#' print(stable, rows = 5)
#' plot(stable, rows = 10)
#' @export
plot.sglig_stability <- function(x, rows = 20, ..., type = c("predictors", "groups")) {
  table <- tidy.sglig_stability(x, type = type)
  are_groups <- !is.null(table$group)
  top <- utils::head(table[order(-table$frequency, na.last = NA), ], check_rows(rows))
  if (nrow(top) == 0L) abort("No group has several candidates, so there is none to draw.")
  defaults <- list(
    top$frequency, top[[1L]],
    from = 0, to = top$frequency, line = x$cutoff, marked = top$selected, xlim = c(0, 1),
    title = "Share of half-samples that select it",
    note = if (are_groups) count_of(sum(table$selected), "stable group") else describe_stable(x)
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
  if (!is.null(x$groups)) {
    groups <- summary.sglig_stability(x, type = "groups")
    table <- data.frame(
      groups[c("group", "size")], frequency = sprintf("%.2f", groups$frequency),
      stable = c("no", "yes")[1L + groups$selected]
    )
    print_section("Groups most often selected:", table, rows, "groups", 2L)
  }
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
tidy.sglig_stability <- function(x, type = c("predictors", "groups"), ...) {
  check_method(x, ...)
  if (check_choice(type, "type", c("predictors", "groups")) == "groups") {
    return(x$groups %||% abort("This result was saved without its groups. Run it again."))
  }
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
