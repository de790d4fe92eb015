# One of the packages that caret loads may warn about the time zone.
suppressWarnings(skip_if_not_installed("caret"))
folds <- rep_len(1:4, 60)

train_quietly <- function(..., control = list()) {
  index <- lapply(c(a = 1, b = 2, c = 3, d = 4), function(fold) which(folds != fold))
  control <- do.call(caret::trainControl, c(list("cv", index = index), control))
  suppressPackageStartupMessages(caret::train(..., trControl = control))
}

test_that("train() fits each path once, and finds the errors of cv.sglig()", {
  skip_on_cran()
  problem <- make_problem(60)
  paths_fitted <- 0
  counting_graph <- function(x) {
    paths_fitted <<- paths_fitted + 1
    problem$graph
  }
  lambda <- c(0.3, 0.1, 0.02)
  tuned <- train_quietly(
    problem$x, problem$y,
    method = sglig_caret(graph = counting_graph, tol = 1e-12), metric = "MAE",
    tuneGrid = expand.grid(alpha = c(0.3, 1), lambda = lambda)
  )
  expect_identical(paths_fitted, 4 * 2 + 1)
  cv <- cv_problem(problem, lambda = lambda, foldid = folds, type.measure = "mae")
  both <- merge(tuned$results, cv$grid)
  expect_identical(nrow(both), 6L)
  expect_equal(both$MAE, both$cvm, tolerance = 1e-6)
  expected <- predict(cv, problem$x, s = "lambda.min")
  expect_equal(predict(tuned, problem$x), as.vector(expected), tolerance = 1e-6)
  beta <- coef(cv, s = "lambda.min")[-1, ]
  expect_identical(caret::predictors(tuned), names(which(beta != 0)))
  importance <- caret::varImp(tuned, scale = FALSE)$importance
  expect_equal(importance$Overall, unname(abs(beta)) * cv$sglig.fit$sd, tolerance = 1e-6)
})

test_that("two classes get probabilities, on the default grid of each penalty", {
  skip_on_cran()
  problem <- make_problem(60, family = "binomial")
  data <- data.frame(problem$x, y = factor(problem$y, labels = c("well", "ill")))
  for (penalty in c("sglig", "srig", "dsrig")) {
    tuned <- train_quietly(
      y ~ ., data,
      method = sglig_caret(penalty = penalty), tuneLength = 2, metric = "ROC",
      control = list(classProbs = TRUE, summaryFunction = caret::twoClassSummary)
    )
    expect_identical(nrow(tuned$results), if (penalty == "srig") 2L else 4L)
    expect_gt(max(tuned$results$ROC), 0.7)
    probabilities <- predict(tuned, data, type = "prob")
    expect_identical(probabilities$ill > 0.5, predict(tuned, data) == "ill")
  }
})

test_that("weights reach the fit, and a random search works", {
  problem <- make_problem(60)
  weights <- runif(60)
  tuned <- train_quietly(
    problem$x, problem$y,
    weights = weights, method = sglig_caret(graph = problem$graph, tol = 1e-12), tuneLength = 2,
    control = list(search = "random")
  )
  expected <- do.call(fit_problem, c(list(problem, weights = weights, tol = 1e-12), tuned$bestTune))
  expect_equal(predict(tuned, problem$x), c(predict(expected, problem$x)), tolerance = 1e-6)
})

test_that("settings that caret cannot resample are refused", {
  expect_error(sglig_caret(offset = 1:3), "caret resamples the rows")
  expect_error(sglig_caret(grpah = diag(2)), "Did you mean `graph`")
})

test_that("a family that caret cannot score points to cv.sglig()", {
  for (family in c("cox", "mgaussian")) expect_error(sglig_caret(family = family), "cv.sglig")
})

test_that("several classes are tuned, and one without rows has probability 0", {
  problem <- make_outcome("multinomial")
  tuned <- train_quietly(
    problem$x, problem$y,
    method = sglig_caret(graph = problem$graph, tol = 1e-12), tuneLength = 2,
    control = list(classProbs = TRUE)
  )
  expected <- do.call(fit_problem, c(list(problem, tol = 1e-12), tuned$bestTune))
  probabilities <- predict(expected, problem$x, type = "response")[, , 1]
  expect_equal(as.matrix(predict(tuned, problem$x, type = "prob")), probabilities, tolerance = 1e-5)
  expect_identical(caret::predictors(tuned), paste0("g", predict(expected, type = "nonzero")[[1]]))
  all_levels <- predict_each(expected, problem$x, 0.5, 1, "prob", c("a", "z", "b", "c")) |>
    suppressWarnings()
  expect_identical(colSums(all_levels[[1]]) > 0, c(a = TRUE, z = FALSE, b = TRUE, c = TRUE))
})

