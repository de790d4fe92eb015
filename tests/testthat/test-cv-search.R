test_that("requests too large for memory are refused under a cap of 2 GB, and R lives on", {
  skip_if_no_child_process()
  skip_if_not(Sys.info()[["sysname"]] == "Linux", "ulimit -v needs Linux")
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(con = script, deparse(quote({
    library(sglig)
    options(sglig.threads = 2)
    set.seed(1)
    wide <- matrix(rnorm(5e5), 5)
    tall <- matrix(rnorm(4e5), ncol = 2)
    y <- rnorm(2e5)
    requests <- alist(
      sglig(wide, 1:5, nlambda = 1e9),
      sglig(wide, 1:5, groups = rep(list(seq_len(1e5)), 1e5)),
      estimate_graph(wide, lambda = 0, method = "correlation"),
      estimate_graph(wide, method = "glasso"),
      cv.sglig(tall, y, nlambda = 1e9),
      cv.sglig(tall, y, alpha = 0:1000 / 1000, nlambda = 1000),
      cv.sglig(tall, y, nfolds = 2e5),
      cv.sglig(tall, y, nlambda = 1000, keep = TRUE),
      stability_selection(tall, y, pairs = 1e9),
      stability_selection(tall, y, pairs = 1e4)
    )
    for (request in requests) {
      writeLines(tryCatch(class(eval(request)), sglig_error = conditionMessage))
    }
    # This is within every limit, but its 250 million predictions are not within the cap.
    within <- try(cv.sglig(tall, y, alpha = 1, lambda = 2500:1, nfolds = 2), silent = TRUE)
    writeLines(c(conditionMessage(attr(within, "condition")), class(sglig(tall, y, nlambda = 2))))
  })))
  rscript <- file.path(R.home("bin"), "Rscript")
  command <- paste("ulimit -v 2000000;", shQuote(rscript), shQuote(script))
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "", OPENBLAS_NUM_THREADS = "1"
  )
  lines <- system(command, intern = TRUE, timeout = 120)
  expect_length(lines, 12)
  expect_match(lines[1:10], "limit|at most")
  expect_match(lines[11], "memory|allocate")
  expect_identical(lines[12], "sglig")
})
