# A t test trusts that its statistic sums many small terms. That fails where a few rows carry a
# predictor and the errors are far from normal: one carrier with a wild response looks like a sure
# effect. Such a test is held to the tail that it has when errors are drawn from the residuals.

# Weakens those of the `tests` that need it, by raising a standard error or lowering an F.
guard_tests <- function(tests, data, neighbourhoods, sets, halves) {
  selected <- split(tests$predictors$index, factor(tests$predictors$split, seq_along(halves)))
  uneven <- uneven_columns(data, unique(tests$predictors$index))
  usual <- which(tabulate(tests$predictors$index) >= max(tests$predictors$split, 0L) / 2)
  if (length(uneven) == 0L || !has_wild_errors(data, usual)) {
    return(tests)
  }
  neighbours <- split_runs(neighbourhoods$members, neighbourhoods$sizes)
  limits <- function(table, members, size) {
    limit <- rep(Inf, nrow(table))
    # A smaller statistic has an adjusted p-value of 1 already.
    for (k in which(is.na(table$obstacle) & size > 1.5)) {
      split <- table$split[k]
      set <- members(table$index[k])
      tested <- intersect(set, selected[[split]])
      if (!any(tested %in% uneven)) next
      others <- setdiff(c(selected[[split]], unlist(neighbours[tested])), set)
      tail <- resampled_tail(data, halves[[split]]$test, tested, others)
      limit[k] <- -stats::qt(min(tail, 0.25), table$df.residual[k])
    }
    limit
  }
  single <- tests$predictors
  limit <- limits(single, identity, abs(single$estimate) / single$std.error)
  tests$predictors$std.error <- pmax(single$std.error, abs(single$estimate) / limit)
  joint <- tests$sets
  limit <- limits(joint, function(set) sets[[set]], sqrt(joint$statistic * joint$df))
  tests$sets$statistic <- pmin(joint$statistic, limit^2 / joint$df)
  tests
}

# Those `columns` that are skewed or heavy-tailed, as is a mutation in under a quarter of the rows.
uneven_columns <- function(data, columns) {
  rows <- which(counted_rows(data))
  Filter(function(column) {
    values <- as.vector(scale(as.vector(data$x[rows, column, drop = FALSE])))
    isTRUE(abs(mean(values^3)) > 1 || mean(values^4) > 6)
  }, columns)
}

# Normal errors pass 999 times in 1,000, and then keep their exact tests.
has_wild_errors <- function(data, columns) {
  if (!family_of(data)$least_squares) {
    return(FALSE)
  }
  errors <- adjusted_for(data, which(counted_rows(data)), integer(), columns)$y
  errors <- errors[round(seq(1, length(errors), length.out = min(length(errors), 5000L)))]
  stats::sd(errors) > 0 && stats::shapiro.test(errors / stats::sd(errors))$p.value < 0.001
}

# What is left of `y`, and of the `tested` columns as `x`, by least squares on the `others`.
adjusted_for <- function(data, rows, tested, others) {
  root <- sqrt(row_weights(data)[rows])
  block <- function(columns) root * as.matrix(data$x[rows, columns, drop = FALSE])
  basis <- qr(cbind(root * data$intercept, block(others)))
  response <- root * (data$y - (data$offset %||% 0))[rows]
  list(y = qr.resid(basis, response), x = qr.resid(basis, block(tested)))
}

# The chance that errors drawn from the residuals lie as far along the fitted direction of the
# `tested` columns as the response does.
resampled_tail <- function(data, rows, tested, others) {
  left <- adjusted_for(data, rows, tested, others)
  direction <- qr.fitted(qr(left$x), left$y)
  if (!(sum(direction^2) > 1e-12 * sum(left$y^2))) {
    return(0.5)
  }
  direction <- direction / sqrt(sum(direction^2))
  errors <- left$y / sqrt(mean(left$y^2))
  saddlepoint_tail(direction, errors - mean(errors), sum(direction * errors))
}

# The chance that sum(weights * draws) reaches `observed`, for independent draws from `errors`.
# It is Barndorff-Nielsen's approximation or, near the largest possible sum, Chernoff's bound.
saddlepoint_tail <- function(weights, errors, observed) {
  weights <- bin_values(weights)
  errors <- bin_values(errors)
  products <- outer(weights$value, errors$value)
  largest <- pmax(products[, 1L], products[, ncol(products)])
  shares <- errors$count / sum(errors$count)
  tilted <- function(t) exp(t * (products - largest))
  rate <- function(t) t * observed - sum(weights$count * (t * largest + log(tilted(t) %*% shares)))
  best <- stats::optimize(rate, c(0, 4 * max(observed, 1)), maximum = TRUE)
  if (best$objective < 1e-3) {
    return(0.5)
  }
  tilt <- tilted(best$maximum)
  moment <- function(power) (tilt * products^power) %*% shares / (tilt %*% shares)
  spread <- sqrt(max(0, sum(weights$count * (moment(2L) - moment(1L)^2))))
  root <- sqrt(2 * best$objective)
  min(exp(-best$objective), stats::pnorm(-root - log(best$maximum * spread / root) / root))
}

# At most 101 values in order, with their counts, so that the cost does not grow with the rows.
bin_values <- function(values) {
  bin <- round(100 * (values - min(values)) / max(diff(range(values)), .Machine$double.xmin))
  sums <- rowsum(cbind(values, 1), bin)
  list(value = sums[, 1L] / sums[, 2L], count = sums[, 2L])
}
