skip_if_not_installed("parsnip")

engine_cases <- function() {
  two <- make_problem(60, 8, "binomial")
  two$y <- factor(two$y, labels = c("well", "ill"))
  list(
    linear_reg = make_problem(60, 8), logistic_reg = two,
    multinom_reg = make_outcome("multinomial"), poisson_reg = make_problem(60, 8, "poisson")
  )
}

test_that("each model predicts as sglig() does, and multi_predict() agrees with predict()", {
  cases <- engine_cases()
  for (model in names(cases)) {
    problem <- cases[[model]]
    data <- data.frame(problem$x, y = problem$y)
    fitted <- getExportedValue("parsnip", model)(penalty = 0.05, mixture = 0.3) |>
      parsnip::set_engine("sglig", graph = problem$graph, tol = 1e-12, nlambda = 10) |>
      parsnip::fit(y ~ ., data)
    expected <- fit_problem(problem, lambda = 0.05, alpha = 0.7, tol = 1e-12)
    means <- c(predict(expected, problem$x, type = "response"))
    types <- if (is.factor(problem$y)) c("prob", "class") else "numeric"
    found <- unlist(predict(fitted, data, type = types[1]), use.names = FALSE)
    expect_equal(utils::tail(found, length(means)), means, tolerance = 1e-5, info = model)
    expect_equal(tidy(fitted)$estimate, c(stacked_coef(expected)), tolerance = 1e-5)
    expect_equal(c(predict(fitted, data, "raw")), c(predict(expected, problem$x)), tolerance = 1e-5)
    for (type in types) {
      many <- parsnip::multi_predict(fitted, data[1:3, ], type = type, penalty = c(0.1, 0.01))
      expect_identical(many$.pred[[2]]$penalty, c(0.01, 0.1))
      expect_equal(many$.pred[[2]][2, -1], predict(fitted, data[2, ], type = type, penalty = 0.1))
    }
    if (is.factor(problem$y)) {
      classes <- factor(c(predict(expected, problem$x, type = "class")), levels(problem$y))
      expect_identical(predict(fitted, data)$.pred_class, classes)
    }
  }
})

test_that("groups, case weights, sparse x, a family and gamma reach the fit", {
  problem <- make_outcome("gamma")
  settings <- list(groups = list(1:3, 3:6), family = Gamma("log"), tol = 1e-12)
  weights <- runif(60)
  sparse <- Matrix::Matrix(problem$x, sparse = TRUE)
  fitted <- parsnip::linear_reg(penalty = 0.1) |>
    parsnip::set_engine("sglig", !!!settings, gamma = 0.5, path_values = 0.2) |>
    parsnip::fit_xy(sparse, problem$y, case_weights = parsnip::importance_weights(weights))
  expected <- do.call(sglig, c(
    list(problem$x, problem$y, weights = weights, lambda = 0.1, relax = TRUE), settings
  ))
  expect_identical(fitted$fit$lambda, c(0.2, 0.1))
  means <- predict(expected, problem$x, type = "response", gamma = 0.5)
  expect_equal(predict(fitted, sparse)$.pred, c(means), tolerance = 1e-5)
  means <- predict(expected, problem$x, 0.01, "response", exact = TRUE, x = problem$x, gamma = 0.5)
  expect_equal(predict(fitted, sparse, penalty = 0.01)$.pred, c(means), tolerance = 1e-5)
})

test_that("penalty and mixture are tunable, and mistakes are named", {
  spec <- parsnip::linear_reg(penalty = parsnip::tune(), mixture = parsnip::tune())
  expect_identical(generics::tunable(parsnip::set_engine(spec, "sglig"))$name, names(spec$args))
  fit_with <- function(..., penalty = 0.1) {
    spec <- parsnip::set_engine(parsnip::linear_reg(penalty = !!penalty), "sglig", ...)
    parsnip::fit(spec, mpg ~ ., mtcars)
  }
  expect_error(fit_with(penalty = NULL), "needs a `penalty`")
  expect_error(fit_with(alpha = 1), "mixture = 1 - alpha")
  expect_error(fit_with(offset = 1:32), "tidymodels resamples the rows")
  expect_error(fit_with(grpah = 1), "Did you mean `graph`")
  expect_error(fit_with(graph = only_at_home), "only_at_home.*graph = !!edges")
})

