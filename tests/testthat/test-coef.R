test_that("coef gives the intercept and beta, and interpolates linearly", {
  fit <- fit_problem(make_problem(), nlambda = 6)
  all <- coef(fit)
  expect_s4_class(all, "dgCMatrix")
  expect_true(methods::validObject(fit$beta))
  expect_equal(as.matrix(all), rbind(`(Intercept)` = fit$a0, as.matrix(fit$beta)))
  s <- c(0.25 * fit$lambda[2] + 0.75 * fit$lambda[3], fit$lambda[5], fit$lambda[1])
  expected <- cbind(0.25 * all[, 2] + 0.75 * all[, 3], all[, 5], all[, 1])
  expect_equal(dense_coef(fit, s = s), unname(expected))
  expect_identical(rownames(coef(fit_problem(make_problem(family = "cox"), nlambda = 2)))[1], "g1")
})

test_that("s beyond the path warns and names its end", {
  problem <- make_problem()
  fit <- fit_problem(problem, lambda = c(0.2, 0.1))
  expect_warning(low <- dense_coef(fit, s = 0.01), "below the end of the path, lambda = 0.1")
  expect_identical(low, dense_coef(fit, s = 0.1))
  expect_warning(coef(fit, s = 5), "above the end of the path, lambda = 0.2")
  expect_silent(coef(fit_problem(problem, nlambda = 3), s = 1e6))
  expect_error(coef(fit, s = "lambda.min"), "cv.sglig")
  expect_error(coef(fit, s = -1), "`s` must be")
  expect_error(coef(fit, latent = TRUE), "one `s`")
})

test_that("exact = TRUE is the fit at s, with all the settings of the first", {
  for (family in families) {
    problem <- c(make_problem(family = family), list(
      weights = rep(1:2, 20), offset = sin(1:40) / 4, penalty.factor = c(1, 0, Inf, 2, rep(1, 8)),
      standardize = FALSE, alpha = 0.8, tol = 1e-12
    ))
    fit <- fit_problem(problem, nlambda = 3, lambda.min.ratio = 0.3)
    s <- fit$lambda[1] * c(0.1, 0.8)
    expect_equal(
      dense_coef(fit, s = s, exact = TRUE, x = problem$x[, 12:1], y = problem$y),
      dense_coef(fit_problem(problem, lambda = s), s = s),
      tolerance = 1e-6
    )
  }
})

test_that("exact = TRUE refuses other data than those that were fitted", {
  problem <- make_problem()
  fit <- fit_problem(problem, nlambda = 3)
  refit <- function(...) coef(fit, s = 0.1, exact = TRUE, ...)
  expect_error(refit(), "`x` is missing")
  expect_error(refit(x = problem$x[-1, ]), "39 rows")
  expect_error(refit(x = problem$x[40:1, ]), "differs from the data")
  expect_error(refit(x = problem$x, y = rev(problem$y)), "`y` is not what")
  expect_error(refit(x = problem$x, weights = 1:40), "`weights` is not what")
})

test_that("on a path over alpha, s is alpha", {
  problem <- c(make_problem(), list(lambda = 0.1, tol = 1e-12))
  fit <- fit_problem(problem, alpha = c(0.9, 0.1, 0.5))
  expect_identical(fit$alpha, c(0.9, 0.1, 0.5))
  expect_identical(fit$lambda, rep(0.1, 3))
  at <- function(alpha) dense_coef(fit_problem(problem, alpha = alpha))
  expect_equal(dense_coef(fit, s = 0.1), at(0.1), tolerance = 1e-6)
  expect_equal(dense_coef(fit, s = 0.3), (at(0.1) + at(0.5)) / 2, tolerance = 1e-6)
  expect_equal(dense_coef(fit, s = 0.3, exact = TRUE, x = problem$x), at(0.3), tolerance = 1e-6)
  expect_warning(coef(fit, s = 1), "alpha = 0.9")
  expect_same_fit(fit_problem(problem, alpha = fit$alpha, lambda = fit$lambda), fit)
})
