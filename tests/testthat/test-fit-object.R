test_that("groups and tau are those that were fitted", {
  problem <- make_problem(p = 5)
  problem$x[, 2] <- 7
  factors <- c(1, 1, 0, Inf, 2)
  fit <- suppressMessages(
    fit_problem(problem, graph = matrix(1, 5, 5), penalty.factor = factors, nlambda = 5)
  )
  none <- integer()
  expect_identical(unname(fit$groups), list(c(1L, 5L), none, 3L, none, c(1L, 5L)))
  expect_identical(unname(fit$tau[2:4]), c(Inf, 0, Inf))

  grouped <- fit_problem(
    problem, graph = NULL, groups = list(a = 1:3, b = 4), penalty.factor = factors, nlambda = 5
  )
  expect_identical(grouped$groups, list(a = 1L, b = none, g5 = 5L, g3 = 3L))
  for (each in list(fit, grouped)) {
    for (s in c(each$lambda[c(1, 5)], mean(each$lambda[2:3]))) {
      expect_equal(Matrix::rowSums(coef(each, s = s, latent = TRUE)), coef(each, s = s)[-1, 1])
    }
  }
  again <- fit_problem(
    problem, graph = NULL, groups = grouped$groups, tau = grouped$tau, penalty.factor = factors,
    nlambda = 5
  )
  expect_same_fit(again, grouped)
})

test_that("a fit keeps no copy of x, by any route", {
  size_of <- function(fit) length(serialize(fit, NULL))
  fits <- local({
    x <- make_problem(n = 500, p = 60)$x
    y <- x[, 1] + rnorm(500)
    data <- data.frame(x, y)
    shift <- 2
    helper <- function(values) values + shift
    list(
      do.call(sglig, list(x, y, lambda = 1)),
      do.call("sglig", list(x = x, y = y, graph = function(x) diag(60), lambda = 1)),
      eval(bquote(sglig(scale(.(x)), y, lambda = 1))),
      sglig(y ~ x, lambda = 1),
      sglig(y[-1] ~ x[-1, ], lambda = 1),
      sglig(y ~ helper(g1) + g2, data, lambda = 1),
      do.call(sglig, list(y ~ ., data, lambda = 1))
    )
  })
  for (fit in fits) {
    expect_lt(size_of(fit), 500 * 60 * 8 / 3)
  }
})

test_that("a saved fit predicts the same in a new process", {
  skip_on_cran()
  skip_if_not_installed("callr")
  degree <- 2
  fits <- list(
    sglig(mtcars[-1], mtcars$mpg, nlambda = 5),
    sglig(mpg ~ poly(wt, degree) + factor(cyl), mtcars, nlambda = 5)
  )
  file <- tempfile()
  on.exit(unlink(file))
  saveRDS(fits, file)
  elsewhere <- callr::r(function(file) {
    loadNamespace("sglig")
    lapply(readRDS(file), stats::predict, datasets::mtcars)
  }, list(file))
  expect_identical(elsewhere, lapply(fits, predict, mtcars))
})

test_that("a newer format is refused by every method", {
  fit <- sglig(mpg ~ ., mtcars, nlambda = 3)
  fit$format <- fit$format + 1L
  for (method in list(coef, print, summary, plot, deviance, nobs, update, formula)) {
    expect_error(method(fit), "newer version of sglig")
  }
  expect_error(predict(fit, mtcars), "newer version of sglig")
  fit$format <- NULL
  expect_error(coef(fit), "no format version")
})
