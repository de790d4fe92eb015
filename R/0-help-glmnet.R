#' For users of glmnet
#'
#' What each argument of `glmnet()` and `cv.glmnet()` is in [sglig()] and [cv.sglig()]. One that has
#' no meaning here is an error, which says what to use.
#'
#' These are the same: `x`, `y`, `weights`, `offset`, `lambda`, `nlambda`, `lambda.min.ratio`,
#' `standardize`, `intercept`, `relax`, `gamma`, `trace.it`, `nfolds`, `foldid`, `type.measure` and
#' `keep`; and in [predict.sglig()], `newx`, `s`, `type`, `exact` and `newoffset`; and in `plot()`,
#' `xvar`, `label`, `type.coef` and `sign.lambda`. The others:
#'
#' | glmnet | here |
#' |---|---|
#' | `family` | every string, and the objects that [sglig()] lists |
#' | `alpha` | **the share of the group norm**: 0 is a weighted lasso, and 1 is SRIG |
#' | `penalty.factor` | not rescaled to sum to the number of columns |
#' | `exclude` | a `penalty.factor` of `Inf` |
#' | `lower.limits`, `upper.limits` | only 0 or infinite |
#' | `dfmax` | the point that goes over it is not kept |
#' | `pmax` | none; use `dfmax` |
#' | `path`, `maxp` | none; see `relaxed$converged` in the fit |
#' | `thresh`, `control` | `tol`, which bounds the duality gap |
#' | `maxit` | the most iterations for one point, not for the path |
#' | `type.multinomial` | `alpha`: 1 is `"grouped"` and 0 `"ungrouped"` |
#' | `type.gaussian`, `type.logistic` | none: there is one solver |
#' | `standardize.response` | none; give `scale(y)` |
#' | `cox.ties` | `ties`, by default `"efron"`; glmnet 4 has `"breslow"` |
#' | `parallel` | uses a [future::plan()]; without it, threads |
#' | `alignment` | none: all folds share the values of `lambda` |
#' | `grouped` | none: as `grouped = TRUE` |
#'
#' At `alpha = 0` a predictor is penalised by the square root of the size of the smallest group or
#' neighbourhood that holds it.
#'
#' With a group for each column, `groups = seq_len(ncol(x))`, the fit is glmnet's lasso at the same
#' `lambda`. With several responses or classes, `alpha = 1` is then its grouped penalty and
#' `alpha = 0` its ungrouped one.
#'
#' A result of [cv.sglig()] shares `lambda`, `cvm`, `cvsd`, `cvup`, `cvlo`, `nzero`, `name`,
#' `lambda.min`, `lambda.1se`, `index`, `foldid` and `fit.preval` with one of `cv.glmnet()`. Its fit
#' is `sglig.fit`, not `glmnet.fit`, and a relaxed search is in `grid`, not `relaxed`.
#'
#' @section Assessing a fit:
#' | glmnet | here, with `a <- assess_sglig(fit, newx, newy, s)` |
#' |---|---|
#' | `assess.glmnet()` | `a$table`, at one `s`, with intervals |
#' | `Cindex()` | its measure `"C"` |
#' | `roc.glmnet()` | `plot(a, type = "roc")`, which returns the curve |
#' | `confusion.glmnet()` | `table(predict(fit, newx, s, type = "class"), newy)` |
#' | any of them on `fit.preval` | `assess_sglig(x, y)`, which also repeats the tuning |
#'
#' The measures have glmnet's names and scales, with three exceptions. For two classes, glmnet's
#' `mse` is twice `"brier"`; for more, it is `"brier"`. The Cox `"deviance"` is per event. The
#' binomial deviance does not clip probabilities. See [assess_sglig()].
#'
#' @examplesIf requireNamespace("glmnet", quietly = TRUE)
#' x <- as.matrix(mtcars[-1])
#' cbind(
#'   coef(sglig(x, mtcars$mpg, groups = 1:10, lambda = 0.5)),
#'   coef(glmnet::glmnet(x, mtcars$mpg, lambda = 0.5))
#' )
#' @name sglig-glmnet
NULL
