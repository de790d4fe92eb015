test_that("a fold is predicted by cv.sglig() on its training rows alone", {
  skip_on_cran()
  problem <- make_problem(60, 8)
  folds <- rep(1:3, 20)
  w <- runif(60)
  offset <- rnorm(60)
  factors <- c(0, rep(1, 7))
  set.seed(2)
  assessed <- assess_sglig(
    problem$x, problem$y, weights = w, offset = offset, penalty.factor = factors, foldid = folds
  )
  set.seed(2)
  seed <- sample.int(.Machine$integer.max, 3)[1]
  train <- folds != 1
  tuned <- function(...) {
    set.seed(seed)
    cv <- cv.sglig(
      problem$x[train, ], problem$y[train], ...,
      weights = w[train], offset = offset[train], penalty.factor = factors
    )
    c(predict(cv, problem$x[!train, ], s = "lambda.min", newoffset = offset[!train]))
  }
  rows <- data.frame(y = problem$y, problem$x, w, offset)
  null <- predict(lm(y ~ g1 + offset(offset), rows[train, ], weights = w), rows[!train, ])
  expected <- cbind(null, tuned(groups = 1:8, penalty = "srig"), tuned())
  expect_equal(assessed$predictions[!train, ], expected, ignore_attr = TRUE, tolerance = 1e-6)
  mse <- apply((problem$y - assessed$predictions)^2, 2, weighted.mean, w)
  expect_equal(assessed$table$estimate[assessed$table$measure == "mse"], unname(mse))
})

test_that("a graph function sees training rows only, and subjects stay together", {
  skip_on_cran()
  problem <- make_problem(60, 5)
  sizes <- NULL
  graph <- function(x) {
    sizes <<- c(sizes, nrow(x))
    problem$graph
  }
  id <- rep(1:30, 2)
  assessed <- assess_sglig(problem$x, problem$y, graph, nfolds = 3, repeats = 2, id = id, alpha = 1)
  expect_identical(sort(unique(sizes)), c(36L, 40L))
  expect_identical(assessed$foldid[1:30, ], assessed$foldid[31:60, ])
})

test_that("the null model ranks at exactly chance, and Cox deviances are on cv.sglig()'s scale", {
  skip_on_cran()
  for (family in c("binomial", "cox")) {
    problem <- make_problem(63, 5, family)
    folds <- rep_len(1:5, 63)
    assessed <- assess_sglig(problem$x, problem$y, family = family, models = "null", foldid = folds)
    table <- assessed$table
    expect_identical(table$estimate[2], 0.5)
    expect_identical(table$estimate[table$measure == "slope"], NA_real_)
    cv <- cv.sglig(problem$x, problem$y, family = family, foldid = folds, lambda = 100, alpha = 1)
    expect_equal(table$estimate[1], cv$cvm)
  }
  ensemble <- ensemble_sglig(problem$x, problem$y, family = "cox", foldid = folds)
  expect_identical(ensemble$name, c(deviance = paste("Pooled", cv$name)))
})

test_that("nested survival is coxph()'s on each training set, within strata", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  problem <- make_problem(90, 3, "cox")
  rows <- data.frame(problem$x, problem$y, site = gl(2, 45), fold = 1:3)
  assessed <- assess_sglig(
    Surv(time, status) ~ g1 + g2 + strata(site), rows,
    family = "cox", penalty.factor = c(0, 1), models = "null", foldid = fold, times = 0.5
  )
  cox <- survival::coxph(survival::Surv(time, status) ~ g1 + strata(site), rows[rows$fold > 1, ])
  expected <- summary(survival::survfit(cox, rows[rows$fold == 1, ]), times = 0.5)$surv
  expect_equal(unname(assessed$survival[rows$fold == 1, 1, 1]), expected, tolerance = 1e-5)
  rows$link <- assessed$predictions[, 1]
  within <- survival::Surv(time, status) ~ link + strata(site, fold)
  expected <- survival::concordance(within, rows, reverse = TRUE)$concordance
  expect_equal(assessed$table$estimate[2], expected)
})

test_that("every family has its measures, each inside its interval", {
  skip_on_cran()
  x <- make_problem(60, 5)$x
  link <- c(scale(x[, 1]))
  cases <- list(
    list("mgaussian", cbind(link, -link) + rnorm(120), c("deviance", "mse", "mae", "r2")),
    list("multinomial", cut(rank(link + rnorm(60)), 3), c("deviance", "brier", "class")),
    list(Gamma("log"), rexp(60, exp(link)), c("deviance", "mse", "mae", "slope")),
    list("cox", cbind(start = runif(60), stop = 1 + rexp(60, exp(link)), status = 1),
         c("deviance", "C", "slope"))
  )
  for (case in cases) {
    table <- assess_sglig(
      Matrix::Matrix(x, sparse = TRUE), case[[2]],
      family = case[[1]], models = c("lasso", "ensemble"), nfolds = 2, nlambda = 8
    )$table
    expect_identical(table$measure, rep(case[[3]], 2))
    expect_true(all(table$conf.low < table$estimate & table$estimate < table$conf.high))
  }
})

test_that("a seed gives one result on any threads or plan", {
  skip_on_cran()
  skip_if_not_installed("future")
  problem <- make_problem(50, 6, "binomial")
  run <- function(...) {
    set.seed(3)
    found <- assess_sglig(problem$x, problem$y, family = "binomial", nfolds = 2, nlambda = 6, ...)
    found[c("table", "differences", "predictions")]
  }
  first <- suppressMessages(run(threads = 1))
  expect_identical(suppressMessages(run(threads = 2)), first)
  expect_identical(suppressMessages(run(parallel = TRUE)), first)
})

test_that("what every training set reports is said once", {
  problem <- make_problem(12, 3)
  said <- capture_messages(assess_sglig(problem$x, problem$y, models = "lasso", nfolds = 3))
  expect_identical(said, "In a training set: There are only 8 rows, so each is a fold.\n")
  expect_error(assess_sglig(problem$x, problem$y, models = "forest"), "`models` must be")
  expect_error(assess_sglig(problem$x, problem$y, famly = "cox"), "Did you mean `family`")
})
