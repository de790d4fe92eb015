#' Print, summarise, plot or tidy a comparison of graphs
#'
#' `print()` says of each graph whether it helps: it must lead the lasso by a standard error of
#' their difference, score better than the elastic net, and beat its relabelled copies at the 5%
#' level. A difference of less than its standard error is said to be within noise. `plot()` draws
#' each model's difference from the lasso with one standard error either side, and the copies as
#' ticks below it.
#'
#' @param x,object A result of [compare_graphs()].
#' @param digits Whole number: the significant digits to show.
#' @param ... For `plot()`, graphical parameters such as `main`.
#' @return `summary()` gives `x$table`. So does `tidy()`, with broom's names `estimate` and
#'   `std.error` for the difference and its standard error.
#'   The others return `x`, invisibly.
#' @examples
#' set.seed(1)
#' compared <- compare_graphs(mtcars[-1], mtcars$mpg, list(estimated = NULL), nfolds = 3)
#' compared
#' plot(compared)
#' tidy(compared)
#' @export
plot.sglig_comparison <- function(x, ...) {
  check_format(x)
  table <- x$table
  is_graph <- !table$model %in% rival_names
  copies <- lapply(seq_len(ncol(x$copies)), function(graph) x$copies[, graph] - table$cvm[1L])
  draw_rows(
    table$difference, table$model,
    from = table$difference - table$se, to = table$difference + table$se, line = 0,
    title = paste(x$name, "less the lasso's"), marked = is_graph,
    behind = c(list(NULL, NULL), copies), ...,
    note = paste(
      if (is_concordance(x$name)) "Right" else "Left", "is better.",
      if (nrow(x$copies) > 0L) "Ticks: copies with relabelled nodes."
    )
  )
  invisible(x)
}

#' @rdname plot.sglig_comparison
#' @export
print.sglig_comparison <- function(x, digits = 3, ...) {
  check_format(x)
  digits <- check_digits(digits)
  writeLines(describe_call(x$call))
  for (graph in seq_len(ncol(x$copies))) writeLines(strwrap(verdict(x, graph), exdent = 2L))
  table <- x$table
  table$p.value <- ifelse(is.na(table$p.value), "", format(signif(table$p.value, 2L)))
  title <- paste0(x$name, " in ", max(x$foldid), " folds, tuned within each training set:")
  print_section(title, table, Inf, "table", digits)
  invisible(x)
}

#' @rdname plot.sglig_comparison
#' @export
summary.sglig_comparison <- function(object, ...) {
  check_method(object, ...)
  object$table
}

#' @rdname plot.sglig_comparison
#' @method tidy sglig_comparison
#' @export
tidy.sglig_comparison <- function(x, ...) {
  check_method(x, ...)
  table <- data.frame(x$table, row.names = NULL)
  stats::setNames(table, c("model", "cvm", "estimate", "std.error", "p.value"))
}

verdict <- function(comparison, graph) {
  table <- comparison$table
  place <- length(rival_names) + graph
  row <- table[place, ]
  excess <- as_loss(c(row$difference, row$cvm - table$cvm[2L]), comparison$name)
  # A result saved without the second standard error borrows the first.
  se <- c(row$se, comparison$net_se[place] %||% row$se)
  # Models that fit alike have a standard error of 0, and differ by the solver's tolerance.
  noise <- pmax(se, solver_noise(row$cvm))
  standings <- standing(excess - noise, excess + noise)
  leads <- standings[1L] == "better than" && isTRUE(excess[2L] < 0)
  against_rivals <- describe_standings(standings, paste("the", rival_names))
  name <- name_some(row$model)
  copies <- nrow(comparison$copies)
  if (copies < 19L) {
    return(paste0(
      name, " predicts ", against_rivals, ". To tell that from chance takes `permutations = 19` ",
      "or more."
    ))
  }
  test <- sprintf("its %s relabelled copies (p = %s)", big_number(copies), signif(row$p.value, 2L))
  if (isTRUE(row$p.value <= 0.05)) {
    if (leads) {
      return(paste0(name, " helps: it predicts ", against_rivals, ", and beats ", test, "."))
    }
    return(paste0(name, " beats ", test, ", but predicts ", against_rivals, "."))
  }
  paste0(
    "There is no evidence that ", name, " helps: it predicts ", against_rivals,
    if (leads) ", but" else ", and", " does not stand out from ", test, "."
  )
}
