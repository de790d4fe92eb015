test_that("every alpha from 0 to 1 converges, with p above and below n", {
  skip_on_cran()
  for (n in c(15, 60)) {
    problem <- make_problem(n = n, p = 30, degree = 6)
    for (alpha in c(0, 1e-12, 1e-6, 1e-3, 0.05, 0.5, 0.999, 1 - 1e-12, 1)) {
      expect_certified(fit_problem(problem, alpha = alpha, nlambda = 5), problem$x, problem$y)
    }
    over_alpha <- fit_problem(problem, alpha = 0:10 / 10, lambda = 0.05)
    expect_certified(over_alpha, problem$x, problem$y)
  }
})

test_that("nearly collinear spectra converge", {
  set.seed(2)
  peaks <- outer(1:5 / 6, 1:80 / 80, function(centre, at) exp(-(at - centre)^2 / 0.02))
  for (n in c(30, 120)) {
    amounts <- matrix(runif(5 * n), n)
    x <- amounts %*% peaks + rnorm(n * 80, sd = 1e-5)
    y <- amounts[, 2] - amounts[, 4] + rnorm(n, sd = 0.02)
    band <- abs(outer(1:80, 1:80, "-")) <= 3
    for (alpha in c(0, 0.1, 1)) {
      expect_certified(sglig(x, y, band, alpha = alpha, nlambda = 6), x, y)
    }
  }
})

test_that("one column, two rows, duplicated columns and equal groups converge", {
  problem <- make_problem()
  x <- unname(problem$x)
  designs <- list(
    x[, 1, drop = FALSE], x[1:2, ], x[1:2, 1, drop = FALSE], cbind(x, x, -3 * x[, 1]),
    cbind(x[, 1:2], x[, 1] + x[, 2])
  )
  for (design in designs) {
    y <- problem$y[seq_len(nrow(design))]
    for (graph in list(NULL, matrix(1, ncol(design), ncol(design)))) {
      expect_certified(suppressMessages(sglig(design, y, graph, nlambda = 5)), design, y)
    }
  }
})

test_that("a model with nothing to penalise is the plain regression", {
  problem <- make_problem(p = 3)
  free <- fit_problem(problem, penalty.factor = c(0, 0, 0))
  expect_equal(dense_coef(free)[, 1], unname(coef(lm(problem$y ~ problem$x))), tolerance = 1e-6)
  empty <- list(
    fit_problem(problem, penalty.factor = rep(Inf, 3)), fit_problem(problem, tau = Inf),
    fit_problem(problem, x = matrix(1, 40, 3))
  )
  for (fit in empty) {
    expect_equal(dense_coef(fit)[, 1], c(mean(problem$y), 0, 0, 0))
  }
})

test_that("separable classes end in a finite fit", {
  problem <- make_problem(family = "binomial")
  problem$y <- as.numeric(problem$x[, 1] > median(problem$x[, 1]))
  expect_certified(fit_problem(problem, nlambda = 10), problem$x, problem$y)
  for (settings in list(list(lambda = c(0.1, 0)), list(penalty.factor = c(g1 = 0)))) {
    warnings <- capture_warnings(fit <- fit_problem(c(problem, settings)))
    expect_length(warnings, as.integer(!all(fit$converged)))
    expect_true(all(is.finite(dense_coef(fit))))
    classes <- predict(fit, problem$x, s = min(fit$lambda), type = "class")
    expect_equal(as.numeric(classes), problem$y)
  }
})

test_that("huge counts converge", {
  problem <- make_problem(family = "poisson")
  for (y in list(problem$y * 1e12, replace(problem$y, 1, 1e9), replace(0 * problem$y, 1, 1))) {
    expect_certified(fit_problem(problem, y = y, nlambda = 6), problem$x, y)
  }
})

test_that("heavy ties and a single event end in a finite fit", {
  problem <- make_problem(family = "cox")
  status <- problem$y[, "status"]
  responses <- list(
    cbind(time = 1, status), cbind(time = 1:2, status), cbind(time = 1, status = rep(1, 40)),
    cbind(time = 1:40, status = 1:40 == 20)
  )
  for (y in responses) {
    for (ties in c("efron", "breslow")) {
      fit <- fit_problem(problem, y = y, ties = ties, nlambda = 4, lambda.min.ratio = 0.1)
      expect_true(all(fit$converged))
      expect_true(all(is.finite(c(dense_coef(fit), fit$dev.ratio))))
    }
  }
})

test_that("reaching maxit is marked, with one warning", {
  problem <- make_problem(n = 30, p = 60, family = "binomial")
  warnings <- capture_warnings(fit <- fit_problem(problem, maxit = 1, nlambda = 4, tol = 1e-12))
  expect_length(warnings, 1)
  expect_match(warnings, paste("did not converge at", sum(!fit$converged), "of"))
  expect_identical(fit$converged, fit$gap <= 1e-12)
  expect_output(print(fit), "did not converge")
})

test_that("nearly collinear unpenalised columns keep lm()'s precision in tall data", {
  withr::local_seed(1)
  x <- matrix(rnorm(200 * 6), 200)
  x[, 2] <- x[, 1] + 1e-5 * x[, 2]
  y <- 1e5 * (x[, 2] - x[, 1]) + rnorm(200)
  fit <- sglig(x, y, groups = 1:6, penalty.factor = c(0, 0, 1, 1, 1, 1), nlambda = 5)
  expect_equal(deviance(fit)[1], deviance(lm(y ~ x[, 1:2])), tolerance = 1e-9)
})

test_that("a path is certified where its factors are large enough to be reused", {
  skip_on_cran()
  withr::local_seed(1)
  x <- matrix(rnorm(450 * 900), 450) + 0.5 * rnorm(450)
  y <- rowSums(x[, 1:60]) + rnorm(450, sd = 10)
  band <- abs(outer(1:900, 1:900, "-")) <= 3
  for (alpha in c(0.7, 1)) {
    fit <- sglig(x, y, band, alpha = alpha, nlambda = 12, lambda.min.ratio = 0.003)
    expect_gt(max(fit$df), 400)
    expect_certified(fit, x, y)
  }
})
