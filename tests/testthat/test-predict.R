test_that("each type follows from the coefficients", {
  means <- list(gaussian = identity, binomial = plogis, poisson = exp, cox = exp)
  for (family in families) {
    problem <- make_problem(family = family)
    offset <- cos(1:40) / 3
    fit <- fit_problem(problem, offset = offset, nlambda = 4, lambda.min.ratio = 0.1)
    link <- cbind(if (family != "cox") 1, problem$x) %*% as.matrix(coef(fit)) + offset
    expect_equal(predict(fit, problem$x, newoffset = offset), link)
    expect_equal(predict(fit, problem$x, type = "resp", newoffset = offset), means[[family]](link))
  }
  expect_identical(predict(fit, type = "coefficients"), coef(fit))
  s <- mean(fit$lambda[2:3])
  expect_identical(predict(fit, s = s, type = "nonzero")$s1, unname(which(coef(fit, s)[, 1] != 0)))
  used <- Matrix::colSums(abs(coef(fit, s, latent = TRUE))) > 0
  expect_identical(predict(fit, s = s, type = "groups")$s1, names(which(used)))
  expect_identical(predict(fit, type = "groups")$s0, character())
  expect_error(predict(fit, problem$x, type = "class"), "needs a binomial fit")
  expect_error(predict(fit, problem$x), "give `newoffset`")
  expect_error(predict(fit, problem$x, newoffset = 1:2), "2 values, but `newx` has 40 rows")
  expect_error(predict(fit), "`newx` is missing")
})

test_that("classes come back as their labels", {
  problem <- make_problem(family = "binomial")
  fit <- fit_problem(problem, y = factor(problem$y, 0:1, c("well", "ill")), lambda = 0.02)
  x <- rbind(NA, problem$x)
  expected <- ifelse(predict(fit, x, type = "response") > 0.5, "ill", "well")
  expect_identical(predict(fit, x, type = "class"), expected)
  expect_setequal(expected, c("ill", "well", NA))
  expect_error(predict(fit, x, newoffset = 0), "has no offset")
})

test_that("newx is matched by name, in any container", {
  problem <- make_problem()
  x <- problem$x
  fit <- fit_problem(problem, lambda = c(0.3, 0.05))
  expected <- predict(fit, x)
  forms <- list(
    x[, 12:1], cbind(extra = Inf, x), unname(x), data.frame(id = "a", x[, 12:1]),
    Matrix::Matrix(x[, 12:1], sparse = TRUE), as.list(data.frame(x))
  )
  for (form in forms) {
    expect_equal(predict(fit, form), expected)
  }
  expect_equal(predict(fit, newdata = x), expected)
  for (row in list(x[3, ], rev(x[3, ]), unname(x[3, ]), x[3, , drop = FALSE], as.list(x[3, ]))) {
    expect_equal(predict(fit, row), expected[3, , drop = FALSE])
  }
  expect_identical(dim(predict(fit, x[0, ])), c(0L, 2L))
  expect_error(predict(fit, x[, -c(2, 5)]), "lacks 2 columns that the fit needs: \"g2\" and \"g5\"")
  expect_error(predict(fit, `colnames<-`(x, toupper(colnames(x)))), "differ only in case")
  expect_error(predict(fit, unname(x[, -1])), "11 columns, but the fit has 12")
  expect_error(predict(fit, replace(x, 2, Inf)), "1 infinite value")
})

test_that("a vector is a column for a fit with one predictor", {
  fit <- sglig(mtcars["wt"], mtcars$mpg, lambda = 0)
  expected <- predict(lm(mpg ~ wt, mtcars), list(wt = 2:4))
  expect_equal(c(predict(fit, 2:4)), unname(expected), tolerance = 1e-6)
})

test_that("a missing value matters only where its coefficient is not zero", {
  problem <- make_problem()
  fit <- fit_problem(problem, nlambda = 6)
  x <- problem$x[1:12, ]
  expected <- predict(fit, x)
  expected[as.matrix(fit$beta != 0)] <- NA
  diag(x) <- NA
  for (form in list(x, as.data.frame(x), Matrix::Matrix(x, sparse = TRUE))) {
    expect_equal(predict(fit, form), expected)
  }
})

test_that("a spectrum held in one column of a data frame is matched too", {
  problem <- make_problem()
  table <- data.frame(dose = problem$x[, 1], nir = I(problem$x[, -1]))
  fit <- fit_problem(problem, x = table, nlambda = 3)
  expect_equal(predict(fit, cbind(id = "a", table[2:1])), predict(fit, unname(problem$x)))
})
