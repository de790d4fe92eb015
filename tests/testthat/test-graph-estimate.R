edges_of <- function(...) unname(as.matrix(estimate_graph(..., threads = 2)) != 0)

# Which columns each node's lasso selects, by glmnet.
glmnet_choices <- function(z, lambda) {
  vapply(seq_len(ncol(z)), function(j) {
    fit <- call_glmnet(
      glmnet::glmnet, z[, -j], z[, j],
      lambda = lambda, standardize = FALSE, thresh = 1e-18
    )
    append(as.vector(fit$beta) != 0, FALSE, j - 1)
  }, logical(ncol(z)))
}

test_that("neighbourhood selection is a lasso of each column on the others", {
  skip_if_not_installed("glmnet")
  x <- chain_columns(30, 40) %*% diag(seq(0.5, 2, length.out = 40)) + 3
  chosen <- glmnet_choices(scale(x) * sqrt(30 / 29), sqrt(log(40) / 30))
  expect_identical(edges_of(x), chosen | t(chosen))
  expect_identical(edges_of(x, rule = "and"), chosen & t(chosen))
  chosen <- glmnet_choices(x, 0.2)
  expect_identical(edges_of(x, 0.2, standardize = FALSE), chosen | t(chosen))
})

test_that("the edges are those of huge", {
  skip_on_cran()
  skip_if_not_installed("huge")
  x <- chain_columns(60, 300)
  peer <- huge::huge(x, 0.35, verbose = FALSE)$path[[1]]
  expect_identical(edges_of(x, 0.35), unname(as.matrix(peer) != 0))
})

test_that("thresholding keeps the correlations or covariances above lambda", {
  x <- chain_columns(40, 300)
  off_diagonal <- diag(300) == 0
  expect_identical(edges_of(x, 0.3, method = "correlation"), abs(cor(x)) > 0.3 & off_diagonal)
  expect_identical(
    edges_of(x, 0.5, method = "correlation", standardize = FALSE),
    abs(cov(x)) * 39 / 40 > 0.5 & off_diagonal
  )
})

test_that("the graphical lasso gives the pattern of the precision matrix", {
  skip_if_not_installed("glasso")
  pattern <- function(covariance) {
    present <- glasso::glasso(covariance, 0.3, thr = 1e-8)$wi != 0
    (present | t(present)) & diag(ncol(present)) == 0
  }
  for (x in list(chain_columns(50, 8), chain_columns(50, 60))) {
    expect_identical(edges_of(x, 0.3, method = "glasso"), pattern(cor(x)))
  }
  expect_identical(
    edges_of(x, 0.3, method = "glasso", standardize = FALSE), pattern(cov(x) * 49 / 50)
  )
  expect_error(estimate_graph(matrix(1:2, 2, 5001), method = "glasso"), "limit.*5,000")
  expect_error(estimate_graph(x[, c(1, 1, 2)], 0, method = "glasso"), "collinear")
})

test_that("code in a child process passes on its value and errors, and can be stopped", {
  skip_if_not(parallelly::supportsMulticore())
  expect_true(interruptibly(Sys.getpid()) != Sys.getpid())
  expect_error(interruptibly(stop("no good")), "no good")
  expect_error(interruptibly(tools::pskill(Sys.getpid(), tools::SIGKILL)), "died")
  limited <- function() {
    on.exit(setTimeLimit())
    setTimeLimit(elapsed = 0.2)
    interruptibly(list(Sys.sleep(600)))
  }
  expect_error(limited(), "time limit")
})

methods <- c("mb", "correlation", if (requireNamespace("glasso", quietly = TRUE)) "glasso")

test_that("sparse x gives the graph of dense x", {
  x <- chain_columns(40, 2100)
  x[abs(x) < 1] <- 0
  x[, 2] <- x[, 2] + 1e8
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  expect_identical(estimate_graph(sparse, threads = 2), estimate_graph(x, threads = 1))
  for (method in methods) {
    expected <- edges_of(x[, 1:30], method = method)
    expect_identical(edges_of(sparse[, 1:30], method = method), expected)
  }
})

test_that("scale, shift and constant columns make no difference", {
  x <- chain_columns(40, 12)
  moved <- cbind(sweep(x + 1e6, 2, 10^seq(-150, 180, by = 30), "*"), 0.1)
  for (method in methods) {
    expected <- edges_of(x, 0.3, method = method)
    expect_identical(edges_of(moved, 0.3, method = method), rbind(cbind(expected, FALSE), FALSE))
  }
})

