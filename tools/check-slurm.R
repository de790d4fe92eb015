# Runs the recipe of `?"sglig-parallel"` on a Slurm, and compares each result with the local one.
# tools/slurm.sh provides the Slurm: see `make slurm-check`.

library(sglig)
library(testthat)
setwd("_build/slurm/work")

future::plan(
  future.batchtools::batchtools_slurm,
  template = system.file("slurm.tmpl", package = "sglig"), workers = 2,
  resources = list(cpus = 2, memory = "1G", time = "00:10:00")
)

set.seed(1)
x <- matrix(rnorm(80 * 40), 80)
y <- rowSums(x[, 1:4]) + rnorm(80)

#' Expect a verb to give the same on Slurm as here
#' @param verb Function, such as `cv.sglig`.
#' @param ... Its arguments.
expect_same_on_slurm <- function(verb, ...) {
  results <- lapply(c(FALSE, TRUE), function(parallel) {
    set.seed(2)
    result <- verb(..., threads = 2, parallel = parallel)
    result$call <- result$sglig.fit$call <- NULL
    result
  })
  expect_identical(results[[2]], results[[1]])
}

#' The ids of Slurm's jobs in a state
#' @param state String, such as `"running"`.
jobs <- function(state) system2("squeue", c("-h", "-o", "%i", "-t", state), stdout = TRUE)

with_reporter(MultiReporter$new(list(SummaryReporter$new(), FailReporter$new())), {
  test_that("each function gives what it gives locally, and runs as jobs", {
    for (verb in list(cv.sglig, ensemble_sglig, split_inference)) {
      before <- jobs("completed")
      expect_same_on_slurm(verb, x, y)
      expect_gt(length(setdiff(jobs("completed"), before)), 0)
    }
  })

  test_that("jobs read a file-backed x from its file", {
    big <- bigmemory::as.big.matrix(x, backingfile = "x.bin", descriptorfile = "x.desc")
    expect_same_on_slurm(stability_selection, big, y, pairs = 2, q = 5)
  })

  test_that("a job uses the processors that it was given", {
    control <- list(threads = 8L, parallel = TRUE, progress = FALSE)
    threads <- sglig:::map_tasks(1:2, function(task, threads) threads, control, "")
    expect_equal(unlist(threads), rep(min(2, parallelly::availableCores()), 2))
  })

  test_that("a job that is cancelled midway gives a clear error, and the next call works", {
    cancel <- function(x) {
      system2("scancel", Sys.getenv("SLURM_JOB_ID"))
      Sys.sleep(60)
    }
    expect_error(
      permutation_study(x, y, graph = cancel, nfolds = 3, parallel = TRUE),
      "job may have been cancelled",
      class = "sglig_error"
    )
    expect_same_on_slurm(split_inference, x, y, splits = 2)
  })
})
