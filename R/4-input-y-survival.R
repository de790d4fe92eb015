as_survival_response <- function(y, n) {
  columns <- survival_columns(y)
  response <- if (is.null(columns$start)) {
    time <- as_row_numbers(columns$time, "y", n)
    check_not_negative(time, "y", "Survival times start at 0.")
    list(y = tie_rounded_times(time))
  } else {
    as_intervals(columns$start, columns$stop, n)
  }
  response$status <- as_row_numbers(columns$status, "y", n)
  if (!all(response$status %in% 0:1)) {
    abort(
      "The status in `y` must be 1 for an event and 0 for a censored time, but it has ",
      name_some(setdiff(response$status, 0:1)), ". Recode it, or use survival::Surv()."
    )
  }
  if (!is.null(columns$strata)) {
    strata <- factor(as_row_labels(columns$strata, "strata", n))
    response$strata <- as.integer(strata)
    response$strata_names <- levels(strata)
  }
  response
}

survival_columns <- function(y) {
  if (is.data.frame(y) && length(y) == 1L) {
    y <- y[[1L]]
  }
  if (inherits(y, "Surv")) check_censoring(y)
  labels <- if (is.matrix(y) || is.data.frame(y)) colnames(y)
  layout <- paste(sort(labels[labels != "strata"]), collapse = " ")
  if (!layout %in% c("status time", "start status stop")) {
    abort(
      "For `family = \"cox\"`, `y` must be survival::Surv(time, status), Surv(start, stop, ",
      "status), or a table with columns of those names and perhaps `strata`, not ", describe(y), "."
    )
  }
  columns <- as.list(if (is.matrix(y)) as.data.frame(unclass(y)) else y)
  if (!"strata" %in% labels) {
    columns$strata <- attr(y, "strata")
  }
  columns
}

check_censoring <- function(y) {
  type <- attr(y, "type")
  if (isTRUE(type %in% c("mright", "mcounting"))) {
    abort(
      "The status in `y` is a factor, which Surv() takes for several kinds of event. Say which ",
      "level is the event, as in Surv(time, status == ", name_some(attr(y, "states")[1L]), ")."
    )
  }
  if (!isTRUE(type %in% c("right", "counting"))) {
    abort(
      "`y` must be right-censored, as from Surv(time, status) or Surv(start, stop, status), not ",
      "of type ", describe(type), "."
    )
  }
}

as_intervals <- function(start, stop, n) {
  stop <- as_row_numbers(stop, "y", n)
  check_starts_first(is.na(start))
  times <- matrix(tie_rounded_times(c(as_row_numbers(start, "y", n), stop)), n)
  check_starts_first(times[, 1L] >= times[, 2L])
  list(y = times[, 2L], start = times[, 1L])
}

check_starts_first <- function(empty) {
  if (any(empty)) {
    abort(
      "In `y`, each start must be before its stop by more than rounding, but in ",
      count_of(sum(empty), "row"), " (", name_some(which(empty)), ") it is not, or is missing. ",
      "Surv() turns a start >= stop into NA. Remove those rows, or correct their times."
    )
  }
}

# Make times equal that differ only by rounding. The tolerance is that of `survival::coxph()`, which
# has a floor that ignores the unit of time. That would tie all times in a very large unit, so here
# it falls once the mean is below 0.001.
tie_rounded_times <- function(times) {
  distinct <- sort(unique(times))
  size <- mean(abs(distinct))
  apart <- diff(distinct) > sqrt(.Machine$double.eps) * max(size, min(1, 1000 * size))
  firsts <- distinct[c(TRUE, apart)]
  firsts[findInterval(times, firsts)]
}
