# What every kind of fit keeps about its training rows, since new rows will need it.

# The predictors, out of `p`, that have a coefficient anywhere in a stacked `beta`.
used_columns <- function(beta, p) {
  which(rowSums(matrix(tabulate(beta@i + 1L, nrow(beta)), p)) > 0)
}

# The fields `columns`, which has the range and the `sd` of each predictor that `beta` ever uses,
# and `training`. `figures` has the `low`, `high` and `sd` of every column.
keep_training <- function(data, beta, figures) {
  used <- used_columns(beta, ncol(data$x))
  list(
    columns = list2DF(c(list(column = used), lapply(figures[c("low", "high", "sd")], `[`, used))),
    training = keep_training_link(data, beta, used)
  )
}

value_range <- function(values, zeros) {
  unseen <- if (zeros > 0L) 0
  c(min(values, unseen, Inf, na.rm = TRUE), max(values, unseen, -Inf, na.rm = TRUE))
}

# A list of `fields`, each with a number for each of some `columns`. `summarise` gets a column's
# stored values in the rows that have weight, and the count of its other zeros.
summarise_columns <- function(x, columns, weights, summarise, fields) {
  rows <- if (any(weights == 0)) which(weights > 0)
  if (isS4(x)) {
    if (!is.null(rows)) x <- x[rows, , drop = FALSE]
    starts <- x@p
    stored <- x@x
    read <- function(j) stored[seq.int(starts[j] + 1L, length.out = starts[j + 1L] - starts[j])]
  } else if (is_file(x)) {
    read <- function(j) x[rows %||% TRUE, j]
  } else {
    # x[, j] would copy the row names too, which takes four times as long.
    size <- as.double(nrow(x))
    read <- function(j) {
      before <- (j - 1) * size
      x[if (is.null(rows)) (before + 1):(before + size) else before + rows]
    }
  }
  n <- if (is.null(rows)) nrow(x) else length(rows)
  found <- vapply(columns, FUN.VALUE = numeric(length(fields)), function(j) {
    values <- read(j)
    summarise(values, n - length(values))
  })
  stats::setNames(lapply(seq_along(fields), function(k) found[k, ]), fields)
}

# Of each column's observed values, in the rows that have weight.
column_figures <- function(x, weights = NULL) {
  summarise_columns(x, seq_len(ncol(x)), weights, function(values, zeros) {
    if (anyNA(values)) values <- values[!is.na(values)]
    n <- length(values) + zeros
    ends <- value_range(values, zeros)
    # Rounding must not give a constant column a spread.
    mean <- if (ends[1L] == ends[2L]) ends[1L] else sum(values) / n
    c(ends, mean, sqrt((sum((values - mean)^2) + if (zeros > 0L) zeros * mean^2 else 0) / n))
  }, c("low", "high", "mean", "sd"))
}

# A fit grows by at most this many numbers (128 MB). Beyond it the user must give `x` again.
max_link_doubles <- 2^24

# What gives the training link, without the offset, for any blend of the columns of `beta`: their
# `link`, or the `x` of the `columns` that they use, whichever is smaller.
keep_training_link <- function(data, beta, columns) {
  if (is.null(family_of(data)$curves)) {
    return(NULL)
  }
  x <- data$x
  n <- as.double(nrow(x))
  sizes <- c(
    x = if (isS4(x)) 1.5 * sum(diff(x@p)[columns]) else n * length(columns), link = n * ncol(beta)
  )
  if (min(sizes) > max_link_doubles) {
    return(list())
  }
  kept <- if (sizes[["x"]] < sizes[["link"]]) {
    list(x = x[, columns, drop = FALSE], columns = columns)
  } else if (is_file(x)) {
    list(link = times(x, beta))
  } else {
    list(link = times(x[, columns, drop = FALSE], beta[columns, , drop = FALSE]))
  }
  dimnames(kept[[1L]]) <- list(NULL, NULL)
  kept
}
