# Only g1 and g3 matter, of six columns.
cohort_problem <- function() {
  withr::local_seed(1)
  x <- matrix(rnorm(360), 60, dimnames = list(NULL, paste0("g", 1:6)))
  list(x = x, y = 2 * x[, 1] - 2 * x[, 3] + rnorm(60))
}

# A fit, a tuned fit and an ensemble, none of which can use g2 or g6.
each_kind <- function(x, y, ...) {
  withr::local_seed(1)
  fit <- function(method, ...) {
    method(x, y, groups = 1:6, penalty.factor = c(g2 = Inf, g6 = Inf), ...)
  }
  list(
    fit(sglig, lambda = 0.1, ...), fit(cv.sglig, nfolds = 3, nlambda = 8, alpha = 1, ...),
    fit(ensemble_sglig, nfolds = 3, repeats = 1, ...)
  )
}

as_big_file <- function(x) {
  folder <- withr::local_tempdir(.local_envir = parent.frame())
  bigmemory::as.big.matrix(x, backingfile = "x", backingpath = folder, descriptorfile = "x.desc")
}

test_that("every kind of fit needs only the columns that it uses, in any container", {
  problem <- cohort_problem()
  x <- problem$x[1:4, ]
  for (fit in each_kind(problem$x, problem$y)) {
    expected <- c(cbind(1, x) %*% as.matrix(coef(fit)))
    fewer <- x[, c(5, 4, 3, 1)]
    spoilt <- replace(x, cbind(1:2, c(2, 6)), c(NA, -Inf))
    for (newx in list(fewer, spoilt)) {
      for (form in c(identity, as.data.frame, function(x) Matrix::Matrix(x, sparse = TRUE))) {
        expect_equal(c(predict(fit, form(newx))), expected)
      }
    }
    expect_equal(c(predict(fit, fewer[1, ])), expected[1])
    expect_equal(augment(fit, newdata = fewer)$.fitted, expected)
    expect_identical(c(is.na(predict(fit, replace(fewer, cbind(2, 4), NA)))), 1:4 == 2)
    expect_error(predict(fit, fewer[, -4]), "1 column that the fit needs: \"g1\".*graph_imputer")
    expect_error(fitted(fit, problem$x[, -2]), "lacks 1 column")
  }
  expect_equal(
    predict(fit, fewer, interval = "prediction"), predict(fit, x, interval = "prediction")
  )
})

test_that("the columns needed follow `s`, and sharing none is an error even for the null model", {
  problem <- cohort_problem()
  x <- problem$x
  for (y in list(problem$y, cbind(a = problem$y, b = x[, 5] + sin(1:60)))) {
    family <- if (is.matrix(y)) "mgaussian" else "gaussian"
    fit <- sglig(x, y, groups = 1:6, family = family, nlambda = 6)
    for (s in fit$lambda) {
      used <- predict(fit, s = s, type = "nonzero")[[1]]
      expect_equal(predict(fit, x[, union(used, 6), drop = FALSE], s), predict(fit, x, s))
    }
    expect_error(predict(fit, x[, 1:5]), "lacks")
    expect_error(predict(fit, cbind(a = 1, b = 2), s = 100), "lacks 6 columns")
  }
})

test_that("a formula needs only the variables of the terms in the model", {
  rows <- transform(mtcars, cyl = factor(cyl), gear = ordered(gear), am = am == 1)
  formula <- mpg ~ wt * am + cyl + poly(hp, 2) + splines::ns(disp, 3) + gear + offset(drat)
  columns <- rownames(coef(sglig(formula, rows, lambda = 1)))[-1]
  for (variable in c("wt", "am", "cyl", "hp", "disp", "gear")) {
    unused <- grepl(variable, columns, fixed = TRUE)
    fit <- sglig(formula, rows, lambda = 0.01, penalty.factor = ifelse(unused, Inf, 0))
    expected <- predict(fit, rows)
    expect_equal(predict(fit, rows[names(rows) != variable]), expected)
    expect_equal(c(predict(fit, rows[3, names(rows) != variable])), expected[3])
    for (other in setdiff(all.vars(formula), c("mpg", variable))) {
      expect_error(predict(fit, rows[names(rows) != other]), other)
    }
  }
  fit <- sglig(mpg ~ cyl + wt + hp, rows, lambda = 0.1, penalty.factor = c(hp = Inf))
  coded <- model.matrix(~ cyl + wt, rows)
  expect_equal(predict(fit, coded), predict(fit, rows))
  expect_error(predict(fit, iris, s = 0.1), "lacks")
})

test_that("one patient gets the curve that they get in a table, and needs no strata for a link", {
  skip_if_not_installed("survival")
  rows <- transform(survival::veteran, stage = c("II", "III")[1 + (age > 60)])
  fit <- sglig(
    Surv(time, status) ~ karno + strata(trt, stage), rows,
    family = "cox", lambda = 0.01
  )
  chances <- function(rows) predict(fit, rows, type = "survival", times = c(30, 90))
  for (row in match(c("II", "III"), rows$stage)) {
    expect_equal(c(chances(rows[row, ])), unname(chances(rows)[row, ]))
  }
  expect_equal(predict(fit, rows["karno"]), predict(fit, rows))
  expect_error(chances(rows["karno"]), "lacks 2 columns")
  expect_error(chances(transform(rows, stage = "IV")), "new level")
})

