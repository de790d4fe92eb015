skip_if_not_installed("bigmemory")
withr::local_options(sglig.threads = 1)

# A file-backed copy of a matrix, in a folder that lasts as long as `frame`.
local_big <- function(x, type = "double", ..., frame = parent.frame()) {
  withr::local_options(bigmemory.typecast.warning = FALSE)
  big <- bigmemory::filebacked.big.matrix(
    nrow(x), ncol(x), type, ...,
    dimnames = dimnames(x), backingfile = "x 100%.bin", descriptorfile = "x.desc",
    backingpath = withr::local_tempdir(.local_envir = frame)
  )
  big[, ] <- if (type == "raw") as.raw(x) else x
  big
}

path_of <- function(big) paste0(bigmemory::dir.name(big), bigmemory::file.name(big))

# Small counts, which every type holds exactly.
count_problem <- function(family = "gaussian") {
  problem <- make_problem(60, 14, family)
  problem$x[] <- findInterval(problem$x, c(-0.5, 0.3, 1))
  problem
}

test_that("every type gives the fit, graph and predictions of the matrix in memory", {
  problem <- count_problem()
  expected <- fit_problem(problem, nlambda = 8, tol = 1e-12)
  for (type in c("char", "raw", "short", "integer", "float", "double")) {
    big <- local_big(problem$x, type)
    before <- tools::md5sum(path_of(big))
    fit <- fit_problem(problem, x = big, nlambda = 8, tol = 1e-12)
    expect_equal(dense_coef(fit), dense_coef(expected), tolerance = 1e-6)
    expect_equal(predict(expected, big), predict(expected, problem$x))
    expect_identical(estimate_graph(big), estimate_graph(problem$x))
    expect_identical(tools::md5sum(path_of(big)), before)
  }
})

test_that("every function takes a file", {
  skip_on_cran()
  problem <- count_problem()
  big <- local_big(problem$x, "char")
  y <- problem$y
  fit <- fit_problem(problem, nlambda = 8, tol = 1e-12)
  s <- fit$lambda[5]
  cox <- fit_problem(count_problem("cox"), x = problem$x, nlambda = 4, lambda.min.ratio = 0.3)
  windowed <- function(x) estimate_graph(x, window = 2)
  verbs <- list(
    cv = function(x) cv_problem(problem, x = x, graph = windowed)$grid,
    exact = function(x) dense_coef(fit, s = 0.123, exact = TRUE, x = x),
    criteria = function(x) information_criteria(fit, x),
    confint = function(x) confint(fit, s = s, x = x),
    residuals = function(x) residuals(fit, x = x),
    survfit = function(x) survival::survfit(cox, s = cox$lambda[4], x = x, newx = x)$surv,
    glasso = function(x) estimate_graph(x, method = "glasso"),
    stability = function(x) stability_selection(x, y, pairs = 3, q = 4)$frequency,
    inference = function(x) split_inference(x, y, splits = 3)$predictors,
    ensemble = function(x) predict(ensemble_sglig(x, y, nfolds = 3, repeats = 1), x),
    compare = function(x) {
      compare_graphs(x, y, list(given = problem$graph), permutations = 1, nfolds = 3)$table
    },
    splits = function(x) permutation_study(x, y, models = "srig", nfolds = 3)$summary$mse
  )
  skip_if_not_installed("survival")
  skip_if_not_installed("glasso")
  for (verb in names(verbs)) {
    results <- lapply(list(big, problem$x), function(x) withr::with_seed(1, verbs[[verb]](x)))
    expect_equal(results[[1]], results[[2]], tolerance = 1e-4, info = verb)
  }
})

