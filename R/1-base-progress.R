# A logical whose attribute `at_once` says that the bar was asked for. Other bars wait for cli's
# delay, so that quick calls at the console stay quiet.
show_progress <- function(trace.it = FALSE) {
  wanted <- if (check_flag(trace.it, "trace.it")) TRUE else getOption("sglig.progress")
  if (is.null(wanted)) {
    return(interactive() && !isTRUE(getOption("knitr.in.progress")))
  }
  wanted <- check_flag(wanted, "options(sglig.progress)")
  structure(wanted, at_once = wanted)
}

# `work` is given a function to which it reports the units finished so far.
with_progress <- function(work, total, progress, label) {
  if (!progress) {
    return(work(function(done) NULL))
  }
  at_once <- isTRUE(attr(progress, "at_once"))
  frame <- environment()
  bar <- NULL
  report <- function(done) {
    # Made on first use, because a bar costs more than a small fit's other R code.
    if (is.null(bar)) {
      bar <<- cli::cli_progress_bar(
        label,
        total = total, clear = !at_once, auto_terminate = FALSE, .envir = frame,
        format = paste(
          "{cli::pb_name}{cli::pb_bar} {cli::pb_current}/{cli::pb_total}", "{cli::pb_eta_str}"
        ),
        format_done = "{cli::pb_name}done in {cli::pb_elapsed}"
      )
      if (at_once) cli::cli_progress_update(id = bar, set = done, force = TRUE)
    }
    cli::cli_progress_update(id = bar, set = done)
  }
  if (at_once) report(0)
  value <- work(report)
  if (!is.null(bar)) cli::cli_progress_done(bar)
  value
}
