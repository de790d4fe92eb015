#' Ask whether a network helps to predict
#'
#' Scores each graph, or collection of pathways, on the same folds as the lasso, an elastic net, and
#' copies of itself whose nodes are relabelled at random. A copy has the same shape and knows
#' nothing of the predictors, so a graph that beats its copies holds information about them.
#'
#' @section Method:
#' Every model is tuned by a cross-validation *within* each training set, and then scored once on
#' the fold that was held out. So a model with more values to choose from gains nothing by chance,
#' and `cvm` is higher than the least `cvm` of [cv.sglig()]. A graph's model is SGLIG at
#' `alpha = 0.7` or 1. Tuning is by the deviance where `type.measure` is an error rate, AUC or C.
#'
#' The p-value is the share of the graph and its copies that score at least as well as the graph, so
#' it is at least `1 / (permutations + 1)`. It is exact under the hypothesis that the graph is a
#' random labelling, and is not adjusted for the number of graphs. Unpenalised and excluded columns,
#' and those that code a factor, keep their labels.
#'
#' A graph that is estimated from `x` often beats its copies just by joining correlated predictors,
#' which the elastic net also does: look at both. `se` treats the folds as independent, so it is
#' only a guide.
#'
#' With k folds, each model takes `k * (k + 1) / 2` paths for each `alpha`.
#'
#' @inheritParams ensemble_sglig
#' @param graphs A named list. Each element is anything that `graph` takes in [sglig()], with `NULL`
#'   for a graph estimated from `x`; or a list of sets of columns, as from [read_groups()].
#' @param ... Other arguments of [sglig()], such as `family`, `weights`, `offset`, `penalty.factor`
#'   and `threads`. `penalty` applies to every graph.
#' @param tau The weights of the groups of every graph, as in [sglig()].
#' @param permutations Whole number: the relabelled copies of each graph.
#' @param nfolds Whole number, at least 3.
#' @param foldid One label per row, as in [ensemble_sglig()].
#' @param type.measure String: the score, as in [cv.sglig()].
#' @return A list of class `sglig_comparison`.
#' \describe{
#'   \item{`table`}{A data frame with rows for the lasso, the elastic net and each graph: the
#'     `model`, its score `cvm`, the `difference` from the lasso's, the `se` of that difference over
#'     the folds, and a graph's `p.value`.}
#'   \item{`copies`}{A matrix of the copies' scores, with a column per graph.}
#'   \item{`name`, `foldid`, `call`, `format`}{The measure, the fold of each row, the call, and the
#'     version of this layout.}
#' }
#' @seealso [plot.sglig_comparison()]
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(60 * 40), 60)
#' y <- rowSums(x[, 1:10]) + rnorm(60)
#' block <- rep(1:8, each = 5)
#' graphs <- list(true = outer(block, block, "=="), false = split(1:40, rep(1:8, 5)))
#' compared <- compare_graphs(x, y, graphs, nfolds = 3)
#' compared
#' plot(compared)
#' @export
compare_graphs <- function(x, ...) {
  if (missing(x) && "formula" %in% ...names()) {
    UseMethod("compare_graphs", ~.)
  }
  UseMethod("compare_graphs")
}

#' @rdname compare_graphs
#' @export
compare_graphs.default <- function(x, y, graphs = list(), ..., permutations = 19, nfolds = 5,
                                   foldid = NULL, type.measure = "default", tau = NULL, id = NULL,
                                   parallel = FALSE, trace.it = FALSE) {
  if (any(c("graph", "groups") %in% ...names())) {
    abort("Give the graphs or sets to compare as `graphs`, a named list.")
  }
  graphs <- as_graph_list(graphs)
  permutations <- check_count(permutations, "permutations", min = 0L, max = 9999L)
  if (!missing(nfolds)) check_count(nfolds, "nfolds", min = 3L)
  parallel <- check_flag(parallel, "parallel")
  progress <- show_progress(trace.it)
  model <- new_self_tuned_model(
    "compare_graphs()",
    x = x, y = y, ..., .own = names(formals()),
    graph = function(x) graph_from_edges(integer(), integer(), ncol(x), colnames(x))
  )
  models <- Map(with_structure, graphs, names(graphs), list(model), list(tau))
  splits <- plan_rounds(model, if (!missing(nfolds)) nfolds, NULL, foldid, id, c(5L, 1L))
  judge <- nested_judge(model, only_round(splits), resolve_measure(type.measure, model))

  prepare <- function(model, mixes) new_contender(model, mixes, judge$splits, judge$predict)
  rivals <- list(prepare(as_lasso(model), 1), prepare(as_elastic_net(model), c(0.125, 0.5)))
  mixes <- list(sglig = c(0.7, 1), srig = 1, dsrig = c(0, 2))[[model$penalty]]
  score <- function(contenders) score_nested(contenders, judge, parallel, progress)
  scored <- c(list(score(rivals)), lapply(models, function(model) {
    score(with_copies(prepare(model, mixes), model, permutations))
  }))
  warn_unconverged(results_by_split(do.call(c, lapply(scored, `[[`, "trails"))))
  comparison <- new_comparison(lapply(scored, `[[`, "scores"), judge)
  comparison$call <- record_call(match.call(), "compare_graphs")
  comparison
}

