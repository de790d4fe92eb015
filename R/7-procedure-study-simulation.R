# Each run keeps a row of figures, and takes milliseconds at the least.
max_study_runs <- 1e6

#' Repeat the paper's simulations
#'
#' Draws graphs and data sets with [simulate_sglig()]'s design. On each data set a graph is
#' estimated and the models are fitted on `n` rows, tuned on another `n` and scored on `ntest` more.
#'
#' `table = 1` is the five kinds of graph at 100 predictors, split 40/40/400 and 80/80/400.
#' `table = 2` is the two-class graph at 100 to 800 predictors. The paper's text gives 40/40/400 for
#' it, but its first row is Table 1's 80/80/400 cell, so that split is used; `n = 40` gives the
#' other. Either table is 10 graphs by 10 data sets a cell, and takes minutes.
#'
#' The figures that the paper's tables call MSE are root mean squared errors, and are `rmse` here.
#' Data sets that share a graph are not independent, so standard errors are taken over the graphs'
#' means, or over the data sets if there is one graph. After the same [set.seed()], both settings
#' see the same data.
#'
#' @inheritSection permutation_study Settings
#' @inheritParams permutation_study
#' @param table 1 or 2: the table whose `type`, `p` and `n` are the defaults.
#' @param type Character: kinds of graph, as in [simulate_sglig()].
#' @param p Whole numbers: the predictors.
#' @param n Whole numbers: the training rows, and also the validation rows.
#' @param ntest Whole number: the test rows.
#' @param graphs,datasets Whole numbers: the graphs in each cell, and the data sets on each graph.
#' @param graph `NULL` estimates a graph on each training set, as `settings` says, and a function of
#'   `x` is called on it instead. `"true"` gives the models the graph that made the data.
#' @return A list of class `sglig_simulation_study`, with
#' \describe{
#'   \item{`summary`}{A data frame with a row for each `type`, `p`, `n` and `model`. It has the
#'     number of `runs`, and the means of `true.edges`; `edges`, in the graph that the model used;
#'     `nonzero` coefficients; `l2`, their distance from the true ones; `rmse` on the test rows; and
#'     `seconds`. Each mean has its standard error beside it, as in `rmse.se`.}
#'   \item{`runs`}{A data frame with those figures for each model and data set, the numbers of its
#'     `graph` and `dataset`, the chosen `lambda`, `alpha` and `xi`, and whether the fit at that
#'     point `converged`.}
#'   \item{`ntest`, `settings`, `call`, `format`}{How the study was run, and the version of the
#'     saved format.}
#' }
#' @inherit sglig-package references
#' @seealso [plot.sglig_simulation_study()], and `vignette("simulations", package = "sglig")` for
#'   both tables at full size.
#' @examples
#' set.seed(1)
#' study <- simulation_study(
#'   type = c("blockwise", "band"), p = 30, n = 40, graphs = 3, datasets = 2,
#'   models = "sglig", lasso = TRUE
#' )
#' study
#' plot(study)
#' @export
simulation_study <- function(table = 1, ..., type = NULL, p = NULL, n = NULL, ntest = 400,
                             graphs = 10, datasets = 10, settings = c("default", "paper"),
                             models = c("srig", "sglig", "dsrig"), lasso = FALSE, graph = NULL,
                             threads = NULL, parallel = FALSE, trace.it = FALSE) {
  request <- new_request("simulation_study", accepts = study_arguments)
  protocol <- new_protocol(settings, models, lasso, list(...))
  control <- c(request[c("parallel", "progress")], threads = resolve_threads(threads))
  cells <- study_cells(table, type, p, n)
  ntest <- check_count(ntest, "ntest")
  graphs <- check_count(graphs, "graphs", max = 10000L)
  datasets <- check_count(datasets, "datasets", max = 1000L)
  if (!is.null(graph) && !is.function(graph) && !identical(graph, "true")) {
    abort("`graph` must be NULL, \"true\" or a function of `x`, not ", describe(graph), ".")
  }
  scenarios <- Map(new_scenario, 2 * cells$n + ntest, cells$p, cells$type)
  check_study_size(scenarios, graphs, datasets)

  # Cells that differ only in n share their graphs, as in the paper.
  shape <- as.integer(factor(paste(cells$type, cells$p), unique(paste(cells$type, cells$p))))
  seeds <- matrix(draw_seeds(graphs * max(shape)), graphs)
  work <- expand.grid(number = seq_len(graphs), cell = seq_along(scenarios))
  tasks <- Map(function(number, cell) {
    list(
      scenario = scenarios[[cell]], n = cells$n[cell], number = number,
      seed = seeds[number, shape[cell]], datasets = datasets, graph = graph, protocol = protocol
    )
  }, work$number, work$cell)
  all <- bind_comparisons(map_tasks(tasks, simulate_on_graph, control, "Graphs"))
  warn_unconverged(all$status)
  new_result("sglig_simulation_study", call = request$call, list(
    summary = summarise_runs(all$scores), runs = all$scores, ntest = ntest,
    settings = protocol$settings
  ))
}