test_that("parts, descriptors, reordered columns and matrices without a file are read", {
  skip_on_cran()
  problem <- count_problem()
  x <- problem$x
  big <- local_big(x, "short")
  part <- bigmemory::sub.big.matrix(big, 5, 44, 3, 9)
  expect_identical(as.matrix(as_predictors(part)), x[5:44, 3:9])
  expect_identical(as_predictors(part)[c(9, 2), ][, c("g5", "g3")], x[c(13, 6), c("g5", "g3")])
  expect_identical(as.matrix(as_predictors(bigmemory::describe(big))), x)
  expect_identical(as_predictors(bigmemory::as.big.matrix(x, shared = FALSE)), x)

  fit <- fit_problem(problem, nlambda = 5)
  expect_equal(predict(fit, local_big(cbind(extra = 1, x[, 14:1]))), predict(fit, x))
  formula_fit <- sglig(y ~ ., data.frame(x, y = problem$y), nlambda = 5)
  expect_equal(predict(formula_fit, big), predict(formula_fit, x))
})

test_that("a missing code is refused in x, and in newx matters only where it is needed", {
  problem <- count_problem()
  fit <- fit_problem(problem, nlambda = 5)
  x <- problem$x
  x[cbind(c(9, 7), c(2, 5))] <- NA
  for (type in c("char", "short", "integer", "float", "double")) {
    big <- local_big(x, type)
    expect_error(fit_problem(problem, x = big), "2 missing or infinite values.*row 7, column 5")
    expect_error(estimate_graph(big), "2 missing or infinite values")
    expect_equal(predict(fit, big), predict(fit, x))
  }
  big[3, 4] <- Inf
  expect_error(predict(fit, big), "1 infinite value.*row 3, column 4")
})

test_that("a file that is absent, short, replaced or changed is an error", {
  skip_on_os("windows")
  problem <- count_problem()
  big <- local_big(problem$x)
  path <- path_of(big)
  fit <- fit_problem(problem, x = big, nlambda = 5)
  big[2, 3] <- 7
  expect_error(coef(fit, s = 0.1, exact = TRUE, x = big), "differs from the data.*column 3")

  touch <- function(x) {
    Sys.setFileTime(path, Sys.time() + 60)
    problem$graph
  }
  expect_error(fit_problem(problem, x = big, graph = touch), "changed since it was described")
  described <- as_predictors(big)
  unlink(path)
  expect_error(fit_problem(problem, x = big), "does not exist")
  expect_error(fit_problem(problem, x = described), "does not exist on")
  writeBin(c(problem$x[-1, ]), path)
  expect_error(predict(fit, big), "too short: it has 6,608 bytes")
  writeBin(c(problem$x + 1), path)
  expect_error(fit_problem(problem, x = big), "no longer holds its values")

  expect_error(predict(fit, unserialize(serialize(big, NULL))), "from another R session")
  expect_error(predict(fit, local_big(problem$x, separated = TRUE)), "a file for each column")
  expect_error(fit_problem(problem, graph = big), "`graph` must be .* not a .* big.matrix")
})

test_that("workers get the path, and give the same result", {
  skip_if_not_installed("future")
  skip_if_no_child_process()
  problem <- make_problem(2000, 30)
  big <- local_big(problem$x)
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  withr::local_options(future.globals.maxSize = 8 * length(problem$x) / 2)
  expect_identical(
    cv_problem(problem, x = big, parallel = TRUE)$grid, cv_problem(problem, x = big)$grid
  )
})

test_that("a full estimate that a file makes hopeless is refused at once", {
  # Nothing is written, so the file takes no room.
  skip_on_os("windows")
  big <- bigmemory::filebacked.big.matrix(
    500, 1e6, "char",
    backingfile = "x.bin", descriptorfile = "x.desc", backingpath = withr::local_tempdir()
  )
  expect_error(estimate_graph(big, threads = 1), "hours.*window", class = "sglig_slow_estimate")
})

test_that("a relative path that setwd() has made wrong is named as the cause", {
  skip_on_cran()
  skip_if_not_installed("bigmemory")
  problem <- make_problem()
  attach_here <- function(x) {
    bigmemory::as.big.matrix(x, backingfile = "x.bin", descriptorfile = "x.desc")
    bigmemory::attach.big.matrix("x.desc")
  }
  withr::local_dir(withr::local_tempdir())
  big <- attach_here(problem$x)
  dir.create("results")
  withr::with_dir("results", {
    expect_error(sglig(big, problem$y), "does not exist.*working directory")
    attach_here(-problem$x)
    expect_error(sglig(big, problem$y), "has changed.*working directory")
  })
})
