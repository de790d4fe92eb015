test_that("several responses come back as glmnet's list and array", {
  problem <- make_outcome("mgaussian")
  fit <- fit_problem(problem, nlambda = 5, penalty.factor = c(g8 = 0))
  s <- c(0.3, 0.1)
  coefficients <- coef(fit, s = s)
  expect_named(coefficients, c("a", "b", "c"))
  expect_identical(rownames(coefficients$b), c("(Intercept)", colnames(problem$x)))
  expect_equal(coef(fit)$b[-1, ], fit$beta$b)
  expect_equal(coef(fit)$b[1, ], fit$a0["b", ])
  link <- predict(fit, problem$x, s = s)
  expect_identical(dimnames(link), list(NULL, c("a", "b", "c"), c("s1", "s2")))
  expect_equal(link[, "b", ], as.matrix(cbind(1, problem$x) %*% coefficients$b))
  expect_equal(predict(fit, problem$x[2, ], s = s), link[2, , , drop = FALSE])
  expect_identical(dim(predict(fit, problem$x[0, ], s = s)), c(0L, 3L, 2L))
  expect_equal(residuals(fit, problem$x, s = 0.1)[, , 1], problem$y - link[, , 2])
  latent <- coef(fit, s = 0.1, latent = TRUE)
  expect_equal(Matrix::rowSums(latent$c), coefficients$c[-1, 2])
  used <- unname(which(rowSums(sapply(coefficients, function(each) each[-1, 1] != 0)) > 0))
  expect_identical(predict(fit, s = 0.3, type = "nonzero")[[1]], used)
  expect_identical(summary(fit, s = 0.3)$df, length(used))
  expect_equal(
    stacked_coef(fit, s = 0.2, exact = TRUE, x = problem$x, y = problem$y),
    stacked_coef(fit_problem(problem, lambda = 0.2, penalty.factor = c(g8 = 0))),
    tolerance = 1e-4
  )
  expect_error(predict(fit, problem$x, type = "class"), "needs a binomial fit or a multinomial")
  expect_error(confint(fit, x = problem$x, s = 0.1), "is for a Gaussian response")
})

test_that("classes are predicted, tidied, summarised and drawn", {
  fit <- sglig(Species ~ ., iris, family = "multinomial", nlambda = 10, lambda.min.ratio = 0.01)
  rows <- iris[c(1, 51, 101), ]
  probabilities <- predict(fit, rows, s = 0.02, type = "response")[, , 1]
  expect_equal(rowSums(probabilities), c(`1` = 1, `51` = 1, `101` = 1))
  expect_identical(c(predict(fit, rows, s = 0.02, type = "class")), levels(iris$Species))
  expect_warning(
    far <- predict(fit, replace(rows, "Petal.Width", c(1e6, NA, -1e6)), 0.02, type = "response"),
    class = "sglig_extrapolation"
  )
  expect_equal(unname(far[, "virginica", 1]), c(1, NA, 0))

  table <- tidy(fit, s = 0.02, return_zeros = TRUE)
  expect_identical(table$class, rep(levels(iris$Species), each = 5))
  expect_equal(table$estimate, c(stacked_coef(fit, s = 0.02)))
  expect_identical(
    summary(fit, s = 0.02)$coefficients, tidy(fit, s = 0.02)[c("class", "term", "estimate")]
  )
  added <- augment(fit, iris, s = 0.02, type.predict = "response")
  expect_equal(added$.fitted_setosa + added$.resid_setosa, as.numeric(iris$Species == "setosa"))
  classes <- augment(fit, newdata = rows, s = 0.02, type.predict = "class")
  expect_identical(classes$.fitted, levels(iris$Species))

  expect_output(print(fit), "multinomial response with 3 classes\n150 observations, 4 predictors")
  expect_output(print(summary(fit, s = 0.02)), "virginica +Petal.Width")
  expect_match(drawn_text(plot(fit)), "Standardised coefficients .*2-norm", all = FALSE)
  by_class <- drawn_text(plot(fit, type.coef = "coef"))
  expect_true("Standardised coefficient for virginica" %in% by_class)
})

test_that("offsets need a column per response, and go by name", {
  problem <- c(make_outcome("mgaussian"), lambda = 0.1, tau = "size", tol = 1e-13)
  offset <- matrix(rnorm(180), 60, dimnames = list(NULL, c("a", "b", "c")))
  fit <- fit_problem(problem, offset = offset[, 3:1])
  shifted <- fit_problem(problem, y = problem$y - offset)
  expect_equal(stacked_coef(fit), stacked_coef(shifted))
  expected <- predict(shifted, problem$x) + c(offset)
  expect_equal(predict(fit, problem$x, newoffset = offset[, 3:1]), expected)
  expect_equal(predict(fit, problem$x, newoffset = 0), predict(shifted, problem$x))
  expect_error(predict(fit, problem$x, newoffset = offset[, 1]), "`newoffset` must have a column")
  expect_error(fit_problem(problem, offset = offset[, 1:2]), "\"b\" and \"c\", but it has 2")
  expect_error(fit_problem(make_problem(60), offset = offset), "single column, but it has 3")
})

test_that("a formula keeps two responses in their order", {
  fit <- sglig(cbind(mpg, qsec) ~ wt + hp, mtcars, family = "mgaussian", lambda = 0)
  expected <- coef(lm(cbind(mpg, qsec) ~ wt + hp, mtcars))
  expect_equal(sapply(coef(fit), function(each) each[, 1]), expected)
})

test_that("the likelier class is the one above a probability of a half, for every link", {
  for (kind in c("probit", "cloglog", "quasibinomial")) {
    problem <- make_outcome(kind)
    fit <- fit_problem(problem, lambda = 0.03)
    means <- predict(fit, problem$x, type = "response")
    expect_equal(means, problem$family$linkinv(predict(fit, problem$x)))
    expect_identical(predict(fit, problem$x, type = "class") == "1", means > 0.5)
  }
})
