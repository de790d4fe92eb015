#' Decide whether a call shows a progress bar
#'
#' @param trace.it Flag: did the user ask for a bar?
#' @return A flag. Its attribute `at_once` is `TRUE` when the bar was asked for; other bars wait
#'   for cli's delay, so that quick calls at the console stay quiet.
#' @noRd
show_progress <- function(trace.it = FALSE) {
  wanted <- if (check_flag(trace.it, "trace.it")) TRUE else getOption("sglig.progress")
  if (is.null(wanted)) {
    return(interactive() && !isTRUE(getOption("knitr.in.progress")))
  }
  wanted <- check_flag(wanted, "options(sglig.progress)")
  structure(wanted, at_once = wanted)
}

#' Run work under a progress bar
#'
#' @param work Function of `report`, itself a function of the number of units finished so far.
#' @param total Number: the units of work in all.
#' @param progress Flag from `show_progress()`.
#' @param label String that names the work.
#' @return The value of `work`.
#' @noRd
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
