#' An engine for tidymodels
#'
#' Once both packages are loaded, `"sglig"` is an engine of parsnip's `linear_reg()`,
#' `logistic_reg()`, `multinom_reg()` and `poisson_reg()`. `sglig_parsnip()` is the function that it
#' calls, and its arguments are the engine's.
#'
#' | parsnip | sglig | |
#' |---|---|---|
#' | `penalty` | `lambda` | required |
#' | `mixture` | `1 - alpha` | the share of the lasso term, as for other engines |
#'
#' Both can be tuned. The engine fits a whole path, which passes through `penalty` and goes down to
#' it. `multi_predict()`, and `predict()` and `tidy()` given a `penalty`, fit any value that is not
#' on that path, so tune scores the model that the final fit will give. For this the fit keeps `x`.
#' To save it without, set `fitted$fit$engine <- NULL`: other values are then read from the path, as
#' [coef.sglig()] does.
#'
#' Give `graph` or `groups` to `set_engine()`, by the names of the columns after any recipe or
#' dummy coding. Without either, each fit estimates a graph from its own rows. Case weights and
#' sparse matrices are passed on. An `offset` cannot follow the resampling.
#'
#' @section Parallel workers:
#' parsnip keeps the name of a global variable, not its value, and workers cannot look it up. Write
#' `!!` before an edge list, a plain matrix or a list of groups:
#'
#' ```r
#' spec <- set_engine(linear_reg(penalty = tune()), "sglig", graph = !!edges)
#' ```
#'
#' tune fails on `!!` before a result of [read_graph()] or [estimate_graph()], an igraph or a sparse
#' matrix. This form suits those and any other:
#'
#' ```r
#' spec <- with(list(network = network), {
#'   set_engine(linear_reg(penalty = tune()), "sglig", graph = network)
#' })
#' ```
#'
#' @inheritParams sglig
#' @param lambda Non-negative number: parsnip's `penalty`.
#' @param mixture Number from 0 (whole neighbourhoods or groups) to 1 (a weighted lasso). `NULL`
#'   is 0.5, or 0 with the engine argument `tau = "chance"`, which suits a known network.
#' @param ... Other arguments of [sglig()], such as `graph`, `groups` and `penalty.factor`. `family`
#'   replaces the model's own, as with `Gamma("log")` for `linear_reg()`.
#' @param path_values Non-negative numbers: the path, in place of the default one.
#' @param gamma Number from 0 to 1: below 1, the fit is relaxed so far. See [coef.sglig()].
#' @return An [sglig()] fit, with the `s` and `gamma` at which to predict in its field `chosen`.
#' @examplesIf requireNamespace("parsnip", quietly = TRUE)
#' library(parsnip)
#' parts <- list(sepal = c("Sepal.Length", "Sepal.Width"), petal = c("Petal.Length", "Petal.Width"))
#' fitted <- multinom_reg(penalty = 0.02, mixture = 0.5) |>
#'   set_engine("sglig", groups = !!parts) |>
#'   fit(Species ~ ., iris)
#' predict(fitted, iris[c(1, 51, 101), ], type = "prob")
#' multi_predict(fitted, iris[51, ], penalty = c(0.01, 0.1))$.pred
#' @export
sglig_parsnip <- function(x, y, lambda, mixture = NULL, weights = NULL, ..., penalty = "sglig",
                          xi = NULL, nlambda = 100, lambda.min.ratio = NULL, path_values = NULL,
                          gamma = 1) {
  if (missing(lambda)) {
    abort("The engine needs a `penalty`. Give the model one number, or `tune()`.")
  }
  if ("alpha" %in% ...names()) {
    abort("Give the model `mixture = 1 - alpha`, in place of the engine argument `alpha`.")
  }
  check_passed_on(...names(), names(formals()))
  settings <- engine_settings(...)
  check_framework_settings(settings, "tidymodels")
  chosen <- list(s = check_number(lambda, "penalty", min = 0), gamma = check_gamma(gamma))
  alpha <- if (!is.null(mixture)) 1 - check_number(mixture, "mixture", 0, 1)
  mix <- resolve_mix(as_penalty(penalty), alpha, xi, several = FALSE)
  warn_shifted_numbers(settings, colnames(x))
  model <- as_model(x, y, weights = weights, ..., penalty = penalty)
  mix <- mix_for(model, mix, alpha)
  if (chosen$gamma < 1) model <- revise(model, relax = TRUE)
  if (is.null(path_values)) {
    plan <- new_path(mix, NULL, nlambda, lambda.min.ratio %||% usual_ratio(nrow(x), ncol(x)))
    depths <- seq(0, 1, length.out = plan$nlambda)
    path_values <- path_starts(model, mix) * plan$lambda_min_ratio^depths
  }
  path_values <- check_path_values(path_values, "path_values")
  fit <- fit_path(model, new_path(mix, union(path_values, chosen$s)), quote(sglig()))
  fit$chosen <- chosen
  fit$engine <- list(x = x, path = path_values, dfmax = settings$dfmax, threads = settings$threads)
  fit
}

