test_that("permuting the columns permutes the answer", {
  for (family in families) {
    problem <- tight_problem(family)
    order <- sample(12)
    permuted <- fit_problem(problem, x = problem$x[, order], graph = problem$graph[order, order])
    expect_equal(permuted$beta, fit_problem(problem)$beta[order, ], tolerance = 1e-6)
  }
})

test_that("whole weights equal repeated rows, and the scale of weights does not matter", {
  weights <- rep(0:3, 15)
  rows <- rep(1:60, weights)
  for (family in families) {
    problem <- tight_problem(family)
    weighted <- fit_problem(problem, weights = weights)
    repeated <- fit_problem(problem, x = problem$x[rows, ], y = take_rows(problem$y, rows))
    expect_same_fit(weighted, repeated, 1e-6)
    expect_equal(deviance(weighted), deviance(repeated), tolerance = 1e-6)
    problem$ties <- "breslow"
    expect_same_fit(
      fit_problem(problem, weights = weights / 1e6), fit_problem(problem, weights = weights), 1e-6
    )
  }
})

test_that("rows of weight 0 play no part in an estimated graph", {
  problem <- make_problem()
  x <- problem$x
  x[1:4, ] <- 50
  weights <- rep(0:1, c(4, 36))
  for (graph in list(NULL, function(x) estimate_graph(x, method = "correlation"))) {
    weighted <- sglig(x, problem$y, graph, weights = weights, nlambda = 5)
    without <- sglig(x[-(1:4), ], problem$y[-(1:4)], graph, nlambda = 5)
    expect_identical(weighted$graph, without$graph)
    expect_same_fit(weighted, without)
  }
  folds <- rep_len(1:4, 40)
  tune <- function(...) cv.sglig(..., graph = estimate_graph, alpha = 0.5, nlambda = 5)$cvm
  expect_equal(
    tune(x, problem$y, weights = weights, foldid = folds),
    tune(x[-(1:4), ], problem$y[-(1:4)], foldid = folds[-(1:4)])
  )
})

test_that("sparse equals dense", {
  for (family in families) {
    problem <- c(tight_problem(family), list(weights = rep(1:3, 20)))
    problem$x[abs(problem$x) < 1.5] <- 0
    problem$x[, 7] <- 0
    sparse <- Matrix::Matrix(problem$x, sparse = TRUE)
    for (flag in c(TRUE, FALSE)) {
      problem[c("standardize", "intercept")] <- flag
      expect_same_fit(fit_problem(problem, x = sparse), fit_problem(problem), 1e-6)
    }
  }
})

test_that("a sparse matrix too large to be dense is fitted and predicted", {
  set.seed(1)
  size <- 1e5
  x <- Matrix::sparseMatrix(sample(size), seq_len(size), x = 1) +
    Matrix::sparseMatrix(1:1000, rep(1, 1000), x = 1, dims = c(size, size))
  fit <- sglig(x, 5 * x[, 1] + rnorm(size), cbind(1:9, 2:10), nlambda = 2, lambda.min.ratio = 0.5)
  expect_gt(fit$beta[1, 2], 0)
  expect_equal(predict(fit, x)[, 2], fit$a0[[2]] + as.vector(x %*% fit$beta[, 2]))
})

test_that("a constant or excluded column leaves the others as without it", {
  for (family in families) {
    problem <- tight_problem(family)
    without <- fit_problem(problem, x = problem$x[, -2], graph = problem$graph[-2, -2])
    excluded <- fit_problem(problem, penalty.factor = c(g2 = Inf))
    problem$x[, 2] <- 0.1
    for (fit in list(excluded, fit_problem(problem))) {
      expect_identical(sum(abs(fit$beta[2, ])), 0)
      expect_equal(fit$beta[-2, ], without$beta, tolerance = 1e-6)
    }
  }
})

test_that("wild scales and large means do not change the predictions", {
  scales <- 10^seq(-100, 100, length.out = 12)
  for (family in families) {
    problem <- tight_problem(family)
    # A Cox model has no intercept to absorb a shift, so its links are compared about their mean.
    link <- function(x) c(scale(predict(fit_problem(problem, x = x), x), family == "cox", FALSE))
    expect_equal(link(problem$x * rep(scales, each = 60)), link(problem$x), tolerance = 1e-6)
    expect_equal(link(problem$x + 1e8), link(problem$x), tolerance = 1e-5)
  }
})

test_that("lambda has the units of y", {
  problem <- tight_problem("gaussian")
  fit <- fit_problem(problem)
  for (unit in c(1e-12, 1e12)) {
    scaled <- fit_problem(problem, y = unit * problem$y)
    expect_equal(scaled$lambda / unit, fit$lambda)
    expect_equal(dense_coef(scaled) / unit, dense_coef(fit), tolerance = 1e-6)
  }
})

test_that("every lambda is fitted as asked, and a refit equals the fit", {
  problem <- make_problem()
  fit <- fit_problem(problem)
  expect_same_fit(fit_problem(problem, lambda = fit$lambda), fit)
  problem$tol <- 1e-13
  asked <- fit_problem(problem, lambda = c(0.1, 0, 50, 0.1, 0.3))
  expect_identical(asked$lambda, c(50, 0.3, 0.1, 0.1, 0))
  for (s in asked$lambda) {
    alone <- fit_problem(problem, lambda = s)
    expect_equal(dense_coef(asked, s), dense_coef(alone), tolerance = 1e-6)
  }
})
