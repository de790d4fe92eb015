# The sum of d mu_i / d y_i by central differences, at each lambda.
divergence <- function(problem, ..., step = 1e-4) {
  slopes <- vapply(seq_along(problem$y), function(i) {
    means <- lapply(c(step, -step), function(change) {
      problem$y[i] <- problem$y[i] + change
      fit <- fit_problem(problem, ..., tol = 1e-15)
      predict(fit, problem$x[i, ], type = "response", newoffset = fit$settings$offset[i])
    })
    drop(means[[1]] - means[[2]]) / (2 * step)
  }, numeric(length(list(...)$lambda)))
  unname(rowSums(rbind(slopes)))
}

# Responses inside their range, so that they can be nudged either way.
smooth_problem <- function(n, p, family, seed = 1) {
  problem <- make_problem(n, p, family, seed)
  if (family == "binomial") problem$y <- 0.1 + 0.8 * problem$y
  if (family == "poisson") problem$y <- problem$y + 0.5
  problem
}

expect_divergence <- function(problem, ..., shares = c(0.5, 0.15)) {
  lambda <- shares * fit_problem(problem, ..., nlambda = 1)$lambda
  fit <- fit_problem(problem, ..., lambda = lambda, tol = 1e-14)
  df <- information_criteria(fit, problem$x)$df
  expect_equal(df, divergence(problem, ..., lambda = lambda), tolerance = 1e-3)
}

test_that("the degrees of freedom are the divergence, for p above and below n", {
  skip_on_cran()
  for (family in c("gaussian", "binomial", "poisson")) {
    expect_divergence(smooth_problem(20, 8, family), alpha = 0.6)
    expect_divergence(smooth_problem(12, 40, family), penalty = "srig")
  }
})

test_that("they are for every rule of tau, with weights, offset and penalty factors", {
  skip_on_cran()
  problem <- smooth_problem(18, 9, "poisson", seed = 2)
  problem$weights <- c(0, runif(17, 0.5, 2))
  problem$offset <- rnorm(18, sd = 0.3)
  problem$penalty.factor <- c(1, 2, 0.5, 0, Inf, 1, 1, 1, 1)
  for (tau in c("correlation", "covariance", "degree", "size")) {
    expect_divergence(problem, tau = tau, penalty = "dsrig", xi = 0.5)
  }
  expect_divergence(problem, intercept = FALSE, standardize = FALSE)
})

test_that("they are for equal groups, duplicated columns and a group without weight", {
  skip_on_cran()
  problem <- smooth_problem(20, 8, "gaussian")
  problem$x[, 2] <- problem$x[, 1]
  groups <- list(1:3, 1:3, 3:6, 5:8, c(2, 8))
  expect_divergence(problem, graph = NULL, groups = groups, alpha = 0.8)
  expect_divergence(problem, graph = NULL, groups = groups, tau = c(1, 1, 0, 1, 2))
})

test_that("df - df.tau is the divergence with tau held fixed", {
  problem <- smooth_problem(20, 15, "gaussian")
  fit <- fit_problem(problem, lambda = c(0.2, 0.05), tol = 1e-14)
  criteria <- information_criteria(fit, problem$x)
  expect_true(all(criteria$df.tau > 0.1))
  held <- divergence(problem, tau = fit$tau, lambda = fit$lambda)
  expect_equal(criteria$df - criteria$df.tau, held, tolerance = 1e-3)
})

test_that("for Cox they are the share of a nudge to the offset that the fit takes back", {
  skip_on_cran()
  for (ties in c("efron", "breslow")) {
    problem <- c(make_problem(24, 10, "cox", ties = TRUE), ties = ties, lambda = 0.03, tol = 1e-15)
    problem$y <- cbind(problem$y, strata = rep(1:2, 12))
    fit <- fit_problem(problem)
    taken_back <- vapply(1:24, function(i) {
      beta <- lapply(c(1e-4, -1e-4), function(step) {
        fit_problem(problem, tau = fit$tau, offset = step * (1:24 == i))$beta[, 1]
      })
      -sum(problem$x[i, ] * (beta[[1]] - beta[[2]])) / 2e-4
    }, 1)
    criteria <- information_criteria(fit, problem$x)
    expect_equal(criteria$df - criteria$df.tau, sum(taken_back), tolerance = 1e-3)
  }
})

test_that("a column that only repeats the strata adds nothing", {
  problem <- c(make_problem(40, 5, "cox"), lambda = 0.02, tol = 1e-13)
  problem$y <- cbind(problem$y, strata = rep(1:2, 20))
  problem$x[, 5] <- problem$y[, "strata"]
  df <- vapply(c(0, Inf), function(factor) {
    fit <- fit_problem(problem, penalty.factor = c(g5 = factor))
    information_criteria(fit, problem$x)$df
  }, 1)
  expect_equal(df[1], df[2], tolerance = 1e-5)
})

test_that("the lasso counts its predictors, and the null model its intercept", {
  problem <- make_problem(30, 60)
  fit <- fit_problem(problem, alpha = 0, nlambda = 10)
  expect_equal(information_criteria(fit, problem$x)$df, fit$df + 1)
})

