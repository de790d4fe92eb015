#' P-values and intervals that allow for selection
#'
#' Says which predictors, and which sets of them, can be reported. One half of the rows selects,
#' the other half tests, and many such splits are combined. The p-values are adjusted for all the
#' tests: if you report all those under 0.05, the chance of any false finding is at most 0.05.
#'
#' @section Method:
#' 1. **Select.** On one half, a lasso screens the predictors. A `graph` or `groups` that you give
#'    proposes more, through [sglig()]. Stepwise least squares then prunes these and their
#'    neighbours to the few with real evidence.
#' 2. **Adjust.** A true predictor that was missed would make a correlated one look real. So each
#'    test adjusts for the other selected predictors, for its predictor's `neighbours`, and for any
#'    column that on the other half is still more correlated with it than chance allows. A set is
#'    tested through its selected members, and adjusted for columns outside it.
#' 3. **Test.** The other half is refitted without a penalty. The tests of a split share the level
#'    equally.
#' 4. **Combine.** A finding must hold in a tenth of the splits, each at a tenth of the level. An
#'    interval holds the values that are not rejected in that way, so it excludes 0 just when the
#'    p-value is under `1 - level`. The estimate is the median over the splits that tested it.
#'
#' A predictor's hypothesis is that its coefficient is 0 in the model with *all* the columns. A
#' set's is that all of its coefficients are. Unpenalised predictors are in every refit, and are
#' tested too. Excluded ones are in none.
#'
#' @section False discovery rate:
#' To accept a share `q` of false findings in return for more true ones, report the rows whose
#' `q.value` is at most `q`. The p-values are already multiplied by the number of tests, so the rule
#' is to sort them and keep all up to the last with \eqn{P_{(i)} \le i q}{P(i) <= i q}, but none
#' that is 1. Of nested clusters, only the smallest that are kept count toward \eqn{i}. Do not
#' give the p-values to [p.adjust()]. As with Benjamini and Hochberg's rule, a proof for any
#' dependence needs `q` divided by `sum(1 / 1:m)` for `m` tests. That is not done here, and
#' simulations show no need of it.
#'
#' @section Clusters:
#' Correlated predictors often cannot be told apart, although one of them surely matters. So by
#' default they are gathered along the edges of `neighbours` into nested clusters of at most 36, 12
#' and 4, where copies of a column count once. These are tested from the top down, and `print()`
#' shows the smallest that are found.
#'
#' @section The tests:
#' | rows | standard error |
#' |---|---|
#' | Gaussian | that of [lm()], so the t and F tests are exact |
#' | two classes, Cox | that of [glm()] or `coxph()`, widened when coefficients are many per event |
#' | counts, proportions, unequal `weights` | the larger of the model's and the sandwich (HC3) |
#' | with `id` | the larger of the model's and a sandwich over subjects, with Satterthwaite's df |
#'
#' The sandwich allows for overdispersion, and for any dependence within a subject. It needs some 40
#' subjects to find much. A weighted row stays one row, however large its weight.
#'
#' A t test is far too bold if a few rows carry a predictor, as with a rare mutation, and the errors
#' are far from normal. So if a Gaussian model's residuals fail Shapiro and Wilk's test at 0.001,
#' the test of a skewed or heavy-tailed predictor is held to the p-value that it has when errors are
#' drawn from the residuals, by a saddlepoint approximation. Its interval widens to agree. A
#' transformed `y` often has more power.
#'
#' A test that cannot be made counts as p = 1 in its split. `note` gives the reason:
#' * `"collinear"`: the predictor is constant on the half, or a copy or combination of others.
#' * `"too few rows"`: there are too many columns to adjust for, for the rows, events or subjects.
#' * `"separation"`: the half's outcomes are separated, so the coefficient has no finite estimate.
#' * `"seldom selected"`: under a tenth of the splits selected it.
#'
#' @section What is assumed:
#' The model is right, rows (or subjects) are independent, and whatever the first half misses is
#' uncorrelated with the tested predictor once the adjustment is made. That holds for normal
#' predictors whose graph is known. For real predictors and an estimated graph, simulations support
#' it but nothing proves it: `vignette("trust", package = "sglig")` has the figures. Nothing about
#' the columns or the sets may have been chosen by looking at `y`.
#'
#' @inheritParams cv.sglig
#' @param sets The sets to test, in any form that `groups` takes. They may overlap. `NULL` takes the
#'   model's `groups`, or else clusters of correlated predictors.
#' @param splits Whole number: the splits, at most 10,000. More make the result depend less on the
#'   seed.
#' @param level Number between 0 and 1: the confidence level of all the intervals together.
#' @param graph,groups,alpha,xi Outside knowledge that guides the selection, and one value of
#'   `alpha` or `xi`, as in [sglig()]. Give them by name.
#'   A poor graph costs little, since it only proposes.
#' @param neighbours The graph of the dependence among the columns of `x`, in any form that `graph`
#'   takes. `NULL` runs [estimate_graph()]. Give it to save that time, never to use an outside
#'   network.
#' @param id,foldid `NULL`, or one label per row, under either name. Rows that share a label stay
#'   in one half, and may depend on each other.
#' @param parallel Logical: run the splits on the current [future::plan()]? See [sglig-parallel].
#' @param ... Other arguments of [sglig()], such as `family`, `penalty.factor` and `threads`. The
#'   family may be Gaussian, binomial, Poisson, their quasi forms, or Cox.
#' @return A list of class `sglig_inference`.
#' \describe{
#'   \item{`predictors`}{A data frame with a row per column of `x`: `term`, `estimate`, `conf.low`,
#'     `conf.high`, `p.value`, `frequency` (the share of splits that selected it), `note` and
#'     `q.value`. One that was never tested has estimate `NA`, an infinite interval and p-value 1.}
#'   \item{`sets`}{A data frame with a row per set: `set`, `size`, `p.value`, `frequency`, `note`,
#'     for clusters `parent`, and `q.value`. Each table is adjusted for its own rows.}
#'   \item{`members`}{The column indices of each set.}
#'   \item{`graph`, `sd`}{The graph to draw, and the standard deviation of each column.}
#'   \item{`level`, `splits`, `nobs`, `family`, `call`, `format`}{The settings, and the version of
#'     this layout.}
#' }
#' @references Repeated splitting and both its rules are due to Meinshausen, Meier and Buehlmann
#'   (2009), \doi{10.1198/jasa.2009.tm08647}.
#' @seealso [print.sglig_inference()] to print, plot and tidy the result, and
#'   [stability_selection()].
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(150 * 60), 150)
#' x[, 4] <- x[, 3] + rnorm(150, sd = 0.05) # too alike to tell apart
#' y <- x[, 1] - x[, 2] + x[, 3] + rnorm(150)
#' found <- split_inference(x, y)
#' found
#' plot(found)
#'
#' pathways <- list(first = 1:10, second = 8:30, third = 25:60)
#' split_inference(x, y, sets = pathways)$sets
#' @export
split_inference <- function(x, ...) UseMethod("split_inference", dispatch_on(x, ...))

