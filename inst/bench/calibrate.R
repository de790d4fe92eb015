# Each peer's best setting and loosest tolerance. The search is slow, so peers.csv keeps what it
# found, and every run checks that the stored tolerance is still accurate enough.

accuracy <- 1e-6

# Half a power of ten apart, loosest first.
tolerances <- as.numeric(paste0(c("3e-", "1e-"), rep(2:16, each = 2)))

#' Measure a peer at the first tolerance, from `entry$tolerance` down, that is accurate enough
#' @inheritParams measure_in_r
tighten <- function(entry, case, config) {
  for (tolerance in tolerances[tolerances <= entry$tolerance]) {
    entry$tolerance <- tolerance
    measured <- measure(entry, case, config)
    if (measured$excess <= accuracy) break
  }
  measured
}

#' Measure a peer at its loosest accurate tolerance, searching both ways from `entry$tolerance`
#' @inheritParams measure_in_r
loosen <- function(entry, case, config) {
  best <- tighten(entry, case, config)
  if (best$tolerance < entry$tolerance) {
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
#' @inheritParams measure_in_r
calibrate <- function(name, case, config) {
  chosen <- contestant(name)
  config[c("clock", "budget")] <- list("cpu", 0.5)
  search <- if (chosen$calibrated) loosen else measure
  tolerance <- chosen$tolerance
  best <- list(seconds = Inf)
  for (setting in chosen$settings(case$data)) {
    measured <- search(list(name = name, setting = setting, tolerance = tolerance), case, config)
    # The settings of one solver need much the same tolerance, so the next search starts here.
    tolerance <- measured$tolerance
    message(sprintf("  calibrating %s, %s: %g, %.3g s", name, setting, tolerance, measured$seconds))
    if (measured$seconds < best$seconds) best <- measured
  }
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
  entry <- calibrate(name, case, config)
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
