# Each peer's best setting and loosest tolerance. The search is slow, so peers.csv keeps what it
# found, and every run checks that the stored tolerance is still accurate enough.

accuracy <- 1e-6

# Half a power of ten apart, loosest first.
tolerances <- as.numeric(paste0(c("3e-", "1e-"), rep(2:16, each = 2)))

#' Measure a peer at the first tolerance, from `entry$tolerance` down, that is accurate enough
#'
#' Some peers would need hours, so one that is both slow and far off is left there.
#' @inheritParams measure_in_r
tighten <- function(entry, case, config) {
  for (tolerance in tolerances[tolerances <= entry$tolerance]) {
    entry$tolerance <- tolerance
    measured <- measure(entry, case, config)
    is_hopeless <- measured$seconds > 5 && measured$excess > 10 * accuracy
    if (measured$excess <= accuracy || is_hopeless) break
  }
  measured
}

#' Measure a peer at its loosest accurate tolerance, searching both ways from `entry$tolerance`
#' @inheritParams measure_in_r
loosen <- function(entry, case, config) {
  best <- tighten(entry, case, config)
  if (best$tolerance < entry$tolerance || best$excess > accuracy) {
    return(best)
  }
  for (tolerance in rev(tolerances[tolerances > entry$tolerance])) {
    entry$tolerance <- tolerance
    measured <- measure(entry, case, config)
    if (measured$excess > accuracy) break
    best <- measured
  }
  best
}

#' A contestant's fastest setting, at its fixed tolerance or else the loosest that will do
#' @param name String: the contestant.
#' @param tolerance Number: where the search starts.
#' @inheritParams measure_in_r
calibrate <- function(name, tolerance, case, config) {
  chosen <- contestant(name)
  config[c("clock", "budget")] <- list("cpu", 0.5)
  search <- if (chosen$calibrated) loosen else measure
  trials <- list()
  for (setting in chosen$settings(case$data)) {
    measured <- search(list(name = name, setting = setting, tolerance = tolerance), case, config)
    # The settings of one solver need much the same tolerance, so the next search starts here.
    tolerance <- measured$tolerance
    message(sprintf("  calibrating %s, %s: %g, %.3g s", name, setting, tolerance, measured$seconds))
    trials[[setting]] <- measured
  }
  shortfall <- chosen$calibrated * pmax(vapply(trials, `[[`, 0, "excess"), accuracy)
  best <- trials[[order(shortfall, vapply(trials, `[[`, 0, "seconds"))[[1]]]]
  best[c("name", "setting", "tolerance")]
}

#' The stored calibration of a contestant on a workload, made and stored if need be
#' @inheritParams calibrate
calibration <- function(name, case, config) {
  path <- file.path(config$directory, "peers.csv")
  stored <- read.csv(path)
  here <- stored$name == name & stored$workload == case$name
  if (any(here) && !config$calibrate) {
    return(as.list(stored[here, c("name", "setting", "tolerance")]))
  }
  start <- if (any(here)) stored$tolerance[here] else contestant(name)$tolerance
  entry <- calibrate(name, start, case, config)
  stored <- rbind(stored[!here, ], data.frame(workload = case$name, entry))
  write.csv(stored[order(stored$name, stored$workload), ], path, quote = FALSE, row.names = FALSE)
  entry
}

#' Measure a contestant at its best
#' @inheritParams calibrate
measure_at_best <- function(name, case, config) {
  chosen <- contestant(name)
  settings <- chosen$settings(case$data)
  entry <- if (chosen$calibrated || length(settings) > 1) {
    calibration(name, case, config)
  } else {
    list(name = name, setting = settings, tolerance = chosen$tolerance)
  }
  if (chosen$calibrated) tighten(entry, case, config) else measure(entry, case, config)
}
