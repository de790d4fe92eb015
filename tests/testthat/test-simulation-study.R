run_study <- function(..., p = 12, n = 25, graphs = 3, datasets = 2) {
  set.seed(1)
  simulation_study(..., p = p, n = n, ntest = 50, graphs = graphs, datasets = datasets, threads = 2)
}
study <- run_study(type = c("band", "random"), n = c(15, 25), models = "srig", lasso = TRUE)

test_that("the two tables have the paper's cells", {
  first <- study_cells(1, NULL, NULL, NULL)
  expect_setequal(do.call(paste, first), outer(c("40 100", "80 100"), graph_types, paste))
  expect_equal(
    study_cells(2, NULL, NULL, NULL),
    data.frame(n = 80, p = c(100, 200, 400, 800), type = "two-class"),
    ignore_attr = TRUE
  )
})

test_that("a run is a plain fit to simulate_sglig()'s data, scored against the truth", {
  set.seed(1)
  sim <- simulate_sglig(100, 12, "random")
  for (graph in list(NULL, "true")) {
    run <- run_study(type = "random", models = "srig", graph = graph, graphs = 1, datasets = 1)$runs
    given <- if (!is.null(graph)) sim$graph
    fit <- sglig(sim$x[1:25, ], sim$y[1:25], given, penalty = "srig", threads = 1)
    errors <- (predict(fit, sim$x) - sim$y)^2
    best <- which.min(colMeans(errors[26:50, ]))
    expect_equal(run$rmse, sqrt(mean(errors[51:100, best])))
    expect_equal(run$l2, sqrt(sum((fit$beta[, best] - sim$beta)^2)))
    expect_equal(run$edges, sum(fit$graph$adjacency) / 2)
    expect_equal(run$true.edges, sum(sim$graph$adjacency) / 2)
  }
})

test_that("standard errors are taken over graphs, which the splits share", {
  expect_identical(study$summary$runs, rep(6L, 8))
  own <- subset(study$runs, type == "random" & n == 15 & model == "lasso")
  row <- subset(study$summary, type == "random" & n == 15 & model == "lasso")
  expect_equal(row$rmse, mean(own$rmse))
  expect_equal(row$rmse.se, sd(colMeans(matrix(own$rmse, 2))) / sqrt(3))
  edges <- split(study$runs$true.edges, study$runs$n)
  expect_identical(edges$`15`, edges$`25`)
  single <- run_study(type = "band", models = "lasso", graphs = 1, datasets = 4)
  expect_equal(single$summary$l2.se, sd(single$runs$l2) / 2)
})

test_that("it prints, draws and shows progress", {
  expect_output(print(study), "3 graphs by 2 data sets.*band +12 +15 +SRIG +11")
  expect_match(drawn_text(plot(study, figure = "l2")), "25/25/50", all = FALSE)
  expect_identical(summary(study), study$summary)
  shown <- cli::cli_fmt(run_study(type = "band", models = "lasso", trace.it = TRUE))
  expect_match(shown, "Graphs", all = FALSE)
})

test_that("bad and oversized requests are refused", {
  expect_error(simulation_study(3), "`table` must be")
  expect_error(run_study(type = "ring"), "`type` must be")
  expect_error(run_study(n = c(20, 2.5)), "`n` must be")
  expect_error(run_study(p = 1e6), "limit of 10,000")
  expect_error(run_study(graph = diag(12)), "`graph` must be NULL")
  expect_error(run_study(graphs = 1e4, datasets = 1e3), "limit of 1,000,000")
})
