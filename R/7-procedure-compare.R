#' Ask whether a network helps to predict
#'
#' Scores each graph, or collection of pathways, on the same folds as the lasso, an elastic net, and
#' copies of itself whose nodes are relabelled at random. A copy has the same shape and knows
#' nothing of the predictors, so a graph that beats its copies holds information about them.
#'
#' @section Method:
#' Every model is tuned by a cross-validation *within* each training set, and then scored once on
#' the fold that was held out. So a model with more values to choose from gains nothing by chance,
#' and `cvm` is higher than the least `cvm` of [cv.sglig()]. Tuning is by the deviance
#' where `type.measure` is an error rate, AUC or C.
#'
#' A graph or collection that you supply has `tau = "chance"`, so that it is not blamed for hiding a
#' lone predictor. An estimated graph, or any if you give `tau` or `penalty`, has SGLIG at
#' `alpha = 0.7` or 1.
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
#'   for a graph estimated from `x`; a list of sets of columns, as from [read_groups()]; or a label
#'   for each column. A bare list of sets is taken as one collection.
#' @param ... Other arguments of [sglig()], such as `family`, `weights`, `offset`, `penalty.factor`
#'   and `threads`. `penalty` applies to every graph.
#' @param tau The weights of the groups of every graph, as in [sglig()].
#' @param permutations Whole number: the relabelled copies of each graph.
#' @param nfolds Whole number, at least 3. `NULL` takes the folds of `foldid`, or else 5.
#' @param foldid One label per row, as in [ensemble_sglig()].
#' @param type.measure String: the score, as in [cv.sglig()].
#' @return A list of class `sglig_comparison`.
#' \describe{
#'   \item{`table`}{A data frame with rows for the lasso, the elastic net and each graph: the
#'     `model`, its score `cvm`, the `difference` from the lasso's, the `se` of that difference over
#'     the folds, and a graph's `p.value`.}
#'   \item{`net_se`}{As `se`, for each model's difference from the elastic net.}
#'   \item{`copies`}{A matrix of the copies' scores, with a column per graph.}
#'   \item{`name`, `foldid`, `call`, `format`}{The measure, the fold of each row, the call, and the
#'     version of the saved format.}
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
compare_graphs <- function(x, ...) UseMethod("compare_graphs", dispatch_on(x, ...))

#' @rdname compare_graphs
#' @export
compare_graphs.default <- function(x, y, graphs = list(), ..., permutations = 19, nfolds = NULL,
                                   foldid = NULL, type.measure = "default", tau = NULL, id = NULL,
                                   parallel = FALSE, trace.it = FALSE) {
  if (any(c("graph", "groups") %in% ...names())) {
    abort("Give the graphs or sets to compare as `graphs`, a named list.")
  }
  request <- new_request("compare_graphs", chooses = c("size", "tuning"))
  permutations <- check_count(permutations, "permutations", min = 0L, max = 9999L)
  if (!is.null(nfolds)) check_count(nfolds, "nfolds", min = 3L)
  model <- with_store(request_model(request, x = x, y = y, ..., graph = no_edges))
  graphs <- as_graph_list(graphs, ncol(model$data$x))
  structured <- function(graphs) Map(with_structure, graphs, names(graphs), list(model), list(tau))
  # Those that are to be estimated wait until everything else has been checked.
  estimated <- vapply(graphs, is.null, NA)
  models <- replace(graphs, !estimated, structured(graphs[!estimated]))
  folds <- attr(only_round(plan_few_folds(model$data, nfolds, foldid, id, lists = FALSE)), "foldid")
  scorer <- new_scorer(model, type.measure, folds)
  splits <- plan_inner_folds(model$data, folds)
  models[estimated] <- structured(graphs[estimated])
  models <- lapply(models, priced_if_open, is_open = !"penalty" %in% ...names())

  rivals <- list(
    new_contender(as_lasso(model), 1, splits),
    new_contender(as_elastic_net(model), c(0.125, 0.5), splits)
  )
  mixes <- penalties[[model$penalty$kind]]$compared
  scored <- c(list(score_nested(rivals, splits, scorer)), lapply(models, function(model) {
    contender <- new_contender(model, mix_for(model, mixes), splits)
    score_with_copies(contender, permutations, splits, scorer)
  }))
  warn_unconverged(status_by_split(scored))
  report_stop(scored)
  compared <- tabulate_comparison(pluck(scored, "scores"), scorer)
  warn_infinite(compared$table$cvm)
  new_result("sglig_comparison", compared, request$call)
}

#' @rdname compare_graphs
#' @export
compare_graphs.formula <- formula_method(compare_graphs.default, leading = "graphs")

