set.seed(2)
x <- chain_predictors(160, 40)
y <- x[, 5] - x[, 20] + rnorm(160)
infer <- function(..., splits = 10) split_inference(..., splits = splits, threads = 1)

test_that("it finds the true predictors, and intervals agree with p-values at any level", {
  for (level in c(0.5, 0.95, 1 - 1e-7)) {
    set.seed(1)
    table <- infer(x, y + 0.35 * x[, 30], level = level, splits = 21)$predictors
    expect_identical(table$p.value <= 1 - level, table$conf.low > 0 | table$conf.high < 0)
    expect_true(all(is.finite((table$conf.high - table$conf.low)[table$p.value <= 1 - level])))
  }
  found <- infer(x, y)
  expect_identical(found_terms(found), c("x5", "x20"))
  truth <- replace(numeric(40), c(5, 20), c(1, -1))
  expect_true(all(found$predictors$conf.low <= truth & truth <= found$predictors$conf.high))
})

test_that("splits combine by the quantile rule", {
  t <- c(5, 4, 3, 2, 9, 8)
  tests <- data.frame(
    split = c(1:4, 1L, 2L), index = rep(1:2, c(4, 2)), estimate = t, std.error = 1,
    df.residual = 30, obstacle = c(rep(NA, 5), "separation")
  )
  table <- combine_predictors(tests, c("a", "b", "c"), 20L, 0.9)
  # Two of 20 splits must agree. The second best tested two predictors.
  expect_equal(table$p.value, c(2 * pt(-4, 30) * 2 * 10, 1, 1))
  expect_equal(table$conf.low, c(4 - qt(1 - 0.1 / 40, 30), -Inf, -Inf))
  expect_equal(table$estimate, c(3.5, 9, NA))
  expect_identical(table$note, c(NA, "separation", "seldom selected"))
})

test_that("false findings are rare where a missed predictor has a close neighbour", {
  skip_on_cran()
  set.seed(3)
  x <- chain_predictors(80, 60, rho = 0.9)
  graph <- estimate_graph(x, threads = 1)
  any_false <- replicate(40, {
    beta <- replace(numeric(60), sample(60, 8), sample(c(-1, 1), 8, TRUE))
    found <- infer(x, drop(x %*% beta) + rnorm(80), neighbours = graph, splits = 20)
    is_null <- vapply(found$members, function(set) all(beta[set] == 0), NA)
    c(any(found$predictors$p.value[beta == 0] <= 0.05), any(found$sets$p.value[is_null] <= 0.05))
  })
  expect_true(all(rowMeans(any_false) <= 0.05))
})

test_that("rows of one subject make no false finding once `id` names them", {
  set.seed(4)
  id <- rep(1:40, 5)
  noise <- rnorm(40)[id] + rnorm(200, sd = 0.1)
  expect_gt(length(found_terms(infer(x[id, 1:12], noise))), 0)
  set.seed(1)
  with_id <- infer(x[id, 1:12], noise, id = id)
  expect_length(found_terms(with_id), 0)
  set.seed(1)
  expect_identical(infer(x[id, 1:12], noise, foldid = id)$predictors, with_id$predictors)
  expect_error(infer(x, y, id = 1:160, foldid = 1:160), "Give one")
})

test_that("each family finds a clear effect", {
  set.seed(5)
  x <- chain_predictors(300, 20, 0.3)
  responses <- list(
    binomial = rbinom(300, 1, plogis(2 * x[, 3])), poisson = rpois(300, exp(0.7 * x[, 3])),
    cox = cbind(time = rexp(300, exp(x[, 3])), status = rbinom(300, 1, 0.8))
  )
  for (family in names(responses)) {
    expect_identical(found_terms(infer(x, responses[[family]], family = family)), "x3")
  }
  expect_identical(found_terms(infer(x, responses$poisson, family = quasipoisson())), "x3")
})

test_that("sets may overlap, default to the groups, and keep their names", {
  sets <- list(a = 1:10, b = 5:25, c = paste0("x", 30:40))
  table <- infer(x, y, sets = sets)$sets
  expect_identical(table[c("set", "size")], data.frame(set = names(sets), size = c(10L, 21L, 11L)))
  expect_identical(table$p.value <= 0.05, c(TRUE, TRUE, FALSE))
  table <- infer(x, y, groups = list(1:10, 30:35))$sets
  expect_identical(table$set, c("G1", "G2"))
  expect_identical(table$p.value <= 0.05, c(TRUE, FALSE))
})