# parsnip passes on its arguments unevaluated, and only here can a missing variable be explained.
engine_settings <- function(...) {
  withCallingHandlers(list(...), simpleError = function(error) {
    abort(
      "An engine argument failed: ", conditionMessage(error), ". Parallel workers do not see your ",
      "variables: pass the value, as in `graph = !!edges`. See ?sglig_parsnip."
    )
  })
}

register_engines <- function() {
  families <- c(
    linear_reg = "gaussian", logistic_reg = "binomial", multinom_reg = "multinomial",
    poisson_reg = "poisson"
  )
  for (model in names(families)) {
    if (!"sglig" %in% parsnip::get_from_env(model)$engine) register_engine(model, families[[model]])
  }
}

register_engine <- function(model, family) {
  has_classes <- !is.null(family_of(family)$classify)
  mode <- if (has_classes) "classification" else "regression"
  parsnip::set_model_engine(model, mode, "sglig")
  parsnip::set_dependency(model, "sglig", "sglig", mode)
  # dials would start at 1e-10, far below the end of any path.
  penalty <- list(pkg = "dials", fun = "penalty", range = c(-4, 0))
  parsnip::set_model_arg(model, "sglig", "penalty", "lambda", penalty, has_submodel = TRUE)
  mixture <- list(pkg = "dials", fun = "mixture")
  parsnip::set_model_arg(model, "sglig", "mixture", "mixture", mixture, has_submodel = FALSE)
  parsnip::set_fit(model, mode, "sglig", list(
    interface = "matrix", protect = c("x", "y", "weights"),
    func = c(pkg = "sglig", fun = "sglig_parsnip"), defaults = list(family = family)
  ))
  parsnip::set_encoding(model, mode, "sglig", list(
    predictor_indicators = "traditional", compute_intercept = TRUE, remove_intercept = TRUE,
    allow_sparse_x = TRUE
  ))
  for (type in c(if (has_classes) c("class", "prob") else "numeric", "raw")) {
    parsnip::set_pred(model, mode, "sglig", type, prediction_module(type))
  }
}

prediction_module <- function(type) {
  if (type == "raw") {
    arguments <- list(
      object = quote(object$fit), newx = quote(new_data), s = quote(object$fit$chosen$s),
      gamma = quote(object$fit$chosen$gamma)
    )
    return(list(pre = NULL, post = NULL, func = c(fun = "predict"), args = arguments))
  }
  # parsnip calls exported functions only, so the rows pass through to `post`, which predicts them.
  list(
    pre = NULL, func = c(pkg = "base", fun = "identity"), args = list(x = quote(new_data)),
    post = function(rows, object) engine_predictions(object, rows, object$fit$chosen$s, type)[[1L]]
  )
}

# A saved fit holds its `prediction_module()`, so this keeps its name and arguments.
engine_predictions <- function(object, rows, penalty, type) {
  predict_each(object$fit, rows, penalty, object$fit$chosen$gamma, type, object$lvl)
}
