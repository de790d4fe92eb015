problem <- make_problem(n = 48, p = 8)
foldid <- rep(1:4, 12)
run_study <- function(..., x = problem$x, y = problem$y, threads = 2) {
  permutation_study(x, y, ..., threads = threads)
}
study <- run_study(foldid = foldid, lasso = TRUE)

# The test error of the best of some fits on the validation rows, by the public functions alone.
tune_by_hand <- function(fit_all, test, validation) {
  y <- problem$y / sd(problem$y)
  train <- !foldid %in% c(test, validation)
  fits <- fit_all(problem$x[train, ], y[train])
  errors <- do.call(cbind, lapply(fits, function(fit) (predict(fit, problem$x) - y)^2))
  mean(errors[foldid == test, which.min(colMeans(errors[foldid == validation, ]))])
}

error_of <- function(study, model, test, validation) {
  splits <- study$splits
  splits$mse[splits$model == model & splits$test == test & splits$validation == validation]
}

test_that("a split under the defaults is a plain fit, tuned on its validation rows", {
  grids <- list(
    srig = function(x, y) list(sglig(x, y, penalty = "srig", threads = 1)),
    sglig = function(x, y) lapply(c(0.1, 0.4, 0.7, 1), \(a) sglig(x, y, alpha = a, threads = 1)),
    lasso = function(x, y) list(sglig(x, y, graph = diag(8), alpha = 0, threads = 1))
  )
  for (model in names(grids)) {
    expect_equal(error_of(study, model, 2, 4), tune_by_hand(grids[[model]], 2, 4), tolerance = 1e-4)
  }
})

test_that("the paper's settings run Algorithm 1 on its grids", {
  skip_on_cran()
  paper <- run_study(foldid = foldid, settings = "paper", tol = 1e-7)
  shares <- exp(seq(0, log(0.01), length.out = 50))
  grid <- function(model) {
    function(x, y) {
      graph <- estimate_graph(x, lambda = 0.5, threads = 1)
      fit <- function(...) sglig(x, y, graph = graph, ..., tol = 1e-7, threads = 1)
      top <- fit(penalty = "srig", nlambda = 1)$lambda
      pocs <- function(...) fit(..., penalty = model, algorithm = "pocs")
      switch(model,
        srig = list(pocs(lambda = top * shares)),
        sglig = list(pocs(lambda = top / 5, alpha = shares)),
        dsrig = lapply(seq(0, 5, length.out = 50), \(xi) pocs(xi = xi, lambda = top * shares))
      )
    }
  }
  for (model in c("srig", "sglig", "dsrig")) {
    expect_equal(error_of(paper, model, 3, 1), tune_by_hand(grid(model), 3, 1), tolerance = 1e-4)
  }
})

test_that("by default there are 90 splits, each with a graph from its 8 training segments", {
  seen <- list()
  record <- function(x) {
    seen[[length(seen) + 1]] <<- match(x[, 1], problem$x[, 1])
    graph <- diag(8)
    graph[1, 2] <- length(seen) <= 71
    graph[3, 4] <- length(seen) <= 70
    graph
  }
  set.seed(1)
  full <- run_study(models = "srig", graph = record)
  splits <- full$splits
  expect_identical(nrow(unique(splits[c("test", "validation")])), 90L)
  expect_identical(
    seen, Map(\(a, b) which(!full$foldid %in% c(a, b)), splits$test, splits$validation)
  )
  expect_identical(full$min.count, 71L)
  expect_identical(graph_edges(full$consensus), list(from = 1L, to = 2L))
  expect_equal(full$summary$edges, 141 / 90)
})

test_that("the tables add up", {
  splits <- split(study$splits, study$splits$model)[study$summary$model]
  expect_identical(study$summary$model, c("srig", "sglig", "dsrig", "lasso"))
  expect_equal(study$summary$mse, unname(sapply(splits, \(own) mean(own$mse))))
  expect_equal(colSums(study$counts), sapply(splits, \(own) sum(own$nonzero)))
  expect_identical(rownames(study$selected), names(which(apply(study$counts, 1, max) >= 10)))
  expect_identical(summary(study), study$summary)
})

test_that("threads, the container of x and the units of y change nothing", {
  skip_on_cran()
  figures <- function(study) study$splits[names(study$splits) != "seconds"]
  expect_identical(figures(run_study(foldid = foldid, lasso = TRUE, threads = 1)), figures(study))
  other <- run_study(
    x = Matrix::Matrix(problem$x, sparse = TRUE), y = 1e200 * problem$y,
    foldid = foldid, lasso = TRUE
  )
  expect_equal(other$splits$mse, study$splits$mse, tolerance = 1e-3)
})

test_that("both studies give the same results on a future plan", {
  skip_if_not_installed("future")
  skip_if_no_child_process()
  previous <- future::plan(future::cluster, workers = 2)
  withr::defer(future::plan(previous))
  remote <- run_study(foldid = foldid, lasso = TRUE, parallel = TRUE)
  expect_identical(remote$splits$mse, study$splits$mse)
  expect_identical(remote$consensus, study$consensus)
  errors <- lapply(c(FALSE, TRUE), function(parallel) {
    set.seed(1)
    simulation_study(
      p = 10, n = 20, graphs = 1, datasets = 1, parallel = parallel, threads = 2
    )$runs$rmse
  })
  expect_identical(errors[[1]], errors[[2]])
})

test_that("it prints and draws its tables and figures", {
  expect_output(print(study), "12 splits, the default settings.*SGLIG.*over 9 of 12 splits.*g1")
  expect_match(drawn_text(plot(study)), "DSRIG - SGLIG", all = FALSE)
  expect_match(drawn_text(plot(study, reference = "lasso")), "SRIG - lasso", all = FALSE)
  expect_match(drawn_text(plot(study, type = "graph")), "g1", all = FALSE)
  expect_error(plot(run_study(foldid = foldid, models = "lasso")), "one model")
})

test_that("fits that stop early give one warning, and bad input an error", {
  expect_warning(
    short <- run_study(foldid = foldid, models = "srig", settings = "paper", maxit = 1),
    "in 12 of 12 fits"
  )
  expect_output(print(short), "did not converge")
  expect_error(run_study(nfolds = 2), "`nfolds` must be a whole number from 3")
  expect_error(run_study(foldid = c(1, rep(2:3, 24)[-1])), "one row to train on")
  expect_error(run_study(seting = "paper"), "Did you mean `settings`")
  expect_error(run_study(weights = rep(1, 48)), "`weights`")
  expect_error(run_study(models = c("srig", "ridge")), "`models` must be")
  expect_error(run_study(y = problem$y[-1]), "`y`")
  expect_error(suppressWarnings(run_study(y = rep(1, 48))), "`y` is constant")
})

test_that("the ensemble can join a study, and sees only the training rows", {
  skip_on_cran()
  problem <- make_problem(45, 6)
  study <- function(y, models) {
    withr::with_seed(1, permutation_study(problem$x, y, models = models, foldid = rep(1:3, 15)))
  }
  both <- study(problem$y, c("sglig", "ensemble"))
  expect_identical(both$summary$model, c("sglig", "ensemble"))
  expect_identical(both$summary$mse[1], study(problem$y, "sglig")$summary$mse)
  expect_output(print(both), "ensemble")
  second <- rep(1:3, 15) == 2
  shuffled <- study(replace(problem$y, second, rev(problem$y[second])), "ensemble")
  validated_by_second <- function(splits) {
    splits$mse[splits$model == "ensemble" & splits$validation == 2]
  }
  expect_equal(validated_by_second(shuffled$splits), validated_by_second(both$splits))
})
