test_that("every split of a plan keeps a subject's rows together, and trains on both classes", {
  skip_on_cran()
  for (seed in 1:20) {
    set.seed(seed)
    id <- sample(letters[1:15], 60, replace = TRUE)
    y <- id %in% sample(unique(id), 2) & c(TRUE, TRUE, FALSE) | !duplicated(id) & id < "d"
    data <- data_with(y, "binomial")
    for (split in c(plan_folds(data, 3, repeats = 2, id = id), plan_halves(data, 2, id))) {
      expect_true(!any(id[split$train] %in% id[split$test]) && setequal(y[split$train], 0:1))
    }
  }
})

test_that("each round of folds holds every row out once", {
  data <- data_with(1:12)
  given <- plan_folds(data, foldid = cbind(rep(1:2, 6), rep(c(7, 8, 9), 4)))
  for (splits in list(plan_folds(data, 4, repeats = 2), given)) {
    rounds <- split(splits, vapply(splits, `[[`, 1L, "round"))
    expect_length(rounds, 2)
    for (round in rounds) expect_identical(sort(unlist(lapply(round, `[[`, "test"))), 1:12)
  }
  expect_identical(attr(splits, "foldid"), cbind(rep(1:2, 6), rep(1:3, 4)))
})

test_that("subjects that cannot be split are refused", {
  data <- data_with(1:8 <= 2, "binomial")
  expect_error(plan_folds(data, 2, id = rep(1:4, each = 2)), "only one subject with any row of")
  expect_error(plan_folds(data, 5, id = rep(1:4, 2)), "only 4 subjects")
  expect_error(plan_folds(data, NULL, rep(1:2, each = 4), rep(1:4, 2)), "rows 1 and 5")
})

test_that("the subjects of a rare class among several go to different folds", {
  y <- replace(rep(c("a", "b", "c"), 20), 1:2, "rare")
  data <- data_with(y, "multinomial")
  folds <- attr(plan_folds(data, 2, repeats = 20, id = c(1, 2, 1, 2, 1, 3:57)), "foldid")
  expect_true(all(folds[1, ] != folds[2, ]))
})
