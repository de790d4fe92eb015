# Readings of a ratio of sums, such as a share of pairs: see `6-resample-influence.R`.

read_ratio <- function(above, below) {
  ratio <- sum(above) / sum(below)
  c(ratio, (above - ratio * below) / sum(below))
}

# The AUC or C, over the pairs that share a fold and a stratum. Links from two folds come from two
# fits, each of which has seen the other's row, so they cannot be ranked against each other.
read_concordance <- function(link, data, folds) {
  ranking <- family_of(data)$ranking(cbind(link), data, seq_along(link))
  outcome <- ranking$outcome
  row <- rep_len(seq_along(link), length(outcome$time))
  set <- c(number_labels(outcome$strata * as.double(max(folds)) + folds[row]))
  # A row is at risk between two places on the axis of time, and is censored after the events.
  grid <- sort(unique(c(outcome$time, outcome$start)))
  end <- 2 * match(outcome$time, grid) + 1 - outcome$status
  place <- c(end, 2 * match(outcome$start, grid) + 1)
  entry <- rep_len(seq_along(end), length(place))
  side <- rep(c(1, -1), c(length(end), length(outcome$start)))
  rank <- c(number_labels(as.vector(ranking$link)))
  events <- outcome$weights * outcome$status
  as_event <- events * weigh_later(
    list(place = end, rank = rank, set = set),
    list(place = place, rank = rank[entry], set = set[entry]), side * outcome$weights[entry]
  )
  at_risk <- side * outcome$weights[entry] * weigh_later(
    list(place = -place, rank = max(rank) - rank[entry], set = set[entry]),
    list(place = -end, rank = max(rank) - rank, set = set), events
  )
  pairs <- unname(rowsum(rbind(as_event, at_risk), c(row, row[entry])))
  if (sum(pairs[, 2L]) <= 1e-12 * sum(events) * sum(outcome$weights)) {
    return(rep(NA_real_, length(link) + 1L))
  }
  # Each pair has been counted at both its rows.
  lead <- read_ratio(pairs[, 1L], pairs[, 2L])
  c((1 + lead[1L]) / 2, lead[-1L])
}

# For each of the `points`, two sums of the `weights` of the `others` in its set with a later
# place: those of a lower rank less those of a higher, and all. Two ranks are ordered by the first
# bit in which they differ, so a pass for each bit takes the place of a pass for each point.
weigh_later <- function(points, others, weights) {
  others <- lapply(others, `[`, weights != 0)
  weights <- weights[weights != 0]
  is_point <- rep(c(TRUE, FALSE), c(length(points$place), length(weights)))
  sorted <- order(-c(points$place, others$place), !is_point)
  rank <- c(points$rank, others$rank)[sorted]
  set <- c(points$set, others$set)[sorted] * (max(rank) + 1)
  weights <- c(0 * points$place, weights)[sorted]
  all <- running_sums(cbind(weights), set)[, 1L]
  lead <- 0 * all
  while (max(rank) > min(rank)) {
    bit <- rank %% 2L
    rank <- rank %/% 2L
    sums <- running_sums(cbind(weights, bit * weights), set + rank)
    lead <- lead + bit * sums[, 1L] - sums[, 2L]
  }
  cbind(lead, all)[order(sorted)[is_point], , drop = FALSE]
}

# Down each column, within each set.
running_sums <- function(values, set) {
  sorted <- order(set)
  starts <- c(TRUE, diff(set[sorted]) != 0)
  first <- which(starts)[cumsum(starts)]
  for (column in seq_len(ncol(values))) {
    sums <- cumsum(values[sorted, column])
    values[sorted, column] <- sums - c(0, sums)[first]
  }
  values
}