#' @rdname compare_graphs
#' @export
compare_graphs.formula <- function(formula, data = NULL, graphs = list(), ..., weights = NULL,
                                   offset = NULL, foldid = NULL, id = NULL) {
  comparison <- with_formula(compare_graphs.default, graphs = graphs, ...)
  comparison$call <- record_call(match.call(), "compare_graphs")
  comparison
}

#' Check the graphs to compare, and put a single one in a list
#' @param graphs Any object.
#' @return A list with distinct names.
#' @noRd
as_graph_list <- function(graphs) {
  is_column_set <- function(set) is.atomic(set) && is.null(dim(set)) && length(set) > 0L
  if (!is.list(graphs) || is.object(graphs)) graphs <- list(graph = graphs)
  if (length(graphs) == 0L) {
    abort("`graphs` is empty. Give a named list of graphs or of collections of sets.")
  }
  if (all(vapply(graphs, is_column_set, NA))) graphs <- list(sets = graphs)
  labels <- if (is.null(names(graphs))) character(length(graphs)) else names(graphs)
  unnamed <- which(labels %in% c("", NA))
  labels[unnamed] <- paste("graph", unnamed)
  taken <- labels[duplicated(labels) | labels %in% rival_names]
  if (length(taken) > 0L) {
    abort("`graphs` has the name ", name_some(taken[1L]), ", which another model has. Rename it.")
  }
  stats::setNames(graphs, labels)
}

rival_names <- c("lasso", "elastic net")

#' Give a model one of the graphs or collections, and say which one any message is about
#' @param structure An element of `graphs`.
#' @param name String: its name.
#' @param model List from `new_model()`.
#' @param tau As in [sglig()].
#' @noRd
with_structure <- function(structure, name, model, tau) {
  named <- function(text) paste0("In ", name_some(name), " of `graphs`: ", text)
  sets <- is_sets(structure)
  grouping <- reword(new_grouping(model, if (!sets) structure, if (sets) structure), named)
  grouping$tau <- reword(as_tau(tau, grouping), named)
  replace(model, names(grouping), grouping)
}

#' List a contender and its randomly relabelled copies
#' @param contender List from `new_contender()`.
#' @param model Its model.
#' @param copies Count.
#' @return A list of `copies + 1` contenders.
#' @noRd
with_copies <- function(contender, model, copies) {
  columns <- seq_len(ncol(model$x))
  fixed <- c(which(model$penalty_factor %in% c(0, Inf)), unlist(model$formula$cliques))
  movable <- setdiff(columns, fixed)
  c(list(contender), lapply(seq_len(copies), function(copy) {
    labels <- replace(columns, movable, movable[sample.int(length(movable))])
    whole <- relabel_groups(contender$whole, labels)
    contender$whole[names(whole)] <- whole
    contender$jobs <- lapply(contender$jobs, function(job) {
      own <- if (is.null(model$graph_function)) whole else relabel_groups(job, labels)
      replace(job, names(own), own)
    })
    contender
  }))
}

#' Relabel the columns in a job's groups
#' @param job A job.
#' @param labels Integer vector: the new label of each column.
#' @return A list of `members`, `sizes` and `tau`. A neighbourhood moves with its centre.
#' @noRd
relabel_groups <- function(job, labels) {
  place <- if (job$centred) labels else seq_along(job$sizes)
  members <- labels[job$members]
  list(
    members = members[order(rep.int(place, job$sizes), members)], sizes = job$sizes[order(place)],
    tau = if (is.character(job$tau)) job$tau else job$tau[order(place)]
  )
}

#' Shape an object of class `sglig_comparison`
#' @param scores List of matrices, models by folds. The first has the lasso and the elastic net.
#'   The others are named, and have a graph and then its copies.
#' @param judge List from `nested_judge()`.
#' @noRd
new_comparison <- function(scores, judge) {
  mean_of <- function(scores) average_folds(scores, judge$weights)$mean
  graphs <- scores[-1L]
  shown <- do.call(rbind, c(scores[1L], lapply(graphs, utils::head, 1L)))
  difference <- average_folds(shown - rep(shown[1L, ], each = nrow(shown)), judge$weights)
  means <- do.call(cbind, lapply(graphs, mean_of))
  p_values <- apply(as_loss(means, judge$measure), 2L, function(loss) {
    # Copies that give the same fit may differ by the solver's tolerance, and count as ties.
    if (length(loss) > 1L) mean(loss <= loss[1L] + 1e-5 * abs(loss[1L])) else NA_real_
  })
  models <- c(rival_names, names(graphs))
  structure(class = "sglig_comparison", list(
    table = data.frame(
      model = models, cvm = mean_of(shown), difference = difference$mean, se = difference$se,
      p.value = c(NA, NA, unname(p_values)), row.names = models
    ),
    copies = means[-1L, , drop = FALSE], name = judge$measure, foldid = judge$folds,
    format = object_format
  ))
}