test_that("the smallest inputs give a graph", {
  for (method in methods) {
    expect_identical(edges_of(matrix(1:3), method = method), matrix(FALSE))
    expect_identical(edges_of(cbind(1:2, 2:1, 5), method = method)[1, ], c(FALSE, TRUE, FALSE))
    expect_false(any(edges_of(matrix(1, 4, 3), method = method)))
  }
  expect_identical(edges_of(chain_columns(20, 5), 0), diag(5) == 0)
})

test_that("duplicated and collinear columns converge, to one graph in any order", {
  # Loading caret itself takes seconds, and only its data are needed.
  skip_if(system.file(package = "caret") == "", "caret is not installed")
  data <- new.env()
  utils::data("BloodBrain", "tecator", package = "caret", envir = data)
  for (x in list(as.matrix(data$bbbDescr), data$absorp)) {
    order <- withr::with_seed(1, sample(ncol(x)))
    for (lambda in c(0.5, 0.15, 0.001)) {
      expect_no_warning(expected <- edges_of(x, lambda))
      expect_identical(edges_of(x[, order], lambda), expected[order, order])
    }
  }
})

test_that("an estimate that does not converge says so", {
  x <- chain_columns(20, 3)
  x <- cbind(x[, 1], x[, 1] + 1e-9 * x[, 2], x[, 2])
  expect_warning(graph <- estimate_graph(x, 0), "did not converge at 1 node \\(\"V3\"\\)")
  expect_identical(graph$converged, c(TRUE, TRUE, FALSE))
  expect_output(print(graph), "Not converged at 1 node")
})

test_that("bad arguments and graphs beyond the limit are refused", {
  skip_on_cran()
  x <- chain_columns(5, 8)
  expect_error(estimate_graph(x, lambda = -1), "`lambda`")
  expect_error(estimate_graph(x, lambda = c(0.1, 0.2)), "`lambda`")
  expect_error(estimate_graph(x, lambda = 0), "no unique estimate")
  expect_error(estimate_graph(x, rule = "xor"), "`rule`")
  expect_error(estimate_graph(x, method = "tiger"), "`method`")
  expect_error(estimate_graph(replace(x, 7, NA)), "row 2")
  expect_error(
    estimate_graph(chain_columns(4, 100000), 0, method = "correlation", threads = 2),
    "limit of 25,000,000 edges"
  )
})

test_that("a window gives each column's lasso on the columns within it", {
  skip_if_not_installed("glmnet")
  x <- chain_columns(30, 120)
  z <- scale(x) * sqrt(30 / 29)
  apart <- abs(outer(1:120, 1:120, "-"))
  chosen <- vapply(1:120, function(j) {
    near <- which(apart[, j] %in% 1:4)
    fit <- call_glmnet(glmnet::glmnet, z[, near], z[, j], lambda = 0.15, standardize = FALSE)
    1:120 %in% near[as.vector(fit$beta) != 0]
  }, logical(120))
  expect_identical(edges_of(x, 0.15, window = 4), chosen | t(chosen))
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  expect_identical(edges_of(sparse, 0.15, "and", window = 4), chosen & t(chosen))
  expect_identical(edges_of(x, window = 1e6), edges_of(x))
  expect_identical(edges_of(x, 0, window = 2), apart == 1 | apart == 2)
  expect_identical(
    edges_of(x, 0.2, method = "correlation", window = 4), unname(abs(cor(x))) > 0.2 & apart %in% 1:4
  )
  for (window in list(0, 1.5, NA, "a", 1:2)) {
    expect_error(estimate_graph(x, window = window), "`window`")
  }
  skip_if_not_installed("glasso")
  penalties <- ifelse(apart[1:20, 1:20] > 2, 1e3, 0.1)
  precision <- glasso::glasso(cor(x[, 1:20]), penalties, thr = 1e-6)$wi
  expect_identical(
    edges_of(x[, 1:20], 0.1, method = "glasso", window = 2), precision != 0 & diag(20) == 0
  )
})

test_that("an estimate that would take hours says so before it starts", {
  x <- Matrix::sparseMatrix(1:2, 1:2, x = 1, dims = c(10, 4e6))
  notice <- tryCatch(estimate_graph(x, threads = 1), sglig_slow_estimate = conditionMessage)
  expect_match(notice, "4,000,000 columns would take about \\d+ hours.*window")
  expect_silent(check_estimate_cost(x, 50, "mb", 1L))
})
