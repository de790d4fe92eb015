# From readings to tables of scores with their intervals.

# `labels` has a row for each column of the `readings`, which have a matrix for each measure.
tabulate_readings <- function(labels, measures, readings, noise) {
  table <- do.call(rbind, lapply(seq_along(readings), function(k) {
    scale <- if (is.null(labels$versus)) measures$measure[k] else "difference"
    measure <- measures[rep(k, nrow(labels)), , drop = FALSE]
    cbind(labels, measure, with_intervals(readings[[k]], scale, noise, noise$least_noise[[k]]))
  }))
  data.frame(table[order(rep(seq_len(nrow(labels)), length(readings))), ], row.names = NULL)
}

# About how much one row, or one idle coefficient, changes a score.
least_noise <- function(measure, readings, data) {
  size <- if (measure %in% c("auc", "C", "r2", "slope")) {
    1
  } else if (measure == "deviance" && !is.null(data$status)) {
    2
  } else {
    min(readings[1L, ])
  }
  size / nrow(data$x)
}

# A loss is skewed and a share is bounded, so their intervals are not symmetric.
with_intervals <- function(readings, scale, noise, least_noise) {
  estimate <- unname(replace(readings[1L, ], is.nan(readings[1L, ]), NA))
  totals <- rowsum(readings[-1L, , drop = FALSE], noise$units)
  count <- nrow(totals)
  se <- vapply(seq_along(estimate), function(k) sqrt(count) * stats::sd(totals[, k]), 1)
  # Each fold trains the fits that predict the others, which about doubles the variance at worst.
  # And the fit to all rows may hold a predictor that no fold's did, which no influence shows.
  if (noise$is_nested) se <- sqrt(2 * (se^2 + least_noise^2))
  quantile <- stats::qt((1 + noise$level) / 2, max(1L, count - 1L))
  reach <- outer(quantile * se, c(-1, 1))
  by_ratio <- function(loss) loss * exp(reach / pmax(loss, .Machine$double.xmin))
  ends <- switch(scale,
    difference = ,
    slope = estimate + reach,
    r2 = 1 - by_ratio(1 - estimate)[, 2:1, drop = FALSE],
    auc = ,
    C = ,
    class = wilson_interval(estimate, se, quantile, noise$rarest),
    by_ratio(estimate)
  )
  data.frame(estimate = estimate, conf.low = ends[, 1L], conf.high = ends[, 2L])
}

# For as many trials as would give this standard error. A share of 0 or 1 shows no noise, and is
# taken to come from the `fewest` trials.
wilson_interval <- function(share, se, quantile, fewest) {
  variance <- pmax(share * (1 - share), 0)
  pull <- quantile^2 * ifelse(variance > 1e-12, se^2 / variance, 1 / fewest)
  reach <- outer(sqrt(pull * variance + pull^2 / 4), c(-1, 1))
  pmin(pmax((share + pull / 2 + reach) / (1 + pull), 0), 1)
}
