# Timings, duality gaps and the last of many digits differ from one machine to the next.
steady_print <- function(result) {
  if (inherits(result, c("sglig_permutation_study", "sglig_simulation_study"))) {
    result$summary$seconds <- 0
  }
  lines <- capture.output(print(result, digits = 3))
  writeLines(sub("-?[0-9]e[-+][0-9]{2}$", "<gap>", trimws(lines, "right")))
}

# The message alone, since versions of testthat lay an error out differently.
refused <- function(code) {
  writeLines(strwrap(conditionMessage(expect_error(code, class = "sglig_error")), 90))
}

test_that("each kind of result prints as expected", {
  skip_on_cran()
  for (result in make_results()) expect_snapshot(steady_print(result))
})

test_that("the main errors say what was found and what to do", {
  x <- as.matrix(small_cars[-1])
  y <- small_cars$mpg
  fit <- sglig(x, y, lambda = 1)
  expect_snapshot({
    refused(sglig(x))
    refused(sglig(replace(x, 40, NA), y))
    refused(sglig(x, y[-1]))
    refused(sglig(iris[-1], iris$Sepal.Length))
    refused(sglig(x, y, family = "binomial"))
    refused(sglig(x, y, "gaussian"))
    refused(sglig(x, y, graph = cbind("CYL", "HP")))
    refused(sglig(x, y, graph = diag(4), groups = 1:4))
    refused(sglig(x, y, alpha = 2))
    refused(sglig(x, y, lamda = 1))
    refused(sglig(x, y, thresh = 1e-8))
    refused(sglig(x, y, nlambda = 1e9))
    refused(cv.sglig(x, y, nfolds = 40))
    refused(cv.sglig(x, y, type.measure = "auc"))
    refused(cv.sglig(x, y, gamma = 0))
    refused(ensemble_sglig(x, y, lambda = 1))
    refused(stability_selection(x, y, relax = TRUE))
    refused(split_inference(x, y, diag(4)))
    refused(predict(fit))
    refused(predict(fit, x[, -2]))
    refused(coef(fit, s = "lambda.min"))
    refused(coef(fit$graph))
  })
})
