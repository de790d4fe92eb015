#' A model for `caret::train()`
#'
#' Describes [sglig()] to caret, to tune and compare it beside other models. Each resample fits one
#' path per `alpha`, through every `lambda` of the grid, and predicts them all from that fit.
#'
#' A factor response is fitted as binomial or multinomial, and a numeric one as Gaussian, unless
#' `family` says otherwise. With `graph = NULL` each resample estimates its own graph. caret passes
#' on `weights` itself. An `offset` cannot follow its resampling, and it cannot score survival times
#' or several responses: for those, use [cv.sglig()].
#'
#' For a known network or pathways, give `tau = "chance"`; the default grid then has `alpha = 1`.
#' Give `graph` and `groups` by the names of the columns. Numbers count the columns that are left
#' after any preprocessing, and get a warning if that has removed some.
#'
#' @param ... Arguments of [sglig()] that hold for every fit, such as `graph`, `groups`, `tau`,
#'   `penalty.factor` and `threads`. Give them here rather than to `train()`, which would not use
#'   them to lay out the default grid.
#' @param penalty String: the model, as in [sglig()]. The tuning parameters are `lambda`, and its
#'   `alpha` or `xi` if it has one. `relax = TRUE` adds `gamma`.
#' @return A list, for the `method` argument of [caret::train()]. The `finalModel` is an [sglig()]
#'   fit whose path ends at the chosen `lambda`, and whose methods use the chosen `gamma`.
#'   Its `varImp()` is the absolute coefficients there
#'   (their length over the classes), times the standard deviations of their predictors.
#' @examplesIf requireNamespace("caret", quietly = TRUE)
#' \donttest{
#' set.seed(1)
#' tuned <- caret::train(
#'   mtcars[-1], mtcars$mpg,
#'   method = sglig_caret(), tuneLength = 3, trControl = caret::trainControl("cv", number = 3)
#' )
#' tuned$bestTune
#' predict(tuned, mtcars[1:3, ])
#' }
#' @export
sglig_caret <- function(..., penalty = "sglig") {
  check_passed_on(...names(), "penalty")
  settings <- list(..., penalty = as_penalty(penalty))
  check_caret_settings(settings)
  mix <- free_parameter(settings$penalty)
  relax <- !is.null(settings$relax) && check_flag(settings$relax, "relax")
  parameters <- c(mix, "lambda", if (relax) "gamma")
  # caret tells `fit` one lambda only. `loop` runs first and sees them all, so it leaves them here.
  grids <- new.env(parent = emptyenv())

  # nolint start: object_name_linter.
  list(
    label = paste("Graph-guided sparse regression,", toupper(settings$penalty)),
    library = "sglig", type = c("Regression", "Classification"),
    parameters = data.frame(parameter = parameters, class = "numeric", label = parameters),
    grid = function(x, y, len = 3L, search = "grid") {
      caret_grid(caret_model(x, y, NULL, settings), mix, len, search)
    },
    loop = function(grid) {
      grids$latest <- grid
      caret_loop(grid, mix)
    },
    fit = function(x, y, wts, param, lev, last, classProbs, ...) {
      lambda <- grids$latest$lambda[same_mix(grids$latest, param, mix)]
      path <- new_path(
        check_mix(settings$penalty, param$alpha, param$xi),
        unique(c(lambda[lambda > param$lambda], param$lambda))
      )
      check_caret_settings(list(...))
      fit <- fit_path(caret_model(x, y, wts, c(settings, list(...))), path, quote(sglig()))
      fit$chosen <- list(gamma = param$gamma, levels = levels(y))
      # Only the final model warns of extrapolation, or each resample would.
      if (!missing(last) && isFALSE(last)) fit$columns <- NULL
      fit
    },
    predict = function(modelFit, newdata, submodels = NULL) {
      type <- if (is.null(modelFit$classnames)) "response" else "class"
      caret_predict(modelFit, newdata, submodels, type)
    },
    prob = function(modelFit, newdata, submodels = NULL) {
      caret_predict(modelFit, newdata, submodels, "prob")
    },
    predictors = function(x, ...) predictor_names(x)[caret_importance(x) != 0],
    varImp = function(object, ...) {
      terms <- make.unique(predictor_names(object))
      data.frame(Overall = caret_importance(object), row.names = terms)
    },
    levels = function(x) if (is.null(x$chosen)) x$classnames else x$chosen$levels,
    sort = function(x) x[order(-x$lambda), , drop = FALSE],
    tags = c("Generalized Linear Model", "Implicit Feature Selection", "L1 Regularization")
  )
  # nolint end
}

