# On large data a search takes short rounds, shares its passes over x, and gives its folds slack.

test_that("a search on large data chooses as a deep and exact grid does, in every family", {
  skip_on_cran()
  problems <- c(
    lapply(stats::setNames(nm = families), function(family) make_problem(500, 100, family)),
    lapply(c(classes = "multinomial", late = "intervals"), make_outcome, n = 500, p = 100)
  )
  for (name in names(problems)) {
    cv <- cv_following(problems[[name]], alpha = 1, tol = 1e-6)
    last <- length(cv$lambda)
    deep <- cv_problem(
      problems[[name]],
      alpha = 1, lambda = cv$lambda[1] * 10^(-(0:(last + 11)) / 12), tol = 1e-9
    )
    tenth <- deep$cvsd[deep$index[1]] / 10
    expect_lt(min(cv$cvm), min(deep$cvm) + tenth, label = name)
    expect_lt(max(abs(cv$cvm - deep$cvm[seq_len(last)])), tenth, label = name)
    expect_true(last - cv$index[1] >= 2 && all(cv$converged), label = name)
    expect_lte(max(cv$sglig.fit$gap), 1e-6)
  }
})

test_that("a smaller tol makes the folds of a large search exact", {
  problem <- make_problem(500, 100, "binomial")
  cv <- cv_following(problem, alpha = 1)
  expect_equal(cv$cvm, cv_problem(problem, alpha = 1, lambda = cv$lambda)$cvm, tolerance = 1e-7)
})

test_that("a large search copes with a constant or an exact response, and with relaxed fits", {
  problem <- make_problem(500, 100)
  expect_warning(flat <- cv_following(problem, y = rep(2, 500)), "constant")
  expect_equal(flat$cvm, 0)
  exact <- expect_silent(
    cv_following(problem, y = problem$x[, 1] - problem$x[, 2], alpha = 1, tol = 1e-6)
  )
  expect_lt(min(exact$cvm), 1e-4)
  relaxed <- cv_following(problem, alpha = 1, relax = TRUE, gamma = c(0, 0.5), tol = 1e-6)
  expect_lt(min(relaxed$cvm), 1.2)
})

test_that("a loose tol does not loosen the folds further", {
  problem <- make_problem(500, 100, "binomial")
  cv <- cv_following(problem, alpha = 1, tol = 1e-4)
  expect_equal(cv$cvm, cv_problem(problem, alpha = 1, lambda = cv$lambda)$cvm, tolerance = 1e-3)
})

test_that("short rounds still cross a rise, to the difference of two nearly equal predictors", {
  set.seed(1)
  x <- matrix(rnorm(1500 * 40), 1500)
  y <- x[, 1] + x[, 2] + x[, 3] + rnorm(1500)
  x[, 2] <- x[, 1] + 0.005 * x[, 2]
  expect_lt(min(cv.sglig(x, y, graph = chain_graph(40), nfolds = 4, threads = 1)$cvm), 1.2)
})

test_that("neither the store nor the threads change a search", {
  skip_on_cran()
  skip_if_not_installed("future")
  before <- future::plan(future::sequential)
  withr::defer(future::plan(before))
  for (size in list(c(1000, 60), c(60, 1000))) {
    for (family in c("gaussian", "binomial")) {
      problem <- make_problem(size[1], size[2], family)
      tune <- function(...) cv_following(problem, tol = 1e-6, ...)[c("grid", "structures")]
      stored <- tune()
      expect_identical(tune(parallel = TRUE), stored)
      expect_identical(tune(threads = 2), stored)
    }
  }
})

test_that("models that scale their columns differently do not share them through a store", {
  problem <- make_problem(200, 20)
  model <- as_model(problem$x, problem$y, problem$graph)
  variants <- list(
    list(), list(standardize = FALSE), list(intercept = FALSE), list(penalty_factor = 1:20 / 4),
    list(signs = rep(1L, 20))
  )
  fit_all <- function(model) {
    lapply(variants, function(fields) {
      job <- function(rows) new_job(revise(model, .fields = fields), list(new_path(0.5)), rows)
      fit_jobs(list(job(1:150), job(51:200)), threads = 1L)
    })
  }
  expect_identical(fit_all(with_store(model)), fit_all(model))
})

test_that("a held-out row's values do not reach the fit that leaves it out", {
  problem <- make_problem(600, 400, "binomial")
  out <- rep_len(1:4, 600) == 1
  link_of_others <- function(x) {
    cv <- cv_problem(problem, x = x, lambda = c(0.02, 0.01), alpha = 1, keep = TRUE, tol = 1e-6)
    cv$fit.preval[out, ][-1, ]
  }
  wild <- problem$x
  wild[1, ] <- 1e3 * wild[1, ]
  expect_identical(suppressWarnings(link_of_others(wild)), link_of_others(problem$x))
})

test_that("a rise needs less proof the longer it has lasted, and none if the probe sees all", {
  rising <- function(count) c(3, 2, 1, 1 + seq_len(count) / 1e3)
  expect_false(has_risen(rising(1), rise = 5, margin = 2, sees_all = TRUE))
  expect_true(has_risen(rising(2), rise = 1.1, margin = 2, sees_all = FALSE))
  expect_false(has_risen(rising(2), rise = 0.9, margin = 2, sees_all = TRUE))
  expect_true(has_risen(rising(4), rise = 0.9, margin = 2, sees_all = FALSE))
  expect_false(has_risen(rising(4), rise = 0.1, margin = 2, sees_all = FALSE))
  expect_true(has_risen(rising(4), rise = 0.1, margin = 2, sees_all = TRUE))
  expect_false(has_risen(c(rising(4), 1.002), rise = 5, margin = 2, sees_all = TRUE))
})