test_that("the engine is there whichever package is loaded first", {
  skip_if_no_child_process()
  engines <- callr::r(function() {
    loadNamespace("parsnip")
    loadNamespace("sglig")
    parsnip::show_engines("multinom_reg")$engine
  })
  expect_true("sglig" %in% engines)
})

test_that("multi_predict() gives each penalty the model that a fit for that penalty gives", {
  skip_on_cran()
  cases <- engine_cases()
  penalties <- c(1e-4, 0.03, 0.11)
  variants <- list(
    list(nlambda = 4, lambda.min.ratio = 0.2), list(path_values = 0.2, gamma = 0.5),
    list(nlambda = 4, dfmax = 6)
  )
  for (model in names(cases)) {
    for (settings in variants) {
      problem <- cases[[model]]
      type <- if (is.factor(problem$y)) "prob" else "numeric"
      fit_for <- function(penalty) {
        getExportedValue("parsnip", model)(penalty = !!penalty) |>
          parsnip::set_engine("sglig", graph = problem$graph, tol = 1e-12, !!!settings) |>
          parsnip::fit_xy(problem$x, problem$y)
      }
      quietly <- function(code) suppressWarnings(code, classes = "sglig_off_path")
      largest <- fit_for(5)
      scored <- quietly(parsnip::multi_predict(largest, problem$x, type, penalty = penalties))
      scored <- do.call(rbind, scored$.pred)
      for (penalty in penalties) {
        final <- fit_for(penalty)
        expected <- quietly(predict(final, problem$x, type))
        expect_equal(scored[scored$penalty == penalty, -1], expected, tolerance = 1e-5)
        expect_equal(quietly(predict(largest, problem$x, type, penalty = penalty)), expected)
        expect_equal(quietly(tidy(largest, penalty = penalty)), quietly(tidy(final)))
      }
    }
  }
})

test_that("a fit without its rows reads other penalties from its path", {
  fitted <- parsnip::linear_reg(penalty = 1) |>
    parsnip::set_engine("sglig", path_values = 2) |>
    parsnip::fit(mpg ~ ., small_cars)
  fitted$fit$engine <- NULL
  expect_equal(tidy(fitted, penalty = 1.5)$estimate, unname(rowMeans(as.matrix(coef(fitted$fit)))))
  expect_warning(predict(fitted, small_cars, penalty = 0.1), class = "sglig_off_path")
})

test_that("tune scores the final models, on workers that get the graph as the help says", {
  skip_if_no_child_process()
  for (package in c("future", "rsample", "tune")) skip_if_not_installed(package)
  edges <- data.frame(from = c("cyl", "disp"), to = c("disp", "wt"))
  model <- parsnip::linear_reg(penalty = parsnip::tune())
  settings <- list(nlambda = 3, lambda.min.ratio = 0.5, tol = 1e-12)
  withr::local_seed(1)
  folds <- rsample::vfold_cv(mtcars, 2)
  previous <- future::plan(future::multisession, workers = I(2))
  withr::defer(future::plan(previous))
  # As in a script, the engine is set from the global environment, which does not travel.
  score <- function(code) {
    spec <- eval(code, globalenv())
    tuned <- tune::tune_grid(spec, mpg ~ ., folds, grid = data.frame(penalty = c(0.1, 1)))
    scores <- tune::collect_metrics(tuned, summarize = FALSE)
    scores[scores$.metric == "rmse", ]
  }
  scores <- score(bquote({
    parsnip::set_engine(.(model), "sglig", graph = !!.(edges), !!!.(settings))
  }))
  network <- Matrix::sparseMatrix(1:2, c(2, 5), dims = c(10, 10))
  from_list <- score(bquote(with(list(network = .(network)), {
    parsnip::set_engine(.(model), "sglig", graph = network, !!!.(settings))
  })))
  expect_equal(from_list, scores)
  expected <- Map(function(split, penalty) {
    test <- rsample::assessment(split)
    fit <- sglig(mpg ~ ., rsample::analysis(split), graph = edges, lambda = penalty, tol = 1e-12)
    sqrt(mean((test$mpg - predict(fit, test))^2))
  }, folds$splits[match(scores$id, folds$id)], scores$penalty)
  expect_length(expected, 4)
  expect_equal(scores$.estimate, unlist(expected), tolerance = 1e-5)
})
