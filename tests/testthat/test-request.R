# Calls a procedure from a seed, with or without every default of its signature written out.
with_defaults <- function(name, arguments, written) {
  method <- if (name %in% c("estimate_graph", "sglig_parsnip", "permutation_study")) {
    get(name)
  } else {
    getS3method(name, "default")
  }
  defaults <- Filter(Negate(is.name), as.list(formals(method)))
  defaults <- lapply(defaults[!names(defaults) %in% names(arguments)], eval, baseenv())
  result <- withr::with_seed(1, do.call(name, c(arguments, if (written) defaults)))
  if (name == "permutation_study") result$counts else without_calls(result)
}

test_that("the defaults that a signature shows are those that are used", {
  skip_on_cran()
  problem <- make_problem(40, 5)
  data <- problem[c("x", "y")]
  folds <- list(foldid = rep_len(1:3, 40))
  calls <- list(
    sglig = data, sglig = c(data, penalty = "dsrig"), cv.sglig = data, cv.sglig = c(data, folds),
    cv.sglig = problem[1:3], stability_selection = c(problem[1:3], q = 3),
    cv.sglig = c(data, penalty = "srig", relax = TRUE), cv.sglig = c(data, tune = "alpha"),
    ensemble_sglig = data, ensemble_sglig = c(data, folds), split_inference = data,
    stability_selection = c(data, penalty = "srig", q = 5),
    compare_graphs = c(data, folds, list(graphs = problem$graph)),
    permutation_study = c(data, folds), estimate_graph = data["x"],
    sglig_parsnip = c(data, lambda = 0.1, penalty = "srig")
  )
  for (k in seq_along(calls)) {
    name <- names(calls)[k]
    expect_no_warning(written <- suppressMessages(with_defaults(name, calls[[k]], TRUE)))
    expect_identical(written, suppressMessages(with_defaults(name, calls[[k]], FALSE)), info = name)
  }
})

test_that("a model argument has the same default in sglig() as through `...`", {
  passed_on <- Filter(Negate(is.name), as.list(formals(as_model)))
  passed_on$penalty <- as_penalty(passed_on$penalty)
  first_choice <- function(code) eval(code)[1]
  own <- formals(sglig.default)[names(passed_on)]
  expect_identical(lapply(own, first_choice), lapply(passed_on, first_choice))
})

test_that("every procedure records the user's call, however the formula is given", {
  by_position <- stability_selection(mpg ~ ., small_cars, pairs = 1, q = 3)
  by_name <- sglig::stability_selection(data = small_cars, formula = mpg ~ ., pairs = 1, q = 3)
  expected <- quote(stability_selection(formula = mpg ~ ., data = small_cars, pairs = 1, q = 3))
  expect_identical(by_position$call, expected)
  expect_identical(by_name$call[-1], expected[-1])
  # A procedure inside another's formula call keeps its own.
  inner <- NULL
  graph <- function(x) (inner <<- sglig(x, mtcars$qsec, lambda = 1))$graph
  sglig(mpg ~ ., small_cars, graph = graph, lambda = 1)
  expect_identical(inner$call, quote(sglig(x = x, y = mtcars$qsec, lambda = 1)))
})

test_that("a graph in the place of the family is told to be named", {
  problem <- make_problem(family = "binomial")
  for (third in list(problem$graph, list(1:3), estimate_graph)) {
    expect_error(split_inference(problem$x, problem$y, third), "name it: `graph =`")
  }
  expect_identical(split_inference(problem$x, problem$y, "binomial", splits = 2)$family, "binomial")
})

test_that("a model refuses a field that it lacks, or one that does not fit", {
  model <- do.call(as_model, make_problem())
  expect_identical(revise(model, tol = 0.1)$control, replace(model$control, "tol", 0.1))
  expect_error(revise(model, penalty.factor = 1), "`penalty.factor` is no field")
  expect_error(revise(model, tau = c(1, 2)), "`tau` does not fit")
  expect_error(revise(model, y = 1), "`y` does not fit")
})

test_that("Rust refuses a key that is absent, unknown or repeated", {
  job <- new_job(do.call(as_model, make_problem()), list(new_path(1, 0.1)))
  fit <- function(job) fit_jobs(list(job), 1L)
  for (key in names(job)) expect_error(fit(job[names(job) != key]), paste0("absent key `", key))
  expect_error(fit(c(job, wieghts = 1)), "unknown key `wieghts`")
  expect_error(fit(c(job, tol = 1)), "repeated key `tol`")
  job$paths[[1]]$resume <- NULL
  expect_error(fit(job), "absent key `resume`")
})
