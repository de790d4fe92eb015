#' Which methods each result has
#'
#' Every result has `print()` and `summary()`. The table shows the other usual methods. Where a
#' result lacks one, the error says what to use.
#'
#' | Result of | Methods |
#' |---|---|
#' | [sglig()], [cv.sglig()] | an ensemble's, `confint()` and `deviance()` |
#' | [ensemble_sglig()] | `plot()`, `coef()`, `predict()`, `fitted()`, `residuals()`, `nobs()` |
#' | | `update()`, `tidy()`, `glance()`, `augment()` |
#' | [split_inference()] | `plot()`, `coef()`, `confint()`, `nobs()`, `update()`, `tidy()` |
#' | [stability_selection()] | `plot()`, `nobs()`, `update()`, `tidy()` |
#' | [compare_graphs()], [assess_sglig()] | `plot()`, `nobs()`, `update()`, `tidy()` |
#' | [permutation_study()] | `plot()`, `nobs()`, `update()`, `tidy()` |
#' | [simulation_study()] | `plot()`, `update()`, `tidy()` |
#' | [estimate_graph()], [read_graph()], [consensus_graph()] | `plot()`, `tidy()` |
#' | [graph_imputer()] | `plot()`, `predict()`, `nobs()`, `update()`, `tidy()` |
#' | [error_bound()] | `tidy()` |
#'
#' [sglig-plots] has the figures of a model. Results are plain lists. They hold no copy of `x`, but
#' for the part that a Cox fit may keep: see [predict.sglig()]. Save them with [saveRDS()]: later
#' versions of the package read them.
#'
#' @examples
#' set.seed(1)
#' stable <- stability_selection(mpg ~ ., mtcars, pairs = 10, q = 5)
#' summary(stable)
#' try(coef(stable))
#' update(stable, . ~ . - wt)
#' @name sglig-results
NULL
