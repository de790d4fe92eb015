# The readings that only survival times have: see `6-resample-influence.R`.

# Each row's influence on the deviance per event, with Breslow's rule for ties.
cox_influence <- function(link, data) {
  outcome <- survival_of(data, seq_along(link))
  events <- outcome$weights * outcome$status
  gains <- own <- numeric(length(link))
  for (rows in split(seq_along(link), outcome$strata)) {
    time <- outcome$time[rows]
    start <- outcome$start[rows]
    centred <- link[rows] - max(link[rows])
    risk <- outcome$weights[rows] * exp(centred)
    table <- risk_table(time, events[rows], risk, start)
    hazard <- table$events / pmax(table$at_risk, .Machine$double.xmin)
    until <- function(times) c(0, cumsum(hazard))[findInterval(times, table$time) + 1L]
    at <- match(time, table$time)
    # An event that shares its time also changes the likelihood of the saturated model.
    tied <- 1 - events[rows] / table$events[at]
    own[rows] <- ifelse(events[rows] > 0, events[rows] * (centred + log(hazard[at])), 0)
    gains[rows] <- own[rows] + ifelse(events[rows] > 0, events[rows] * tied, 0) -
      risk * (until(time) - if (is.null(start)) 0 else until(start))
  }
  influence <- -2 * (gains - events * sum(own) / sum(events)) / sum(events)
  influence - sum(influence) * outcome$weights / sum(outcome$weights)
}

# The `time` of each event, the weight of the `events` then, and the sum of `risk` over the rows
# `at_risk`.
risk_table <- function(time, events, risk, start = NULL) {
  times <- sort(unique(time[events > 0]))
  from <- function(ends) {
    sorted <- order(ends)
    c(rev(cumsum(rev(risk[sorted]))), 0)[findInterval(times, ends[sorted], left.open = TRUE) + 1L]
  }
  list(
    time = times, events = as.vector(rowsum(events[events > 0], time[events > 0])),
    at_risk = from(time) - if (is.null(start)) 0 else from(start)
  )
}

# The value of the curve `at` some times.
kaplan_meier <- function(time, status, weights, at, start = NULL) {
  table <- risk_table(time, weights * status, weights, start)
  curve <- cumprod(pmax(0, 1 - table$events / table$at_risk))
  c(1, curve)[findInterval(at, table$time) + 1L]
}

# The squared error of the `chances` to outlive a time. Rows whose fate is known then stand in for
# those that were censored, by the inverse of their own chance to have been followed so long.
survival_errors <- function(chances, data, time) {
  died <- data$status == 1 & data$y <= time
  # At one time, deaths come before censoring.
  grid <- sort(unique(data$y))
  place <- 2 * match(data$y, grid) - data$status
  known_at <- ifelse(died, place, 2 * findInterval(time, grid))
  followed <- kaplan_meier(place, 1 - data$status, row_weights(data), known_at)
  ifelse(died | data$y > time, (chances - !died)^2 / followed, 0)
}

read_cox_slope <- function(link, data) {
  rows <- seq_along(link)
  deviance <- function(slopes) {
    family_of(data)$joint_deviance(outer(link, slopes), data, rows, 1L) / sum(row_information(data))
  }
  slope <- stats::optimize(deviance, c(-30, 30), tol = 1e-9)$minimum
  step <- 1e-3
  curvature <- sum(deviance(slope + step * (-1:1)) * c(1, -2, 1)) / step^2
  if (abs(slope) > 29 || !isTRUE(curvature > 1e-6)) {
    return(NULL)
  }
  pull <- cox_influence((slope - step) * link, data) - cox_influence((slope + step) * link, data)
  c(slope, pull / (2 * step * curvature))
}

# The `times` of a Brier score, for the rows that are scored.
as_scored_times <- function(times, data) {
  if (is.null(times)) {
    return(NULL)
  }
  if (is.null(family_of(data)$curves)) {
    abort("`times` needs `family = \"cox\"`, but the family is ", data$family, ". Leave it out.")
  }
  if (any(data$start > 0)) {
    abort(
      "The Brier score at `times` needs rows that are followed from time 0, but some (start, ",
      "stop] times start later. Leave `times` out."
    )
  }
  times <- sort(unique(check_number(times, "times", min = 0, several = TRUE)))
  last <- max(data$y[counted_rows(data)])
  if (max(times) >= last) {
    abort(
      "`times` has ", name_some(times[times >= last]), ", but no row is followed beyond ",
      name_some(last), ". Give times within the follow-up, in the unit of the response."
    )
  }
  times
}
