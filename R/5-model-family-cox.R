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

# Curves for a fixed `link` of the fitted rows. `new_rows` is `NULL`, or has `link` and perhaps
# `stratum`.
survival_curves <- function(data, link, new_rows) {
  rows <- data.frame(time = data$y, status = data$status, link = unname(link), weight = 1)
  rows$start <- data$start
  if (!is.null(data$weights)) rows$weight <- data$weights
  if (!is.null(data$strata)) rows$stratum <- factor(data$strata, labels = data$strata_names)
  rows <- rows[rows$weight > 0, ]
  if (data$ties == "efron" && all(rows$weight %% 1 == 0) && sum(rows$weight) <= 1e6) {
    # The fit counts a whole weight as so many tied rows, and survival's Efron estimator does not.
    rows <- rows[rep.int(seq_len(nrow(rows)), rows$weight), ]
    rows$weight <- 1
  }
  formula <- stats::reformulate(
    c("link", if (!is.null(data$strata)) "strata(stratum)"),
    if (is.null(data$start)) quote(Surv(time, status)) else quote(Surv(start, time, status))
  )
  environment(formula) <- list2env(list(rows = rows), parent = asNamespace("survival"))
  # With no iteration, the coefficient of the link stays at 1.
  cox <- survival::coxph(
    formula, rows,
    weights = rows$weight, ties = data$ties, init = 1, robust = FALSE, model = TRUE,
    control = survival::coxph.control(iter.max = 0L, timefix = FALSE)
  )
  if (is.null(new_rows)) {
    return(survival::survfit(cox, se.fit = FALSE))
  }
  survival::survfit(cox, newdata = new_rows, se.fit = FALSE)
}
