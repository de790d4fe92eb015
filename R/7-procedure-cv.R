#' Tune a fit by cross-validation
#'
#' Chooses `lambda` and `alpha` (`xi` for DSRIG) for [sglig()] by k-fold cross-validation, and
#' returns the fit to all rows at the chosen `alpha`. The curve and the choices of `lambda` have
#' the names that `glmnet::cv.glmnet()` gives them: see [sglig-glmnet]. If prediction is all that
#' you need, [ensemble_sglig()] usually does better.
#'
#' @section With a known graph or groups:
#' If you supply `graph` or `groups`, and leave `penalty`, `tau`, `alpha` and the grid alone, three
#' models are tuned on the same folds:
#'
#' | `structure` | model | suits |
#' |---|---|---|
#' | `"chance"` | `tau = "chance"` in [sglig()] | whole groups, lone predictors, or both |
#' | `"paper"` | SGLIG with its usual weights | effects that follow the structure closely |
#' | `"none"` | the lasso | a structure that is beside the point |
#'
#' The first is chosen, unless another leads it by a standard error of their difference over the
#' folds. `print()` says which was chosen, and by how much. Give `tau` or `penalty` to have one
#' model only. A graph that is estimated from `x`, or is a function, has the paper's model.
#'
#' @section The search:
#' By default the search follows the data. Each path has 12 values of `lambda` to a decade. It goes
#' deeper while its best score is near its end. It stops once it is clearly past its minimum (by 2%,
#' or alike in all folds), has levelled off, or cannot catch up with another `alpha`. Unless you
#' give `alpha`, 1 and 0.7 are tried first, and each smaller value only if the last beat the others
#' by a standard error of the difference: more candidates give noise more chances to win.
#'
#' A level score can be a ledge, on which the penalty still holds back an effect. So a path also
#' goes on while its training fit leaves unexplained what an unpenalised fit, or a short lasso on
#' standardised columns, explains. With few rows per column, or over 2,500 coefficients, only that
#' lasso is tried, and an effect that needs two nearly equal columns can go unseen. A path ends at
#' 1e-6 of its start, or after a long ledge at 1e-12. If that limit or the solver cuts it short,
#' a message of class `sglig_path_end` says so.
#'
#' From 50,000 entries of `x`, times the responses or classes, the search saves time in two ways. A
#' path may end two points past its minimum. And the fits to the folds, which are only scored, stop
#' once their optimality conditions hold to 0.5% of `lambda`, whose values are 21% apart. That
#' seldom moves a score by a hundredth of its standard error. A `tol` under the default tightens it
#' in proportion, and the fit that is returned always meets `tol` itself.
#'
#' Giving `lambda`, `nlambda` or `lambda.min.ratio` fixes the grid, and all its fits meet `tol`.
#' So does an `algorithm` other than `"exact"`. If the score is still improving at the end of such a
#' grid, there is the same message.
#'
#' Where `dfmax` ends a path before its best score, every `alpha` gets a finer path up to that size.
#'
#' @section What each fold decides:
#' The scaling, the constant columns and `tau` are computed from the training rows of each fold,
#' so a held-out response never informs the weights. All folds share the values of `lambda`, and
#' every one is fitted, not interpolated. A graph estimated from `x` uses no response and is
#' estimated once. A `graph` that is a function runs again on each training set.
#'
#' Random folds are stratified: by class, by zero and non-zero counts, or by event and stratum.
#' Every training set needs each class, a non-zero count or an event. If it cannot have them,
#' there is an error before any fitting. [set.seed()] fixes the folds. Where a subject has several
#' rows, as with repeated measures or (start, stop] times, give `id`. Otherwise the subject is on
#' both sides of a split, and the scores are too good.
#'
#' @section Measures:
#' | `type.measure` | families | meaning |
#' |---|---|---|
#' | `"deviance"` | all; the default but for Gaussians | deviance per row, or per event for Cox |
#' | `"mse"`, `"mae"` | all but Cox | squared or absolute error, summed over responses or classes |
#' | `"class"` | two or more classes | share of rows whose likeliest class is wrong |
#' | `"auc"` | two classes | area under the ROC curve |
#' | `"C"` | Cox | Harrell's concordance, over pairs within a stratum |
#'
#' `cvm` is the mean of the folds' scores and `cvsd` its standard error, both weighted by
#' `weights`. As in glmnet, `"mse"` and `"mae"` add up the errors for both classes if `family` is
#' `"binomial"`, but not for other links. A fold's Cox deviance is that of all rows less that of the
#' training rows. It is divided by the events, as glmnet did up to 4.1-8; later versions scale it
#' otherwise, so their Cox `cvm` is not comparable. Unlike glmnet's, the binomial deviance does not
#' clip probabilities. A fold without a pair of rows to compare has no AUC or C, and is left out
#' with a warning. If even the best score is infinite, a warning of class `sglig_infinite_score`
#' says so.
#'
#' @section Limits:
#' The grid has at most 100,000 points, counting each value of `gamma`. The number of rows times the
#' number of folds, and the number of predictions held at once, are each at most 250 million.
#'
#' @inheritParams sglig
#' @param ... Other arguments of [sglig()], such as `graph`, `groups`, `family`, `weights`,
#'   `offset`, `penalty.factor` and `threads`.
#' @param penalty String: the model, as in [sglig()]. `NULL` is SGLIG, and allows the choice below.
#' @param alpha Numbers from 0 to 1: the values to try for SGLIG. `NULL` is 0.1, 0.4, 0.7 and 1
#'   or, with `tune = "alpha"`, 50 log-spaced values from 0.01 to 1.
#' @param xi Non-negative numbers: the values to try for DSRIG. `NULL` is 0, 0.5, 2 and 5 or, with
#'   `tune = "alpha"`, 50 evenly spaced values from 0 to 5.
#' @param lambda Non-negative numbers to try with every `alpha`. `NULL` gives each `alpha` its own
#'   path. With `tune = "alpha"`, one number.
#' @param nlambda,lambda.min.ratio Numbers: the length of a fixed path, and its end over its start.
#'   With both `NULL` the search follows the data. With one given, the other
#'   is as in [sglig()].
#' @param gamma Numbers from 0 to 1: with `relax = TRUE`, the blends to try, as in
#'   [coef.sglig()]. `NULL` is 0, 0.25, 0.5, 0.75 and 1.
#'   A point whose unpenalised refit has no minimum is chosen only at `gamma = 1`.
#' @param tune String. `"both"` crosses `alpha` or `xi` with a path over `lambda`. `"alpha"` is the
#'   paper's scheme: it fixes `lambda` and tunes `alpha` or `xi` alone.
#' @param lambda.divisor Positive number. With `tune = "alpha"`, `lambda` is SRIG's largest useful
#'   value divided by this.
#' @param nfolds Whole number, from 2 to the number of rows. `NULL` takes the folds of `foldid`,
#'   or else 10, or one for each row if there are fewer.
#' @param foldid One label per row, of any kind, or a list of the rows in each fold. It takes the
#'   place of random folds.
#' @param id One label per row, such as the patient whom it describes. Random splits keep the rows
#'   that share a label together.
#' @param type.measure String: the score to tune for. See the table below.
#' @param keep Logical: keep the held-out predictions?
#' @param parallel Logical: run the folds on the current [future::plan()]? Otherwise they run on
#'   threads. See [sglig-parallel].
#'
#' @return A list of class `cv.sglig`.
#' \describe{
#'   \item{`alpha.min`, `xi.min`}{The values at the best point of the grid (`NA` if the penalty has
#'     no such parameter). Among equal scores the sparsest fit wins.}
#'   \item{`gamma.min`}{With `relax = TRUE`, the best blend, which `grid` then also has. The methods
#'     use it unless you give `gamma`.}
#'   \item{`lambda`, `cvm`, `cvsd`, `cvup`, `cvlo`, `nzero`, `converged`}{Along the path at that
#'     value: the mean score, its standard error, the mean plus and minus one standard error, the
#'     number of non-zero coefficients, and whether every fit converged.}
#'   \item{`lambda.min`, `lambda.1se`, `index`}{The best `lambda`, the largest whose score is within
#'     a standard error of it, and their positions. With `tune = "alpha"` they are the same.}
#'   \item{`structure`}{`"chance"`, `"paper"` or `"none"`: the model that all other fields
#'     describe.}
#'   \item{`structures`}{If three were tried, a data frame with the best point of each `structure`:
#'     its `cvm` and `nzero`, its `difference` from the chosen one's score, and the `se` of that.}
#'   \item{`grid`}{A data frame of every point tried: `alpha`, `xi`, `lambda`, `cvm`, `cvsd`,
#'     `nzero` and `converged`.}
#'   \item{`sglig.fit`}{The [sglig()] fit to all rows, along `lambda`.}
#'   \item{`foldid`}{Each row's fold, numbered from 1 in the order of the labels.}
#'   \item{`fit.preval`}{With `keep = TRUE`, the held-out linear predictors: rows by `lambda`.}
#'   \item{`name`, `tune`, `call`, `format`}{The measure, the scheme, the call, and the version of
#'     this layout.}
#' }
#' @inherit sglig-package references
#' @seealso [predict.cv.sglig()], [summary.cv.sglig()], [plot.cv.sglig()]; [assess_sglig()] for a
#'   score that the tuning has not flattered;
#'   [information_criteria()] and [stability_selection()] to select without folds.
#' @examples
#' set.seed(1)
#' x <- as.matrix(mtcars[-1])
#' cv <- cv.sglig(x, mtcars$mpg)
#' cv
#' plot(cv)
#' coef(cv, s = "lambda.min")
#'
#' # The paper's scheme
#' cv.sglig(x, mtcars$mpg, nfolds = 5, tune = "alpha")
#'
#' # A formula, and a binary response
#' cv.sglig(am ~ ., mtcars, family = "binomial", type.measure = "class", nfolds = 4, nlambda = 20)
#' @export
cv.sglig <- function(x, ...) UseMethod("cv.sglig", dispatch_on(x, ...))

