map_on_plan <- function(tasks, fun, threads = 1L) {
  map_tasks(tasks, fun, run_control(threads, parallel = TRUE), "")
}

skip_if_not_installed("future")

# Start two local workers, make them the plan, and return their process ids.
local_cluster <- function(frame = parent.frame()) {
  skip_if_no_child_process()
  workers <- parallelly::makeClusterPSOCK(2L, rscript_libs = .libPaths())
  pids <- unlist(parallel::clusterCall(workers, Sys.getpid))
  previous <- future::plan(future::cluster, workers = workers)
  withr::defer(envir = frame, {
    # Either step may trip over a worker that a test has killed.
    try(suppressWarnings(future::plan(previous)), silent = TRUE)
    for (k in 1:2) try(parallel::stopCluster(workers[k]), silent = TRUE)
  })
  pids
}

in_base <- function(fun) {
  environment(fun) <- baseenv()
  fun
}

test_that("a cluster gives the same results and leaves the same random state", {
  skip_on_cran()
  pids <- local_cluster()
  for (family in c("gaussian", "cox")) {
    results <- lapply(c(FALSE, TRUE), function(parallel) {
      problem <- c(make_problem(60, 20, family), parallel = parallel)
      problem$x <- Matrix::Matrix(problem$x, sparse = family == "cox")
      problem$graph <- function(x) matrix(runif(400) < 0.05, 20)
      cv <- cv_problem(problem, foldid = NULL, keep = TRUE)
      stable <- do.call(stability_selection, c(problem, pairs = 3, q = 8))
      searched <- list(
        cv_following(problem, foldid = NULL, nfolds = 2, alpha = 1, tol = 1e-4),
        do.call(ensemble_sglig, c(problem, nfolds = 2, repeats = 1, tol = 1e-4)),
        compare_graphs(
          problem$x, problem$y, problem["graph"],
          family = family, permutations = 1, nfolds = 3, tol = 1e-4, parallel = parallel
        )
      )
      c(lapply(c(list(cv, stable), searched), without_calls), runif(1))
    })
    expect_identical(results[[2]], results[[1]])
  }

  draw <- in_base(function(task, threads) stats::rnorm(task))
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  expect_identical(
    withr::with_preserve_seed(map_on_plan(1:5, draw)), map_tasks(1:5, draw, run_control(), "")
  )

  assign("least_correlation", 0.3, envir = globalenv())
  withr::defer(rm("least_correlation", envir = globalenv()))
  graph <- eval(envir = globalenv(), quote(function(x) {
    estimate_graph(x, least_correlation, method = "correlation", threads = 1)
  }))
  errors <- lapply(c(FALSE, TRUE), function(parallel) {
    permutation_study(
      mtcars[2:6], mtcars$mpg,
      graph = graph, models = "srig", foldid = rep(1:4, 8), parallel = parallel
    )$summary$mse
  })
  expect_identical(errors[[2]], errors[[1]])

  where <- in_base(function(task, threads) c(Sys.getpid(), threads))
  used <- do.call(rbind, map_on_plan(1:4, where, threads = 64L))
  expect_setequal(used[, 1], pids)
  cores <- withr::with_options(list(mc.cores = NULL), parallelly::availableCores())
  expect_setequal(used[, 2], min(64, max(1, cores %/% 2)))
  # A lone task has the machine to itself.
  expect_equal(map_on_plan(1, where, threads = 64L)[[1]][2], min(64, cores))

  fail <- in_base(function(task, threads) stop("task ", task, " is 100% wrong"))
  expect_error(map_on_plan(7, fail), "task 7 is 100% wrong")
})

test_that("a killed worker gives a clear error, unless future can replace it in time", {
  skip_on_cran()
  skip_on_os("windows")
  local_cluster()
  setTimeLimit(elapsed = 60, transient = TRUE)
  withr::defer(setTimeLimit())
  die <- in_base(function(task, threads) if (task == 3) tools::pskill(Sys.getpid(), 9L))
  expect_error(map_on_plan(1:6, die), "worker of the future plan failed")

  pids <- local_cluster()
  tools::pskill(pids[2], tools::SIGKILL)
  problem <- make_problem()
  if (utils::packageVersion("future") < "1.40.0") {
    expect_error(cv_problem(problem, parallel = TRUE), "failed or was killed.*Start new workers")
  } else {
    expect_identical(cv_problem(problem, parallel = TRUE)$grid, cv_problem(problem)$grid)
  }
  expect_s3_class(cv_problem(problem), "cv.sglig")
})

test_that("workers split their machine's cores, within the user's limit", {
  withr::local_options(mc.cores = NULL)
  cores <- as.integer(parallelly::availableCores())
  withr::local_options(mc.cores = 1L)
  threads_given <- function(task, threads) threads
  expect_identical(run_on_worker(threads_given, NULL, 1024L, sharing = 1L), cores)
  expect_identical(run_on_worker(threads_given, NULL, 1L, sharing = 1L), 1L)
  expect_identical(run_on_worker(threads_given, NULL, 1024L, sharing = cores + 1L), 1L)
})

test_that("jobs are sent with one copy of x", {
  model <- do.call(as_model, make_problem(500, 30))
  jobs <- rep(list(new_job(model, list(new_path(1)))), 10)
  size <- function(value) length(serialize(value, NULL))
  expect_lt(size(pack_parcel(jobs, NULL)), 2 * size(model$data$x))
})
