# The results of the resampling functions on one problem.
resample_all <- function(family, ...) {
  problem <- make_problem(60, 40, family)
  data <- list(problem$x, problem$y, family = family, nlambda = 10, lambda.min.ratio = 0.1, ...)
  cv <- suppressMessages(do.call(cv.sglig, c(data, nfolds = 4, keep = TRUE)))
  stable <- do.call(stability_selection, c(data, pairs = 3, q = 12))
  criteria <- information_criteria(cv, problem$x, threads = list(...)$threads)
  list(without_calls(cv), without_calls(stable), criteria)
}

test_that("results are identical on one thread and on two", {
  for (family in families) {
    expect_identical(resample_all(family, threads = 2), resample_all(family, threads = 1))
  }
})

test_that("a fit in a fork works after a threaded fit", {
  skip_on_os("windows")
  expected <- resample_all("gaussian", threads = 2)
  child <- parallel::mcparallel(resample_all("gaussian", threads = 2))
  forked <- parallel::mccollect(child, wait = FALSE, timeout = 60)
  if (is.null(forked)) tools::pskill(child$pid, tools::SIGKILL)
  expect_identical(forked[[1]], expected)
})

test_that("jobs with large results are batched, and keep their order", {
  skip_on_cran()
  problem <- make_problem()
  model <- do.call(as_model, problem)
  jobs <- lapply(1:5, function(k) {
    new_job(model, list(new_path(0.5, lambda = rep(k + 10, 1000))), test = rep(1:40, 150))
  })
  expect_identical(batch_size(jobs[[1]], workers = 2L), 2)
  digested <- run_jobs(jobs, run_control(2L), "", function(fit, k) fit$paths[[1]]$lambda[1] - k)
  expect_identical(digested, as.list(rep(10, 5)))
})

test_that("a task's random numbers do not depend on the tasks before it", {
  draw <- function(count, threads) runif(count)
  run <- function(a) list(map_tasks(list(a = a, b = 2), draw, run_control(), ""), runif(1))
  short <- withr::with_seed(1, run(1))
  long <- withr::with_seed(1, run(9))
  expect_identical(list(short[[1]]$b, short[[2]]), list(long[[1]]$b, long[[2]]))
  expect_false(short[[1]]$a == short[[1]]$b[1])
})