#' @rdname cv.sglig
#' @export
cv.sglig.default <- function(x, y, ..., penalty = NULL, alpha = NULL, xi = NULL, lambda = NULL,
                             nlambda = NULL, lambda.min.ratio = NULL, tune = c("both", "alpha"),
                             lambda.divisor = 5, nfolds = NULL, foldid = NULL,
                             type.measure = "default", keep = FALSE, parallel = FALSE,
                             trace.it = FALSE, id = NULL, gamma = NULL) {
  request <- new_request("cv.sglig")
  grid <- new_grid(
    as_penalty(penalty), alpha, xi, lambda, nlambda, lambda.min.ratio, tune, lambda.divisor
  )
  keep <- check_flag(keep, "keep")
  model <- request_draft(request, x = x, y = y, ..., penalty = penalty)
  splits <- only_round(plan_folds(model$data, nfolds, foldid, id))
  cv <- cross_validate(model, grid, splits, type.measure, gamma, keep, request$call)
  cv$sglig.fit$call <- final_fit_call(cv, names(formals()))
  cv
}

#' @rdname cv.sglig
#' @export
cv.sglig.formula <- formula_method(cv.sglig.default)

cross_validate <- function(model, grid, splits, type.measure, gamma, keep = FALSE, call = NULL) {
  scorer <- new_scorer(model, type.measure, attr(splits, "foldid"))
  gamma <- resolve_gamma(gamma, model$control$relax)
  check_blended_grid(grid, gamma)
  tuning <- list(splits = splits, scorer = scorer, keep = keep, gamma = gamma)
  # A search holds one stretch of its grid at a time, and any fit one blend, unless all are kept.
  responses <- if (keep || !grid$is_open) response_count(model$data) else 1
  held <- grid$points * responses * if (keep) length(gamma) else 1
  check_grid_size(replace(grid, "points", held), tuning)
  tuning$model <- model <- with_store(with_estimated_graph(model))
  tried <- tune_models(candidate_models(model, grid), grid, tuning)
  trails <- bind_field(tried, "trails", c)
  warn_unconverged(c(list(bind_field(tried, "status", c)), status_by_split(trails)))
  report_stop(trails)
  structure <- choose_structure(tried, scorer)
  cv <- new_cv(tried[[structure$name]], tuning, grid$tune, structure, call)
  warn_infinite(min(grid_loss(cv$grid, cv$name)))
  report_path_end(cv, model$control$dfmax)
  cv
}

