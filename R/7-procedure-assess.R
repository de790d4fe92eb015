#' Measure how well a model predicts, and whether it beats its rivals
#'
#' Scores models on rows that had no part in fitting or tuning them, with intervals for each score
#' and for each difference between two models. Given `x` and `y`, or a formula, it uses nested
#' cross-validation. Given finished fits, it uses a test set. The best `cvm` of [cv.sglig()] is no
#' substitute: it flatters the model that it chose.
#'
#' @section Nested folds:
#' All that uses `y`, and the estimate of the graph, is done again in each outer training set. A
#' graph that you give is used as it is, so it must not come from `y`.
#'
#' | `models` | in each training set |
#' |---|---|
#' | `"null"` | the intercept, the offset, and the columns with a `penalty.factor` of 0 |
#' | `"lasso"` | the lasso at `lambda.min`, on the same 10 inner folds as the next |
#' | `"sglig"` | [cv.sglig()] at `lambda.min` |
#' | `"ensemble"` | [ensemble_sglig()], which ignores the grid and `type.measure` |
#'
#' Fits to different folds differ in their level, and pooling them would make a useless model look
#' worse than chance. So the AUC and C compare only rows of one fold, and the slope is that of
#' linear predictors centred on their own training rows. Scores are averaged over the `repeats`.
#'
#' @section Measures:
#' | `measure` | families | meaning |
#' |---|---|---|
#' | `"deviance"` | all but one Gaussian | per row, or per event for Cox |
#' | `"mse"`, `"mae"` | numbers and counts | squared or absolute error, summed over responses |
#' | `"r2"` | Gaussians | 1 less `"mse"` over the variance of the scored rows |
#' | `"auc"`, `"C"` | two classes; Cox | share of pairs ranked rightly, within a stratum |
#' | `"class"` | classes | share of rows whose likeliest class is wrong |
#' | `"brier"` | classes | squared error of the event's probability, or summed over 3 or more |
#' | `"brier"` | Cox, at each of `times` | the same for survival, weighted for censoring |
#' | `"slope"` | one linear predictor | its coefficient when `y` is regressed on it |
#'
#' The slope is 1 for a calibrated model and below 1 for an overconfident one. It is `NA` if the
#' linear predictor, which includes any offset, is constant or separates the outcomes. The weights
#' for censoring are from one Kaplan-Meier curve of the scored rows.
#'
#' Each measure is on the scale that it has in [cv.sglig()]. A Cox deviance also grows with the
#' risk sets, so compare it only on the same rows. In nested folds it is what a fold adds to the
#' training rows, as in [cv.sglig()]. A test set has its own risk sets, which gives the *pooled*
#' deviance that [ensemble_sglig()] reports: about 2 less, for as many rows.
#'
#' @section What the intervals are for:
#' They are for the score that the fitted model would get on endless new rows like these. In nested
#' folds, that model is the one which the same steps would fit to all the rows.
#'
#' The standard error comes from each row's influence on the score, with the rows of one `id`
#' counted as one, and `weights` taken as sampling weights. Differences are paired by row. In nested
#' folds the variance is doubled, since each row also trains the fits that predict the others, and
#' has a small floor, since the final fit is none of the folds' fits.
#'
#' In simulated Gaussian, binomial and Cox studies, 95% intervals covered the true value this often.
#' Narrow studies have 120 rows of 30 predictors, and 50 replicates; wide ones have 100 rows of 400,
#' and 30 replicates. In brackets is the worst case of one measure in one kind of study. The script
#' is `studies/assess.R`.
#'
#' | interval for | nested, narrow | nested, wide | test set, narrow | test set, wide |
#' |---|---|---|---|---|
#' | a score but the slope | 98% (90%) | 92% (83%) | 96% (92%) | 97% (90%) |
#' | a difference of those | 97% (92%) | 86% (73%) | 96% (90%) | 96% (93%) |
#' | the slope | 96% (88%) | 80% (65%) | 95% (90%) | 96% (90%) |
#' | a difference of slopes | 85% (60%) | 73% (60%) | 96% (92%) | 93% (90%) |
#'
#' **With more predictors than rows, nested intervals for differences are too short**, since the
#' final fit can differ much from those of the folds. Confirm a narrow win on a test set.
#'
#' A fit's slope turns on the `lambda` that it happened to choose, so judge it on a test set. A Cox
#' deviance has no true value apart from a number of rows, and only its differences were checked.
#' Without an effect, the nested AUC and C averaged 0.500 and 0.502.
#'
#' Each outer fit sees only part of the rows. Where a few more rows would help much, nested scores
#' are too gloomy: raise `nfolds`. The intervals are not adjusted for the number of comparisons.
#'
#' @inheritParams ensemble_sglig
#' @param ... For nested folds, other arguments of [cv.sglig()] and [sglig()], such as `graph`,
#'   `family`, `penalty.factor`, `type.measure` and `threads`. A grid of `lambda` applies to the
#'   lasso too. For fits, arguments of `predict()`, such as `gamma` and `clamp`.
#' @param models Strings: the models to assess. See the table below.
#' @param nfolds,repeats Whole numbers: the outer folds of a round, and the rounds. `foldid` takes
#'   their place.
#' @param times Numbers: for a Cox model, the times of the Brier score. They must lie within the
#'   follow-up, and the rows must be followed from time 0.
#' @param level Number between 0 and 1: the confidence level.
#' @param parallel Logical: run the outer folds on the current [future::plan()]? Otherwise the inner
#'   folds run on threads. A seed gives the same result either way. See [sglig-parallel].
#' @param fit A result of [sglig()], [cv.sglig()] or [ensemble_sglig()], or a named list of them.
#' @param newx,newdata The test rows, as in [predict.sglig()]. Give either.
#' @param newy Their response, in any form that `y` takes. For a fit from a formula, `NULL` finds it
#'   in `newx`.
#' @param s One point of the path, as in `predict()`, so by default `"lambda.1se"` for a tuned fit.
#'   For several fits, one value for all that have a path, or a list with their names.
#' @param newoffset,newstrata One number, or one label, for each test row, if the fit has an offset
#'   or strata that neither its formula nor `newy` gives.
#' @return A list of class `sglig_assessment`.
#' \describe{
#'   \item{`table`}{A data frame with a row for each `model` and `measure`: its `estimate`,
#'     `conf.low` and `conf.high`. With `times`, also the `time` of a Brier score.}
#'   \item{`differences`}{The same for each pair: the score of `model` less that of `versus`.}
#'   \item{`predictions`}{The held-out linear predictors, as rows by models, or rows by responses by
#'     models. They are means over the `repeats`, and in nested folds a Cox model's are centred.}
#'   \item{`survival`}{With `times`, the held-out chances to survive: rows by times by models.}
#'   \item{`foldid`}{For nested folds, the fold of each row, with a column per round.}
#'   \item{`times`, `level`, `family`, `nobs`, `call`, `format`}{As given, or as in [sglig()].}
#' }
#' Other fields are internal.
#' @seealso [plot.sglig_assessment()] for the verdict and the plots; [compare_graphs()];
#'   [sglig-glmnet] for `assess.glmnet()` and its kin.
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(160 * 12), 160)
#' y <- rbinom(160, 1, plogis(x[, 1] + x[, 2] + x[, 3]))
#' chain <- cbind(1:11, 2:12)
#'
#' # Nested folds
#' assess_sglig(x, y, graph = chain, family = "binomial", nfolds = 3)
#'
#' # A test set
#' train <- 1:100
#' cv <- cv.sglig(x[train, ], y[train], graph = chain, family = "binomial")
#' assessed <- assess_sglig(cv, x[-train, ], y[-train], s = "lambda.min")
#' assessed
#' plot(assessed, type = "roc")
#' @export
assess_sglig <- function(...) UseMethod("assess_sglig", dispatch_on_fit(...))