test_that("every kind of fit warns of wild rows, and clamps them at one range beyond", {
  problem <- cohort_problem()
  x <- problem$x
  # No zero lies within a range of g1, which a sparse table does not store.
  x[, 1] <- x[, 1] + 20
  weights <- rep(c(0, 1), c(1, 59))
  x[1, 3] <- 1000
  ends <- apply(x[-1, ], 2, range)
  wild <- replace(x[2:5, ], cbind(1:3, c(1, 3, 2)), c(0, 500, 1e6))
  clamped <- t(pmin(pmax(t(wild), 2 * ends[1, ] - ends[2, ]), 2 * ends[2, ] - ends[1, ]))
  for (form in c(identity, function(x) Matrix::Matrix(x, sparse = TRUE))) {
    for (fit in each_kind(form(x), problem$y, weights = weights)) {
      expect_silent(predict(fit, form(x[-1, ])))
      expect_warning(
        unchanged <- predict(fit, form(wild)),
        "rows 1 and 2.*\"g3\" and \"g1\".*Row 2 has 500.*clamp = TRUE",
        class = "sglig_extrapolation"
      )
      expect_equal(c(unchanged), c(cbind(1, wild) %*% as.matrix(coef(fit))))
      expect_warning(augment(fit, newdata = wild), class = "sglig_extrapolation")
      predicted <- expect_silent(predict(fit, form(wild)[, -6], clamp = TRUE))
      expect_equal(c(predicted), c(cbind(1, clamped) %*% as.matrix(coef(fit))))
    }
  }
})

test_that("a file is summarised, matched and clamped like a matrix", {
  skip_if_not_installed("bigmemory")
  problem <- cohort_problem()
  x <- problem$x
  fit <- each_kind(x, problem$y)[[1]]
  from_file <- sglig(
    as_big_file(x), problem$y,
    groups = 1:6, penalty.factor = c(g2 = Inf, g6 = Inf), lambda = 0.1
  )
  expect_equal(from_file$columns, fit$columns)
  wild <- replace(x, 1, 99)[, -2]
  file <- as_big_file(wild)
  expect_warning(predict(fit, file), "Row 1 has 99", class = "sglig_extrapolation")
  expect_equal(predict(fit, file, clamp = TRUE), predict(fit, wild, clamp = TRUE))
})

test_that("a fit without ranges predicts in silence, and says that it cannot clamp", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))$models$fit
  expect_silent(predict(saved$object, saved$data, s = saved$s))
  expect_error(predict(saved$object, saved$data, clamp = TRUE), "older version.*Fit again")
})

test_that("a fit takes its own assay from a new experiment, which may lack unused features", {
  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  problem <- cohort_problem()
  x <- problem$x
  samples <- data.frame(y = problem$y, age = seq_len(60) %% 7)
  make <- function(...) SummarizedExperiment::SummarizedExperiment(list(...), colData = samples)
  fitted <- make(logcounts = t(x))
  fits <- c(each_kind(fitted, "y"), list(
    sglig(y ~ ., fitted, lambda = 0.1, penalty.factor = c(g2 = Inf)),
    sglig(y ~ . + age, fitted, lambda = 0.1, penalty.factor = c(g2 = Inf, age = 0)),
    sglig(y ~ g1 + g2 + g3, fitted, lambda = 0.1, penalty.factor = c(g2 = Inf))
  ))
  for (fit in fits) {
    expected <- predict(fit, fitted)
    both <- make(counts = t(2^x), logcounts = t(x))
    expect_equal(expect_silent(predict(fit, both)), expected)
    expect_equal(predict(fit, both[-2, ]), expected)
    expect_error(predict(fit, both[-1, ]), "\"g1\".*graph_imputer")
    expect_warning(
      predict(fit, make(counts = t(x))), "\"logcounts\".*\"counts\"",
      class = "sglig_other_assay"
    )
  }
  expect_silent(predict(sglig(y ~ age, fitted, groups = 1), make(counts = t(x))))
})

test_that("short, tall and sparse columns have the ranges of their rows with weight", {
  withr::local_seed(2)
  for (n in c(5, 64, 501)) {
    x <- matrix(rnorm(n * 4) * rbinom(n * 4, 1, 0.7), n)
    x[, 4] <- 5 + runif(n)
    for (weights in list(NULL, c(0, runif(n - 1)))) {
      ends <- apply(x[(weights %||% 1) > 0, c(1, 4)], 2, range)
      for (table in list(x, Matrix::Matrix(x, sparse = TRUE))) {
        fit <- sglig(
          table, rnorm(n),
          groups = 1:4, weights = weights, penalty.factor = c(1, Inf, Inf, 1), lambda = 1e-4
        )
        expected <- data.frame(column = c(1, 4), low = ends[1, ], high = ends[2, ])
        expect_equal(fit$columns[1:3], expected)
      }
    }
  }
})
