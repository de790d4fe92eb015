# What every kind of fit keeps about its training rows, since new rows will need it.

# The predictors, out of `p`, that have a coefficient anywhere in a stacked `beta`.
used_columns <- function(beta, p) {
  which(rowSums(matrix(tabulate(beta@i + 1L, nrow(beta)), p)) > 0)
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
  } else {
    list(link = times(x, beta))
  }
  dimnames(kept[[1L]]) <- list(NULL, NULL)
  kept
}
