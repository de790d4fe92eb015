#' Fit a regression whose selection is guided by a graph
#'
#' Fits SGLIG, SRIG or DSRIG along a path of penalties, for continuous responses, classes, counts
#' or survival times. Predictors enter the model with their neighbours in a graph, or in groups that
#' may overlap. Names follow glmnet: see [sglig-glmnet]. To choose the penalty, use [cv.sglig()].
#'
#' @section The model:
#' Group \eqn{i} holds the columns \eqn{N_i}, of which there are \eqn{d_i}. With a graph, \eqn{N_i}
#' is predictor \eqn{i} and its neighbours. The coefficients are a sum \eqn{\beta = \sum_i V_i} of
#' latent vectors, each zero outside its group, that minimise
#' \deqn{\mathrm{loss}(\beta_0 + X\beta) +
#'   \lambda \sum_i \left(A_i \|V_i\|_2 + B_i \|V_i\|_1\right).}{
#'   loss(b0 + X beta) + lambda sum_i (A_i ||V_i||_2 + B_i ||V_i||_1).}
#'
#' | `penalty` | \eqn{A_i} | \eqn{B_i} |
#' |---|---|---|
#' | `"sglig"` | `alpha * tau[i]` | `(1 - alpha) * sqrt(d[i])` |
#' | `"srig"` | `tau[i]` | 0 |
#' | `"dsrig"` | `tau[i]` | `xi` |
#'
#' The loss is the weighted mean of half the deviance: for a Gaussian response, the residual sum of
#' squares over \eqn{2n}. `y` is never rescaled, so `lambda` has its units. The penalty applies to
#' each coefficient times its `penalty.factor` and, if `standardize = TRUE`, times its column's
#' weighted standard deviation (with divisor \eqn{n}). Results are on the original scale.
#'
#' A column that is constant, or has a penalty factor of 0 or `Inf`, leaves the graph or the groups
#' before \eqn{d_i} and `tau` are computed. A constant column gets the coefficient 0. It counts as
#' constant if its values on the fitted rows differ by at most `64 * .Machine$double.eps` of their
#' size.
#'
#' @section Several responses or classes:
#' With \eqn{K} of them, \eqn{V_i} is a \eqn{d_i \times K}{d_i x K} matrix, and its two norms run
#' over all its entries. So a group is selected for all responses together, and single coefficients
#' within it. The Gaussian loss is the sum over the responses: scale those of different units first.
#' A multinomial model has a linear predictor for every class, and intercepts that sum to 0.
#'
#' @section Group weights:
#' | `tau` | weight of group \eqn{i} | |
#' |---|---|---|
#' | `"correlation"` | `1 / abs(cor(x[, i], y))` | the default with a graph |
#' | `"covariance"` | `1 / abs(cov(x[, i], y))` | on the columns as fitted, with divisor \eqn{n} |
#' | `"degree"` | `sqrt(d[i]) / abs(cor(x[, i], y))` | |
#' | `"size"` | `sqrt(d[i])` | the default with `groups` |
#' | `"chance"` | see below | recommended for a known network or pathways |
#' | `"none"` | groups are off | the lasso |
#'
#' Outside the plain Gaussian case, `y` here is the residual of the null model, which has the
#' intercept, the offset and the unpenalised columns. With several responses, the correlation is
#' the length of the vector of a column's correlations with each. An infinite weight switches a
#' group off, and `alpha = 0` ignores the weights.
#'
#' @section Pricing groups by chance:
#' The first four rules make a predictor dearer for belonging to a large group, so a gene that
#' matters alone is missed if it lies in a pathway. With `tau = "chance"` every predictor is also a
#' group of its own, of weight 1, as in the lasso. A group of \eqn{d} predictors has the weight
#' \deqn{\sqrt{q(d) / q(1)},}{sqrt(q(d) / q(1)),}
#' where \eqn{q(k)} is `qchisq(1 / p, k, lower.tail = FALSE)` and `p` counts the penalised columns.
#' Under pure noise a group is then as likely to enter as a single predictor. A group that repeats
#' an earlier one is switched off. With \eqn{K} responses the degrees of freedom are multiplied by
#' \eqn{K}, and with \eqn{K} classes by \eqn{K - 1}.
#'
#' `alpha` is 1 by default here: a smaller one makes groups dearer than their members, and gives
#' nearly the lasso. The added groups come after yours, named by their predictor (with a graph, as
#' in `"TP53 (alone)"`), and [summary.sglig()] says which way each predictor entered. [cv.sglig()]
#' tries this rule without being asked.
#'
#' @section Accuracy:
#' In every family, each point of the path has a duality gap, which bounds how far its objective is
#' above the minimum, as a share of the null model's loss. The solver stops when the gap is at most
#' `tol`. Where it cannot get there, `converged` is `FALSE`, `status` says why, and there is one
#' warning.
#'
#' At `lambda = 0` the gap is the Newton decrement, which is exact for a Gaussian response and an
#' estimate otherwise. If unpenalised columns separate the classes, no finite minimum exists and
#' `converged` is `FALSE`.
#'
#' Where groups are equal, the split of \eqn{\beta} between them is arbitrary. So is the split
#' between collinear columns. The fitted values are unique.
#'
#' @section Survival times:
#' A row with (start, stop] times is at risk after its start, up to and at its stop. That serves
#' late entry, and covariates that change, with a row for each period of a subject. To keep those
#' rows in one fold, give the subjects as `id` to [cv.sglig()] or any other function that resamples.
#' Times that differ only by rounding are tied, as in [survival::coxph()].
#'
#' @section Formulas:
#' Factors are coded as in [lm()], and the columns of each form a clique in the graph. With
#' `groups`, they form a group unless one of them is in a group already. In `graph`, `groups`,
#' `penalty.factor` and the limits, the name of a factor stands for all its columns. A formula may
#' hold `offset()` terms and, for Cox models, `strata()` terms. `- 1` is the same as
#' `intercept = FALSE`. In a binomial `cbind(events, others) ~ ...` the event comes first, as in
#' [glm()].
#'
#' @section Limits:
#' Missing values are an error: no row is dropped. A path has at most 10,000 points, and `groups` at
#' most 100 million members in all. For the limits on graphs, see [estimate_graph()]. A formula
#' takes at most 5,000 variables and 250,000 terms, and makes a dense matrix, of at most 250 million
#' cells; give wider or sparse data as `x`. A multinomial response has at most 1,000 classes. Cox
#' models take no left- or interval-censored times.
#'
#' @param x Predictors, one row per observation: a numeric or logical matrix or data frame, any
#'   `Matrix`, or a SummarizedExperiment. A sparse matrix is never made dense, and a file-backed
#'   `big.matrix` is read in place: see [sglig-large]. [sglig-input] says how names and classed
#'   columns are read.
#' @param y The response: a vector or a table, with a value or a row for each row of `x`.
#'   * Gaussian: numbers. Gamma: positive numbers.
#'   * `"mgaussian"`: a table of numbers, with a column per response.
#'   * Binomial: two classes as a factor, text, logicals or numbers, of which the second level is
#'     the event; or proportions, with the numbers of trials as `weights`; or two columns of counts,
#'     the event second.
#'   * `"multinomial"`: classes as a factor, text or numbers; or a table of counts or proportions,
#'     with a column per class. A level without rows is left out, with a message.
#'   * Poisson and negative binomial: counts, or other numbers that are not negative.
#'   * `"cox"`: [survival::Surv()] of `(time, status)` or `(start, stop, status)`, which
#'     `glmnet::stratifySurv()` may have stratified; or a table with columns of those names and
#'     perhaps `strata`.
#' @param graph The graph over the predictors: an adjacency or precision matrix (a non-zero is an
#'   edge), an edge list, an igraph, a graphNEL, a result of [read_graph()], [estimate_graph()] or
#'   glasso, or a function of `x` that returns one of these. Names are matched to the columns of
#'   `x`. `NULL` estimates the graph from `x`, without `y`.
#' @param groups In place of a graph: a list of vectors of column names or indices, which may
#'   overlap, as from [read_groups()]; a long table or an incidence matrix; or one label per column,
#'   `NA` for none. Labelled groups are ordered as `levels(factor(groups))`. A column in no group
#'   gets a group of its own, after the others.
#' @param family The kind of response: a string, or one of the family objects `Gamma("log")`,
#'   `binomial("probit")`, `binomial("cloglog")`, `MASS::negative.binomial(theta)`,
#'   `quasibinomial()` and `quasipoisson()`. `gaussian()`, `binomial()` and `poisson()` equal their
#'   strings. A quasi family has the fits of its namesake.
#' @param penalty String: the model. See the table below.
#' @param alpha Number from 0 (a weighted lasso) to 1 (SRIG): the share of the group norm in SGLIG.
#'   `NULL` is 0.5, or 1 with `tau = "chance"`. Several values with one `lambda` give a path over
#'   `alpha`, in the order given.
#' @param xi Non-negative number: the weight of the lasso term in DSRIG. `NULL` is 1. Several values
#'   with one `lambda` give a path over `xi`.
#' @param tau The weights of the groups: the name of a rule (see below), or numbers from 0 to `Inf`.
#'   Give one number, or one per group, in order or named. The groups that the package adds for
#'   ungrouped columns get `sqrt(d[i])`, unless `tau` is long enough to cover them too.
#' @param lambda Non-negative numbers: the penalties. All are fitted, in decreasing order. `NULL`
#'   starts at the least value at which every penalised coefficient is 0.
#' @param nlambda Whole number: the length of the default path, which ends sooner once 99.9% of
#'   the null model's deviance is explained.
#' @param lambda.min.ratio Number between 0 and 1: the end of the default path over its start.
#'   `NULL` is 0.01 if `x` has fewer rows than columns, and otherwise 0.0001.
#' @param weights Non-negative numbers, one per row. On a given graph, a whole weight equals so many
#'   repeated rows. A graph that is estimated leaves out the rows of weight 0 and counts each other
#'   row once, since repeating a row tells nothing new of how the columns depend on each other.
#' @param offset Numbers, one per row, added to the linear predictor. With several responses or
#'   classes, a matrix with a column for each.
#' @param penalty.factor Numbers, one per column, or named for some columns with 1 for the rest. 0
#'   leaves a predictor unpenalised and `Inf` excludes it. Unlike glmnet's, they are not rescaled.
#' @param standardize Logical: penalise the coefficients of columns scaled to unit variance?
#' @param intercept Logical: fit an intercept? A Cox model has none.
#' @param ties String: how a Cox model treats tied event times. Under Efron's rule, whole weights
#'   count as tied rows, up to a million weighted events; other weights act as in
#'   [survival::coxph()]. To compare with glmnet 4, which always uses Breslow's rule, ask for that.
#' @param algorithm String. `"exact"` minimises the objective and bounds its distance from the
#'   minimum. The others serve a Gaussian response only. `"pocs"` and `"dykstra"` run Algorithm 1 of
#'   the paper, which solves a different problem and has no gap. `"duplication"` is FISTA on copied
#'   columns, for comparison. See [sglig-algorithms].
#' @param tol Number between 0 and 1: the largest duality gap to accept. `"pocs"` and `"dykstra"`
#'   stop once a step is at most `tol` times as long as the gradient step from the null model.
#' @param maxit Whole number: the most iterations for one point of the path.
#' @param threads Whole number. `NULL` takes the option `sglig.threads`, else the cores that the job
#'   may use. It never changes a result.
#' @param trace.it Logical: show progress?
#' @param lower.limits,upper.limits Limits on the signs of coefficients: 0, or `-Inf` and `Inf` for
#'   none. Give one number, one per column, or numbers named for some columns. They hold for every
#'   response. Other bounds do not separate over overlapping groups, and are an error.
#' @param dfmax Whole number or `NULL`: the path ends before the first point that has more
#'   predictors than this, unpenalised ones included.
#' @param relax Logical: also refit the predictors selected at each point without a penalty, within
#'   their limits? `gamma` in [coef.sglig()] and other methods then blends the two fits.
#' @param formula A formula with a response.
#' @param data A data frame or a SummarizedExperiment with the variables of `formula`. `weights` and
#'   `offset` may name its columns.
#' @param ... For a formula, the arguments of the default method. Any other is an error.
#'
#' @return A list of class `sglig`. It may be saved with [saveRDS()]. It holds no copy of `x`, but
#'   for what a Cox fit keeps to predict survival: see [predict.sglig()].
#' \describe{
#'   \item{`a0`, `beta`}{The intercepts (`NULL` for Cox) and the sparse matrix of coefficients, with
#'     a column for each point of the path. With several responses or classes, `a0` has a row and
#'     the list `beta` a matrix for each.}
#'   \item{`lambda`, `df`, `dev.ratio`}{For each point: the penalty, the number of predictors in the
#'     model, and the share of the null deviance explained.}
#'   \item{`gap`, `converged`, `iterations`}{For each point: the duality gap, whether the solver met
#'     `tol`, and the steps it took.}
#'   \item{`status`}{For each point: `"solved"`, which is where `converged` is `TRUE`; `"out of
#'     iterations"` at `maxit`; `"stalled"`, if more would not help; or `"no finite minimum"`.}
#'   \item{`alpha`, `xi`, `along`}{The other parameters (`NA` if the penalty has no such one), and
#'     the name of the one that varies along the path: `"lambda"`, `"alpha"` or `"xi"`.}
#'   \item{`groups`, `tau`}{The column indices and the weight of each group, as fitted. Removed
#'     columns are gone, and a removed node's group is empty. An unpenalised column has a group to
#'     itself, of weight 0.}
#'   \item{`graph`}{The graph, or `NULL` if `groups` was given.}
#'   \item{`nulldev`, `nobs`}{The deviance with only the intercept and offset; the number of rows.}
#'   \item{`relaxed`}{With `relax = TRUE`, a list of the refits' `a0`, `beta`, `df`, `dev.ratio`,
#'     `converged` and `status`. Where a refit has no minimum, the penalised fit stands in for it.}
#'   \item{`family`, `theta`, `penalty`, `algorithm`, `call`}{What was fitted. A family object is
#'     recorded as `"gamma"`, `"probit"`, `"cloglog"`, `"negative_binomial"`, `"quasibinomial"` or
#'     `"quasipoisson"`.}
#'   \item{`classnames`, `responses`}{The classes, of two the event second; and the names of the
#'     linear predictors, if there are several.}
#'   \item{`format`}{The version of the saved format. Later versions of the package read earlier
#'     ones.}
#' }
#' Other fields are internal.
#'
#' @inherit sglig-package references
#' @seealso [coef.sglig()], [predict.sglig()], [summary.sglig()], [plot.sglig()],
#'   [survfit.sglig()], and [sglig-results] for all the methods
#' @examples
#' x <- as.matrix(mtcars[-1])
#' fit <- sglig(x, mtcars$mpg)
#' summary(fit, s = 0.5)
#' predict(fit, x[1:3, ], s = 0.5)
#'
#' # Overlapping groups, a binary response, and a covariate that stays in the model
#' parts <- list(engine = c("cyl", "disp", "hp"), speed = c("hp", "qsec"), drive = "drat")
#' fit <- sglig(am ~ cyl + disp + hp + qsec + drat + gear + mpg, mtcars,
#'   family = "binomial", groups = parts, penalty.factor = c(mpg = 0), nlambda = 20
#' )
#' predict(fit, s = 0.05, type = "groups")
#'
#' # Three classes; and costs that may only rise with a car's size
#' coef(sglig(Species ~ ., iris, family = "multinomial", lambda = 0.05))
#' fit <- sglig(x, 1 / mtcars$mpg, family = Gamma("log"), lower.limits = c(disp = 0, wt = 0))
#'
#' # A path over alpha
#' sglig(x, mtcars$mpg, lambda = 0.5, alpha = c(0.1, 0.4, 0.7, 1))
#' @export
sglig <- function(x, ...) UseMethod("sglig", dispatch_on(x, ...))

