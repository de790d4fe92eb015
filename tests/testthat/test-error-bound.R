problem <- make_problem(n = 60)
x <- problem$x
fit <- fit_problem(problem, tau = "degree", nlambda = 10, lambda.min.ratio = 0.01)
holds <- function(bound) setNames(bound$assumptions$holds, bound$assumptions$assumption)

test_that("the bound and the least lambda are Theorem 3.1's", {
  for (standardize in c(TRUE, FALSE)) {
    one <- fit_problem(problem, lambda = 0.1, standardize = standardize)
    z <- if (standardize) scale(x) * sqrt(60 / 59) else scale(x, scale = FALSE)
    top <- max(sapply(one$groups, function(group) svd(crossprod(z[, group]))$d[1]))
    d <- lengths(one$groups)
    a <- sum(Matrix::colSums(coef(one, s = 0.1, latent = TRUE) != 0) > 0)
    bound <- error_bound(one, x, 0.1, sigma = 2, kappa = 0.3)
    expect_equal(bound$lambda.min^2, 4 * 2^2 * top * (log(12) + max(d)) / (min(d) * 60))
    expect_equal(
      bound$bound,
      36 / min(d) * 2^2 * top * (max(one$tau) + sqrt(max(d)))^2 * a * (log(12) + max(d)) /
        (60 * 0.3)
    )
    sparse <- error_bound(one, Matrix::Matrix(x, sparse = TRUE), 0.1, 2, 0.3, active = 2 * a)
    expect_equal(sparse$bound, 2 * bound$bound)
  }
})

test_that("the bound holds on data that meet its assumptions", {
  set.seed(1)
  x <- matrix(rnorm(200 * 6), 200)
  beta <- c(3, -3, 0, 0, 0, 0)
  y <- drop(x %*% beta) + rnorm(200, sd = 0.1)
  fit <- sglig(x, y, graph = diag(3) %x% matrix(1, 2, 2), tau = "size", threads = 1)
  kappa <- min(eigen(cor(x))$values) / 2
  least <- error_bound(fit, x, 1, 0.1, kappa)$lambda.min
  bound <- error_bound(fit, x, least, 0.1, kappa)
  expect_identical(
    holds(bound), c(A1 = TRUE, A2 = TRUE, A3 = NA, A4 = TRUE, A5 = NA, A6 = NA, lambda = TRUE)
  )
  error <- (coef(fit, s = least, exact = TRUE, x = x)[-1] - beta) * apply(x, 2, sd)
  expect_lt(sum(error^2), bound$bound)
  expect_equal(bound$bound.at.lambda, bound$bound)
  expect_equal(
    error_bound(fit, x, 2 * least, 0.1, kappa, active = 1)$bound.at.lambda,
    4 * bound$bound / bound$constants[["active"]]
  )
})

test_that("assumptions that fail are reported", {
  paper <- fit_problem(problem, tau = rep(1, 12), lambda = 0.2, algorithm = "pocs", alpha = 0.7)
  bound <- error_bound(paper, x, sigma = 1, kappa = 1)
  expect_identical(names(which(!holds(bound))), c("A1", "A2", "A4", "lambda"))
  expect_identical(bound$bound.at.lambda, NA_real_)
  expect_output(print(bound), "A4 +FAILS.*not guaranteed")
  expect_output(print(error_bound(fit, x, 100, 1, 1)), "No group is active")
})

test_that("a constant column does not count", {
  padded <- cbind(x, k = 1)
  graph <- rbind(cbind(problem$graph, 1), 1)
  with_constant <- fit_problem(problem, x = padded, graph = graph, tau = "degree")
  expect_equal(
    error_bound(with_constant, padded, 0.1, 1, 1, active = 1),
    error_bound(fit, x, 0.1, 1, 1, active = 1)
  )
})

test_that("what the theorem does not cover is refused", {
  expect_error(error_bound(fit, x, 0.1, sigma = 1), "`kappa` is missing")
  expect_error(error_bound(fit, x, 0.1, 1, 0), "`kappa` must be")
  expect_error(error_bound(fit, s = 0.1, sigma = 1, kappa = 1), "`x` is missing")
  expect_error(error_bound(fit, x + 1, 0.1, 1, 1), "`x` differs")
  expect_error(error_bound(fit, x, sigma = 1, kappa = 1), "Give one `s`")
  bound_with <- function(...) error_bound(fit_problem(problem, lambda = 1, ...), x, 1, 1, 1)
  expect_error(bound_with(penalty = "dsrig"), "dsrig")
  expect_error(bound_with(weights = 1:60), "`weights`")
  counts <- make_problem(family = "poisson")
  expect_error(error_bound(fit_problem(counts, lambda = 1), counts$x, 1, 1, 1), "Gaussian")
})