#' @rdname split_inference
#' @export
split_inference.default <- function(x, y, ..., sets = NULL, splits = 50, level = 0.95,
                                    graph = NULL, groups = NULL, alpha = NULL, xi = NULL,
                                    neighbours = NULL, id = NULL, foldid = NULL, parallel = FALSE,
                                    trace.it = FALSE) {
  request <- new_request("split_inference", chooses = "size")
  splits <- check_count(splits, "splits", max = 10000L)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  if (!is.null(id) && !is.null(foldid)) {
    abort("Both `id` and `foldid` were given. Give one: each marks the rows that stay together.")
  }
  has_network <- !is.null(graph) || !is.null(groups)
  as_neighbours <- function(text) gsub("`graph`", "`neighbours`", text, fixed = TRUE)
  model <- if (has_network || is.null(neighbours)) {
    request_draft(request, x = x, y = y, graph = graph, groups = groups, ...)
  } else {
    reword(request_model(request, x = x, y = y, graph = neighbours, ...), as_neighbours)
  }
  check_can_infer(model)
  data <- model$data
  mix <- resolve_mix(model$penalty$kind, alpha, xi, several = FALSE)
  if (!is.null(foldid)) id <- as_row_labels(foldid, "foldid", data$x)
  halves <- plan_halves(data, (splits + 1L) %/% 2L, id)
  if (!is.null(sets)) sets <- as_sets(sets, data$x, "sets", data$formula$term_columns)
  model <- with_estimated_graph(model)
  neighbours <- if (has_network) {
    reword(model_graph(data, neighbours, model$control$threads), as_neighbours)
  } else {
    model$penalty$graph
  }
  task <- new_inference_task(model, neighbours, id)
  sets <- choose_sets(sets, model, task)
  # An estimated graph proposes nothing that the lasso's neighbours lack, unless it is asked to.
  if (any(has_network, !is.null(c(alpha, xi)), c("penalty", "tau") %in% ...names())) {
    halves <- propose_predictors(model, halves, mix_for(model, mix, alpha))
  }
  tests <- test_splits(task, sets$members, halves, splits, model$control)
  tests <- guard_tests(tests, data, task$neighbourhoods, sets$members, halves)
  new_result("sglig_inference", call = request$call, c(outcome_of(data), list(
    predictors = combine_predictors(tests$predictors, column_names(data$x), splits, level),
    sets = combine_sets(tests, sets, splits), members = sets$members,
    graph = model$penalty$graph %||% neighbours,
    sd = fit_jobs(list(new_job(as_lasso(model), list())), 1L)[[1L]]$sd,
    level = level, splits = splits, nobs = sum(counted_rows(data))
  )))
}

#' @rdname split_inference
#' @export
split_inference.formula <- formula_method(split_inference.default)

check_can_infer <- function(model) {
  if (!family_of(model$data)$core %in% c("gaussian", "binomial", "poisson", "cox")) {
    abort(
      "split_inference() has no tests for the ", model$data$family, " family. It serves ",
      "\"gaussian\", \"binomial\", \"poisson\" and \"cox\". For this one, use ",
      "stability_selection()."
    )
  }
  if (!is.null(model$penalty$signs)) {
    abort(
      "split_inference() cannot use `lower.limits` or `upper.limits`, since its tests need refits ",
      "that are free. Leave them out, and read the sign from each interval."
    )
  }
}