study_cells <- function(table, type, p, n) {
  first <- check_count(table, "table", max = 2L) == 1L
  if (is.null(type)) type <- if (first) graph_types else "two-class"
  if (is.null(p)) p <- if (first) 100 else c(100, 200, 400, 800)
  if (is.null(n)) n <- if (first) c(40, 80) else 80
  sizes <- function(values, name) {
    unique(vapply(check_number(values, name, several = TRUE), check_count, 0L, name, min = 2L))
  }
  expand.grid(
    n = sizes(n, "n"), p = sizes(p, "p"), type = check_choices(type, "type", graph_types),
    stringsAsFactors = FALSE
  )
}

check_study_size <- function(scenarios, graphs, datasets) {
  runs <- as.double(length(scenarios)) * graphs * datasets
  check_limit(
    runs, max_study_runs, "The study has ", count_of(runs, "data set"),
    advice = "Use fewer `graphs` or `datasets`."
  )
  values <- datasets * max(vapply(scenarios, function(cell) as.double(cell$n) * cell$p, 0))
  check_limit(
    values, max_simulated_cells, "The data sets of one graph hold ", count_of(values, "value"),
    advice = "Use fewer `datasets` and more `graphs`."
  )
}

simulate_on_graph <- function(task, threads) {
  n <- task$n
  scored <- seq(2L * n + 1L, task$scenario$n)
  split <- list(train = seq_len(n), test = n + seq_len(n), round = 1L)
  draws <- lapply(seq_len(task$datasets), draw_data, scenario = task$scenario, seed = task$seed)
  graph <- if (identical(task$graph, "true")) true_graph(draws[[1L]]) else task$graph
  splits <- lapply(draws, function(data) {
    new_split(data$x, data$y, split, scored, graph, task$protocol, threads)
  })
  part <- compare_models(splits, task$protocol)
  scores <- part$scores
  truth <- bind_field(draws, "beta", cbind)[, scores$split, drop = FALSE]
  list(status = part$status, scores = data.frame(
    type = task$scenario$type, p = task$scenario$p, n = n, model = scores$model,
    graph = task$number, dataset = scores$split, true.edges = length(draws[[1L]]$from),
    scores[c("edges", "nonzero")], l2 = sqrt(colSums((part$beta - truth)^2)),
    rmse = sqrt(scores$mse), scores[c("seconds", "lambda", "alpha", "xi", "converged")]
  ))
}

summarise_runs <- function(runs) {
  keys <- c("type", "p", "n", "model")
  cell <- do.call(paste, runs[keys])
  rows <- lapply(split(runs, factor(cell, unique(cell))), function(own) {
    row <- data.frame(own[1L, keys], runs = nrow(own), row.names = NULL)
    for (figure in c("true.edges", "edges", "nonzero", "l2", "rmse", "seconds")) {
      per_graph <- max(own$graph) > 1L || figure %in% c("true.edges", "seconds")
      row[[figure]] <- mean(own[[figure]])
      row[[paste0(figure, ".se")]] <-
        standard_error(own[[figure]], if (per_graph) own$graph else own$dataset)
    }
    row
  })
  do.call(rbind, unname(rows))
}
