# Sizes at which the solver multiplies by its Hessian and does not write it out.

test_that("a large sparse fit with overlapping groups is certified in plain R", {
  skip_on_cran()
  set.seed(1)
  x <- Matrix::rsparsematrix(1500, 1200, 0.01)
  y <- rbinom(1500, 1, plogis(as.vector(x %*% rnorm(1200))))
  for (alpha in c(0.5, 1)) {
    fit <- sglig(
      x, y,
      graph = chain_graph(1200), family = "binomial", alpha = alpha, nlambda = 4,
      lambda.min.ratio = 0.15
    )
    expect_gt(max(fit$df), 500)
    expect_certified(fit, as.matrix(x), y)
  }
})

test_that("many classes match glmnet's grouped lasso", {
  skip_on_cran()
  skip_if_not_installed("glmnet")
  set.seed(1)
  x <- matrix(rnorm(250 * 80), 250)
  y <- factor(max.col(x[, 1:8] - log(rexp(250 * 8))))
  lambda <- c(0.08, 0.05, 0.03)
  fit <- sglig(
    x, y,
    groups = 1:80, family = "multinomial", alpha = 1, lambda = lambda, tol = 1e-10
  )
  peer <- call_glmnet(
    glmnet::glmnet, x, y,
    family = "multinomial", type.multinomial = "grouped", lambda = lambda
  )
  expect_gt(max(fit$df), 50)
  expect_equal(
    as.vector(predict(fit, x, type = "response")), as.vector(predict(peer, x, type = "response")),
    tolerance = 1e-5
  )
})

test_that("many unpenalised sparse columns get glm()'s coefficients", {
  set.seed(1)
  x <- Matrix::rsparsematrix(1500, 220, 0.05)
  x[, 1] <- 100 + rnorm(1500)
  y <- rpois(1500, exp(as.vector(x[, -1] %*% rnorm(219, sd = 0.1))))
  weights <- rep(1:3, 500)
  fit <- sglig(x, y, groups = 1:220, family = "poisson", lambda = 0, weights = weights)
  peer <- glm(y ~ as.matrix(x), poisson, weights = weights, control = list(epsilon = 1e-12))
  expect_equal(as.vector(coef(fit)), unname(coef(peer)), tolerance = 1e-7)
})
