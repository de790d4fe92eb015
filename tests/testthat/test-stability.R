test_that("frequencies are those of separate fits to the same halves", {
  for (family in families) {
    problem <- c(make_problem(61, 15, family), penalty = "sglig", threads = 1)
    stable <- withr::with_seed(1, do.call(stability_selection, c(problem, q = 5, pairs = 3)))
    plan <- withr::with_seed(1, plan_halves(do.call(as_model, problem)$data, 3))
    halves <- lapply(plan, `[[`, "train")
    selected <- vapply(halves, function(rows) {
      fit <- fit_problem(
        problem,
        x = problem$x[rows, ], y = take_rows(problem$y, rows), lambda.min.ratio = 0.01
      )
      entered <- t(apply(as.matrix(fit$beta) != 0, 1, cummax))
      entered[, max(which(colSums(entered) <= 5))]
    }, numeric(15))
    expect_equal(stable$frequency, rowMeans(selected), info = family)
    expect_equal(stable$sizes, colSums(selected))
    expect_identical(sort(stable$selected), which(rowMeans(selected) >= 0.75))
    expect_equal(stable$bound, 5^2 / (0.5 * 15))
  }
})

test_that("the halves of a pair are disjoint and equal, and share a rare class", {
  y <- rep(1:0, c(2, 19))
  data <- data_with(y, "binomial")
  set.seed(1)
  halves <- lapply(plan_halves(data, 20), `[[`, "train")
  expect_identical(lengths(halves), rep(10L, 40))
  expect_identical(vapply(halves, function(rows) sum(y[rows]), 1L), rep(1L, 40))
  expect_length(unlist(Map(intersect, halves[c(TRUE, FALSE)], halves[c(FALSE, TRUE)])), 0)
})

test_that("true predictors are found, and false ones stay within the bound", {
  false <- vapply(1:8, function(seed) {
    set.seed(seed)
    x <- matrix(rnorm(100 * 100), 100)
    stable <- stability_selection(x, x[, 1] - x[, 2] + rnorm(100), pairs = 10, nlambda = 50)
    expect_true(all(1:2 %in% stable$selected))
    expect_equal(c(stable$q, stable$bound), c(7, 0.98))
    sum(stable$selected > 2)
  }, 1)
  expect_lte(mean(false), 0.98)
})

test_that("unpenalised and excluded predictors are not candidates", {
  set.seed(1)
  stable <- stability_selection(
    mpg ~ ., mtcars,
    penalty.factor = c(wt = 0, am = Inf), q = 2, pairs = 5, alpha = 0
  )
  expect_identical(names(which(is.na(stable$frequency))), c("wt", "am"))
  expect_equal(stable$bound, 2^2 / (0.5 * 8))
  expect_equal(sum(stable$frequency, na.rm = TRUE), mean(stable$sizes))
  expect_identical(max(stable$sizes), 2L)
})

test_that("groups larger than q, and bad settings, are reported", {
  problem <- make_problem()
  select <- function(...) stability_selection(problem$x, problem$y, pairs = 2, ...)
  expect_warning(empty <- select(groups = rep(1:2, 6), penalty = "srig", q = 3), "Raise `q`")
  expect_output(print(empty), "0 stable")
  expect_warning(rough <- select(maxit = 1, tol = 1e-14, q = 10), "did not converge")
  expect_identical(rough$converged, rep(FALSE, 4))
  expect_error(select(cutoff = 0.5), "`cutoff` must be")
  expect_error(select(q = 13), "`q` must be")
  expect_error(select(alpha = c(0.1, 1)), "one finite number")
  expect_error(select(cutof = 0.9), "Did you mean `cutoff`")
  expect_error(select(penalty.factor = rep(0, 12)), "none to select")
})

test_that("print() and plot() name the stable predictors and the bound", {
  problem <- make_problem(100)
  colnames(problem$x)[1] <- "50% {x}"
  stable <- stability_selection(problem$x, problem$y, pairs = 5, q = 3, alpha = 0)
  expect_output(print(stable), "at most 1.5.*50% \\{x\\} +1.00 +yes")
  text <- drawn_text(plot(stable, rows = 4))
  expect_true("50% {x}" %in% text)
  expect_match(text, "false selections at most 1.5", all = FALSE)
})
