folds_of <- function(data, nfolds, foldid = NULL) {
  attr(only_round(plan_folds(data, nfolds, foldid)), "foldid")
}

test_that("random folds are balanced overall and within each kind of row", {
  for (seed in 1:30) {
    set.seed(seed)
    n <- sample(12:50, 1)
    nfolds <- sample(2:10, 1)
    rare <- seq_len(n) %in% sample(n, sample(2:6, 1))
    family <- sample(c("binomial", "poisson", "cox"), 1)
    y <- if (family == "cox") cbind(time = rexp(n), status = rare) else rare + 0
    folds <- folds_of(data_with(y, family), nfolds)
    for (rows in list(rare, !rare, TRUE)) {
      expect_lte(diff(range(tabulate(folds[rows], nfolds))), 1)
    }
  }
})

test_that("rows without weight do not use up a rare class's places", {
  data <- data_with(rep(1:0, c(6, 14)), "binomial", weights = c(1, 1, 0, 0, 0, 0, rep(1, 14)))
  for (seed in 1:20) {
    set.seed(seed)
    expect_setequal(folds_of(data, 2)[1:2], 1:2)
  }
})

test_that("a seed gives the folds of cv.glmnet", {
  skip_if_not_installed("glmnet")
  problem <- make_problem()
  ours <- withr::with_seed(3, cv_problem(problem, foldid = NULL))
  theirs <- withr::with_seed(3, glmnet::cv.glmnet(problem$x, problem$y, keep = TRUE))
  expect_identical(ours$foldid, theirs$foldid)
})

test_that("folds may have any labels", {
  data <- data_with(1:6)
  expected <- c(2L, 1L, 3L, 2L, 1L, 3L)
  labels <- list(
    expected - 1, 10 * expected, letters[expected], factor(expected, 0:5), data.frame(expected)
  )
  for (foldid in labels) expect_identical(folds_of(data, NULL, foldid), expected)
})

test_that("folds that cannot work are refused before any fitting", {
  expect_error(
    folds_of(data_with(c("a", "b", "a", "a"), "binomial"), 2),
    "only one row of class \"b\""
  )
  expect_error(folds_of(data_with(c(0, 0, 9, 0), "poisson"), 2), "only one count above")
  times <- cbind(time = 1:6, status = c(1, 0, 0, 1, 0, 0))
  expect_error(
    folds_of(data_with(times, "cox"), NULL, rep(c("x", "y", "z"), 2)),
    "every event in fold \"x\""
  )
  data <- data_with(1:6)
  expect_error(folds_of(data, 7), "only 6 rows")
  expect_error(folds_of(data, 1), "`nfolds` must be")
  expect_error(folds_of(data, NULL, 1:5), "`foldid` has 5 values")
  expect_error(folds_of(data, NULL, c(1:5, NA)), "row 6")
  expect_error(folds_of(data, NULL, rep(1, 6)), "at least two folds")
  expect_warning(folds_of(data, 5, rep(1:2, 3)), "`foldid` has 2 folds")
})