test_that("relax = TRUE tunes gamma from the same paths", {
  problem <- make_problem(60)
  method <- sglig_caret(graph = problem$graph, relax = TRUE, tol = 1e-12)
  grid <- expand.grid(alpha = 0.5, lambda = c(0.3, 0.1), gamma = c(0, 1))
  tuned <- train_quietly(problem$x, problem$y, method = method, tuneGrid = grid)
  errors <- Map(function(lambda, gamma) {
    mean(vapply(1:4, function(fold) {
      train <- folds != fold
      fit <- fit_problem(
        problem,
        x = problem$x[train, ], y = problem$y[train], lambda = lambda, relax = TRUE, tol = 1e-12
      )
      mean(abs(problem$y[!train] - predict(fit, problem$x[!train, ], gamma = gamma)))
    }, 0))
  }, tuned$results$lambda, tuned$results$gamma)
  expect_equal(tuned$results$MAE, unlist(errors), tolerance = 1e-6)
  expect_named(method$grid(problem$x, problem$y), names(grid))
})

test_that("importance does not depend on a predictor's units", {
  problem <- make_problem(60)
  importance <- function(x) {
    method <- sglig_caret(graph = problem$graph, tol = 1e-12)
    method$varImp(method$fit(x, problem$y, NULL, data.frame(alpha = 0.5, lambda = 0.05)))
  }
  expect_equal(importance(sweep(problem$x, 2, 10^(1:12 - 6), `*`)), importance(problem$x))
})

test_that("results of train() saved by the first release predict, and can be fitted again", {
  saved <- readRDS(test_path("fixtures", "caret.rds"))
  expect_equal(predict(saved$numbers, saved$x), saved$means)
  expect_identical(predict(saved$classes, saved$x), saved$labels)
  expect_equal(predict(saved$classes, saved$x, type = "prob"), saved$probabilities)
  again <- update(saved$numbers, list(alpha = 0.5, lambda = 0.05))
  expect_equal(predict(again, saved$x), saved$means, tolerance = 1e-3)
})

train_once <- function(x, ..., grid = data.frame(alpha = 1, lambda = 0.3), settings = list()) {
  method <- do.call(sglig_caret, settings)
  caret::train(x, ..., method = method, tuneGrid = grid, trControl = caret::trainControl("none"))
}

test_that("the final model's methods use the relaxation that caret chose", {
  skip_on_cran()
  skip_if_not_installed("caret")
  x <- as.matrix(small_cars[-1])
  grid <- data.frame(alpha = 0.5, lambda = 2, gamma = 0)
  tuned <- train_once(x, small_cars$mpg, grid = grid, settings = list(relax = TRUE))
  fit <- tuned$finalModel
  expected <- unname(fitted(lm(small_cars$mpg ~ x[, predict(fit, s = 2, type = "nonzero")[[1]]])))
  expect_equal(unname(predict(tuned, x)), expected)
  expect_equal(as.vector(cbind(1, x) %*% coef(fit, s = 2)), expected)
  expect_equal(c(fitted(fit, x, s = 2)), expected)
  expect_equal(tidy(fit, s = 2)$estimate, summary(fit, s = 2)$coefficients$estimate)
  expect_identical(summary(fit, s = 2)$gamma, 0)
})

test_that("column numbers get a warning once preprocessing has removed a column", {
  skip_on_cran()
  skip_if_not_installed("caret")
  x <- cbind(one = 1, small_cars[-1])
  filtered <- function(settings, how = "zv") {
    train_once(x, small_cars$mpg, preProcess = how, settings = settings)
  }
  for (settings in list(list(groups = list(2:3)), list(graph = cbind(1:3, 2:4)))) {
    expect_warning(filtered(settings), "removed 1 column \\(\"one\"", class = "sglig_by_position")
    expect_no_warning(filtered(settings, "center"))
  }
  expect_no_warning(filtered(list(groups = list(c("cyl", "disp")))))
  expect_no_warning(filtered(list(graph = data.frame(from = "cyl", to = "hp", score = 5))))
})

test_that("only the final model warns of rows far outside its training rows", {
  skip_on_cran()
  problem <- make_problem(60)
  x <- replace(problem$x, 1, 1000)
  grid <- data.frame(alpha = 0.5, lambda = c(0.01, 0.02))
  method <- sglig_caret(graph = problem$graph)
  warned <- capture_warnings(tuned <- train_quietly(x, problem$y, method = method, tuneGrid = grid))
  expect_identical(warned, character())
  expect_warning(predict(tuned, x[2:3, ] * 1000), class = "sglig_extrapolation")
})

test_that("each submodel is the final model for its point of the grid", {
  skip_on_cran()
  two <- make_problem(60, 8, "binomial")
  two$y <- factor(two$y, labels = c("well", "ill"))
  grid <- expand.grid(alpha = 0.5, lambda = c(1e-4, 0.03, 0.11, 5), gamma = c(0.5, 1))
  for (problem in list(make_problem(60, 8), two, make_outcome("multinomial"))) {
    for (dfmax in list(NULL, 6)) {
      method <- sglig_caret(graph = problem$graph, relax = TRUE, dfmax = dfmax, tol = 1e-12)
      plan <- method$loop(grid)
      predict_at <- function(point, ...) {
        read <- if (is.factor(problem$y)) method$prob else method$predict
        read(method$fit(problem$x, problem$y, NULL, point), problem$x, ...)
      }
      others <- data.frame(alpha = 0.5, plan$submodels[[1]])
      finals <- lapply(seq_len(nrow(others)), function(row) predict_at(others[row, ]))
      expect_equal(predict_at(plan$loop, plan$submodels[[1]])[-1], finals)
    }
  }
})
