# On the scale of correlations. It keeps the regressions stable where neighbours are collinear.
imputer_ridge <- 0.05

#' Fill gaps from a column's neighbours in the graph
#'
#' Learns from `x` how each column follows its neighbours. [predict()][predict.sglig_imputer] then
#' fills the missing cells and the absent columns of any rows: those of a second cohort, or of `x`
#' itself. No response is used. Learn it on the training rows alone, so that test rows stay unseen.
#'
#' @section Method:
#' Each standardised column is regressed on its neighbours, with a ridge of 0.05 added to their
#' correlations. To fill, gaps start at the training means. Five sweeps then go through the columns
#' in order, and put in each gap its prediction from the neighbours' current values, kept within
#' the column's training range. A column without neighbours gets its mean.
#'
#' In spectra, neighbours leave under 1% of a column's variance, and those safeguards would cause
#' most of the error. Such a column has that share as its ridge, gets 50 sweeps, and may go beyond
#' its range by the range's width.
#'
#' If `x` has gaps itself, the graph is estimated with the means in their place. Each regression
#' uses the rows in which its own column was observed. It is fitted twice: with the neighbours'
#' gaps at their means, and then as the first fit fills them.
#'
#' @section Accuracy:
#' The table gives the test loss of [cv.sglig()] over its loss with complete data, as a geometric
#' mean over 17 real data sets. Each has five splits, with five random draws of gaps in each. The
#' script is `prediction/gaps.R` in the installed package, and the README beside it lists the sets.
#'
#' | Test rows lack | Training rows lack a tenth of their cells | Column means | Neighbours |
#' |---|---|---|---|
#' | a quarter of the columns | no | 1.67 | 1.04 |
#' | a tenth of the cells | no | 1.42 | 1.01 |
#' | a quarter of the columns | for the imputer | 1.67 | 1.08 |
#' | a tenth of the cells | for the imputer and the model | 1.31 | 1.11 |
#'
#' In the first row one set of spectra has 1.39, where means give 8.5, and the other 16 at most
#' 1.06. The rule for spectra was made on these sets, so the figures may flatter it.
#'
#' On one thread, 500 rows of 20,000 columns take about 1.5 times as long to learn as
#' [estimate_graph()] takes, or 2.3 times if they have gaps. The result takes 8 MB.
#'
#' @section Limits:
#' Filled values vary less than real ones, and later steps treat them as observed, so intervals and
#' p-values from a filled `x` are too confident. Values that are missing because they are low, as
#' under a limit of detection, are filled too high. New rows must be on the scale of `x`.
#'
#' @param x A numeric matrix, a data frame of numeric columns, a sparse Matrix or a
#'   `SummarizedExperiment`. It may have `NA` and `NaN`, but every column needs an observed value.
#'   The zeros of a sparse matrix are observed values.
#' @param graph A graph in any form that [sglig()] takes, or a function of `x`, which is given the
#'   means in place of gaps. `NULL` uses [estimate_graph()]. A fit's `$graph` saves that time.
#' @param threads The number of threads for the estimate of the graph, as in [estimate_graph()].
#' @return A list of class `sglig_imputer`, which holds no rows of `x`:
#'   * `columns`: a data frame with a row per column of `x`. See [tidy.sglig_imputer()].
#'   * `weights`: a sparse matrix, whose column `j` has the coefficients of the standardised column
#'     `j` on its standardised neighbours.
#'   * `nobs`, `call`, `format`, and what is needed to read new rows: `named`, `units` and `assay`.
#' @examples
#' train <- mtcars[9:32, -1]
#' imputer <- graph_imputer(train)
#' imputer
#'
#' # A second cohort lacks a column and a cell.
#' cohort <- mtcars[1:8, setdiff(names(train), "disp")]
#' cohort$wt[2] <- NA
#' fit <- sglig(train, mtcars$mpg[9:32], lambda = 0.5)
#' predict(fit, predict(imputer, cohort))
#'
#' # Gaps in the training rows
#' weather <- airquality[2:4]
#' filled <- predict(graph_imputer(weather), weather)
#' @export
graph_imputer <- function(x, graph = NULL, threads = NULL) {
  if (missing(x)) abort("`x` is missing. Give the training rows.")
  reading <- list(units = if (!isS4(x)) column_units(x), assay = first_assay(x))
  x <- as_rows_with_gaps(as_number_table(x), "x")
  threads <- resolve_threads(threads)
  gaps <- find_gaps(x)
  columns <- observed_figures(x, gaps)
  if (nrow(gaps) > 0L) x[gaps] <- columns$mean[gaps[, "column"]]
  warn_table_mistakes(x)
  neighbours <- as_graph(graph, x, threads)$adjacency
  imputer <- regress_on_neighbours(x, gaps, columns, neighbours)
  if (nrow(gaps) > 0L) {
    x[gaps] <- fill_gaps(imputer, x, gaps)
    imputer <- regress_on_neighbours(x, gaps, columns, neighbours)
  }
  fields <- c(imputer, named = !is.null(colnames(x)), reading)
  new_result("sglig_imputer", fields, record_call(match.call(), "graph_imputer"))
}

