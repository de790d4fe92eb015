small_cars <- mtcars[c("mpg", "cyl", "disp", "hp", "wt")]

# One small result of each kind, named by its class.
make_results <- function() {
  set.seed(1)
  fit <- sglig(mpg ~ ., small_cars, lambda = c(2, 0.5))
  results <- list(
    fit, cv.sglig(mpg ~ ., small_cars, nfolds = 3),
    ensemble_sglig(mpg ~ ., small_cars, repeats = 1),
    split_inference(mpg ~ ., small_cars, splits = 10),
    stability_selection(mpg ~ ., small_cars, pairs = 5, q = 3),
    compare_graphs(mpg ~ ., small_cars, list(own = cbind("cyl", "hp")), permutations = 1),
    assess_sglig(mpg ~ ., small_cars, models = c("null", "lasso"), nfolds = 2, nlambda = 5),
    permutation_study(small_cars[-1], small_cars$mpg, nfolds = 3, models = "srig", lasso = TRUE),
    simulation_study(type = "band", p = 6, n = 20, graphs = 2, datasets = 1, models = "srig"),
    fit$graph, error_bound(fit, small_cars, s = 2, sigma = 1, kappa = 0.1),
    confint(fit, x = small_cars, s = 0.5), graph_imputer(small_cars)
  )
  results <- c(results, lapply(results[c(1:3, 10)], summary))
  setNames(results, vapply(results, function(result) class(result)[1], ""))
}
