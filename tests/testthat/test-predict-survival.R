# Times in two strata, with ties, which are (start, stop] times if rows enter `late`.
survival_problem <- function(late = FALSE, p = 4) {
  problem <- make_problem(n = 60, p = p, family = "cox", ties = TRUE)
  y <- data.frame(problem$y, strata = c("m", "f"))
  if (late) y <- data.frame(start = floor(y$time * runif(60)), stop = y$time, y[-1])
  replace(problem, "y", list(y))
}

# What the survival package gives the first three rows, when their `link` is held fixed.
coxph_chances <- function(y, link, times, weights = rep(1, nrow(y))) {
  rows <- data.frame(y, link = c(link), weights)
  formula <- Surv(time, status) ~ link + strata(strata)
  if (!is.null(y$start)) formula[[2]] <- quote(Surv(start, stop, status))
  environment(formula) <- asNamespace("survival")
  cox <- survival::coxph(
    formula, rows,
    weights = weights, init = 1, iter.max = 0, robust = FALSE, model = TRUE
  )
  t(vapply(1:3, function(row) {
    curve <- survival::survfit(cox, rows[row, ])
    c(1, curve$surv)[findInterval(times, curve$time) + 1]
  }, times))
}

test_that("a fit alone gives coxph's probabilities, between points and relaxed too", {
  skip_if_not_installed("survival")
  times <- c(3, 0, 1.5, 4)
  for (late in c(FALSE, TRUE)) {
    # Few columns are kept as they are, and many as their links.
    problem <- survival_problem(late, p = if (late) 4 else 12)
    x <- problem$x
    weights <- runif(60)
    offset <- rnorm(60)
    fit <- fit_problem(
      problem,
      weights = weights, offset = offset, relax = TRUE, nlambda = 3, lambda.min.ratio = 0.02
    )
    expect_named(fit$training, if (late) c("x", "columns") else "link")
    s <- c(fit$lambda[1:2], mean(fit$lambda[2:3]))
    for (gamma in c(1, 0.3)) {
      chances <- predict(
        fit, x[1:3, ], s, "survival", offset[1:3],
        gamma = gamma, times = times, newstrata = problem$y$strata[1:3]
      )
      link <- predict(fit, x, s, newoffset = offset, gamma = gamma)
      for (k in 1:3) {
        expect_equal(unname(chances[, , k]), coxph_chances(problem$y, link[, k], times, weights))
      }
    }
  }
})

test_that("tuned fits, ensembles and sparse fits give rows by times", {
  skip_on_cran()
  skip_if_not_installed("survival")
  problem <- survival_problem()
  x <- problem$x
  y <- problem$y
  fits <- list(
    cv.sglig(x, y, groups = 1:4, family = "cox", nfolds = 3, nlambda = 10, alpha = 1),
    ensemble_sglig(x, y, groups = 1:4, family = "cox", repeats = 1, nfolds = 3),
    sglig(Matrix::Matrix(x * (x > 1), sparse = TRUE), y, groups = 1:4, family = "cox", lambda = 0)
  )
  for (k in 1:3) {
    if (k == 3) x <- x * (x > 1)
    chances <- predict(
      fits[[k]], x[1:3, ],
      type = "survival", times = c(1, 2), newstrata = y$strata[1:3]
    )
    expect_identical(colnames(chances), c("1", "2"))
    expect_equal(unname(chances), coxph_chances(y, predict(fits[[k]], x), c(1, 2)))
    expect_equal(survival::survfit(fits[[k]]), survival::survfit(fits[[k]], x = x))
  }
})

test_that("survival is missing where a row is, and bad requests are refused", {
  skip_if_not_installed("survival")
  rows <- survival::veteran
  fit <- sglig(Surv(time, status) ~ karno + age + strata(trt), rows, family = "cox", lambda = 0.01)
  chances <- function(rows, times = 50, object = fit, ...) {
    predict(object, rows, type = "survival", times = times, ...)
  }
  gaps <- transform(rows[1:3, ], karno = c(NA, 50, 50), trt = c(1, NA, 1))
  expect_identical(unname(is.na(chances(gaps)[, 1])), c(TRUE, TRUE, FALSE))
  expect_error(chances(rows, NULL), "`times` is missing")
  expect_error(chances(rows, c(1, 1000)), "1000, beyond the follow-up .* 999")
  expect_error(chances(rows, -1), "`times`")
  expect_warning(chances(rows, 900), "trt=1", class = "sglig_beyond_follow_up")
  expect_error(predict(fit, rows, times = 1), "need `type = \"survival\"`")
  expect_error(chances(mtcars, object = sglig(mpg ~ wt + hp, mtcars)), "family = \"cox\"")
  older <- replace(fit, "training", NULL)
  expect_error(chances(rows, object = older), "older version .* `x =`")
  expect_equal(chances(rows, object = older, x = rows), chances(rows))
  expect_equal(
    chances(rows, s = 0.1, exact = TRUE, x = rows),
    chances(rows, object = update(fit, lambda = 0.1)),
    tolerance = 1e-5
  )
})

test_that("saved Cox fits predict survival and clamp as they did", {
  saved <- readRDS(test_path("fixtures", "survival-1.rds"))
  expect_equal(
    lapply(saved$fits, predict, saved$newx, type = "survival", times = c(15, 22), clamp = TRUE),
    saved$chances
  )
})
