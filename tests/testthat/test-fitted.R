test_that("without a penalty, fitted values and residuals are those of glm", {
  formula <- carb ~ wt + qsec + offset(log(gear))
  for (family in c("gaussian", "poisson")) {
    fit <- sglig(formula, mtcars, family = family, lambda = c(0.1, 0))
    reference <- glm(formula, family, mtcars)
    expect_equal(fitted(fit, mtcars)[, 2], fitted(reference), tolerance = 1e-6)
    expect_equal(
      residuals(fit, mtcars, s = 0)[, 1], residuals(reference, "response"),
      tolerance = 1e-6
    )
  }
})

test_that("a cross-validation gives those of its chosen lambda", {
  set.seed(1)
  cv <- cv.sglig(mtcars[-1], mtcars$mpg, nfolds = 4, nlambda = 10)
  expect_equal(fitted(cv, mtcars[-1]), predict(cv, mtcars[-1]))
  expect_equal(
    residuals(cv, mtcars[-1], "lambda.min"), mtcars$mpg - predict(cv, mtcars[-1], "lambda.min")
  )
})

test_that("missing or different predictors, and Cox residuals, are errors", {
  problem <- make_problem()
  fit <- fit_problem(problem)
  expect_error(fitted(fit), "`x` is missing")
  expect_error(residuals(fit, problem$x[40:1, ]), "differs from the data of the fit")
  expect_error(residuals(fit, problem$x, type = "pearson"), "type")
  survival <- tight_problem("cox")
  expect_error(residuals(fit_problem(survival), survival$x), "no residuals")
})
