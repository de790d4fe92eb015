test_that("tidy() lists the coefficients, with or without their zeros", {
  for (family in c("gaussian", "cox")) {
    fit <- fit_problem(make_problem(family = family), nlambda = 5)
    full <- tidy(fit, return_zeros = TRUE)
    expect_identical(full$estimate, as.vector(coef(fit)))
    expect_identical(full$term[full$step == 2], rownames(coef(fit)))
    expect_identical(full$lambda, fit$lambda[full$step])
    expect_equal(tidy(fit), full[full$estimate != 0, ], ignore_attr = TRUE)
    expect_equal(tidy(fit, s = 0.1)$estimate, coef(fit, s = 0.1)@x)
  }
  expect_identical(nrow(tidy(fit, s = 100)), 0L)
  expect_error(tidy(fit, zeros = TRUE), "Unknown argument")
})

test_that("tidy() and glance() report a cross-validation and a stability selection", {
  problem <- make_problem()
  cv <- cv_problem(problem)
  chosen <- subset(tidy(cv), alpha == cv$alpha.min)
  expect_identical(list(chosen$estimate, chosen$conf.low), list(cv$cvm, cv$cvlo))
  expect_identical(
    as.list(glance(cv)[c("lambda.1se", "estimate", "measure", "nobs")]),
    list(lambda.1se = cv$lambda.1se, estimate = min(cv$cvm), measure = "mse", nobs = 40L)
  )
  expect_equal(glance(cv$sglig.fit)$nulldev, 39 * var(problem$y))
  stable <- stability_selection(problem$x, problem$y, pairs = 2, alpha = 0)
  expect_setequal(subset(tidy(stable), selected)$term, names(stable$selected))
})

test_that("augment() adds what glm() fits, and residuals for the training rows", {
  formula <- carb ~ wt + hp + offset(log(gear))
  fit <- sglig(formula, mtcars, family = "poisson", lambda = 0, tol = 1e-13)
  reference <- glm(formula, poisson, mtcars)
  rows <- augment(fit, mtcars)
  expect_identical(rows[names(mtcars)], mtcars)
  expect_equal(rows$.fitted, unname(predict(reference)), tolerance = 1e-6)
  expect_equal(rows$.resid, unname(residuals(reference, "response")), tolerance = 1e-5)
  new_rows <- augment(fit, newdata = mtcars[3:4, ], type.predict = "response")
  expect_equal(new_rows$.fitted, unname(fitted(reference)[3:4]), tolerance = 1e-6)
})

test_that("augment() takes matrices and cross-validations, and says what it lacks", {
  problem <- make_problem(family = "binomial")
  cv <- cv_problem(problem)
  rows <- augment(cv, problem$x, s = "lambda.min", type.predict = "class")
  expect_identical(rows$.fitted, c(predict(cv, problem$x, s = "lambda.min", type = "class")))
  expect_named(augment(cv, Matrix::Matrix(problem$x, sparse = TRUE)), c(".fitted", ".resid"))
  expect_error(augment(cv), "`data`")
  expect_error(augment(cv$sglig.fit, problem$x), "Give one `s`")
})
