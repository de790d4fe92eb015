# Results of about this many doubles (128 MB) are digested before further jobs start.
max_batch_doubles <- 2^24

#' Run fitting jobs, on threads or on the user's future plan
#'
#' @param jobs List of jobs from `model_job()`.
#' @param threads Count: the most threads that one process may use.
#' @param parallel Flag: use the future plan?
#' @param progress Flag from `show_progress()`.
#' @param label String that names the work in the progress bar.
#' @param digest `NULL`, or a function of a result and its job's position that keeps what the
#'   caller needs. It bounds the memory held when jobs are many.
#' @return A list with one result, or its digest, per job.
#' @noRd
run_jobs <- function(jobs, threads, parallel = FALSE, progress = FALSE, label = "Fitting",
                     digest = NULL) {
  if (!parallel && !progress && is.null(digest)) {
    return(fit_jobs(jobs, threads))
  }
  paths <- vapply(jobs, function(job) length(job$paths), 1L)
  run_batch <- if (parallel) fit_jobs_on_plan else fit_jobs
  batches <- if (is.null(digest)) {
    list(seq_along(jobs))
  } else {
    batch_jobs(jobs, at_least = if (parallel) plan_workers(length(jobs)) else threads)
  }
  with_progress(total = sum(paths), progress = progress, label = label, function(report) {
    results <- vector("list", length(jobs))
    for (batch in batches) {
      before <- sum(paths[seq_len(batch[1L] - 1L)])
      fitted <- run_batch(jobs[batch], threads, function(done) report(before + done))
      results[batch] <- if (is.null(digest)) fitted else Map(digest, fitted, batch)
    }
    results
  })
}

#' Cut jobs into runs whose results fit in `max_batch_doubles`
#'
#' @param jobs List of jobs of similar size.
#' @param at_least Count: the fewest jobs in a batch, so that no thread or worker idles.
#' @return A list of integer vectors of positions.
#' @noRd
batch_jobs <- function(jobs, at_least) {
  job <- jobs[[1L]]
  points <- vapply(job$paths, function(path) {
    max(length(path$mix), if (is.null(path$lambda)) path$nlambda else length(path$lambda))
  }, 1)
  # A point holds its predictions, and seldom more coefficients than x has rows or columns.
  doubles <- sum(points) * (length(job$test) + 2 * min(dim(job$x)))
  size <- at_least * max(1, max_batch_doubles %/% (doubles * at_least))
  unname(split(seq_along(jobs), (seq_along(jobs) - 1L) %/% size))
}

#' Apply a function to tasks, in this process or on the user's future plan
#'
#' Each task starts from its own seed, drawn here, so that its result does not depend on where
#' it runs.
#'
#' @param tasks List.
#' @param fun Function of a task and the number of threads that it may use.
#' @param threads Count: the most threads that one process may use.
#' @param parallel Flag: use the future plan?
#' @param progress Flag from `show_progress()`.
#' @param label String that names the work in the progress bar.
#' @return A list with one value per task, named like `tasks`.
#' @noRd
map_tasks <- function(tasks, fun, threads, parallel = FALSE, progress = FALSE,
                      label = "Working") {
  seeds <- sample.int(.Machine$integer.max, length(tasks))
  seeded <- lapply(seq_along(tasks), function(i) {
    list(task = tasks[[i]], fun = fun, seed = seeds[i], kind = RNGkind())
  })
  values <- with_progress(
    total = length(tasks), progress = progress, label = label,
    function(report) {
      if (parallel) {
        return(map_futures(seeded, run_seeded, threads, function(done) report(sum(done))))
      }
      lapply(seq_along(seeded), function(i) {
        on.exit(report(i))
        run_seeded(seeded[[i]], threads)
      })
    }
  )
  stats::setNames(values, names(tasks))
}

#' Run one task of `map_tasks()` from its seed, and put the generator back
#'
#' @param seeded List of `task`, `fun`, `seed` and `kind` (from `RNGkind()`).
#' @param threads Count.
#' @return The task's value.
#' @noRd
run_seeded <- function(seeded, threads) {
  global <- globalenv()
  if (is.null(global$.Random.seed)) stats::runif(1L)
  state <- global$.Random.seed
  on.exit(assign(".Random.seed", state, envir = global))
  set.seed(seeded$seed, seeded$kind[1L], seeded$kind[2L], seeded$kind[3L])
  seeded$fun(seeded$task, threads)
}