#' @rdname sglig
#' @export
sglig.default <- function(x, y, graph = NULL, groups = NULL,
                          family = c(
                            "gaussian", "binomial", "poisson", "cox", "multinomial", "mgaussian"
                          ),
                          penalty = c("sglig", "srig", "dsrig"), alpha = NULL, xi = NULL,
                          tau = NULL, lambda = NULL, nlambda = 100, lambda.min.ratio = NULL,
                          weights = NULL, offset = NULL, penalty.factor = NULL,
                          standardize = TRUE, intercept = TRUE, ties = c("efron", "breslow"),
                          algorithm = c("exact", "pocs", "dykstra", "duplication"),
                          tol = 1e-6, maxit = 100000, threads = NULL, trace.it = FALSE,
                          lower.limits = -Inf, upper.limits = Inf, dfmax = NULL, relax = FALSE,
                          ...) {
  request <- new_request("sglig")
  mix <- resolve_mix(as_penalty(penalty), alpha, xi)
  path <- new_path(mix, lambda, nlambda, lambda.min.ratio)
  model <- request_model(
    request,
    x = x, y = y, graph = graph, groups = groups, family = family, penalty = penalty, tau = tau,
    weights = weights, offset = offset, penalty.factor = penalty.factor, standardize = standardize,
    intercept = intercept, ties = ties, algorithm = algorithm, tol = tol, maxit = maxit,
    threads = threads, lower.limits = lower.limits, upper.limits = upper.limits, dfmax = dfmax,
    relax = relax, ...
  )
  fit_path(model, replace(path, "mix", list(mix_for(model, mix, alpha))), request$call)
}

#' @rdname sglig
#' @export
sglig.formula <- formula_method(sglig.default)
