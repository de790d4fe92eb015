# What a procedure refuses, it refuses before the work; and it holds only a few copies at a time.

# The calls of one of the package's functions while some code runs.
count_calls <- function(name, code) {
  count <- 0
  tracer <- function() count <<- count + 1
  suppressMessages(trace(name, as.call(list(tracer)), print = FALSE, where = asNamespace("sglig")))
  withr::defer(suppressMessages(untrace(name, where = asNamespace("sglig"))))
  force(code)
  count
}

test_that("bad arguments are refused before a graph is estimated", {
  problem <- make_problem(30, 6)
  x <- problem$x
  y <- problem$y
  blends <- seq(0, 1, length.out = 1e4)
  expect_equal(count_calls("estimate_graph", cv.sglig(x, y, nfolds = 3, nlambda = 3)), 1)
  expect_equal(expected = 0, count_calls("estimate_graph", {
    for (procedure in list(cv.sglig, ensemble_sglig, assess_sglig)) {
      expect_error(procedure(x, y, nfolds = 31), "only 30 rows")
      expect_error(procedure(x, y, type.measure = "auc"), "type.measure")
      expect_error(procedure(x, y, tau = 1:2), "`tau` has 2")
    }
    for (procedure in list(cv.sglig, assess_sglig)) {
      expect_error(procedure(x, y, relax = TRUE, gamma = blends), "10,000 values of `gamma`")
    }
    expect_error(ensemble_sglig(x, y, relax = TRUE), "no meaning")
    expect_error(stability_selection(x, y, q = 7), "`q`")
    expect_error(stability_selection(x, y, id = 1:2), "`id`")
    expect_error(split_inference(x, y, sets = list(a = 7)), "`sets`")
    expect_error(split_inference(x, y, lower.limits = 0), "lower.limits")
    expect_error(compare_graphs(x, y, list(a = NULL), nfolds = 31), "only 30 rows")
    expect_error(compare_graphs(x, y, list(a = NULL, b = cbind(1, 7))), "of `graphs`")
  }))
})

test_that("a draft with its graph is the model that is made in one go", {
  problem <- make_problem(30, 6)
  request <- list(parallel = FALSE, progress = FALSE)
  for (tau in list(NULL, "chance", 6:1)) {
    build <- function(make) make(request, problem$x, problem$y, tau = tau, weights = rep(0:2, 10))
    expect_identical(with_estimated_graph(build(request_draft)), build(request_model))
  }
})

test_that("the limit on predictions counts each response, and each blend that is kept", {
  withr::local_seed(1)
  x <- matrix(rnorm(8000), 4000)
  tune <- function(y, ...) cv.sglig(x, y, alpha = 1, nlambda = 1e4, keep = TRUE, ...)
  expect_error(tune(x[, 1] + rnorm(4000), relax = TRUE, gamma = 0:9 / 9), "400,000,000 predictions")
  expect_error(tune(rep(1:10, 400), family = "multinomial"), "400,000,000 predictions")
})

test_that("too many inner folds are refused before they are listed", {
  expect_error(plan_nested(1:1e5), "5,000,050,000 inner folds")
})

test_that("copies of a graph are made a few at a time", {
  skip_on_cran()
  withr::local_seed(1)
  problem <- make_problem(30, 6)
  model <- as_model(problem$x, problem$y, cbind(1:5, 2:6))
  folds <- rep(1:3, 10)
  splits <- plan_nested(folds)
  failing <- replace(new_scorer(model, NULL, folds), "predict", list(NULL))
  made <- count_calls("relabel_groups", {
    expect_error(score_with_copies(new_contender(model, 1, splits), 999L, splits, failing))
  })
  expect_equal(made, 19)
})

test_that("the graphs of resamples are made a few at a time", {
  withr::local_seed(1)
  problem <- make_problem(30, 6)
  made <- 0
  model <- as_model(problem$x, problem$y, threads = 1, graph = function(x) {
    made <<- made + 1
    cbind(1:5, 2:6)
  })
  path <- new_path(1, nlambda = 2L)
  made_by <- unlist(fit_resamples(
    model, plan_halves(model$data, 10), list(path), "none", "", function(result, half) made - 1
  ))
  expect_equal(made_by[20], 20)
  expect_lte(max(made_by - 1:20), 3)
})

test_that("a delayed matrix stays sparse if it is, as x, as an assay and as new rows", {
  skip_on_cran()
  skip_if_not_installed("DelayedArray")
  skip_if_not_installed("SummarizedExperiment")
  withr::local_seed(1)
  x <- Matrix::rsparsematrix(40, 8, 0.3, dimnames = list(paste0("s", 1:40), paste0("g", 1:8)))
  y <- rnorm(40)
  delayed <- DelayedArray::DelayedArray(x / 2) * 2
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(counts = DelayedArray::t(delayed)), colData = data.frame(y = y)
  )
  expect_equal(as_predictors(delayed), x)
  expect_equal(as_predictors(experiment), x)
  expect_equal(attr(experiment_frame(experiment, "data", "y"), "features"), x)
  expect_equal(as_predictors(delayed != 0), (x != 0) + 0)
  expect_equal(as_predictors(delayed + 1), as.matrix(x) + 1)
  fit <- sglig(x, y, nlambda = 3)
  expect_equal(coef(sglig(y ~ ., experiment, nlambda = 3)), coef(fit))
  expect_equal(predict(fit, delayed), predict(fit, x))
})
