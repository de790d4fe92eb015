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
  expect_equal(curves(), curves(x = x))
  expect_error(curves(x = x, newx = x[1, ]), "give `newstrata`")
  expect_error(curves(x = x, newx = x[1, ], newstrata = "u"), "new level")
  expect_error(curves(x = x, newx = NA * x[1, ], newstrata = "f"), "missing values")
  expect_error(survival::survfit(fit_problem(make_problem(), nlambda = 2)), "family = \"cox\"")
})

# Tied times in two strata, which are (start, stop] times if rows enter `late`.
curve_problem <- function(late) {
  problem <- make_problem(n = 60, p = 4, family = "cox", ties = TRUE)
  y <- data.frame(problem$y, strata = c("m", "f"))
  if (late) y <- data.frame(start = floor(y$time * runif(60)), stop = y$time, y[-1])
  replace(problem, "y", list(y))
}

# The cumulative hazard of one new row by Breslow's formula, with risks relative to that row's.
breslow_hazard <- function(y, link, new_link, stratum) {
  stop <- y$stop %||% y$time
  own <- y$strata == stratum
  cumsum(vapply(sort(unique(stop[own])), function(t) {
    events <- sum(y$status[own & stop == t])
    at_risk <- own & stop >= t & (y$start %||% 0) < t
    if (events == 0) 0 else events / sum(exp(link[at_risk] - new_link))
  }, 0))
}

test_that("the whole object is survival's, for any times, ties and weights", {
  skip_on_cran()
  skip_if_not_installed("survival")
  for (late in c(FALSE, TRUE)) {
    problem <- curve_problem(late)
    x <- problem$x
    rows <- data.frame(problem$y, weight = runif(60))
    formula <- Surv(time, status) ~ link + strata(strata)
    if (late) formula[[2]] <- quote(Surv(start, stop, status))
    environment(formula) <- asNamespace("survival")
    for (ties in c("efron", "breslow")) {
      fit <- fit_problem(problem, weights = rows$weight, ties = ties, lambda = 0.02)
      rows$link <- predict(fit, x)[, 1]
      cox <- survival::coxph(
        formula, rows,
        weights = weight, ties = ties, init = 1, iter.max = 0, robust = FALSE, model = TRUE
      )
      fields <- c("n", "time", "n.risk", "n.event", "n.censor", "strata", "surv", "cumhaz")
      expect_equal(
        unclass(survival::survfit(fit, x = x))[fields], unclass(survival::survfit(cox))[fields]
      )
      curves <- survival::survfit(fit, x = x, newx = x[1:3, ], newstrata = rows$strata[1:3])
      expect_equal(unclass(curves)[fields], unclass(survival::survfit(cox, rows[1:3, ]))[fields])
    }
  }
})

test_that("a wild link in a fitted row or a new one gives the limiting curves", {
  skip_on_cran()
  skip_if_not_installed("survival")
  for (late in c(FALSE, TRUE)) {
    problem <- curve_problem(late)
    x <- problem$x
    y <- problem$y
    strata <- y$strata[1:3]
    for (wild in c(-1e6, -9999, -40, 40, 9999)) {
      # Row 1 is an event at the first time that it is at risk, or is censored, as its risk implies.
      y$status[1] <- as.double(wild > 0)
      y[[1 + late]][1] <- if (late) y$start[1] + 0.5 else 0.5
      offset <- c(wild, numeric(59))
      fit <- fit_problem(problem, y = y, offset = offset, ties = "breslow", lambda = 0.02)
      link <- predict(fit, x, newoffset = offset)[, 1]
      curves <- survival::survfit(
        fit,
        x = x, newx = x[1:3, ], newstrata = strata, newoffset = offset[1:3]
      )
      expected <- unlist(lapply(1:3, function(k) breslow_hazard(y, link, link[k], strata[k])))
      expect_equal(curves$surv, exp(-expected))
      expect_equal(log(curves$cumhaz), log(expected))
      expect_false(anyNA(survival::survfit(fit, x = x)$surv))
    }
  }
})

test_that("a row of no risk leaves the others' curves alone, also in an ensemble", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(1)
  x <- matrix(rnorm(100 * 5), 100)
  time <- rexp(100, exp(x[, 1]))
  y <- data.frame(start = time * runif(100) / 2, stop = time, status = 1, strata = "all")
  x[which.max(time), 1] <- -9999
  graph <- cbind(1:4, 2:5)
  fits <- list(
    sglig(x, y[1:3], graph, family = "cox", lambda = 1e-6, threads = 1),
    suppressMessages(ensemble_sglig(x, y[1:3], graph, family = "cox", repeats = 1, threads = 1))
  )
  newx <- rbind(x[2, ], c(0, 1e7, 0, 0, 0), c(0, -1e7, 0, 0, 0))
  for (fit in fits) {
    curves <- suppressWarnings(
      survival::survfit(fit, x = x, newx = newx),
      classes = "sglig_extrapolation"
    )
    link <- c(predict(fit, x))
    expect_equal(curves$surv[, 1], exp(-breslow_hazard(y, link, link[2], "all")))
    expect_setequal(curves$surv[1, 2:3], 0:1)
  }
})

test_that("one stratum gives curves, and a stratum of no weight or an infinite link an error", {
  skip_if_not_installed("survival")
  problem <- curve_problem(late = FALSE)
  x <- problem$x
  fit <- fit_problem(problem, weights = rep(1:0, 30), lambda = 0.02)
  curves <- function(...) survival::survfit(fit, x = x, ...)
  own <- rep(c(TRUE, FALSE), 30)
  alone <- fit_problem(problem, x = x[own, ], y = problem$y[own, 1:2], lambda = 0.02)
  expect_equal(
    curves(newx = x[1, ], newstrata = "m")$surv,
    survival::survfit(alone, x = x[own, ], newx = x[1, ])$surv
  )
  expect_error(curves(newx = x[1, ], newstrata = "f"), "weight 0", class = "sglig_error")
  huge <- sign(coef(fit)[, 1]) * .Machine$double.xmax
  expect_warning(
    expect_error(curves(newx = huge, newstrata = "m"), "overflows", class = "sglig_error"),
    class = "sglig_extrapolation"
  )
})
