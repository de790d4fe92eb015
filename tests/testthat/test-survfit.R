test_that("without a penalty the curves are those of coxph", {
  skip_if_not_installed("survival")
  veteran <- survival::veteran
  rows <- veteran[c(1, 30, 100), ]
  formulas <- list(
    Surv(time, status) ~ karno + celltype + offset(age / 100),
    Surv(time, status) ~ karno + age + strata(celltype) + strata(trt)
  )
  for (formula in formulas) {
    for (ties in c("efron", "breslow")) {
      fit <- sglig(formula, veteran, family = "cox", ties = ties, lambda = 0, tol = 1e-13)
      environment(formula) <- list2env(list(veteran = veteran), parent = asNamespace("survival"))
      reference <- survival::coxph(formula, veteran, ties = ties)
      expect_equal(coef(fit)[, 1], coef(reference), tolerance = 1e-5)
      curves <- survival::survfit(fit, data = veteran, newdata = rows)
      expected <- survival::survfit(reference, newdata = rows)
      expect_equal(curves$time, expected$time)
      expect_equal(unname(curves$surv), unname(expected$surv), tolerance = 1e-5)
    }
  }
})

test_that("penalised curves follow Breslow's formula, and whole weights equal repeated rows", {
  skip_if_not_installed("survival")
  problem <- make_problem(family = "cox", ties = TRUE)
  x <- problem$x
  fit <- fit_problem(problem, ties = "breslow", nlambda = 3, lambda.min.ratio = 0.2)
  curves <- survival::survfit(fit, x = x, y = problem$y, newx = x[1, ])
  for (point in 1:3) {
    risk <- exp(predict(fit, x)[, point])
    time <- problem$y[, "time"]
    hazard <- vapply(1:5, function(t) sum(problem$y[time == t, "status"]) / sum(risk[time >= t]), 0)
    expect_equal(c(curves[[point]]$surv), exp(-cumsum(hazard) * risk[1]))
  }
  weights <- rep(0:3, 10)
  rows <- rep(1:40, weights)
  weighted <- fit_problem(problem, weights = weights, lambda = 0.05, tol = 1e-12)
  repeated <- fit_problem(problem, x = x[rows, ], y = problem$y[rows, ], lambda = 0.05, tol = 1e-12)
  expect_equal(
    survival::survfit(weighted, x = x)$surv, survival::survfit(repeated, x = x[rows, ])$surv,
    tolerance = 1e-6
  )
})

test_that("survfit says what it lacks", {
  skip_if_not_installed("survival")
  problem <- make_problem(family = "cox")
  x <- problem$x
  fit <- fit_problem(problem, y = data.frame(problem$y, strata = c("f", "m")), lambda = 0.01)
  curves <- function(...) survival::survfit(fit, ...)
  expect_length(curves(x = x)$strata, 2)
  expect_length(curves(x = x, newx = x[1:3, ], newstrata = c("m", "m", "f"))$strata, 3)
  expect_error(curves(), "`x` is missing")
  expect_error(curves(x = x, newx = x[1, ]), "give `newstrata`")
  expect_error(curves(x = x, newx = x[1, ], newstrata = "u"), "new level")
  expect_error(curves(x = x, newx = NA * x[1, ], newstrata = "f"), "missing values")
  expect_error(survival::survfit(fit_problem(make_problem(), nlambda = 2)), "family = \"cox\"")
})
