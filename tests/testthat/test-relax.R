test_that("relaxed fits match glmnet's at every gamma", {
  skip_if_not_installed("glmnet")
  problems <- c(
    lapply(families, make_problem, n = 100, p = 8),
    lapply(c("mgaussian", "multinomial"), make_outcome, n = 150)
  )
  for (problem in problems) {
    fit <- fit_like_glmnet(problem, lambda = c(0.2, 0.1, 0.04), alpha = 1, relax = TRUE)
    # glmnet refits by evaluating its call again, so the call must hold the values.
    expected <- call_glmnet(
      function(...) do.call(glmnet::glmnet, list(...)),
      x = problem$x, y = problem$y, family = problem$family, lambda = fit$lambda, relax = TRUE,
      type.multinomial = "grouped"
    )
    for (gamma in c(0, 0.3, 1)) {
      # glmnet takes 1e-5 for a gamma of 0.
      expect_equal(
        stacked_coef(fit, s = c(0.1, 0.07), gamma = max(gamma, 1e-5)),
        stacked_coef(expected, s = c(0.1, 0.07), gamma = gamma),
        tolerance = 1e-5, info = problem$family
      )
    }
  }
})

test_that("on a graph, the refit is glm() on the selected predictors, within their limits", {
  problem <- make_outcome("gamma")
  fit <- fit_problem(problem, nlambda = 4, lambda.min.ratio = 0.1, relax = TRUE, tol = 1e-13)
  for (s in fit$lambda[-1]) {
    selected <- predict(fit, s = s, type = "nonzero")[[1]]
    expected <- glm(problem$y ~ problem$x[, selected], Gamma("log"), epsilon = 1e-14)
    expect_equal(tidy(fit, s, gamma = 0)$estimate, unname(coef(expected)), tolerance = 1e-6)
    relaxed <- summary(fit, s, gamma = 0)
    expect_equal(relaxed$dev.ratio, 1 - expected$deviance / expected$null.deviance)
    residuals <- residuals(fit, problem$x, s, gamma = 0)
    expect_equal(c(residuals), unname(residuals(expected, "response")), tolerance = 1e-6)
    expect_equal(augment(fit, problem$x, s = s, gamma = 0)$.resid, c(residuals))
  }
  limited <- fit_problem(problem, alpha = 1, lower.limits = 0, relax = TRUE, nlambda = 10)
  expect_gte(min(limited$relaxed$beta), 0)
})

test_that("every method takes gamma, and the penalised fit stays as it was", {
  problem <- c(make_problem(), list(nlambda = 6, tol = 1e-13))
  fit <- fit_problem(problem, relax = TRUE)
  expect_same_fit(fit, fit_problem(problem))
  link <- function(gamma) predict(fit, problem$x, s = 0.1, gamma = gamma)
  expect_equal(link(0.25), 0.25 * link(1) + 0.75 * link(0))
  expect_equal(
    dense_coef(fit, s = 0.1, exact = TRUE, x = problem$x, gamma = 0),
    dense_coef(fit_problem(problem, lambda = 0.1, relax = TRUE), gamma = 0)
  )
  expect_output(print(fit), "%Dev R")
  expect_output(print(summary(fit, 0.1, gamma = 0.5)), "and gamma = 0.5")
  expect_true("g1" %in% drawn_text(plot(fit, gamma = 0)))
  expect_error(coef(fit, gamma = 2), "`gamma` must be one finite number between 0 and 1")
  expect_error(coef(fit, s = 0.1, latent = TRUE, gamma = 0), "no latent vectors")
  expect_error(coef(fit_problem(problem), gamma = 0), "Fit with `relax = TRUE`")
})

test_that("a blended path predicts held-out rows as the relaxed fit does", {
  problem <- make_outcome("multinomial")
  model <- do.call(as_model, c(problem, relax = TRUE, threads = 1))
  job <- new_job(model, list(new_path(0.5, c(0.1, 0.05))), rows = 1:50, test = 51:60)
  path <- blend_path(fit_jobs(list(job), 1L)[[1]]$paths[[1]], 0.4)
  fit <- fit_problem(
    problem,
    x = problem$x[1:50, ], y = problem$y[1:50], lambda = c(0.1, 0.05), relax = TRUE
  )
  expect_equal(c(path$link), c(predict(fit, problem$x[51:60, ], gamma = 0.4)))
})

test_that("a refit without a minimum says so when it is used", {
  fit <- sglig(iris[1:4], iris$Species == "setosa", family = binomial, lambda = 0.1, relax = TRUE)
  expect_false(fit$relaxed$converged)
  expect_no_warning(coef(fit))
  expect_warning(coef(fit, gamma = 0.5), "refit did not converge", class = "sglig_unconverged")
})
