progress_text <- function(code) {
  paste(c(capture.output(messages <- capture_messages(code)), messages), collapse = "\n")
}

test_that("scripts and knitr are silent unless a bar is asked for", {
  withr::local_options(knitr.in.progress = TRUE, cli.progress_show_after = 0, sglig.progress = NULL)
  problem <- make_problem()
  expect_silent(cv_problem(problem))
  expect_match(progress_text(cv_problem(problem, trace.it = TRUE)), "Fitting folds.*0/8.*done in")
  withr::local_options(sglig.progress = TRUE)
  expect_match(progress_text(cv_problem(problem)), "Fitting folds")
})

test_that("a bar counts the tasks, and is closed when one fails", {
  counts <- map_tasks(1:3, function(task, threads) cli::cli_progress_num(), run_control(), "")
  expect_identical(unlist(counts), rep(0L, 3))
  fail <- function(task, threads) stop("open bars: ", cli::cli_progress_num())
  control <- run_control(progress = show_progress(TRUE))
  expect_error(progress_text(map_tasks(1:3, fail, control, "Working")), "bars: 1")
  expect_identical(cli::cli_progress_num(), 0L)
})
