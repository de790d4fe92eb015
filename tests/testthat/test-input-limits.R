test_that("limits on signs are certified in every family", {
  skip_on_cran()
  signs <- c(1, 1, -1, 1, 0, -1, 1, -1)
  plain <- list(gaussian = gaussian(), binomial = binomial(), poisson = poisson())
  problems <- c(
    lapply(plain, function(f) replace(make_problem(60, 8, f$family), "family", list(f))),
    lapply(c("mgaussian", "multinomial", "probit", "gamma", "intervals"), make_outcome)
  )
  for (problem in problems) {
    expect_outcome_certified(problem, signs = signs)
    expect_outcome_certified(problem, outcome_settings(problem), signs = -signs, alpha = 0.9)
  }
})

test_that("limits match glmnet for a lasso", {
  skip_if_not_installed("glmnet")
  limits <- list(
    lower.limits = c(0, 0, -Inf, 0, -Inf, 0, -Inf, 0), upper.limits = rep(c(Inf, Inf, 0, Inf), 2)
  )
  for (family in families) {
    problem <- make_problem(80, 8, family)
    fit <- do.call(fit_like_glmnet, c(list(problem, lambda = c(0.1, 0.02, 0.002)), limits))
    expected <- do.call(call_glmnet, c(
      list(glmnet::glmnet, problem$x, problem$y, family, lambda = fit$lambda), limits
    ))
    expect_equal(dense_coef(fit), dense_coef(expected), tolerance = 1e-5, info = family)
    expect_identical(sum(abs(fit$beta[2, ])), 0)
  }
})

test_that("with overlapping groups, limits match a conic solver", {
  skip_if_not_installed("ECOSolveR")
  for (seed in 1:3) {
    problem <- replace(make_problem(25, 10, seed = seed), "family", list(gaussian()))
    signs <- c(1, sample(-1:1, 9, TRUE))
    fit <- expect_outcome_certified(problem, signs = signs, alpha = seed / 3)
    least <- ecos_minimum(stacked_problem(fit, problem$x, problem$y, 4, signs))
    expect_equal(objective_in_r(fit, problem$x, problem$y, 4), least, tolerance = 1e-6)
  }
})

test_that("limits go by name, a factor stands for its columns, and two zeros exclude", {
  fit_iris <- function(...) sglig(Sepal.Length ~ ., iris, lambda = c(0.05, 0), ...)
  named <- fit_iris(lower.limits = c(Species = 0))
  expect_same_fit(named, fit_iris(lower.limits = c(-Inf, -Inf, -Inf, 0, 0)))
  expect_lt(min(fit_iris()$beta[4:5, ]), 0)
  expect_gte(min(named$beta[4:5, ]), 0)
  expect_output(print(named), "5 predictors \\(2 limited in sign\\)")
  pinned <- fit_iris(lower.limits = c(Petal.Length = 0), upper.limits = c(Petal.Length = 0))
  expect_same_fit(pinned, fit_iris(penalty.factor = c(Petal.Length = Inf)))
  expect_identical(fit_iris(lower.limits = 0, upper.limits = 0)$df, c(0L, 0L))
})

test_that("an exact refit keeps the limits, and checks any that are given again", {
  problem <- make_problem()
  fit <- fit_problem(problem, lower.limits = 0, nlambda = 3, tol = 1e-13)
  exact <- function(...) dense_coef(fit, s = 0.07, exact = TRUE, x = problem$x, ...)
  expected <- dense_coef(fit_problem(problem, lower.limits = 0, lambda = 0.07, tol = 1e-13))
  expect_equal(exact(), expected, tolerance = 1e-6)
  expect_equal(exact(lower.limits = 0, upper.limits = Inf), expected, tolerance = 1e-6)
  expect_error(exact(upper.limits = 0), "`upper.limits` is not what the model was fitted with")
})

test_that("other bounds, and what cannot serve limits, are refused with the reason", {
  problem <- make_problem()
  expect_error(fit_problem(problem, lower.limits = -1), "must be 0 or -Inf, not -1.*tie the groups")
  expect_error(fit_problem(problem, upper.limits = -Inf), "must be 0 or Inf, not -Inf")
  expect_error(fit_problem(problem, upper.limits = NA), "must be 0 or Inf, not NA")
  expect_error(fit_problem(problem, lower.limits = c(0, 0)), "`lower.limits` has 2 values")
  expect_error(fit_problem(problem, lower.limits = 0, algorithm = "pocs"), "need `algorithm")
  fit <- fit_problem(problem, lower.limits = 0, lambda = 0.1)
  expect_error(confint(fit, x = problem$x), "does not cover a fit with `lower.limits`")
})