as_rows_with_gaps <- function(x, name) {
  if (is_file(x)) {
    abort(
      "`", name, "` is file-backed, and an imputer works in memory. Read the rows and columns ",
      "that you need with `", name, "[rows, columns]`, or impute the values in the file."
    )
  }
  as_predictors(x, name, new_rows = TRUE)
}

observed_figures <- function(x, gaps) {
  missing <- tabulate(gaps[, "column"], ncol(x))
  empty <- which(missing == nrow(x))
  if (length(empty) > 0L) {
    abort(
      "`x` has ", count_of(length(empty), "column"), " with no observed value (",
      name_some(column_names(x)[empty]), "), of which nothing can be learnt. Remove empty columns."
    )
  }
  figures <- column_figures(x)
  data.frame(
    term = column_names(x), missing = missing, mean = figures$mean, sd = figures$sd,
    min = figures$low, max = figures$high
  )
}

# `x` has stand-ins at its `gaps`. Gives `columns` with the quality of each fit, and `weights`.
regress_on_neighbours <- function(x, gaps, columns, neighbours) {
  standardised <- standardiser(x, columns)
  lacking <- rows_by_column(gaps, ncol(x))
  varies <- columns$sd > 0
  members <- split_runs(neighbours@i + 1L, diff(neighbours@p))
  weights <- vector("list", ncol(x))
  explained <- numeric(ncol(x))
  for (j in seq_len(ncol(x))) {
    members[[j]] <- members[[j]][varies[j] & varies[members[[j]]]]
    if (length(members[[j]]) == 0L) next
    block <- standardised(c(j, members[[j]]))
    if (length(lacking[[j]]) > 0L) block <- block[-lacking[[j]], , drop = FALSE]
    fit <- regress_first_column(block)
    weights[[j]] <- fit$weights
    explained[j] <- fit$explained
  }
  slots <- list(
    i = unlist(members) - 1L, p = c(0L, cumsum(lengths(members))), x = as.double(unlist(weights))
  )
  list(
    columns = cbind(columns, neighbours = lengths(members), r.squared = explained),
    weights = new_sparse(slots, ncol(x)), nobs = nrow(x)
  )
}

# Most of a tight column's first error comes from the ridge itself, so it is lowered twice.
regress_first_column <- function(block) {
  fit <- ridge_of_first_column(block, imputer_ridge)
  for (pass in 1:2) {
    error <- expected_error(fit$explained, ncol(block) - 1L, nrow(block))
    if (error < tight_error) fit <- ridge_of_first_column(block, max(error, 1e-6))
  }
  fit
}

# Regress the first column of `block`, whose mean square is 1, on the others.
ridge_of_first_column <- function(block, ridge) {
  n <- nrow(block)
  if (ncol(block) <= n) {
    products <- crossprod(block) / n
    target <- products[-1L, 1L]
    system <- products[-1L, -1L, drop = FALSE] + diag(ridge, length(target))
    weights <- solve.default(system, target, tol = 0)
  } else {
    # A hub has more neighbours than there are rows, and the system over the rows is the smaller.
    others <- block[, -1L, drop = FALSE]
    target <- drop(crossprod(others, block[, 1L])) / n
    system <- tcrossprod(others) + diag(n * ridge, n)
    weights <- drop(crossprod(others, solve.default(system, block[, 1L], tol = 0)))
  }
  list(weights = weights, explained = sum(weights * (target + ridge * weights)))
}
