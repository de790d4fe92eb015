penalties <- list(
  list(penalty = "sglig", alpha = 0.4), list(penalty = "srig"), list(penalty = "dsrig", xi = 0.7)
)

test_that("objectives agree with a conic solver on overlapping groups", {
  skip_if_not_installed("ECOSolveR")
  for (n in c(12, 40)) {
    problem <- make_problem(n = n, p = 16, seed = n)
    extras <- list(
      weights = rep(1:4, n / 4), offset = sin(seq_len(n)), standardize = FALSE, intercept = FALSE,
      penalty.factor = c(2, 0, 0.5, Inf, rep(1, 12))
    )
    for (penalty in penalties) {
      for (settings in list(list(), extras)) {
        fit <- fit_problem(c(problem, penalty, settings), nlambda = 3, lambda.min.ratio = 0.05)
        excess <- vapply(2:3, function(point) {
          arguments <- c(list(fit, problem$x, problem$y, point), settings)
          do.call(objective_in_r, arguments) - do.call(ecos_objective, arguments)
        }, 0)
        null_loss <- fit$nulldev / (2 * max(n, sum(settings$weights)))
        expect_lt(max(abs(excess)) / null_loss, 1e-6)
      }
    }
  }
})

test_that("the gap recomputed in plain R is within tol, and is the one reported", {
  skip_on_cran()
  for (family in c("gaussian", "binomial", "poisson")) {
    problem <- make_problem(n = 30, p = 40, family = family)
    for (penalty in penalties) {
      fit <- fit_problem(c(problem, penalty), nlambda = 6)
      gap <- gap_in_r(fit, problem$x, problem$y)
      expect_true(all(fit$converged))
      expect_lte(max(gap, fit$gap), 1e-6)
      expect_lt(max(abs(gap - fit$gap)), 1e-9)
    }
  }
})

test_that("every family is optimal on overlapping groups, with every setting", {
  groups <- list(1:5, 4:8, c(1, 8:10), 4:8)
  for (family in families) {
    problem <- make_problem(n = 60, family = family, ties = TRUE)
    if (family == "cox") problem$y <- data.frame(problem$y, strata = 1:2)
    variants <- list(
      list(), list(standardize = FALSE, intercept = FALSE, ties = "breslow"),
      list(weights = rep(0:3, 15), offset = cos(1:60), penalty.factor = c(3, 0, Inf, 1:9 / 4))
    )
    for (settings in variants) {
      fit <- fit_problem(
        c(problem, settings),
        graph = NULL, groups = groups, nlambda = 4, lambda.min.ratio = 0.05, tol = 1e-12
      )
      expect_lt(max(do.call(violation_in_r, c(list(fit, problem$x, problem$y), settings))), 1e-5)
    }
  }
})

test_that("tau follows its rule", {
  problem <- make_problem()
  correlation <- abs(c(cor(problem$x, problem$y)))
  size <- rowSums(problem$graph) + 1
  tau <- function(...) unname(fit_problem(problem, nlambda = 1, ...)$tau)
  expect_equal(tau(), 1 / correlation)
  expect_equal(tau(tau = "degree"), sqrt(size) / correlation)
  expect_equal(tau(tau = "size"), sqrt(size))
  expect_equal(tau(tau = "covariance"), 1 / (correlation * sd(problem$y) * sqrt(39 / 40)))
  raw <- abs(c(cov(problem$x, problem$y))) * 39 / 40
  expect_equal(tau(tau = "covariance", standardize = FALSE), 1 / raw)
  expect_equal(tau(tau = 12:1), 12:1)
})

test_that("the lasso limits agree with glmnet in every family", {
  skip_if_not_installed("glmnet")
  for (family in families) {
    problem <- c(make_problem(n = 80, family = family), list(
      weights = rep(1:2, 40), offset = sin(1:80) / 3, ties = "breslow", nlambda = 5,
      lambda.min.ratio = 0.05, tol = 1e-12
    ))
    agrees <- function(fit, factors) {
      # glmnet rescales its penalty factors to a mean of 1.
      lasso <- call_glmnet(
        glmnet::glmnet, problem$x, problem$y, family,
        weights = problem$weights, offset = problem$offset, penalty.factor = factors,
        lambda = fit$lambda * mean(factors)
      )
      expect_equal(dense_coef(fit), dense_coef(lasso), tolerance = 1e-5)
      expect_equal(fit$dev.ratio, lasso$dev.ratio, tolerance = 1e-5)
      expect_equal(fit$nulldev, lasso$nulldev, tolerance = 1e-6)
    }
    closed <- problem$graph + diag(12)
    smallest <- apply(closed > 0, 1, function(near) sqrt(min(rowSums(closed)[near])))
    agrees(fit_problem(problem, alpha = 0), smallest)
    fit <- fit_problem(problem, graph = diag(12), alpha = 0.3)
    agrees(fit, 0.3 * fit$tau + 0.7)
  }
})

test_that("lambda = 0 agrees with glm", {
  weights <- rep(1:2, 50)
  offset <- sin(1:100) / 3
  for (family in c("gaussian", "binomial", "poisson")) {
    problem <- make_problem(n = 100, p = 5, family = family)
    fit <- fit_problem(problem, weights = weights, offset = offset, lambda = 0, tol = 1e-13)
    reference <- glm(problem$y ~ problem$x, family, weights = weights, offset = offset)
    expect_true(fit$converged)
    expect_equal(c(dense_coef(fit)), unname(coef(reference)), tolerance = 1e-6)
    expect_equal(deviance(fit), deviance(reference))
    expect_equal(fit$nulldev, reference$null.deviance)
  }
})

test_that("lambda = 0 agrees with coxph under heavy ties and strata", {
  skip_if_not_installed("survival")
  problem <- make_problem(n = 100, p = 5, family = "cox", ties = TRUE)
  y <- survival::Surv(problem$y[, 1], problem$y[, 2])
  site <- rep(1:3, length.out = 100)
  problem$y <- structure(y, strata = site)
  strata <- survival::strata
  for (ties in c("efron", "breslow")) {
    fit <- fit_problem(problem, ties = ties, lambda = 0, tol = 1e-13)
    reference <- survival::coxph(y ~ problem$x + strata(site), ties = ties)
    expect_equal(c(dense_coef(fit)), unname(coef(reference)), tolerance = 1e-6)
    expect_equal(fit$nulldev - deviance(fit), 2 * diff(reference$loglik))
  }
})
