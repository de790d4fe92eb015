withr::local_options(sglig.threads = 1)

# The last column is `size` in every row. With `rounded`, it is off by a few bits that follow y,
# and most of all in one row, so that any fit which saw them would use them.
flat_problem <- function(rounded, size = 1) {
  problem <- make_problem(n = 100, p = 6)
  bits <- replace(as.double(problem$y > max(problem$y) - 2), which.max(problem$y), 30)
  problem$x[, 6] <- size * (1 + rounded * bits * .Machine$double.eps)
  problem
}

test_that("a column that varies only by rounding is fitted as a constant one", {
  skip_on_cran()
  for (size in c(1, -1e9, 1e-120)) {
    rounded <- flat_problem(TRUE, size)
    sparse <- Matrix::Matrix(rounded$x, sparse = TRUE)
    choices <- list(
      list(), list(weights = rep(1:4, 25)), list(standardize = FALSE),
      list(penalty.factor = c(1, 1, 1, 1, 1, 0))
    )
    for (choice in choices) {
      choice$lambda <- c(0.1, 0)
      expected <- fit_problem(c(flat_problem(FALSE, size), choice))
      expect_identical(dense_coef(expected)[7, ], c(0, 0))
      expect_same_fit(fit_problem(c(rounded, choice)), expected)
      expect_same_fit(fit_problem(c(rounded, choice), x = sparse), expected)
    }
  }
})

test_that("so is such a column in a file", {
  skip_on_cran()
  skip_if_not_installed("bigmemory")
  problem <- flat_problem(TRUE)
  big <- bigmemory::as.big.matrix(
    problem$x,
    backingfile = "x.bin", descriptorfile = "x.desc", backingpath = withr::local_tempdir()
  )
  expected <- fit_problem(flat_problem(FALSE), lambda = c(0.1, 0))
  expect_same_fit(fit_problem(problem, x = big, lambda = c(0.1, 0)), expected)
})

test_that("only the rows that are fitted decide whether a column is constant", {
  problems <- lapply(c(TRUE, FALSE), function(rounded) {
    problem <- flat_problem(rounded)
    problem$x[1, 6] <- 2
    problem
  })
  weighted <- lapply(problems, fit_problem, weights = c(0, rep(1, 99)), lambda = 0.01)
  expect_same_fit(weighted[[1]], weighted[[2]])
  folded <- lapply(problems, cv_problem, alpha = 1, lambda = c(0.1, 0.01))
  expect_equal(folded[[1]]$cvm, folded[[2]]$cvm)
})

test_that("such a column is an isolated node of an estimated graph", {
  skip_if_not_installed("glasso")
  x <- flat_problem(TRUE)$x
  for (method in c("mb", "correlation", "glasso")) {
    for (form in list(x, Matrix::Matrix(x, sparse = TRUE))) {
      degrees <- Matrix::colSums(estimate_graph(form, 0.1, method = method)$adjacency)
      expect_equal(degrees[[6]], 0)
      expect_gt(sum(degrees), 0)
    }
  }
})

test_that("inference and the ensemble treat such a column as a constant one", {
  skip_on_cran()
  run <- function(rounded, procedure, ...) {
    problem <- flat_problem(rounded)
    suppressMessages(procedure(problem$x, problem$y, ...))
  }
  tests <- lapply(c(TRUE, FALSE), run, split_inference, splits = 6)
  expect_equal(tests[[1]]$predictors, tests[[2]]$predictors)
  expect_identical(tests[[1]]$sd[[6]], 0)
  ensembles <- lapply(c(TRUE, FALSE), run, ensemble_sglig, repeats = 1)
  expect_equal(coef(ensembles[[1]]), coef(ensembles[[2]]))
  model <- do.call(as_model, flat_problem(TRUE))
  columns <- column_figures(model$data$x, model$data$weights)
  expect_identical(distrust_wild_columns(model, columns), model)
})

test_that("a large mean does not make a column constant", {
  problem <- make_problem(n = 100, p = 6)
  problem$x[, 1] <- round(1024 * problem$x[, 1]) / 1024
  expected <- dense_coef(fit_problem(problem, lambda = 0.01, tol = 1e-12))[-1, ]
  for (mean in c(1e9, -1.7e12)) {
    x <- cbind(problem$x[, 1] + mean, problem$x[, -1])
    fit <- expect_no_warning(fit_problem(problem, x = unname(x), lambda = 0.01, tol = 1e-12))
    expect_equal(dense_coef(fit)[-1, ], expected, tolerance = 1e-4)
  }
  high <- 1 + c(0, 64, 65) * .Machine$double.eps
  expect_identical(is_constant_range(rep(1, 3), high), c(TRUE, TRUE, FALSE))
  expect_identical(is_constant_range(c(0, 0, -1), c(0, 1e-300, 1)), c(TRUE, FALSE, FALSE))
})

test_that("a column is called a copy of the response only for how it varies", {
  problem <- make_problem(n = 100, p = 6)
  with_column <- function(values, ...) {
    problem$x[, 6] <- values
    fit_problem(problem, lambda = 0.1, ...)
  }
  events <- as.double(problem$y > median(problem$y))
  expect_no_warning(with_column(flat_problem(TRUE)$x[, 6]))
  expect_no_warning(with_column(1 + events * .Machine$double.eps, y = events))
  expect_no_warning(with_column(1.7e9 + runif(100)))
  expect_warning(with_column(1.7e9 + problem$y), class = "sglig_response_column")
  ones <- flat_problem(TRUE)$x[, 6]
  expect_warning(with_column(ones, intercept = FALSE), class = "sglig_constant_column")
  expect_no_warning(with_column(1 + 1e-10 * runif(100), intercept = FALSE, standardize = FALSE))
})
