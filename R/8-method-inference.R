#' Print, summarise, plot or tidy the findings of split_inference()
#'
#' `print()` lists the predictors and sets whose adjusted p-value is at most `1 - level`. Of nested
#' clusters it shows the smallest, and leaves out those that hold a predictor already listed. A
#' set's members are named from the most often selected. It then names what a false discovery rate
#' of `1 - level` would add.
#'
#' `plot()` draws the intervals that are finite, per standard deviation of each predictor so that
#' they can be compared. With `type = "graph"` it marks the findings on the graph: a predictor under
#' its name, and the members of a set under the set's.
#'
#' @param x,object A result of [split_inference()].
#' @param rows Whole number, or `Inf`: the most predictors, or sets, to show.
#' @param type String. For `plot()`, `"intervals"` or `"graph"`. For `tidy()`, `"predictors"` or
#'   `"sets"`.
#' @param conf.int Logical: keep the predictors' intervals?
#' @param parm Names or indices of predictors. The default is all.
#' @param level Number: the level that [split_inference()] was given.
#' @param ... For `plot()`, graphical parameters, or the arguments of [plot.sglig_graph()].
#' @return `tidy()` gives a data frame of `term`, `estimate`, `p.value`, `conf.low`, `conf.high` and
#'   `q.value`, or for sets of `term`, `size`, `p.value` and `q.value`. `summary()` gives the
#'   `predictors` that were ever selected, the least p-value first. `coef()` gives the named
#'   estimates, `NA` where there was no test, and `confint()` a matrix of two columns. The others
#'   return `x`, invisibly.
#' @examples
#' set.seed(1)
#' sim <- simulate_sglig(300, 60, "band", sigma = 3)
#' found <- split_inference(sim$x, sim$y, splits = 20)
#' print(found, rows = 5)
#' plot(found)
#' plot(found, type = "graph")
#' head(tidy(found))
#' @export
print.sglig_inference <- function(x, rows = 15, ...) {
  check_format(x)
  rows <- check_rows(rows)
  found <- findings(x)
  are_clusters <- !is.null(x$sets$parent)
  noun <- if (are_clusters) "cluster" else "set"
  writeLines(describe_call(x$call))
  write_sentences(
    count_of(x$splits, "split"), " of ", count_of(x$nobs, "row"), " tested ",
    count_of(nrow(x$predictors), "predictor"), " and ", count_of(nrow(x$sets), noun),
    ". In each list, the chance of any false finding is at most ", percent(1 - x$level), "."
  )
  print_predictors(x, found$predictors, rows)
  print_sets(x, found$sets, noun, rows)
  print_discoveries(x, noun)
  print_obstacles(x$predictors)
  writeLines("")
  write_sentences(
    if (length(unlist(found)) == 0L) "\"None found\" does" else "To be left out does",
    " not mean that there is no effect. It means that these rows cannot tell one from chance, or ",
    "from the effects of correlated predictors. Such predictors may still predict well."
  )
  invisible(x)
}

# The rows of the `predictors` and `sets` that can be reported, the least p-value first. A cluster
# is left out if it holds a finer finding.
findings <- function(inference) {
  found <- lapply(inference[c("predictors", "sets")], function(table) {
    utils::head(order(table$p.value), sum(table$p.value <= 1 - inference$level))
  })
  if (!is.null(inference$sets$parent)) {
    sets <- inference$sets[found$sets, ]
    is_resolved <- vapply(inference$members[found$sets], function(set) {
      any(set %in% found$predictors)
    }, NA)
    found$sets <- found$sets[!is_resolved & !sets$set %in% sets$parent]
  }
  found
}

print_predictors <- function(inference, found, rows) {
  if (length(found) == 0L) {
    return(writeLines(c("", "Single predictors: none found.")))
  }
  table <- with_tests(inference$predictors[found, ], c("term", "estimate", "conf.low", "conf.high"))
  title <- paste0(
    count_of(length(found), "predictor has an effect of its", "predictors have effects of their"),
    " own", if (!is.null(inference$classnames)) {
      paste(" on the log odds of", name_some(inference$classnames[2L]))
    }, " (", percent(inference$level), " intervals):"
  )
  print_section(title, table, rows, "predictors", 3L)
}