test_that("clusters nest, and copies are found as a cluster but never alone", {
  found <- infer(cbind(x, copy = -2 * x[, 5]), y)
  expect_identical(found_terms(found), "x20")
  expect_true("collinear" %in% found$predictors$note[c(5, 41)])
  finest <- found$members[findings(found)$sets]
  expect_length(finest, 1)
  expect_true(all(c(5, 41) %in% finest[[1]]) && length(finest[[1]]) <= 5)

  sets <- found$sets
  parent <- match(sets$parent, sets$set)
  expect_identical(sort(unlist(found$members[is.na(parent)], use.names = FALSE)), 1:41)
  expect_true(all(sets$p.value >= sets$p.value[parent], na.rm = TRUE))
  for (set in which(!is.na(parent))) {
    expect_true(all(found$members[[set]] %in% found$members[[parent[set]]]))
  }
})

test_that("what cannot be tested gets p = 1 and its reason", {
  crowded <- infer(x[1:50, ], 9 * x[1:50, 5] + y[1:50], neighbours = cbind(5, 1:40))$predictors
  expect_identical(as.list(crowded[5, c(5, 7)]), list(p.value = 1, note = "too few rows"))
  separated <- infer(x, x[, 5] > 0, family = "binomial")$predictors
  expect_identical(separated$note[5], "separation")
  expect_true(all(separated$p.value == 1))
  covariates <- infer(x[1:30, ], y[1:30], penalty.factor = rep(0:1, c(30, 10)))$predictors
  expect_identical(unique(covariates$note[1:30]), "too few rows")
  expect_identical(found_terms(infer(x, x[, 1] - x[, 9])), c("x1", "x9"))
})

test_that("tiny and degenerate data end without a finding or a failure", {
  for (n in 2:7) expect_length(found_terms(infer(x[1:n, 1:3], y[1:n])), 0)
  rare <- rep(0:1, c(158, 2))
  expect_length(found_terms(infer(x, rare, family = "binomial")), 0)
  expect_length(found_terms(infer(x, rare, family = "poisson")), 0)
  expect_length(found_terms(infer(x, cbind(time = 1:160, status = rare), family = "cox")), 0)
  expect_length(found_terms(infer(x, y, id = rep(1:2, 80))), 0)
  expect_warning(flat <- infer(x, rep(3, 160)), "constant")
  expect_length(found_terms(flat), 0)
  expect_identical(found_terms(infer(x[, 5, drop = FALSE], y)), "x5")
})

test_that("unpenalised predictors are always tested, and excluded ones never", {
  table <- infer(x, y, penalty.factor = c(x1 = 0, x20 = Inf))$predictors
  expect_identical(table$frequency[c(1, 20)], c(1, 0))
  expect_true(table$conf.low[1] > -1 && table$conf.high[1] < 1)
})

test_that("the result depends on the seed alone, and not on storage, scale or rows of weight 0", {
  run <- function(...) {
    set.seed(1)
    split_inference(..., splits = 10)[c("predictors", "sets")]
  }
  plain <- run(x, y, threads = 1)
  expect_identical(run(x, y, threads = 2), plain)
  expect_equal(run(Matrix::Matrix(x, sparse = TRUE), y), plain)
  expect_equal(run(y ~ ., data.frame(x, y)), plain)
  expect_equal(run(rbind(x, x[1:9, ]), c(y, 1:9), weights = rep(2:0, c(160, 0, 9))), plain)
  expect_equal(run(x * 1e6 + 1e7, y)$predictors$conf.low * 1e6, plain$predictors$conf.low)
  skip_if_not_installed("future")
  previous <- future::plan(future::sequential)
  on.exit(future::plan(previous))
  expect_identical(run(x, y, parallel = TRUE), plain)
})

test_that("an outside graph guides the selection, but the tests adjust for x's own", {
  unrelated <- cbind(1:20, 40:21)
  found <- infer(x, y, graph = unrelated)
  expect_identical(found_terms(found), c("x5", "x20"))
  expect_identical(count_edges(found$graph), 20L)
})

test_that("what it does not serve is refused", {
  expect_error(infer(x, cbind(y, -y), family = "mgaussian"), "no tests for the mgaussian")
  expect_error(infer(x, y, lower.limits = 0), "cannot use `lower.limits`")
  expect_error(infer(x, y, relax = TRUE), "`relax` has no meaning")
  expect_error(infer(x, y, level = 95), "`level`")
  expect_error(infer(x, y, splits = 0), "`splits`")
  expect_error(infer(x, y, neighbors = NULL), "neighbours")
  expect_error(infer(x, y, neighbours = diag(3)), "`neighbours` has 3 nodes")
  expect_error(infer(x, y, graph = diag(ncol(x)), neighbours = "a"), "`neighbours` must be")
  expect_error(infer(x, y, graph = diag(3), neighbours = diag(ncol(x))), "`graph` has 3 nodes")
})

test_that("a big.matrix gives the result of the plain one", {
  skip_on_cran()
  skip_if_not_installed("bigmemory")
  results <- lapply(list(x, bigmemory::as.big.matrix(x)), function(x) {
    set.seed(1)
    infer(x, y)[c("predictors", "sets")]
  })
  expect_equal(results[[2]], results[[1]])
})
