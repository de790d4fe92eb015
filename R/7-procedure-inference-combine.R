# Count the splits that must agree on a finding.
quorum <- function(splits) {
  as.integer(ceiling(splits / 10))
}

# Combine the splits' tests of single predictors. A predictor's p-value is the least level at which
# a quorum of splits exclude 0 on the side of its estimate. Its interval holds the estimate and all
# that no quorum excludes, so the two agree.
combine_predictors <- function(tests, names, splits, level) {
  tests$share <- quorum(splits) / splits / tabulate(tests$split, splits)[tests$split]
  made <- tests[is.na(tests$obstacle), ]
  agreed <- function(values, otherwise) {
    quorum_value(values, made$index, length(names), splits, otherwise)
  }
  estimate <- rep(NA_real_, length(names))
  estimate[sort(unique(made$index))] <- vapply(split(made$estimate, made$index), stats::median, 1)
  towards <- sign(estimate[made$index]) * made$estimate / made$std.error
  p_values <- 2 * stats::pt(-towards, made$df.residual) / made$share
  margin <- -stats::qt((1 - level) * made$share / 2, made$df.residual) * made$std.error
  with_q_values(data.frame(
    term = names, estimate = estimate,
    conf.low = pmin(-agreed(margin - made$estimate, Inf), estimate, na.rm = TRUE),
    conf.high = pmax(agreed(made$estimate + margin, Inf), estimate, na.rm = TRUE),
    p.value = pmin(1, agreed(p_values, 1)), explain_tests(tests, length(names), splits)
  ))
}

# Combine the splits' tests of sets. Sets that may overlap share the level equally. Nested clusters
# share it by the selected predictors that they hold, and a cluster is no more significant than the
# one around it.
combine_sets <- function(tests, sets, splits) {
  count <- length(sets$members)
  made <- tests$sets[is.na(tests$sets$obstacle), ]
  share <- quorum(splits) / splits * if (is.null(sets$parent)) {
    1 / tabulate(tests$sets$split, splits)[made$split]
  } else {
    made$df / tabulate(tests$predictors$split, splits)[made$split]
  }
  p_values <- stats::pf(made$statistic, made$df, made$df.residual, lower.tail = FALSE) / share
  p_values <- pmin(1, quorum_value(p_values, made$index, count, splits, 1))
  # Parents come before their children.
  for (set in which(!is.na(sets$parent))) {
    p_values[set] <- max(p_values[set], p_values[sets$parent[set]])
  }
  table <- data.frame(
    set = as.character(names(sets$members)), size = lengths(sets$members, use.names = FALSE),
    p.value = p_values, explain_tests(tests$sets, count, splits)
  )
  if (!is.null(sets$parent)) table$parent <- table$set[sets$parent]
  with_q_values(table)
}

# The least q at which the step-up rule P(i) <= i q keeps each row. A p-value of 1 has been capped,
# and may stand for any larger one, so it is never kept. A cluster's first part only narrows it
# down, and does not add to the count i.
with_q_values <- function(table) {
  sorted <- order(table$p.value)
  p_values <- table$p.value[sorted]
  parent <- table$parent[sorted] %||% rep(NA, length(sorted))
  ratios <- replace(p_values / cumsum(is.na(parent) | duplicated(parent)), p_values == 1, 1)
  table$q.value <- rev(cummin(rev(ratios)))[order(sorted)]
  table
}

# For each of `count` predictors or sets, the least value that a quorum of its tests do not exceed.
quorum_value <- function(values, index, count, splits, otherwise) {
  sorted <- order(index, values)
  deciding <- sorted[sequence(tabulate(index, count)) == quorum(splits)]
  replace(rep(otherwise, count), index[deciding], values[deciding])
}

# Say how often each predictor or set was selected, and what kept it from being tested.
explain_tests <- function(tests, count, splits) {
  selected <- tabulate(tests$index, count)
  cell <- tests$index + count * (match(tests$obstacle, obstacles) - 1L)
  blocked <- matrix(tabulate(cell, count * length(obstacles)), count, length(obstacles))
  made <- selected - rowSums(blocked)
  note <- ifelse(made < quorum(splits), "seldom selected", NA_character_)
  hindered <- made < selected & (made < selected / 2 | made < quorum(splits))
  note[hindered] <- obstacles[max.col(blocked, "first")][hindered]
  list(frequency = selected / splits, note = note)
}
