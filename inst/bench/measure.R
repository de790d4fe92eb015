# Time and memory. Every contestant runs in a process of its own, so that no heap left by an
# earlier one hides what this one allocates.

#' A line of /proc/self/status, in MB; NA where there is no such file
#' @param field String: "VmRSS" (resident now) or "VmHWM" (the most that has been resident).
resident_mb <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}

#' Run a function once
#' @param run Function without arguments.
#' @param clock String: "wall" or "cpu".
time_once <- function(run, clock) {
  now <- function() if (clock == "cpu") sum(proc.time()[1:2]) else as.numeric(Sys.time())
  started <- now()
  result <- run()
  list(seconds = now() - started, result = result)
}

#' Prepare a contestant in this process, and run it for the first time
#'
#' It leaves `time_again()` in the global environment.
#' @inheritParams measure_in_r
#' @param file String: where the case is saved.
first_run <- function(entry, file, config) {
  loadNamespace("sglig")
  loadNamespace("Matrix")
  case <- readRDS(file)
  chosen <- contestant(entry$name)
  loadNamespace(chosen$package)
  run <- chosen$prepare(case$data, case$problem, entry$setting, entry$tolerance)
  assign("time_again", function() time_once(run, config$clock)$seconds, globalenv())

  gc()
  before <- resident_mb("VmRSS")
  # Writing 5 here resets VmHWM to VmRSS.
  if (!is.na(before)) cat("5", file = "/proc/self/clear_refs")
  first <- time_once(run, config$clock)
  megabytes <- resident_mb("VmHWM") - before
  c(first["seconds"], megabytes = megabytes, chosen$answer(first$result, case$problem))
}

#' Whether a call should be timed once more
#' @param seconds Numeric vector: its times so far.
#' @param budget Number: the seconds to spend on it, or thrice that to reach five runs.
needs_repeat <- function(seconds, budget) {
  length(seconds) < 25 && sum(seconds) < budget * (if (length(seconds) < 5) 3 else 1)
}

#' Measure contestants that run in R, whose calls alternate so that all meet the same noise
#'
#' Memory is that of the first run. That run loads code and touches fresh memory, so its time counts
#' only when it is so long that there is no second.
#' @param entries List: for each contestant, the `entry` of `measure_in_r()`.
#' @inheritParams measure_in_r
measure_in_turn <- function(entries, case, config) {
  one_thread <- callr::r_session_options(env = c(OPENBLAS_NUM_THREADS = "1", OMP_NUM_THREADS = "1"))
  sessions <- lapply(entries, function(entry) callr::r_session$new(one_thread, wait_timeout = 6e4))
  on.exit(for (session in sessions) session$close())
  measured <- Map(function(session, entry) {
    session$run(function(entry, file, config) {
      for (script in c("problems.R", "contestants.R", "measure.R")) {
        source(file.path(config$directory, script))
      }
      first_run(entry, file, config)
    }, list(entry, case$file, config))
  }, sessions, entries)

  seconds <- lapply(measured, function(first) first$seconds[first$seconds > 3 * config$budget])
  while (any(unfinished <- vapply(seconds, needs_repeat, NA, config$budget))) {
    for (k in which(unfinished)) {
      seconds[[k]] <- c(seconds[[k]], sessions[[k]]$run(function() get("time_again")()))
    }
  }
  Map(replace, measured, "seconds", lapply(seconds, median))
}

#' Measure one contestant that runs in R
#' @param entry List: `name`, `setting` and `tolerance`.
#' @param case List: the `data` and `problem`, and `file`, where they are saved.
#' @param config List: `directory` (of these scripts), `clock` and `budget`.
measure_in_r <- function(entry, case, config) {
  measure_in_turn(list(entry), case, config)[[1]]
}

#' Run Python, without R's library path, on which it could find another Python's shared library
#' @param arguments Character vector.
#' @param ... Passed to `system2()`.
python <- function(arguments, ...) {
  system2("python3", shQuote(arguments), env = "LD_LIBRARY_PATH=", ...)
}

#' Measure adelie, passing arrays to Python and back as files of doubles
#' @inheritParams measure_in_r
measure_adelie <- function(entry, case, config) {
  exchange <- tempfile()
  dir.create(exchange)
  on.exit(unlink(exchange, recursive = TRUE))
  problem <- case$problem
  family <- case$data$family
  arrays <- list(
    x = scale(case$data$x, problem$centre, problem$spread),
    y = scale(case$data$y, center = family != "multinomial", scale = FALSE),
    responses = problem$responses,
    members = problem$members - 1, sizes = tabulate(problem$group),
    weights = problem$l2_weights, lambdas = problem$lambda
  )
  for (name in names(arrays)) writeBin(as.double(arrays[[name]]), file.path(exchange, name))

  script <- file.path(config$directory, "adelie_path.py")
  status <- python(c(
    script, exchange, family, entry$setting, entry$tolerance, config$clock, config$budget
  ))
  if (status != 0) stop("adelie failed.")

  read <- function(name) {
    path <- file.path(exchange, name)
    readBin(path, "double", file.size(path) / 8)
  }
  latent <- Matrix::sparseMatrix(
    read("rows") + 1, read("points") + 1, x = read("values"),
    dims = c(length(problem$members) * problem$responses, read("fitted"))
  )
  measured <- list(seconds = read("seconds"), megabytes = read("megabytes"), latent = latent)
  c(measured, if (family == "multinomial") list(a0 = read("intercepts"), centred = TRUE))
}

#' Measure a contestant on its problem: `entry` with its `seconds`, `megabytes` and `excess`
#' @inheritParams measure_in_r
measure <- function(entry, case, config) {
  measured <- contestant(entry$name)$measure(entry, case, config)
  excess <- excess_objective(case$data, case$problem, measured)
  c(entry, measured[c("seconds", "megabytes")], excess = excess)
}
