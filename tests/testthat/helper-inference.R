# Predictors in a chain, each correlated `rho` with the one before.
chain_predictors <- function(n, p, rho = 0.5) {
  x <- matrix(stats::rnorm(n * p), n, dimnames = list(NULL, paste0("x", seq_len(p))))
  for (j in seq_len(p)[-1L]) x[, j] <- rho * x[, j - 1L] + sqrt(1 - rho^2) * x[, j]
  x
}

# The tests of one split in which every column is unpenalised, so that the refit is the full
# model, with the `rows` on which it was made.
full_refit <- function(x, y, ..., id = NULL) {
  model <- as_model(x, y, ..., penalty.factor = rep(0, ncol(x)), threads = 1)
  halves <- plan_halves(model$data, 1L, id)
  task <- new_inference_task(model, model$penalty$graph, id)
  tests <- test_splits(task, list(1:2), halves, 1L, model$control)
  c(tests, list(rows = halves[[1L]]$test))
}

found_terms <- function(inference) {
  inference$predictors$term[inference$predictors$p.value <= 1 - inference$level]
}
