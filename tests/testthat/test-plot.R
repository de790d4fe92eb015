# The text that a plot draws, read back from the device's display list.
drawn_text <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  force(code)
  calls <- lapply(grDevices::recordPlot()[[1]], function(entry) as.list(entry[[2]])[-1])
  unlist(lapply(calls, Filter, f = is.character))
}

test_that("paths are drawn on every axis, and the largest are named", {
  problem <- make_problem()
  problem$x[, 7] <- problem$x[, 7] / 1e4
  colnames(problem$x)[1] <- "100% {of} `it`"
  fit <- fit_problem(problem, nlambda = 10)
  last <- abs(fit$beta[, length(fit$lambda)])
  raw <- drawn_text(plot(fit, label = 1, standardize = FALSE))
  expect_identical(intersect(raw, names(last)), names(which.max(last)))
  largest <- names(sort(-last * apply(problem$x, 2, sd)))
  for (xvar in c("lambda", "norm", "dev")) {
    text <- drawn_text(plot(fit, xvar, label = 3, s = min(fit$lambda), main = "Title"))
    expect_setequal(intersect(text, c(largest, "Title")), c(largest[1:3], "Title"))
  }
  expect_false(any(largest %in% drawn_text(plot(fit, label = FALSE, col = 2))))
})

test_that("short and empty paths can be drawn", {
  problem <- make_problem()
  paths <- list(
    list(lambda = 0.1), list(lambda = c(1, 0)), list(lambda = c(200, 100)),
    list(lambda = 0.1, alpha = c(0, 0.5, 1))
  )
  for (path in paths) {
    fit <- fit_problem(c(problem, path))
    expect_true("Standardised coefficient" %in% expect_silent(drawn_text(plot(fit))))
  }
})

test_that("the graph is drawn with the selected predictors named", {
  problem <- make_problem()
  fit <- fit_problem(problem, lambda = 0.2)
  selected <- rownames(fit$beta)[fit$beta[, 1] != 0]
  expect_true(all(selected %in% drawn_text(plot(fit, type = "graph"))))
  grouped <- fit_problem(problem, graph = NULL, groups = list(1:3), lambda = 0.2)
  expect_error(plot(grouped, type = "graph"), "no graph")
})

test_that("each name is tied to the end of its own path, within any limits", {
  problem <- make_problem()
  fit <- fit_problem(problem, nlambda = 10)
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  for (limits in list(list(), list(xlim = fit$lambda[c(1, 5)]), list(ylim = c(-0.5, 0.5)))) {
    do.call(plot, c(list(fit, standardize = FALSE), limits))
    last <- lapply(utils::tail(grDevices::recordPlot()[[1]], 3), function(entry) entry[[2]])
    ties <- unname(as.list(last[[1]])[2:5])
    names <- as.list(last[[2]])
    expect_equal(unname(ties[[2]]), unname(coef(fit, s = ties[[1]])[names[[3]], 1]))
    expect_equal(names[[2]]$y, ties[[4]])
    expect_gte(ties[[1]], min(limits$xlim %||% 0))
    expect_lte(max(abs(ties[[2]])), max(limits$ylim %||% Inf))
  }
})

test_that("the paths named are those of the model that is marked", {
  withr::local_seed(1)
  # The difference of two near copies matters only late on the path, and then most of all.
  x <- cbind(early = rnorm(60), a = rnorm(60), b = rnorm(60))
  x[, "b"] <- x[, "a"] + 0.1 * x[, "b"]
  y <- x[, "early"] + 4 * (x[, "a"] - x[, "b"])
  fit <- sglig(x, y, groups = list(1, 2, 3), lambda = c(0.5, 1e-4))
  expect_false("early" %in% drawn_text(plot(fit, label = 1)))
  expect_true("early" %in% drawn_text(plot(fit, label = 1, s = 0.5)))
})
