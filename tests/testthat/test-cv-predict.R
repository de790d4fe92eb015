test_that("the methods use the final fit at lambda.1se, lambda.min or a number", {
  problem <- make_problem(80, 12, "binomial")
  cv <- cv_problem(problem, nlambda = 20, lambda.min.ratio = 0.01)
  fit <- cv$sglig.fit
  expect_gt(cv$lambda.1se, cv$lambda.min)
  expect_identical(dense_coef(cv), dense_coef(fit, s = cv$lambda.1se))
  expect_identical(dense_coef(cv, s = "lambda.min"), dense_coef(fit, s = cv$lambda.min))
  expect_identical(coef(cv, latent = TRUE), coef(fit, s = cv$lambda.1se, latent = TRUE))
  expect_identical(
    predict(cv, problem$x, s = 0.02, type = "response", exact = TRUE, x = problem$x),
    predict(fit, problem$x, s = 0.02, type = "response", exact = TRUE, x = problem$x)
  )
  expect_identical(predict(cv, newdata = problem$x), predict(cv, problem$x))
  expect_identical(colnames(predict(cv, problem$x)), "lambda.1se")
  expect_identical(
    predict(cv, type = "groups")[[1]], predict(fit, s = cv$lambda.1se, type = "groups")[[1]]
  )
  expect_identical(list(nobs(cv), deviance(cv)), list(80L, deviance(fit)))
  expect_error(coef(cv, s = "best"), "`s` must be")
  expect_error(predict(cv, problem$x, tpye = "class"), "Did you mean `type`")
  expect_warning(coef(cv, s = 1e-9), "below the end of the path")
})

test_that("survfit() draws the curves of the chosen fit", {
  skip_if_not_installed("survival")
  problem <- make_problem(60, 6, "cox")
  cv <- cv_problem(problem)
  curves <- survival::survfit(cv, s = "lambda.min", x = problem$x, newx = problem$x[1:2, ])
  expected <- survival::survfit(
    cv$sglig.fit,
    s = cv$lambda.min, x = problem$x, newx = problem$x[1:2, ]
  )
  expect_identical(curves$surv, expected$surv)
})

test_that("update() cross-validates again with the caller's variables", {
  steps <- 4
  cv <- cv.sglig(mpg ~ ., mtcars[1:5], foldid = rep(1:4, 8), nlambda = 3)
  expected <- cv.sglig(mpg ~ cyl + disp + drat, mtcars, foldid = rep(1:4, 8), nlambda = 4)
  expect_identical(update(cv, . ~ . - hp, nlambda = steps)$grid, expected$grid)
  expect_identical(lapply(list(cv), update, nlambda = 3)[[1]]$grid, cv$grid)
})