test_that("without a penalty the criteria differ as those of lm(), glm() and coxph() do", {
  skip_if_not_installed("survival")
  for (family in families) {
    problem <- make_problem(80, 4, family)
    fit <- fit_problem(problem, lambda = c(1e3, 0), tol = 1e-12)
    criteria <- information_criteria(fit, problem$x, gamma = 1)
    expect_equal(criteria$df, c(0, 4) + (family != "cox"))
    if (family == "cox") {
      full <- survival::coxph(survival::Surv(problem$y[, 1], problem$y[, 2]) ~ problem$x)
      expected <- c(AIC(full), BIC(full)) + 2 * full$loglik[1]
    } else {
      full <- glm(problem$y ~ problem$x, family = family)
      null <- glm(problem$y ~ 1, family = family)
      expected <- c(AIC(full) - AIC(null), BIC(full) - BIC(null))
    }
    expect_equal(c(diff(criteria$AIC), diff(criteria$BIC)), expected, tolerance = 1e-6)
    expect_equal(criteria$EBIC - criteria$BIC, 2 * log(4) * criteria$df)
  }
})

test_that("sparse equals dense, and a whole weight equals repeated rows", {
  for (family in families) {
    problem <- c(make_problem(40, 12, family, ties = TRUE), nlambda = 4, lambda.min.ratio = 0.1)
    problem$x[abs(problem$x) < 1] <- 0
    weights <- rep(1:2, 20)
    rows <- rep(1:40, weights)
    sparse <- Matrix::Matrix(problem$x, sparse = TRUE)
    weighted <- fit_problem(problem, x = sparse, weights = weights, tol = 1e-13)
    x <- problem$x[rows, ]
    repeated <- fit_problem(problem, x = x, y = take_rows(problem$y, rows), tol = 1e-13)
    expect_equal(
      information_criteria(weighted, sparse), information_criteria(repeated, x),
      tolerance = 1e-5, info = family
    )
  }
})

test_that("formulas, paths over alpha and cross-validations are taken", {
  fit <- sglig(mpg ~ ., mtcars, lambda = 0.3, alpha = c(0.2, 0.9), tol = 1e-12)
  single <- sglig(mtcars[-1], mtcars$mpg, lambda = 0.3, alpha = 0.9, tol = 1e-12)
  expect_equal(
    information_criteria(fit, mtcars)[2, ], information_criteria(single, mtcars),
    tolerance = 1e-5, ignore_attr = TRUE
  )
  problem <- make_problem()
  cv <- cv_problem(problem)
  expect_identical(
    information_criteria(cv, problem$x), information_criteria(cv$sglig.fit, problem$x)
  )
})

test_that("the wrong data, the wrong algorithm and a huge path are refused", {
  problem <- make_problem()
  fit <- fit_problem(problem, nlambda = 3)
  expect_error(information_criteria(fit), "`x` is missing")
  expect_error(information_criteria(fit, problem$x[40:1, ]), "differs from the data")
  expect_error(information_criteria(fit, problem$x, gamma = -1), "`gamma`")
  expect_error(information_criteria(problem$x, fit), "must be a fit")
  pocs <- fit_problem(problem, algorithm = "pocs", nlambda = 2, lambda.min.ratio = 0.5)
  expect_error(information_criteria(pocs, problem$x), "algorithm = \"exact\"")

  x <- Matrix::sparseMatrix(1:4100, 1:4100, x = 1)
  wide <- sglig(x, rnorm(4100), groups = rep(1, 4100), penalty = "srig", lambda = 0.005 / 41)
  expect_error(information_criteria(wide, x), "at most 4000")
})

test_that("on degenerate designs they stay between 0 and the rank of the selected columns", {
  for (seed in 1:24) {
    set.seed(seed)
    family <- families[seed %% 4 + 1]
    problem <- make_problem(sample(c(12, 40), 1), sample(c(6, 30), 1), family, seed, ties = TRUE)
    problem$x[, 2:4] <- cbind(-3 * problem$x[, 1], 1, problem$x[, 5] + problem$x[, 6])
    lambda <- if (family == "gaussian" && seed > 12) c(0.1, 1e-4, 0)
    fit <- fit_problem(
      problem,
      alpha = sample(c(0, 1e-3, 0.5, 1), 1), lambda = lambda, nlambda = 6, lambda.min.ratio = 0.02
    )
    criteria <- information_criteria(fit, problem$x)
    ranks <- apply(as.matrix(fit$beta) != 0, 2, function(used) qr(cbind(1, problem$x[, used]))$rank)
    fixed <- criteria$df - criteria$df.tau
    expect_true(all(fixed > -1e-6 & fixed < ranks - (family == "cox") + 1e-4), info = seed)
  }
})

test_that("without a penalty, the criteria of other outcomes count every free coefficient", {
  counts <- c(mgaussian = 27, multinomial = 18, probit = 9, gamma = 9, intervals = 8)
  for (kind in names(counts)) {
    problem <- make_outcome(kind, n = 150)
    criteria <- information_criteria(fit_problem(problem, lambda = c(10, 0)), problem$x)
    expect_equal(criteria$df[2], counts[[kind]], tolerance = 1e-6, info = kind)
  }
  # Responses with one variance are one long regression.
  problem <- make_outcome("mgaussian")
  criteria <- information_criteria(fit_problem(problem, lambda = c(10, 0)), problem$x)
  design <- diag(3) %x% cbind(1, problem$x)
  expected <- AIC(lm(c(problem$y) ~ design - 1)) - AIC(lm(c(problem$y) ~ gl(3, 60)))
  expect_equal(diff(criteria$AIC), expected)
})

test_that("late entry that leaves risk sets of one row has degrees of freedom", {
  problem <- make_problem(40, 5, "cox")
  time <- problem$y[, "time"]
  problem$y <- cbind(start = time * runif(40), stop = time, status = problem$y[, "status"])
  criteria <- information_criteria(fit_problem(problem, lambda = c(10, 0.02, 0)), problem$x)
  expect_equal(criteria$df[-2], c(0, 5))
  expect_true(criteria$df[2] > 0 && criteria$df[2] < 6)
})
