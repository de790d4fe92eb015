test_that("the precision matrix has condition number p, a unit diagonal and the graph's edges", {
  skip_on_cran()
  set.seed(1)
  for (type in graph_types) {
    for (p in c(2, 3, 7, 100, 257)) {
      sim <- simulate_sglig(3, p, type)
      values <- eigen(sim$precision, symmetric = TRUE, only.values = TRUE)$values
      expect_equal(values[1] / values[p], p, tolerance = 1e-8)
      edges <- as.matrix(sim$graph$adjacency)
      shared <- sim$precision[edges == 1][1]
      expect_equal(sim$precision, diag(p) + shared * edges, ignore_attr = TRUE)
      expect_identical(shared < 0, type == "band")
      expect_equal(sim$beta, 4 * rowSums(sim$precision[, sim$signals]))
      expect_length(unique(sim$signals), min(4, p))
    }
  }
})

test_that("edges occur at the stated rates, and nowhere else", {
  set.seed(2)
  p <- 400
  first <- 1:p <= 80
  block <- ifelse(1:p <= 120, (1:p - 1) %/% 40, -(1:p))
  rates <- list(
    "two-class" = ifelse(outer(first, first, "|"), 0.1, 0.05),
    bipartite = 0.1 * outer(first, first, "!="),
    random = matrix(0.05, p, p),
    blockwise = 0.5 * outer(block, block, "=="),
    band = 1 * (abs(outer(1:p, 1:p, "-")) == 1)
  )
  pairs <- upper.tri(diag(p))
  for (type in graph_types) {
    edges <- simulate_sglig(1, p, type)$precision[pairs] != 0
    for (rate in unique(rates[[type]][pairs])) {
      drawn <- edges[rates[[type]][pairs] == rate]
      expect_lte(abs(mean(drawn) - rate), 4 * sqrt(rate * (1 - rate) / length(drawn)))
    }
  }
})

test_that("rows have the inverse of the precision matrix as covariance, and y the stated noise", {
  set.seed(3)
  n <- 20000
  sim <- simulate_sglig(n, 70, "random", nsignals = 3, covariance = -2, sigma = 3)
  whitened <- sim$x %*% t(chol(sim$precision))
  expect_lt(max(abs(crossprod(whitened) / n - diag(70))), 5.5 * sqrt(2 / n))
  noise <- drop(sim$y - sim$x %*% sim$beta)
  expect_gt(ks.test(noise, "pnorm", sd = 3)$p.value, 0.001)
  expect_equal(as.vector(solve(sim$precision, sim$beta)), -2 * (1:70 %in% sim$signals))
})

test_that("set.seed() fixes the data, and the data sets of a graph differ", {
  sim <- withr::with_seed(4, simulate_sglig(5, 10))
  expect_identical(withr::with_seed(4, simulate_sglig(5, 10)), sim)
  expect_false(any(withr::with_seed(5, simulate_sglig(5, 10))$x == sim$x))
  draws <- lapply(1:2, draw_data, scenario = new_scenario(5, 30, "random"), seed = 1L)
  expect_identical(draws[[1]][c("from", "to")], draws[[2]][c("from", "to")])
  expect_false(any(draws[[1]]$x == draws[[2]]$x))
})

test_that("bad and oversized requests are refused", {
  expect_error(simulate_sglig(p = 10), "`n` is missing")
  expect_error(simulate_sglig(0), "`n` must be")
  expect_error(simulate_sglig(10, 1e5), "limit of 10,000")
  expect_error(simulate_sglig(1e8, 100), "limit of 250,000,000")
  expect_error(simulate_sglig(10, 10, "ring"), "`type` must be")
  expect_error(simulate_sglig(10, 10, nsignals = 11), "`nsignals` must be")
  expect_error(simulate_sglig(10, 10, sigm = 1), "Did you mean `sigma`")
})
