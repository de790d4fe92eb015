#' sglig: sparse regression guided by a graph over the predictors
#'
#' Predictors that are joined in a graph, such as genes in a network, often matter together. sglig
#' fits regularised regressions that select whole neighbourhoods of the graph, or overlapping groups
#' such as pathways, and then single predictors within them. The outcome may be one or several
#' numbers, classes, a count or a survival time. Functions and arguments have glmnet's names
#' wherever glmnet has one: see [sglig-glmnet].
#'
#' @section Where to start:
#' Start with [cv.sglig()], which tunes the model that [sglig()] fits. Then:
#'
#' | To | Use |
#' |---|---|
#' | predict as well as possible, with intervals | [ensemble_sglig()] |
#' | measure how good the model is | [assess_sglig()] |
#' | make a table and figures | [tidy.sglig()], [sglig-plots] |
#' | predict a cohort that has gaps | [graph_imputer()], [predict.sglig()] |
#' | ask whether a network helps | [compare_graphs()] |
#' | find what you can report | [split_inference()], [stability_selection()] |
#' | see which methods a result has | [sglig-results] |
#' | read a network or gene sets | [read_graph()], [read_groups()], [sglig-input] |
#' | use an order, an image or a taxonomy | [chain_graph()], [grid_graph()], [tree_groups()] |
#' | learn a graph from the predictors | [estimate_graph()], [consensus_graph()] |
#' | choose a model without folds | [information_criteria()] |
#' | use a cluster, or data larger than memory | [sglig-parallel], [sglig-large] |
#' | work in caret or tidymodels | [sglig_caret()], [sglig_parsnip] |
#' | repeat the paper's studies | [simulate_sglig()], [simulation_study()], [permutation_study()] |
#' | evaluate the paper's error bound | [error_bound()] |
#'
#' `vignette(package = "sglig")` lists the guides.
#'
#' @section Options:
#' \describe{
#'   \item{`sglig.threads`}{A whole number: the default of every `threads` argument. When it is
#'     unset, calls use the cores that the job is allowed, as [parallelly::availableCores()] counts
#'     them. The number of threads never changes a result.}
#'   \item{`sglig.progress`}{`TRUE` shows progress bars everywhere, and `FALSE` only where a call
#'     has `trace.it = TRUE`. When it is unset, long calls show a bar at the console and none in
#'     scripts or knitr.}
#' }
#'
#' @section Conditions:
#' The package's errors, warnings and messages have the classes `sglig_error`, `sglig_warning` and
#' `sglig_message`, so that a script can handle them apart from others.
#'
#' @references He, J. W., Ali, A. and Darlington, G. (2026). Proximal projection for doubly sparse
#'   regularized models. arXiv:2605.05093. \doi{10.48550/arXiv.2605.05093}
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(60 * 20), 60)
#' y <- x[, 1] + x[, 2] - x[, 3] + rnorm(60)
#' chain <- cbind(1:19, 2:20)
#' cv <- cv.sglig(x, y, graph = chain, threads = 1)
#' coef(cv)
#' @aliases sglig-package NULL
#' @useDynLib sglig, .registration = TRUE
#' @importClassesFrom Matrix dgCMatrix
"_PACKAGE"