check_blended_grid <- function(grid, gamma) {
  points <- grid$points * length(gamma)
  check_limit(
    points, max_grid_points, "With ", count_of(length(gamma), "value"), " of `gamma`, the grid ",
    "has ", count_of(points, "point"),
    advice = "Try fewer values of `gamma`, `lambda`, `alpha` or `xi`."
  )
}

# The call of sglig() that would repeat the final fit. `own` are the arguments of cv.sglig().
final_fit_call <- function(cv, own) {
  tuning <- c(setdiff(own, names(formals(sglig.default))), "alpha", "xi")
  call <- cv$call[!names(cv$call) %in% tuning]
  call[[1L]] <- if (is.name(call[[1L]])) quote(sglig) else quote(sglig::sglig)
  fit <- cv$sglig.fit
  if (!is.null(cv$structures) && cv$structure != "paper") call$tau <- cv$structure
  for (parameter in free_parameter(fit$penalty)) call[[parameter]] <- mix_of(fit)
  if (cv$tune == "alpha") call$lambda <- cv$lambda.min
  if (!is.null(cv$density)) {
    last <- length(cv$lambda) - 1
    call$lambda <- bquote(.(cv$lambda[1L]) * 10^(-(0:.(last)) / .(as.double(cv$density))))
  }
  layout <- fit$settings$formula
  # Without `id`, a `.` would take in the column that holds it.
  if (!is.null(layout$hidden)) call$formula <- drop_large_values(layout$formula)
  call
}
