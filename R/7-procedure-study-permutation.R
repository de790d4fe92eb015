#' Compare the models over every train, validation and test split
#'
#' Repeats the paper's real-data analysis on any data with a continuous response. The rows are cut
#' into 10 segments. Each in turn is the test set and each of the other 9 the validation set, which
#' makes 90 splits. On each, a graph is estimated and the models are fitted on the 8 remaining
#' segments, tuned on the validation set and scored on the test set.
#'
#' As in the paper, the errors are those of `y` divided by its standard deviation, so predicting the
#' mean scores about 1. The graph, the scaling of `x` and `tau` use the training rows alone.
#'
#' @section Settings:
#' | | `"default"` | `"paper"` |
#' |---|---|---|
#' | solver | exact | Algorithm 1 with POCS, `tol = 1e-3`, `maxit = 5000` |
#' | graph | [estimate_graph()]'s defaults | neighbourhood selection at 0.5, by the OR rule |
#' | SRIG, lasso | the default path of [sglig()] | 50 lambdas down to 0.01 lambda_max |
#' | SGLIG | that path at four alphas | 50 alphas in \[0.01, 1\], at SRIG's lambda_max / 5 |
#' | DSRIG | that path at four values of xi | SRIG's 50 lambdas by 50 values of xi in \[0, 5\] |
#'
#' The four values are the defaults of [cv.sglig()].
#'
#' The lasso and [ensemble_sglig()] are always fitted by the exact solver. The ensemble tunes itself
#' within the training rows, so it does not use the validation rows. `seconds` is the processor
#' time to tune one model on one split, summed over threads and without the estimation of the graph,
#' which the models share. It is measured on batches of splits.
#'
#' @param x A numeric matrix, a data frame of numeric columns, or a sparse Matrix.
#' @param y Numeric vector: the response.
#' @param ... `tau`, `algorithm`, `tol`, `maxit`, `standardize` or `penalty.factor`, as in
#'   [sglig()]. They override `settings`.
#' @param settings `"default"` for the package's defaults, or `"paper"`. See the table below.
#' @param models Character: which of `"srig"`, `"sglig"`, `"dsrig"`, `"lasso"` and `"ensemble"` to
#'   compare.
#' @param lasso Logical: add the lasso as a baseline?
#' @param graph `NULL` estimates a graph on each training set, as `settings` says. A function of `x`
#'   is called on each training set instead. Any other graph that [sglig()] takes is used as it is.
#' @param nfolds Whole number from 3 to 100: the segments, to which rows are assigned at random.
#'   `NULL` takes those of `foldid`, or else 10.
#' @param foldid Vector with the segment of each row, in place of `nfolds`.
#' @param min.count Whole number: in how many splits a variable or an edge must occur to be
#'   reported. `NULL` means over 7 in 9 of them, so over 70 of 90.
#' @param threads,parallel,trace.it The number of threads; whether to run on your future plan; and
#'   whether to show progress. See [sglig-parallel]. None changes a result.
#' @return A list of class `sglig_permutation_study`, with
#' \describe{
#'   \item{`summary`}{A data frame with a row for each `model`: the mean number of `edges` and of
#'     `nonzero` coefficients, the mean test `mse`, the mean `seconds`, and `mse.se`, the standard
#'     error of `mse` over the test segments.}
#'   \item{`splits`}{A data frame with the same figures for each model and split, the split's `test`
#'     and `validation` segments, the chosen `lambda`, `alpha` and `xi`, and whether the fit at that
#'     point `converged`.}
#'   \item{`counts`}{A matrix, variables by models: the splits in which each was selected.}
#'   \item{`selected`}{The rows of `counts` that reach `min.count` in some model.}
#'   \item{`consensus`}{The edges in at least `min.count` splits, from [consensus_graph()].}
#'   \item{`foldid`, `min.count`, `settings`, `call`, `format`}{How the study was run, and the
#'     version of the saved format.}
#' }
#' @inherit sglig-package references
#' @seealso [plot.sglig_permutation_study()] and `vignette("bloodbrain", package = "sglig")`.
#' @examples
#' set.seed(1)
#' study <- permutation_study(mtcars[-1], mtcars$mpg, nfolds = 4, lasso = TRUE)
#' study
#' plot(study)
#' @export
permutation_study <- function(x, y, ..., settings = c("default", "paper"),
                              models = c("srig", "sglig", "dsrig"), lasso = FALSE, graph = NULL,
                              nfolds = NULL, foldid = NULL, min.count = NULL, threads = NULL,
                              parallel = FALSE, trace.it = FALSE) {
  request <- new_request("permutation_study", accepts = study_arguments)
  protocol <- new_protocol(settings, models, lasso, list(...))
  control <- c(request[c("parallel", "progress")], threads = resolve_threads(threads))
  data <- as_model_data(x, y, "gaussian")
  if (all(data$y == data$y[1L])) {
    abort("`y` is constant, so it cannot be standardised and there is nothing to predict.")
  }
  folds <- attr(only_round(plan_folds(data, nfolds, foldid, lists = FALSE)), "foldid")
  segments <- check_count(max(folds), if (is.null(foldid)) "nfolds" else "max(foldid)", 3L, 100L)
  if (sum(sort(tabulate(folds))[seq_len(segments - 2L)]) < 2L) {
    abort("A split would have one row to train on. Use more rows, or more segments.")
  }
  count <- segments * (segments - 1L)
  min.count <- check_count(min.count %||% ((7L * count) %/% 9L + 1L), "min.count", max = count)
  if (!is.null(graph) && !is.function(graph)) graph <- as_graph(graph, data$x, control$threads)

  # Scaling in two steps keeps the variance from overflowing.
  y <- data$y / max(abs(data$y))
  shared <- list(
    x = data$x, y = y / stats::sd(y), folds = folds, graph = graph, protocol = protocol
  )
  tasks <- lapply(seq_len(segments), function(test) c(shared, test = test))
  parts <- map_tasks(tasks, hold_out_segment, control, "Test segments")
  new_result("sglig_permutation_study", call = request$call, c(
    tally_splits(parts, protocol$models, column_names(data$x), min.count),
    list(foldid = folds, min.count = min.count, settings = protocol$settings)
  ))
}

hold_out_segment <- function(task, threads) {
  splits <- lapply(plan_segments(task$folds, task$test), function(split) {
    scored <- which(task$folds == task$test)
    new_split(task$x, task$y, split, scored, task$graph, task$protocol, threads)
  })
  others <- vapply(splits, `[[`, 1L, "round")
  part <- compare_models(splits, task$protocol)
  part$scores <- cbind(test = task$test, validation = others[part$scores$split], part$scores[-1L])
  part$beta <- part$beta != 0
  c(part, list(graphs = lapply(splits, function(split) split$model$penalty$graph)))
}

tally_splits <- function(parts, models, variables, min.count) {
  all <- bind_comparisons(parts)
  warn_unconverged(all$status)
  model <- factor(all$scores$model, models)
  summary <- lapply(split(all$scores, model), function(own) {
    data.frame(
      model = own$model[1L], lapply(own[c("edges", "nonzero", "mse", "seconds")], mean),
      mse.se = standard_error(own$mse, own$test)
    )
  })
  counts <- t(rowsum(t(all$beta) + 0L, model))
  rownames(counts) <- variables
  list(
    summary = do.call(rbind, unname(summary)),
    splits = data.frame(all$scores[order(model), ], row.names = NULL),
    counts = counts, selected = counts[rowSums(counts >= min.count) > 0L, , drop = FALSE],
    consensus = consensus_graph(bind_field(parts, "graphs", c), min.count)
  )
}
