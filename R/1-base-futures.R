plan_workers <- function(tasks) {
  need_package("future", "for `parallel = TRUE`")
  as.integer(max(1, min(future::nbrOfWorkers(), tasks)))
}

# One future per task. `fun` takes a task and its threads, and `report` is told which tasks are
# done.
map_futures <- function(tasks, fun, threads, report) {
  workers <- plan_workers(length(tasks))
  # A scheduler gives each job cores of its own. Any other workers may all be on one machine.
  scheduled <- inherits(future::plan(), "batchtools_template")
  shared <- list(fun = fun, threads = threads, sharing = if (scheduled) 1L else workers)
  needs <- session_needs(tasks[1L])
  values <- vector("list", length(tasks))
  done <- logical(length(tasks))
  running <- list()
  started <- 0L
  # Asking a scheduler about its jobs burdens it, so the pauses grow while nothing finishes.
  pauses <- if (scheduled) c(0.5, 10) else c(0.005, 0.1)
  pause <- pauses[1L]
  withCallingHandlers(
    while (!all(done)) {
      while (started < length(tasks) && length(running) < workers) {
        started <- started + 1L
        order <- c(shared, list(task = tasks[[started]]))
        running[[as.character(started)]] <- start_future(order, needs)
      }
      ready <- vapply(running, future::resolved, NA)
      finished <- as.integer(names(running)[ready])
      values[finished] <- lapply(running[ready], future::value)
      done[finished] <- TRUE
      running <- running[!ready]
      report(done)
      if (!any(ready)) Sys.sleep(pause)
      pause <- if (any(ready)) pauses[1L] else min(1.1 * pause, pauses[2L])
    },
    FutureError = function(error) {
      abort(
        "A worker of the future plan failed or was killed. ", retry_advice(scheduled),
        "\nThe future package reported: ", conditionMessage(error)
      )
    }
  )
  values
}

retry_advice <- function(scheduled) {
  if (scheduled) {
    return("Its job may have been cancelled, or have run out of time or memory: see `resources`.")
  }
  relaunches <- utils::packageVersion("future") >= "1.40.0"
  paste(
    "It may have run out of memory.",
    if (relaunches) "Run again," else "Start new workers with `future::plan()` and run again,",
    "or use `parallel = FALSE`."
  )
}

# Find what the user's functions in a task, such as a `graph`, take from the user's session.
session_needs <- function(task) {
  is_users <- function(fun) identical(topenv(environment(fun)), globalenv())
  found <- rapply(list(task), list, classes = "function", how = "unlist")
  functions <- Filter(function(fun) !is.primitive(fun) && is_users(fun), found)
  needs <- lapply(unname(functions), function(fun) {
    future::getGlobalsAndPackages(quote(.function), list2env(list(.function = fun)))
  })
  globals <- do.call(c, lapply(needs, function(need) unclass(need$globals)))
  list(
    globals = as.list(globals[setdiff(names(globals), ".function")]),
    packages = unique(unlist(pluck(needs, "packages")))
  )
}

start_future <- function(order, needs) {
  future::future(
    quote(base::do.call(base::asNamespace("sglig")$run_on_worker, .sglig_order, quote = TRUE)),
    substitute = FALSE, envir = baseenv(), globals = c(needs$globals, list(.sglig_order = order)),
    packages = needs$packages, seed = NULL
  )
}

run_on_worker <- function(fun, task, threads, sharing) {
  # future sets `mc.cores` to 1 in a worker, which would hide the cores that the worker has.
  old <- options(mc.cores = NULL)
  share <- parallelly::availableCores() %/% sharing
  options(old)
  fun(task, as.integer(max(1L, min(threads, share))))
}