print_sets <- function(inference, found, noun, rows) {
  more <- sum(inference$sets$p.value <= 1 - inference$level) > length(found)
  if (length(found) == 0L) {
    kind <- c(set = "Sets", cluster = "Clusters")[[noun]]
    return(writeLines(c("", paste0(kind, ": none found", if (more) " beyond these", "."))))
  }
  table <- with_tests(inference$sets[found, ], c("set", "size"))
  table$members <- vapply(inference$members[found], function(set) {
    members <- inference$predictors[set, ]
    name_some(members$term[order(-members$frequency)], most = 4L)
  }, "")
  title <- paste(
    count_of(length(found), paste(noun, "holds"), paste0(noun, "s each hold")),
    "at least one predictor with an effect, without saying which:"
  )
  print_section(title, table, rows, "sets", 3L)
}

print_obstacles <- function(predictors) {
  reasons <- c(
    "constant, duplicated or collinear in half the rows",
    "too few rows, events or subjects to adjust for the neighbours",
    "separation of the outcomes in half the rows"
  )
  predictors <- predictors[order(-predictors$frequency), ]
  for (k in which(obstacles %in% predictors$note)) {
    terms <- predictors$term[predictors$note %in% obstacles[k]]
    writeLines("")
    write_sentences("Selected, but seldom testable (", reasons[k], "): ", name_some(terms), ".")
  }
}

# Some `columns` of a table, then its p-values and any q-values as text.
with_tests <- function(table, columns) {
  tests <- table[names(table) %in% c("p.value", "q.value")]
  data.frame(table[columns], lapply(tests, function(values) {
    ifelse(values < 1e-16, "<1e-16", sprintf(if (min(values) < 1e-4) "%.1e" else "%.4f", values))
  }))
}

# What the q-values add to the findings.
print_discoveries <- function(inference, noun) {
  level <- 1 - inference$level
  more <- Map(function(table, noun) {
    added <- which(table$q.value <= level & table$p.value > level)
    names <- table[[1L]][added[order(table$p.value[added])]]
    if (length(added) > 0L) paste0(count_of(length(added), noun), " (", name_some(names), ")")
  }, inference[c("predictors", "sets")], c("predictor", noun))
  if (length(unlist(more)) > 0L) {
    writeLines("")
    write_sentences(
      "A false discovery rate of ", percent(level), " adds ",
      paste(unlist(more), collapse = " and "), ": see `q.value`."
    )
  }
}

#' @rdname print.sglig_inference
#' @method tidy sglig_inference
#' @export
tidy.sglig_inference <- function(x, type = c("predictors", "sets"), conf.int = TRUE, ...) {
  check_method(x, ...)
  # A result of an earlier version has no q-values.
  q_value <- intersect("q.value", names(x$predictors))
  if (check_choice(type, "type", c("predictors", "sets")) == "sets") {
    return(data.frame(term = x$sets$set, x$sets[c("size", "p.value", q_value)]))
  }
  intervals <- if (check_flag(conf.int, "conf.int")) c("conf.low", "conf.high")
  x$predictors[c("term", "estimate", "p.value", intervals, q_value)]
}

#' @rdname print.sglig_inference
#' @export
confint.sglig_inference <- function(object, parm = NULL, level = object$level, ...) {
  check_method(object, ...)
  if (check_number(level, "level") != object$level) {
    abort("The intervals have level ", object$level, ". Give `level` to split_inference().")
  }
  table <- object$predictors
  intervals <- matrix(c(table$conf.low, table$conf.high), ncol = 2L)
  dimnames(intervals) <- list(table$term, limit_names(level))
  if (is.null(parm)) intervals else intervals[locate_parameters(parm, table$term), , drop = FALSE]
}

#' @rdname print.sglig_inference
#' @export
coef.sglig_inference <- function(object, ...) {
  table <- tidy.sglig_inference(object, "predictors", FALSE, ...)
  stats::setNames(table$estimate, table$term)
}

#' @rdname print.sglig_inference
#' @export
summary.sglig_inference <- function(object, ...) {
  check_method(object, ...)
  table <- object$predictors[object$predictors$frequency > 0, ]
  data.frame(table[order(table$p.value, -table$frequency), ], row.names = NULL)
}
