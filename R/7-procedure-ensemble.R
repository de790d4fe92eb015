#' Predict with an ensemble of resampled fits
#'
#' The package's best predictor, with nothing to tune. It averages fits of the lasso, an elastic net
#' and the graph's models on many training sets, and leans on each as far as held-out error supports
#' it. The result is one linear model, but not a sparse one: to select predictors, use [cv.sglig()].
#'
#' @section Method:
#' Each member is fitted on every training set of `repeats` rounds of `nfolds` folds, along a path
#' that goes as deep as [cv.sglig()]'s would.
#'
#' * The lasso.
#' * A weighted lasso, which penalises a predictor by one over its correlation with `y`.
#' * An elastic net. Its penalty is \eqn{\|\beta\|_2 + \|\beta\|_1 / 2}{||b||_2 + ||b||_1 / 2},
#'   which has the same solutions as glmnet's under another parametrisation.
#' * SGLIG on the graph or the groups, at `alpha = 0.7`, and SRIG, which is `alpha = 1`.
#' * A chance SRIG, which has `tau = "chance"`. If the graph is estimated, or you give `tau` or
#'   `penalty`, an even SRIG takes its place, which has one weight for all groups.
#' * An adaptive SRIG. In each training set, a group costs less the larger its coefficients are in
#'   the other members' fits to that set.
#'
#' A member's `lambda` minimises the loss of each row's held-out predictions, averaged over the
#' rounds. The member is the mean of its fits at that `lambda`, with no refit. With \eqn{n} rows,
#' its weight is in proportion to its loss to the power \eqn{-\sqrt{n}}{-sqrt(n)}: members that
#' do about as well share the weight, and one that is clearly better takes it all. For classes the
#' loss here is the exponential of the deviance per row. For a Cox model it is that of the deviance
#' per event, and \eqn{n} counts events. An error rate, AUC or C is too coarse to choose `lambda` or
#' the weights, and is blind to overconfidence. It is reported, and the deviance chooses.
#'
#' A column with one wild value is apt to hold a wilder one in new rows. So if a value lies `z`
#' standard deviations from its column's mean, beyond `b = max(8, sqrt(n) / 2)`, every member
#' multiplies the column's `penalty.factor` by `(z / b)^3`. Columns of two values are exempt.
#'
#' `cvm` has chosen `lambda` and the weights, so it flatters the ensemble a little. Most of the gain
#' over the lasso comes from averaging. A graph that is estimated from `x` adds little, and one that
#' the effects follow adds much: see `vignette("sglig")`, and [compare_graphs()].
#'
#' @inheritParams cv.sglig
#' @param ... Other arguments of [sglig()], such as `graph`, `groups`, `family`, `weights`,
#'   `offset`, `penalty.factor` and `threads`. `tau` applies to SGLIG and SRIG, and `penalty`
#'   replaces SGLIG.
#' @param nfolds,repeats Whole numbers: the folds of a round, and the rounds. `NULL` takes those of
#'   `foldid`, or else 5 and 4.
#' @param foldid One label per row, or a matrix of them with a column per round. Rows that share a
#'   label are never on both sides of a split. The labels are the folds, unless one column has more
#'   than `nfolds` of them (more than 20, if you leave `nfolds` out). They are then taken for
#'   subjects, like `id`, and assigned to random folds.
#' @param type.measure String: the held-out score, as in [cv.sglig()].
#' @return A list of class `sglig_ensemble`. It holds no copy of `x`.
#' \describe{
#'   \item{`a0`, `beta`}{The intercept and the coefficients, as in a fit with one point.}
#'   \item{`members`}{A data frame of each `model`, its `lambda`, its held-out score `cvm` with the
#'     standard error `cvsd`, its `weight`, the mean number of predictors in its fits (`nzero`),
#'     their largest duality `gap`, whether they all `converged`, and if not their `status`.}
#'   \item{`frequency`}{The share of the sparse fits, which are all but the elastic net's, that
#'     select each predictor.}
#'   \item{`cvm`, `name`}{The held-out score of the whole ensemble, and the measure. A Cox
#'     deviance is pooled over the folds, so is not on the scale of [cv.sglig()]: see
#'     [assess_sglig()].}
#'   \item{`foldid`}{The fold of each row, with a column per round.}
#'   \item{`graph`, `family`, `classnames`, `nobs`, `call`, `format`}{As in [sglig()].}
#' }
#' Other fields are internal.
#' @seealso [predict.sglig_ensemble()] for predictions and their intervals,
#'   [summary.sglig_ensemble()], [tidy.sglig_ensemble()]
#' @examples
#' set.seed(1)
#' fit <- ensemble_sglig(mpg ~ ., mtcars)
#' fit
#' predict(fit, mtcars[1:3, ], interval = "prediction")
#' plot(fit)
#' @export
ensemble_sglig <- function(x, ...) UseMethod("ensemble_sglig", dispatch_on(x, ...))

