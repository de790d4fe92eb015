problem <- make_problem(n = 60)
x <- problem$x
y <- problem$y
fit <- fit_problem(problem, nlambda = 10, lambda.min.ratio = 0.01)

test_that("at lambda 0 the intervals are those of least squares", {
  w <- rep(0:3, 15)
  for (form in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    plain <- fit_problem(problem, x = form, lambda = 0)
    expect_equal(confint(plain, x = form)[, ], confint.default(lm(y ~ x))[-1, ], ignore_attr = TRUE)
    weighted <- fit_problem(problem,
      x = form, lambda = 0, weights = w, offset = w, intercept = FALSE
    )
    expect_equal(
      confint(weighted, level = 0.8, x = form, y = y)[, ],
      confint.default(lm(y ~ x + 0, weights = w, offset = w), level = 0.8),
      ignore_attr = TRUE
    )
  }
})

test_that("intervals surround the penalised estimate, from the selected columns alone", {
  beta <- coef(fit, s = 0.12, exact = TRUE, x = x)[-1, 1]
  selected <- names(which(beta != 0))
  limits <- confint(fit, x = x, y = y, s = 0.12, sigma = 2)
  expect_identical(dimnames(limits), list(selected, c("2.5 %", "97.5 %")))
  expect_equal(rowMeans(limits), beta[selected])
  errors <- 2 * sqrt(diag(solve(crossprod(cbind(1, x[, selected])))))[-1]
  expect_equal(limits[, 2] - limits[, 1], 2 * qnorm(0.975) * errors)
  asked <- confint(fit, c(names(which(beta == 0))[1], selected[2]), x = x, s = 0.12, sigma = 2)
  expect_equal(asked[, ], rbind(NA, limits[2, ]), ignore_attr = TRUE)
})

test_that("at large n, with a lambda that meets the theorem, the intervals cover at their level", {
  skip_on_cran()
  set.seed(1)
  n <- 3000
  beta <- c(1, 0.8, 0.6, rep(0, 6))
  graph <- diag(3) %x% matrix(1, 3, 3)
  root <- chol(diag(0.7, 9) + 0.3 * graph)
  # sqrt(n) lambda vanishes, while tau grows as n on the groups without signal.
  tau <- sqrt(3) * rep(c(1, n, n), each = 3)
  covered <- replicate(300, {
    x <- matrix(rnorm(n * 9), n) %*% root
    y <- drop(x %*% beta) + rnorm(n)
    fit <- sglig(x, y, graph = graph, tau = tau, lambda = 1 / n, threads = 1)
    limits <- confint(fit, level = 0.9, x = x)
    if (nrow(limits) == 3) limits[, 1] < beta[1:3] & beta[1:3] < limits[, 2] else logical(3)
  })
  expect_lt(abs(mean(covered) - 0.9), 3 * sqrt(0.9 * 0.1 / length(covered)))
})

test_that("the caveat is printed, also for cross-validation and the null model", {
  cv <- cv.sglig(x, y, graph = problem$graph, foldid = rep(1:3, 20), nlambda = 10, threads = 1)
  limits <- confint(cv, x = x, s = "lambda.min")
  expect_identical(limits, confint(cv$sglig.fit, x = x, s = cv$lambda.min))
  expect_output(print(limits), "g1.*cover less often")
  expect_output(print(confint(fit, x = x, s = 100)), "No predictor is selected")
})

test_that("requests that have no intervals are refused", {
  expect_error(confint(fit, s = 0.1), "`x` is missing")
  expect_error(confint(fit, x, s = 0.1), "Name the data")
  expect_error(confint(fit, x = x, y = rev(y), s = 0.1), "`y` is not")
  expect_error(confint(fit, x = x), "Give one `s`")
  expect_error(confint(fit, "g99", x = x, s = 0.1), "\"g99\"")
  expect_error(confint(fit, level = 95, x = x, s = 0.1), "`level`")
  twins <- cbind(x, twin = x[, 1])
  together <- sglig(twins, y, groups = rep(1, 13), penalty = "srig", lambda = 0.01, threads = 1)
  expect_error(confint(together, x = twins), "collinear")
  wide <- sglig(x[1:9, ], y[1:9], groups = rep(1, 12), penalty = "srig", lambda = 0.01, threads = 1)
  expect_error(confint(wide, x = x[1:9, ]), "at most 7")
})
