# How the ensemble guards against wild values of x, when it fits and when it predicts.

# Penalise the columns that one wild value dominates. Such a column is apt to hold a wilder value in
# new rows, and its coefficient rests on one row. A column of two values is exempt, however rare one
# is, since it has nowhere further to go. So is a constant one, whose wild value is only rounding.
distrust_wild_columns <- function(model, columns) {
  above <- columns$high - columns$mean
  below <- columns$mean - columns$low
  # The second bound is a value that holds a quarter of its column's variance.
  bound <- max(8, sqrt(sum(counted_rows(model$data))) / 2)
  has_two_values <- above * below <= columns$sd^2 * (1 + 1e-8)
  is_exempt <- has_two_values | is_constant_range(columns$low, columns$high)
  factors <- ifelse(is_exempt, 1, pmax(1, pmax(above, below) / (bound * columns$sd))^3)
  if (!any(factors > 1)) {
    return(model)
  }
  revise(model, penalty_factor = factors * (model$penalty$penalty_factor %||% 1))
}

summarise_training <- function(data) {
  rows <- which(counted_rows(data))
  as.data.frame(do.call(rbind, by_column_block(data$x, seq_len(ncol(data$x)), function(block) {
    summarise_columns(block[rows, , drop = FALSE])
  })))
}

# For each predictor in the data, its training range and its `reach`: how far beyond that a new
# value may lie.
describe_columns <- function(data, columns, beta, link) {
  count <- response_count(data)
  slopes <- coefficient_lengths(beta, count)
  used <- columns[slopes@i + 1L, c("low", "high", "sd")]
  link <- matrix(link, ncol = count)[counted_rows(data), , drop = FALSE]
  spread <- sqrt(sum(apply(link, 2L, stats::var)))
  reach <- pmax(used$high - used$low, spread / slopes@x)
  data.frame(column = slopes@i + 1L, used, reach = reach, row.names = NULL)
}

by_column_block <- function(x, columns, fun) {
  width <- if (inherits(x, "dgCMatrix")) Inf else max(1, max_block_doubles %/% max(1, nrow(x)))
  lapply(chunks(columns, width), function(block) fun(x[, block, drop = FALSE]))
}

summarise_columns <- function(x) {
  n <- nrow(x)
  ends <- if (is.matrix(x)) as.double(n) * (0:ncol(x)) else x@p
  stored <- if (is.matrix(x)) x else x@x
  t(vapply(seq_len(ncol(x)), FUN.VALUE = c(low = 0, high = 0, mean = 0, sd = 0), function(j) {
    values <- stored[ends[j] + seq_len(ends[j + 1L] - ends[j])]
    zeros <- n - length(values)
    unseen <- if (zeros > 0L) 0
    mean <- sum(values) / n
    c(
      min(values, unseen, Inf, na.rm = TRUE), max(values, unseen, -Inf, na.rm = TRUE), mean,
      sqrt((sum((values - mean)^2) + zeros * mean^2) / n)
    )
  }))
}

warn_extrapolation <- function(ensemble, x) {
  known <- ensemble$columns
  if (nrow(known) == 0L) {
    return(invisible())
  }
  found <- do.call(rbind, by_column_block(x, known$column, summarise_columns))
  excess <- pmax(known$low - found[, "low"], found[, "high"] - known$high) / known$reach
  wild <- known[order(-excess)[seq_len(sum(excess > 1))], ]
  if (nrow(wild) == 0L) {
    return(invisible())
  }
  values <- lapply(wild$column, function(column) as.vector(x[, column]))
  beyond <- Map(function(values, low, high, reach) {
    pmax(low - values, values - high) / reach
  }, values, wild$low, wild$high, wild$reach)
  rows <- sort(unique(unlist(lapply(beyond, function(share) which(share > 1)))))
  worst <- which.max(beyond[[1L]])
  warn(
    count_of(length(rows), "new row lies", "new rows lie"), " far outside the training data (",
    if (length(rows) == 1L) "row " else "rows ", name_some(rows), "), so the prediction may be ",
    "far off. Row ", worst, " has ", signif(values[[1L]][worst], 4L), " in ",
    name_column(predictor_names(ensemble), wild$column[1L]), ", which ran from ",
    signif(wild$low[1L], 4L), " to ", signif(wild$high[1L], 4L), ". Check the value and its units.",
    class = "sglig_extrapolation"
  )
}
