#' Call the Rust core
#'
#' Rust never raises an R error, which would skip its destructors. It returns the error, and while
#' it works it calls back to ask whether to go on. An interrupt or a time limit caught there stops
#' the threads, and is signalled again once they have ended.
#'
#' @param routine A native symbol, such as `wrap__fit_jobs`.
#' @param ... The routine's arguments, of the types that it documents.
#' @param threads Integer: the number of threads.
#' @param on_progress A function of the units of work finished, or `NULL`.
#' @return The routine's value.
#' @useDynLib sglig, .registration = TRUE
#' @noRd
call_rust <- function(routine, ..., threads = 1L, on_progress = NULL) {
  caught <- NULL
  remember <- function(condition) {
    caught <<- condition
    FALSE
  }
  check_in <- function(done) {
    check_interrupts()
    if (!is.null(on_progress)) on_progress(done)
    TRUE
  }
  poll <- function(done) {
    tryCatch(allowInterrupts(check_in(done)), interrupt = remember, error = remember)
  }
  arguments <- list(routine, ..., threads, poll)
  check_file_unchanged(arguments[[2L]])
  reply <- suspendInterrupts(do.call(.Call, arguments, quote = TRUE))
  if (inherits(caught, "interrupt")) resume_interrupt(caught)
  if (!is.null(caught)) stop(simpleError(conditionMessage(caught)))
  check_file_unchanged(arguments[[2L]])
  if (!is.null(reply$error)) abort(reply$error)
  reply$value
}

#' Let R act on an interrupt or a time limit
#'
#' Sleeping is R's documented way to look for them. Windows looks only after a whole millisecond.
#'
#' @noRd
check_interrupts <- function() {
  Sys.sleep(if (.Platform$OS.type == "windows") 0.001 else 0)
}

#' Pass an interrupt on, as if it had never been caught
#'
#' @param condition A condition of class `interrupt`.
#' @noRd
resume_interrupt <- function(condition) {
  signalCondition(condition)
  invokeRestart("abort")
}

#' Fit a batch of jobs on threads
#'
#' A job, made by `model_job()`, is a model with training `rows`, `test` rows and `paths`. Rust does
#' all that depends on the training rows: scaling, constant columns, tau and the null model.
#'
#' @param jobs A list of jobs. They share `x` without copying it.
#' @param threads Integer: the number of threads, which are spread over jobs and their paths.
#' @param on_progress A function of the number of paths finished, or `NULL`.
#' @return For each job, a list of
#' * `tau`, one per group; `removed`, the columns that left the groups; `groups`, their `members`
#'   and `sizes` as fitted, if the latent vectors are kept; `sd`, one per column; `null_deviance`;
#' * `paths`, each with `lambda_max`; per point `lambda`, `mix`, `a0`, `deviance`, `gap`,
#'   `converged` and `iterations`; `beta`, the slots `i`, `p` and `x` of a sparse matrix; `latent`,
#'   the `column`, `group` and `value` of each non-zero with the offsets `p` of the points; and
#'   `link`, a matrix of test rows by points.
#' @noRd
fit_jobs <- function(jobs, threads, on_progress = NULL) {
  call_rust(wrap__fit_jobs, jobs, threads = threads, on_progress = on_progress)
}
