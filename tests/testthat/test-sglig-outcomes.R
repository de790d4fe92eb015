test_that("every kind of outcome is certified, plain or with all settings on sparse x", {
  skip_on_cran()
  for (kind in names(outcome_families())) {
    problem <- make_outcome(kind)
    expect_outcome_certified(problem)
    problem$x <- Matrix::Matrix(problem$x * (runif(length(problem$x)) < 0.7), sparse = TRUE)
    expect_outcome_certified(problem, outcome_settings(problem), penalty = "dsrig", xi = 0.3)
  }
  expect_outcome_certified(make_outcome("intervals"), list(ties = "breslow"), alpha = 1)
  for (kind in c("mgaussian", "multinomial", "gamma")) {
    wide <- make_outcome(kind, n = 20, p = 30)
    expect_outcome_certified(wide, list(intercept = FALSE, standardize = FALSE), alpha = 0.9)
  }
})

test_that("the recomputed gap exposes a fit that stopped early", {
  for (kind in c("multinomial", "cloglog", "intervals")) {
    problem <- make_outcome(kind)
    fit <- fit_problem(problem, lambda = 0.01)
    fit$lambda <- 0.011
    expect_gt(outcome_gaps(fit, problem$x, problem$y, problem$family), 1e-5)
  }
})

test_that("the default path starts exactly where the first predictor enters", {
  for (kind in names(outcome_families())) {
    problem <- make_outcome(kind)
    start <- fit_problem(problem, nlambda = 1)$lambda
    fit <- fit_problem(problem, lambda = start * c(1, 0.995), tol = 1e-12)
    expect_identical(fit$df > 0, c(FALSE, TRUE), info = kind)
  }
})

test_that("several responses and classes match glmnet, grouped and ungrouped", {
  skip_if_not_installed("glmnet")
  cases <- list(c("mgaussian", "grouped"), c("multinomial", "grouped"), "multinomial")
  for (case in cases) {
    problem <- make_outcome(case[1], n = 90)
    problem[c("weights", "offset")] <- list(runif(90), matrix(rnorm(270) / 4, 90))
    grouped <- length(case) == 2
    fit <- fit_like_glmnet(problem, alpha = as.numeric(grouped), lambda = c(0.15, 0.06, 0.02))
    expected <- call_glmnet(
      glmnet::glmnet, problem$x, problem$y, problem$family,
      weights = problem$weights, offset = problem$offset, lambda = fit$lambda,
      type.multinomial = if (grouped) "grouped" else "ungrouped"
    )
    expect_equal(stacked_coef(fit), stacked_coef(expected), tolerance = 1e-5)
    expect_equal(fit$df, expected$df)
    expect_equal(deviance(fit), deviance(expected), tolerance = 1e-5)
    expect_named(coef(fit), names(coef(expected)))
    for (type in c("link", "response", if (case[1] == "multinomial") "class")) {
      predictions <- lapply(list(fit, expected), function(object) {
        predict(object, problem$x, s = c(0.1, 0.02), type = type, newoffset = problem$offset)
      })
      expect_equal(unname(predictions[[1]]), unname(predictions[[2]]), tolerance = 1e-5)
    }
  }
})

test_that("with overlapping groups, several responses match a conic solver", {
  skip_if_not_installed("ECOSolveR")
  problem <- make_outcome("mgaussian", n = 25, p = 6)
  centred <- lapply(problem[c("x", "y")], scale, scale = FALSE)
  for (signs in list(0, c(1, 1, -1, 0, 1, -1))) {
    fit <- expect_outcome_certified(problem, signs = signs)
    stacked <- stacked_problem(fit, centred$x, centred$y, 3, signs, intercept = FALSE)
    stacked[c("y", "w")] <- list(c(centred$y), rep(stacked$w, 3))
    objective <- deviance(fit)[3] / 50 + reference_penalty(stacked, stacked$latent)
    expect_equal(objective, ecos_minimum(stacked), tolerance = 1e-6)
  }
})

test_that("tau is from the length of a column's correlations with the responses", {
  for (kind in c("mgaussian", "multinomial")) {
    problem <- make_outcome(kind)
    expected <- 1 / sqrt(rowSums(cor(problem$x, response_matrix(problem$y))^2))
    expect_equal(fit_problem(problem, nlambda = 1)$tau, expected)
  }
})

