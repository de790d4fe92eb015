test_that("dfmax keeps the start of the path, up to the last point within it", {
  for (problem in list(make_problem(60, 20), make_outcome("multinomial", 200, 20))) {
    problem[c("nlambda", "lambda.min.ratio", "relax")] <- list(15, 0.02, TRUE)
    whole <- fit_problem(problem)
    kept <- seq_len(which(whole$df > 6)[1] - 1)
    for (lambda in list(NULL, whole$lambda)) {
      fit <- fit_problem(problem, dfmax = 6, lambda = lambda)
      expect_equal(fit$lambda, whole$lambda[kept])
      expect_equal(stacked_coef(fit, gamma = 0.5), stacked_coef(whole, gamma = 0.5)[, kept])
      expect_identical(predict(fit, type = "groups"), predict(whole, type = "groups")[kept])
    }
  }
})

test_that("dfmax at its extremes gives the null model, the whole path, or an error", {
  problem <- c(make_problem(), list(nlambda = 5))
  expect_identical(fit_problem(problem, dfmax = 0)$df, 0L)
  expect_same_fit(fit_problem(problem, dfmax = Inf), fit_problem(problem))
  expect_error(fit_problem(problem, dfmax = 2, lambda = 1e-3), "first point .* over `dfmax` = 2")
  expect_error(fit_problem(problem, dfmax = 1.5), "`dfmax` must be a whole number")
})

test_that("the default search finds the models that `dfmax` allows, or says that there are none", {
  skip_on_cran()
  set.seed(1)
  x <- matrix(rnorm(200 * 60), 200)
  y <- rowSums(x[, 1:20]) + rnorm(200)
  tune <- function(...) cv.sglig(x, y, groups = gl(6, 10), foldid = rep_len(1:5, 200), ...)
  fixed <- suppressMessages(tune(dfmax = 15, nlambda = 200, lambda.min.ratio = 0.1))
  for (cv in list(tune(dfmax = 15), tune(dfmax = 15, penalty = "sglig"))) {
    expect_lte(max(cv$grid$nzero), 15)
    expect_lt(min(cv$cvm), min(fixed$cvm) + fixed$cvsd[fixed$index[1]])
    expect_equal(eval(cv$sglig.fit$call$lambda), cv$lambda)
  }
  expect_message(tune(dfmax = 5, alpha = 1), "before any penalised predictor enters")
})
