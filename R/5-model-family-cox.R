cox_family <- function() {
  new_family(
    core = "cox", read = as_survival_response, describe = describe_survival, mean = exp,
    measures = c(deviance = "Partial Likelihood Deviance", C = "C-index"),
    joint_deviance = function(link, data, rows, threads) {
      call_rust(wrap__cox_deviance, link, survival_of(data, rows), data$ties, threads = threads)
    },
    ranking = function(link, data, rows) list(link = link, outcome = survival_of(data, rows)),
    pair = "an event and a longer time",
    kinds = function(data) {
      if (is.null(data$strata)) data$status else data$status * max(data$strata) + data$strata
    },
    needed = function(data) list(event = data$status == 1),
    check = check_some_event, information = function(data) data$status, intercept = FALSE,
    one_value = FALSE, curves = survival_curves
  )
}

survival_of <- function(data, rows) {
  list(
    start = data$start[rows], time = data$y[rows], status = data$status[rows],
    weights = row_weights(data)[rows],
    strata = if (is.null(data$strata)) integer(length(rows)) else data$strata[rows]
  )
}

check_some_event <- function(data) {
  if (!any(data$status[counted_rows(data)] == 1)) {
    abort("`y` has no events: every time is censored. A Cox model needs at least one event.")
  }
}

describe_survival <- function(fit) {
  kept <- fit$settings
  paste0(
    "Cox model", if (!is.null(kept$start)) " on (start, stop] times", " with ",
    count_of(sum(kept$status), "event"),
    if (!is.null(kept$strata)) paste(" in", count_of(max(kept$strata), "stratum", "strata")),
    " and ", c(efron = "Efron", breslow = "Breslow")[[kept$ties]], " ties"
  )
}

# For each stratum, its distinct times and the logarithm of its cumulative hazard at each, given
# the `link` of the fitted rows. The sums are of logarithms, in Rust: survival exponentiates the
# link, so one wild value would overflow, or cancel the digits of the other rows.
baseline_hazards <- function(data, link) {
  outcome <- curve_outcome(data)
  log_hazard <- call_rust(wrap__cox_log_hazards, link[curve_rows(data)], outcome, data$ties)
  lapply(split(seq_along(log_hazard), outcome$strata), function(members) {
    members <- members[order(outcome$time[members])]
    members <- members[!duplicated(outcome$time[members])]
    list(time = outcome$time[members], log_hazard = log_hazard[members])
  })
}

# Curves for a fixed `link` of the fitted rows. `new_rows` is `NULL`, or has `link` and perhaps
# `stratum`.
survival_curves <- function(data, link, new_rows) {
  baselines <- pluck(baseline_hazards(data, link), "log_hazard")
  outcome <- curve_outcome(data)
  link <- link[curve_rows(data)]
  if (is.null(new_rows)) {
    # The mean is that of `survival::coxph()`, which leaves the weights out for (start, stop] times.
    links <- if (is.null(data$start)) stats::weighted.mean(link, outcome$weights) else mean(link)
  } else {
    links <- new_rows$link
    if (!is.null(new_rows$stratum)) {
      baselines <- baselines[as.character(as.integer(new_rows$stratum))]
    }
  }
  curves <- blank_curves(outcome, data$strata_names, new_rows)
  curves$cumhaz[] <- exp(unlist(Map(`+`, baselines, links), use.names = FALSE))
  curves$surv[] <- exp(-curves$cumhaz)
  curves
}

# The fit counts a whole weight as so many tied rows under Efron's rule, and so do the curves.
curve_rows <- function(data) {
  weights <- row_weights(data)
  repeats <- data$ties == "efron" && all(weights %% 1 == 0) && sum(weights) <= 1e6
  if (repeats) rep.int(seq_along(weights), weights) else which(weights > 0)
}

curve_outcome <- function(data) {
  rows <- curve_rows(data)
  outcome <- survival_of(data, rows)
  if (anyDuplicated(rows) > 0L) outcome$weights[] <- 1
  outcome
}

# survival's object for these curves, with their times, counts and labels, but for a link of 0.
blank_curves <- function(outcome, strata_names, new_rows) {
  rows <- data.frame(time = outcome$time, status = outcome$status, link = 0)
  rows$start <- outcome$start
  rows$weight <- outcome$weights
  has_strata <- length(unique(outcome$strata)) > 1L
  if (has_strata) rows$stratum <- factor(strata_names[outcome$strata], strata_names)
  formula <- stats::reformulate(
    c("link", if (has_strata) "strata(stratum)"),
    if (is.null(outcome$start)) quote(Surv(time, status)) else quote(Surv(start, time, status))
  )
  environment(formula) <- list2env(list(rows = rows), parent = asNamespace("survival"))
  cox <- survival::coxph(
    formula, rows,
    weights = rows$weight, ties = "breslow", robust = FALSE, model = TRUE,
    control = survival::coxph.control(iter.max = 0L, timefix = FALSE)
  )
  if (is.null(new_rows)) {
    return(survival::survfit(cox, se.fit = FALSE))
  }
  new_rows$link <- 0
  survival::survfit(cox, newdata = new_rows, se.fit = FALSE)
}
