# The methods that the benchmark compares. Each takes training data (`x`, `y`, `family`) and gives a
# list of `link`, a function of new rows, and perhaps `interval`, another.

#' Tune glmnet's elastic net over some alphas, on the same folds
#' @param data List of `x`, `y` and `family`.
#' @param alphas Double vector.
#' @param folds Integer vector.
#' @param ... Other arguments of `glmnet::cv.glmnet()`.
best_glmnet <- function(data, alphas, folds, ...) {
  fits <- lapply(alphas, function(alpha) {
    # glmnet warns of small classes, and of paths that it ends early.
    suppressWarnings(glmnet::cv.glmnet(
      data$x, data$y,
      family = data$family, alpha = alpha, foldid = folds, ...
    ))
  })
  fits[[which.min(vapply(fits, function(fit) min(fit$cvm), 1))]]
}

#' The same on random folds, as a method
#' @inheritParams best_glmnet
tune_glmnet <- function(data, alphas, ...) {
  folds <- sample(rep_len(1:10, nrow(data$x)))
  best <- best_glmnet(data, alphas, folds, ...)
  list(link = function(newx) predict(best, newx, s = "lambda.min"))
}

#' Fit an ensemble
#' @param data List of `x`, `y` and `family`.
#' @param ... Other arguments of `ensemble_sglig()`.
tune_ensemble <- function(data, ...) {
  fit <- sglig::ensemble_sglig(data$x, data$y, family = data$family, threads = 1, ...)
  quietly <- function(...) suppressWarnings(predict(fit, ...), classes = "sglig_extrapolation")
  list(link = quietly, interval = if (data$family == "gaussian") {
    function(newx) quietly(newx, interval = "prediction", level = 0.9)
  })
}

#' Tune SGLIG with the default search
#' @param data List of `x`, `y` and `family`.
tune_sglig <- function(data) {
  sglig::cv.sglig(data$x, data$y, family = data$family, threads = 1)
}

net_alphas <- c(1, 0.5, 0.1, 0.01)

# `prepare` runs before the clock starts, and its value goes to `fit`.
methods <- list(
  lasso = list(fit = function(data, ...) tune_glmnet(data, 1)),
  net = list(fit = function(data, ...) tune_glmnet(data, net_alphas)),
  deep.net = list(
    prepare = function(data) {
      grid <- tune_sglig(data)$grid
      min(tapply(grid$lambda, grid$alpha, function(lambda) min(lambda) / max(lambda)), 0.01)
    },
    fit = function(data, depth) {
      # By default glmnet ends a path once its deviance stops changing or is nearly 0.
      glmnet::glmnet.control(fdev = 0, devmax = 1)
      on.exit(glmnet::glmnet.control(factory = TRUE))
      tune_glmnet(data, net_alphas, lambda.min.ratio = depth)
    }
  ),
  cv.sglig = list(fit = function(data, ...) {
    cv <- tune_sglig(data)
    list(link = function(newx) predict(cv, newx, s = "lambda.min"))
  }),
  ensemble = list(fit = function(data, ...) tune_ensemble(data)),
  no.graph = list(fit = function(data, ...) {
    empty <- Matrix::Diagonal(ncol(data$x))
    suppressMessages(tune_ensemble(data, graph = empty), classes = "sglig_trivial_graph")
  })
)

#' The mean loss of predictions: squared error or deviance, and for Cox deviance per event
#' @param link Matrix or array, as `predict()` gives it at one point.
#' @param y The response of those rows.
#' @param family String.
test_loss <- function(link, y, family) {
  link <- matrix(link, NROW(y))
  if (family == "cox") {
    return(glmnet::coxnet.deviance(drop(link), y, std.weights = FALSE) / sum(y[, 2]))
  }
  if (family == "binomial") link <- cbind(0, link)
  if (!is.factor(y)) {
    return(sum((y - link)^2) / nrow(link))
  }
  link <- link - apply(link, 1, max)
  2 * mean(log(rowSums(exp(link))) - link[cbind(seq_along(y), as.integer(y))])
}