# A saved result of train() holds the functions above as they were when it was made. So all that
# they call keeps its name and arguments: those below, `new_path()`, `fit_path()` and
# `predictor_names()`.

check_mix <- function(penalty, alpha, xi) {
  resolve_mix(penalty, alpha, xi)
}

check_caret_settings <- function(settings) {
  check_framework_settings(settings, "caret")
}

caret_model <- function(x, y, weights, settings) {
  if (is.null(settings$family) && is.factor(y)) {
    settings$family <- if (nlevels(y) > 2L) "multinomial" else "binomial"
  }
  warn_shifted_numbers(settings, colnames(x))
  do.call(as_model, c(alist(x = x, y = y, weights = weights), settings))
}

# Lay out caret's default grid, with each alpha or xi on its own scale of lambda.
caret_grid <- function(model, mix, len, search) {
  random <- search == "random"
  range <- range(mix_for(model, penalties[[model$penalty$kind]]$tuned))
  values <- if (random) {
    stats::runif(len, range[1L], range[2L])
  } else {
    unique(seq(range[1L], range[2L], length.out = len))
  }
  starts <- path_starts(model, values)
  each <- if (random) 1L else len
  # The ends of a path are the null model and, most often, an overfit; the grid lies between.
  depth <- if (random) stats::runif(len) else seq_len(len) / (len + 1)
  end <- if (nrow(model$data$x) < ncol(model$data$x)) 0.01 else 0.001
  grid <- data.frame(mix = rep(values, each = each), lambda = rep(starts, each = each) * end^depth)
  grid <- stats::setNames(grid[c(!is.null(mix), TRUE)], c(mix, "lambda"))
  if (!model$control$relax) {
    return(grid)
  }
  if (random) cbind(grid, gamma = stats::runif(len)) else merge(grid, list(gamma = c(0, 0.5, 1)))
}

same_mix <- function(grid, point, mix) {
  if (is.null(mix)) rep(TRUE, NROW(grid)) else grid[[mix]] == point[[mix]]
}

# Tell caret to fit the end of each path, and that the other points come with it.
caret_loop <- function(grid, mix) {
  grid <- grid[order(grid$lambda), , drop = FALSE]
  is_end <- !duplicated(if (is.null(mix)) integer(nrow(grid)) else grid[[mix]])
  ends <- grid[is_end, , drop = FALSE]
  rownames(ends) <- NULL
  list(loop = ends, submodels = lapply(seq_len(nrow(ends)), function(i) {
    others <- !is_end & same_mix(grid, ends[i, , drop = FALSE], mix)
    list2DF(lapply(grid[setdiff(names(grid), mix)], `[`, others))
  }))
}

# Predict at the end of a path, and at caret's submodels.
caret_predict <- function(fit, newdata, submodels, type, shape = identity) {
  # `dfmax` may have ended the path above some values, which then share its last fit.
  s <- pmax(c(0, submodels$lambda), min(fit$lambda))
  gamma <- rep_len(c(tuned_gamma(fit), submodels$gamma), length(s))
  levels <- union(fit$chosen$levels, fit$classnames)
  predictions <- vector("list", length(s))
  for (value in unique(gamma)) {
    at <- gamma == value
    predictions[at] <- lapply(predict_each(fit, newdata, s[at], value, type, levels), shape)
  }
  if (is.null(submodels)) predictions[[1L]] else predictions
}

# Measure each predictor's effect at the end of a path, in a way that ignores its units.
caret_importance <- function(fit) {
  beta <- beta_at(locate_points(fit, min(fit$lambda), gamma = NULL))
  as.vector(coefficient_lengths(beta, response_count(fit))) * fit$sd
}