#' @rdname ensemble_sglig
#' @export
ensemble_sglig.default <- function(x, y, ..., nfolds = NULL, repeats = NULL, foldid = NULL,
                                   type.measure = "default", id = NULL, parallel = FALSE,
                                   trace.it = FALSE) {
  request <- new_request("ensemble_sglig", chooses = c("size", "tuning"))
  model <- request_draft(request, x = x, y = y, ...)
  splits <- plan_few_folds(model$data, nfolds, foldid, id, repeats, usual_repeats = 4L)
  new_result("sglig_ensemble", fit_ensemble(model, splits, type.measure), request$call)
}

#' @rdname ensemble_sglig
#' @export
ensemble_sglig.formula <- formula_method(ensemble_sglig.default)

fit_ensemble <- function(model, splits, type.measure = NULL) {
  data <- model$data
  scorer <- new_scorer(model, type.measure)
  check_members_size(model, splits)
  model <- with_estimated_graph(model)
  columns <- column_figures(data$x, data$weights)
  members <- tune_members(distrust_wild_columns(model, columns), splits, scorer)
  warn_infinite(min(vapply(members, `[[`, 1, "guide")))
  weight <- weigh_members(members, scorer)
  mix <- function(field) mix_members(members, field, weight)
  terms <- column_names(data$x)
  by_split <- list(a0 = mix("a0"), beta = Matrix::drop0(mix("beta")))
  shares <- Matrix::Matrix(1 / length(splits), length(splits), 1L, sparse = TRUE, doDiag = FALSE)
  beta <- Matrix::drop0(by_split$beta %*% shares)
  dimnames(beta) <- list(rep(terms, response_count(data)), "ensemble")
  link <- mix("link")
  selected <- lapply(members, function(member) {
    predictors_by_column(member$beta@i, member$beta@p, length(terms))
  })
  sparse <- do.call(c, selected[names(members) != "elastic net"])
  frequency <- tabulate(as.integer(unlist(sparse)), length(terms)) / length(sparse)
  c(outcome_of(data), list(
    a0 = if (family_of(data)$intercept) stats::setNames(rowMeans(by_split$a0), data$responses),
    beta = shape_by_response(data, beta),
    members = tabulate_members(members, weight, selected, splits, scorer),
    frequency = stats::setNames(frequency, terms),
    cvm = score_link(scorer, link, seq_len(nrow(data$x))), name = scorer$measure,
    foldid = attr(splits, "foldid"), graph = model$penalty$graph, nobs = nrow(data$x),
    groups = penalised_groups(model),
    held_out = as.vector(link), by_split = if (family_of(data)$least_squares) by_split,
    settings = keep_settings(model)
  ), keep_training(data, beta, columns))
}

# `selected` has the predictors in each fit, by member and then by split.
tabulate_members <- function(members, weight, selected, splits, scorer) {
  links <- bind_field(members, "link", cbind)
  by_fold <- vapply(splits, FUN.VALUE = weight, function(split) {
    if (!any(counted_rows(scorer$data)[split$test])) {
      return(NA * weight)
    }
    score_link(scorer, link_of(links, split$test, split, scorer$data), split$test)
  })
  spread <- apply(by_fold, 1L, function(scores) stats::sd(scores[is.finite(scores)]))
  field <- function(name, type = 1) vapply(members, `[[`, type, name, USE.NAMES = FALSE)
  list2DF(list(
    model = names(members), lambda = field("lambda"), cvm = field("cvm"),
    cvsd = spread / sqrt(length(splits) / ncol(attr(splits, "foldid"))), weight = weight,
    nzero = vapply(selected, function(fits) mean(lengths(fits)), 1, USE.NAMES = FALSE),
    gap = field("gap"), converged = is_solved(field("status", "")), status = field("status", "")
  ))
}
