resampled_kinds <- c("mgaussian", "multinomial", "gamma", "cloglog", "intervals")

test_that("a fold's predictions are those of a fit to its training rows, in every outcome", {
  for (kind in resampled_kinds) {
    problem <- make_outcome(kind)
    settings <- c(
      outcome_settings(problem), list(lower.limits = c(g2 = 0), lambda = c(0.1, 0.04), alpha = 0.5)
    )
    cv <- do.call(cv_problem, c(list(problem, keep = TRUE), settings))
    test <- cv$foldid == 1
    by_row <- c(problem[c("x", "y")], settings[c("weights", "offset")])
    settings[names(by_row)] <- lapply(by_row, take_rows, !test)
    trained <- do.call(fit_problem, c(list(problem, tol = 1e-12), settings))
    expected <- predict(trained, problem$x[test, ], newoffset = take_rows(by_row$offset, test))
    expect_equal(cv$fit.preval[test], c(expected), tolerance = 1e-4, info = kind)
  }
})

test_that("the ensemble, the comparison of graphs and stability selection find the signal", {
  skip_on_cran()
  for (kind in resampled_kinds) {
    problem <- c(make_outcome(kind, n = 150), threads = 1)
    ensemble <- do.call(ensemble_sglig, c(problem, nfolds = 3, repeats = 1))
    single <- fit_problem(problem, lambda = 0.02)
    predictions <- lapply(list(ensemble, single), predict, problem$x)
    expect_identical(dim(drop(predictions[[1]])), dim(drop(predictions[[2]])))
    expect_gt(cor(c(predictions[[1]]), c(predictions[[2]])), 0.9)
    stable <- do.call(stability_selection, c(problem, alpha = 0.1, pairs = 4, q = 3))
    expect_gt(mean(stable$frequency[1:3]), mean(stable$frequency[-(1:3)]))
    graphs <- list(graphs = list(known = problem$graph), permutations = 1, nfolds = 3)
    compared <- do.call(compare_graphs, c(problem[names(problem) != "graph"], graphs))
    expect_equal(compared$table$cvm, rep(mean(ensemble$members$cvm), 3), tolerance = 0.2)
  }
})

test_that("a class may be missing from held-out rows, but not from training rows", {
  problem <- make_outcome("multinomial")
  folds <- rep_len(1:3, 60)
  folds[problem$y == "a" & folds == 3] <- 1
  expect_true(all(is.finite(cv_problem(problem, foldid = folds, lambda = c(0.1, 0.05))$cvm)))
  folds[problem$y == "a"] <- 1
  expect_error(cv_problem(problem, foldid = folds), "every row of class \"a\" in fold 1")
})

test_that("random folds spread a rare class, and keep the intervals of a subject together", {
  problem <- make_outcome("multinomial")
  problem$y <- replace(as.character(problem$y), c(7, 30), "rare")
  intervals <- make_outcome("intervals")
  subject <- rep(1:20, each = 3)
  for (seed in 1:5) {
    set.seed(seed)
    folds <- function(problem, ...) {
      cv_problem(problem, foldid = NULL, nfolds = 2, lambda = 0.1, alpha = 1, ...)$foldid
    }
    expect_setequal(folds(problem)[c(7, 30)], 1:2)
    expect_identical(nrow(unique(cbind(subject, folds(intervals, id = subject)))), 20L)
  }
})
