# Rust never raises an R error, which would skip its destructors. It returns the error, and while it
# works it calls back to ask whether to go on. An interrupt or a time limit caught there stops the
# threads, and is signalled again once they have ended. `on_progress` is told the units of work
# finished.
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

# Sleeping is R's documented way to look for them. Windows looks only after a whole millisecond.
check_interrupts <- function() {
  Sys.sleep(if (.Platform$OS.type == "windows") 0.001 else 0)
}

# Pass an interrupt on, as if it had never been caught.
resume_interrupt <- function(condition) {
  signalCondition(condition)
  invokeRestart("abort")
}

is_file <- function(x) {
  !isS4(x) && inherits(x, "sglig_file")
}

file_state <- function(path) {
  about <- file.info(path, extra_cols = FALSE)
  c(about$size, as.double(about$mtime))
}

# `value` is the first argument of a call to Rust: x, a job, a list of jobs, or anything else.
check_file_unchanged <- function(value) {
  while (is.list(value) && !is_file(value) && length(value) > 0L) {
    value <- value[[if ("x" %in% names(value)) "x" else 1L]]
  }
  if (!is_file(value)) {
    return(invisible())
  }
  state <- file_state(value$path)
  if (anyNA(state)) {
    abort(
      "The matrix's file \"", value$path, "\" does not exist on ", Sys.info()[["nodename"]],
      ". It must stay in place during a call, on a file system that all workers share."
    )
  }
  # File systems differ in how finely they tell the time.
  if (any(abs(state - value$state) > 1e-3)) {
    abort(
      "The matrix's file \"", value$path, "\" has changed since it was described. ",
      "Let whatever writes to it finish, and run again."
    )
  }
}