rival_names <- c("lasso", "elastic net")

# A list with distinct names, in which a lone graph or a bare collection of sets is one element.
as_graph_list <- function(graphs, p) {
  if (!is.list(graphs) || (is.object(graphs) && !is_sets(graphs))) graphs <- list(graph = graphs)
  if (length(graphs) == 0L) {
    abort("`graphs` is empty. Give a named list of graphs or of collections of sets.")
  }
  are_vectors <- is_sets(graphs) && all(lengths(graphs) > 0L)
  if (are_vectors && !any(vapply(graphs, is_labelling, NA, p))) graphs <- list(sets = graphs)
  labels <- names(graphs) %||% character(length(graphs))
  unnamed <- which(labels %in% c("", NA))
  labels[unnamed] <- paste("graph", unnamed)
  taken <- labels[duplicated(labels) | labels %in% rival_names]
  if (length(taken) > 0L) {
    abort("`graphs` has the name ", name_some(taken[1L]), ", which another model has. Rename it.")
  }
  stats::setNames(graphs, labels)
}

# Is this a label for each of `p` columns? A set of that length would hold no column twice.
is_labelling <- function(values, p) {
  length(values) == p && !is.logical(values) && anyDuplicated(values) > 0L
}

# Gives a model one element of `graphs`, and says which one any message is about.
with_structure <- function(structure, name, model, tau) {
  is_vector <- is.atomic(structure) && is.null(dim(structure)) && length(structure) > 1L
  are_groups <- is_vector || is_sets(structure)
  grouping <- reword(
    as_grouping(
      model$data, if (!are_groups) structure, if (are_groups) structure, tau,
      model$penalty$penalty_factor, model$control$threads
    ),
    function(text) paste0("In ", name_some(name), " of `graphs`: ", text)
  )
  revise(model, .fields = grouping)
}

# Scores a contender, and then its copies with the columns relabelled at random. They are made a few
# at a time, so that memory does not grow with their number.
score_with_copies <- function(contender, copies, splits, scorer) {
  scored <- lapply(chunks(0:copies, 20L), function(batch) {
    contenders <- lapply(batch, function(copy) if (copy > 0L) random_copy(contender) else contender)
    score_nested(contenders, splits, scorer)
  })
  list(
    scores = bind_field(scored, "scores", rbind), status = bind_field(scored, "status", cbind),
    stop = bind_field(scored, "stop", c)
  )
}

random_copy <- function(contender) {
  model <- contender$model
  movable <- setdiff(which(is_penalised(model)), unlist(model$data$formula$cliques))
  labels <- replace(seq_len(ncol(model$data$x)), movable, movable[sample.int(length(movable))])
  contender$model <- relabel_groups(model, labels)
  contender$by_split[] <- if (is.null(model$penalty$graph_function)) {
    list(contender$model)
  } else {
    lapply(contender$by_split, relabel_groups, labels)
  }
  contender
}

# `labels` has the new label of each column. A neighbourhood moves with its centre.
relabel_groups <- function(model, labels) {
  old <- model$penalty
  place <- seq_along(old$sizes)
  if (old$centred) place[seq_along(labels)] <- labels
  members <- labels[old$members]
  revise(
    model,
    members = members[order(rep.int(place, old$sizes), members)], sizes = old$sizes[order(place)],
    tau = if (is.character(old$tau)) old$tau else old$tau[order(place)]
  )
}

# `scores` are matrices of models by folds. The first has the lasso and the elastic net. The others
# are named, and have a graph and then its copies.
tabulate_comparison <- function(scores, scorer) {
  mean_of <- function(scores) average_folds(scores, scorer$weights)$mean
  graphs <- scores[-1L]
  shown <- do.call(rbind, c(scores[1L], lapply(graphs, utils::head, 1L)))
  difference <- average_differences(shown, 1L, scorer$weights)
  means <- do.call(cbind, lapply(graphs, mean_of))
  p_values <- apply(as_loss(means, scorer$measure), 2L, function(loss) {
    # Copies that fit alike count as ties.
    if (length(loss) > 1L) mean(loss <= loss[1L] + solver_noise(loss[1L])) else NA_real_
  })
  models <- c(rival_names, names(graphs))
  list(
    table = data.frame(
      model = models, cvm = mean_of(shown), difference = difference$mean, se = difference$se,
      p.value = c(NA, NA, unname(p_values)), row.names = models
    ),
    net_se = unname(average_differences(shown, 2L, scorer$weights)$se),
    copies = means[-1L, , drop = FALSE], name = scorer$measure, foldid = scorer$folds
  )
}