dispatch_on_fit <- function(..., fit) if (missing(fit)) dispatch_on(...) else fit

#' @rdname assess_sglig
#' @export
assess_sglig.default <- function(x, y, ..., models = c("null", "lasso", "sglig"), nfolds = 5,
                                 repeats = 1, foldid = NULL, times = NULL, level = 0.95, id = NULL,
                                 parallel = FALSE, trace.it = FALSE) {
  if (any(c("fit", "newx", "newy") %in% ...names())) {
    abort("A test set needs a result of sglig(), cv.sglig() or ensemble_sglig() as `fit`.")
  }
  accepts <- union(names(formals(as_model)), names(formals(read_recipe))[-1L])
  request <- new_request("assess_sglig", accepts = accepts)
  models <- check_choices(models, "models", c("null", "lasso", "sglig", "ensemble"))
  level <- check_number(level, "level", 0, 1, open = TRUE)
  recipe <- read_recipe(request, x = x, y = y, ...)
  data <- recipe$model$data
  times <- as_scored_times(times, data)
  splits <- plan_few_folds(
    data, if (!missing(nfolds)) nfolds, foldid, id, if (!missing(repeats)) repeats
  )
  rounds <- predict_folds(recipe, models, splits, times)
  new_assessment(
    rounds, data, attr(splits, "units"), times, level, request$call, attr(splits, "foldid")
  )
}

#' @rdname assess_sglig
#' @export
assess_sglig.formula <- formula_method(assess_sglig.default)

#' @rdname assess_sglig
#' @export
assess_sglig.list <- function(fit, newx = NULL, newy = NULL, s = NULL, times = NULL, level = 0.95,
                              ..., weights = NULL, id = NULL, newoffset = NULL, newstrata = NULL,
                              newdata = NULL) {
  call <- record_call(match.call(), "assess_sglig")
  fits <- as_fit_list(fit)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  newx <- one_newx(newx, newdata)
  if ("type" %in% ...names()) abort("An assessment has every measure, so leave `type` out.")
  columns <- if (is.list(newx)) newx
  weights <- from_data(substitute(weights), weights, columns, parent.frame())
  id <- from_data(substitute(id), id, columns, parent.frame())
  done <- hold_notes(
    assess_fits(fits, newx, newy, s, times, level, weights, id, newoffset, newstrata, call, ...)
  )
  release_notes(done$notes)
  done$value
}

#' @rdname assess_sglig
#' @usage NULL
#' @export
assess_sglig.sglig <- assess_sglig.list

#' @rdname assess_sglig
#' @usage NULL
#' @export
assess_sglig.cv.sglig <- assess_sglig.list

#' @rdname assess_sglig
#' @usage NULL
#' @export
assess_sglig.sglig_ensemble <- assess_sglig.list