test_that("family objects match glm() without a penalty, and glmnet with one", {
  skip_if_not_installed("glmnet")
  for (kind in names(Filter(is.list, outcome_families()))) {
    problem <- make_outcome(kind, n = 120)
    problem[c("weights", "offset")] <- list(sample(3, 120, TRUE), rnorm(120) / 4)
    expected <- with(problem, glm(
      y ~ x, family,
      weights = weights, offset = offset, control = list(epsilon = 1e-14, maxit = 100)
    ))
    fit <- fit_problem(problem, lambda = 0, tol = 1e-14)
    expect_equal(c(dense_coef(fit)), unname(coef(expected)), tolerance = 1e-6, info = kind)
    expect_equal(c(deviance(fit), fit$nulldev), c(expected$deviance, expected$null.deviance))
    expect_equal(c(fitted(fit, problem$x)), unname(fitted(expected)), tolerance = 1e-6)
    lasso <- fit_like_glmnet(problem, lambda = c(0.1, 0.03))
    expected <- call_glmnet(
      glmnet::glmnet, problem$x, problem$y, problem$family,
      weights = problem$weights, offset = problem$offset, lambda = lasso$lambda
    )
    # glmnet's outer loop for a family object stops at a change in deviance of 1e-6.
    expect_equal(dense_coef(lasso), dense_coef(expected), tolerance = 2e-3, info = kind)
  }
})

test_that("(start, stop] times match coxph(), with strata, both rules for ties, and curves", {
  skip_if_not_installed("survival")
  problem <- make_outcome("intervals", n = 100, p = 3)
  data <- data.frame(problem$x, problem$y[, 1:3], site = problem$y[, 4])
  formula <- Surv(start, stop, status) ~ g1 + g2 + g3 + strata(site)
  environment(formula) <- list2env(list(data = data), parent = asNamespace("survival"))
  for (ties in c("efron", "breslow")) {
    expected <- survival::coxph(formula, data, ties = ties, model = TRUE)
    fit <- sglig(formula, data, family = "cox", lambda = 0, ties = ties, tol = 1e-14)
    expect_equal(coef(fit)[, 1], coef(expected), tolerance = 1e-6)
    expect_equal(fit$nulldev - deviance(fit), 2 * diff(expected$loglik))
    rows <- data[1:2, c("g1", "g2", "g3", "site")]
    expect_equal(
      survival::survfit(fit, data = data, newdata = rows)$surv,
      survival::survfit(expected, newdata = rows)$surv,
      tolerance = 1e-6
    )
  }
  expect_output(print(fit), "on \\(start, stop\\] times with \\d+ events in 2 strata")
})

test_that("cutting a subject's time into intervals changes no fit", {
  problem <- make_problem(family = "cox", ties = TRUE)
  time <- problem$y[, "time"]
  pieces <- rbind(
    cbind(start = 0, stop = time / 2, status = 0),
    cbind(start = time / 2, stop = time, status = problem$y[, "status"])
  )
  whole <- fit_problem(problem, lambda = c(0.1, 0.02), tau = "size", tol = 1e-13)
  # The loss is a mean over rows, of which there are now twice as many.
  cut <- fit_problem(
    problem,
    x = rbind(problem$x, problem$x), y = pieces, lambda = whole$lambda / 2, tau = "size",
    tol = 1e-13
  )
  expect_equal(dense_coef(cut), dense_coef(whole), tolerance = 1e-6)
})

test_that("a constant response among several gets an intercept, and leaves the others alone", {
  problem <- c(make_outcome("mgaussian"), list(lambda = c(0.3, 0.05), tol = 1e-13))
  expect_warning(
    fit <- fit_problem(problem, y = cbind(problem$y, flat = 7)), "constant in \"flat\"",
    class = "sglig_constant_y"
  )
  expect_equal(stacked_coef(fit)[1:27, ], stacked_coef(fit_problem(problem)), tolerance = 1e-6)
  expect_equal(stacked_coef(fit)[28:36, ], rbind(7, matrix(0, 8, 2)))
})

test_that("two classes as a multinomial response are the binomial fit", {
  problem <- make_problem(family = "binomial")
  binomial <- fit_problem(problem, lambda = 0.03, alpha = 1, tau = "size", tol = 1e-13)
  both <- fit_problem(
    problem,
    family = "multinomial", lambda = 0.03 * sqrt(2), alpha = 1, tau = "size", tol = 1e-13
  )
  expect_equal(coef(both)[["1"]] - coef(both)[["0"]], coef(binomial), tolerance = 1e-6)
})

test_that("random problems of every outcome, with degenerate columns and limits, are certified", {
  skip_on_cran()
  kinds <- names(outcome_families())
  for (seed in 1:27) {
    set.seed(seed)
    p <- sample(c(6, 25), 1)
    problem <- make_outcome(kinds[seed %% length(kinds) + 1], n = 45, p = p, seed = seed)
    problem$x[, p] <- sample(list(problem$x[, 1], -2 * problem$x[, 2], 1:45 == 1), 1)[[1]]
    if (runif(1) < 0.4) {
      problem[c("graph", "groups")] <- list(NULL, replicate(4, sample(p, 4), simplify = FALSE))
    }
    expect_outcome_certified(
      problem, outcome_settings(problem)[runif(3) < 0.5],
      alpha = sample(c(0, runif(1), 1), 1), signs = c(0, 0, 0, sample(-1:1, p - 3, TRUE))
    )
  }
})
