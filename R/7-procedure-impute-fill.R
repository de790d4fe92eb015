# Finding the gaps in a table, and filling them from an imputer's regressions.

imputer_sweeps <- 5L

# A column is tight if its neighbours leave less than this share of its variance. Runs of such gaps
# settle slowly.
tight_error <- 0.01

tight_sweeps <- 45L

# The share of variance left in new rows, by generalised cross-validation.
expected_error <- function(explained, neighbours, rows) {
  ifelse(neighbours + 1 < rows, (1 - explained) / (1 - (neighbours + 1) / rows)^2, Inf)
}

# The `row` and `column` of each missing cell, ordered by column.
find_gaps <- function(x) {
  cells <- if (anyNA(x)) Matrix::which(is.na(x), arr.ind = TRUE) else integer()
  matrix(cells, ncol = 2L, dimnames = list(NULL, c("row", "column")))
}

# For each of `p` columns, the rows that it lacks.
rows_by_column <- function(gaps, p) {
  split_runs(unname(gaps[, "row"]), tabulate(gaps[, "column"], p))
}

# The values for the `gaps` of `x`, whatever it holds there. Rows go in blocks, so that a large
# sparse `x` is never dense at once.
fill_gaps <- function(imputer, x, gaps, block_cells = 4 * max_block_doubles) {
  block <- (gaps[, "row"] - 1L) %/% as.integer(ceiling(block_cells / ncol(x)))
  values <- numeric(nrow(gaps))
  for (cells in split(seq_along(block), block)) {
    values[cells] <- sweep_gaps(imputer, x, gaps[cells, , drop = FALSE])
  }
  values
}

# Columns take turns, each seeing the latest values of the others: updated all at once, collinear
# columns would swing to and fro.
sweep_gaps <- function(imputer, x, gaps) {
  columns <- imputer$columns
  spread <- replace(columns$sd, columns$sd == 0, 1)
  rows <- unique(gaps[, "row"])
  cells <- cbind(row = match(gaps[, "row"], rows), column = gaps[, "column"])
  lacking <- rows_by_column(cells, ncol(x))
  sizes <- diff(imputer$weights@p)
  members <- split_runs(imputer$weights@i + 1L, sizes)
  weights <- split_runs(imputer$weights@x, sizes)
  turns <- which(lengths(lacking) > 0L & sizes > 0L)

  needed <- unique(c(gaps[, "column"], unlist(members[turns])))
  place <- match(seq_len(ncol(x)), needed)
  cells[, "column"] <- place[cells[, "column"]]
  z <- standardise(as.matrix(x[rows, needed, drop = FALSE]), columns$mean[needed], spread[needed])
  z[cells] <- 0
  is_tight <- expected_error(columns$r.squared, sizes, imputer$nobs - columns$missing) < tight_error
  margin <- is_tight * (columns$max - columns$min)
  ends <- list(low = columns$min - margin, high = columns$max + margin)
  low <- (ends$low - columns$mean) / spread
  high <- (ends$high - columns$mean) / spread
  for (j in c(rep(turns, imputer_sweeps), rep(turns[is_tight[turns]], tight_sweeps))) {
    guess <- z[lacking[[j]], place[members[[j]]], drop = FALSE] %*% weights[[j]]
    z[lacking[[j]], place[j]] <- pmin.int(pmax.int(guess, low[j]), high[j])
  }
  j <- gaps[, "column"]
  # Undoing the scale may round a value to just outside the range.
  pmin(pmax(columns$mean[j] + spread[j] * z[cells], ends$low[j]), ends$high[j])
}

standardise <- function(x, centre, spread) {
  each <- rep.int(nrow(x), ncol(x))
  unname((x - rep.int(centre, each)) / rep.int(spread, each))
}

# A function that gives some standardised columns. A sparse `x` stays sparse meanwhile.
standardiser <- function(x, columns) {
  if (isS4(x)) {
    return(function(j) standardise(dense_columns(x, j), columns$mean[j], columns$sd[j]))
  }
  z <- standardise(x, columns$mean, columns$sd)
  function(j) z[, j, drop = FALSE]
}

# Matrix's own `[` takes time in proportion to the whole matrix.
dense_columns <- function(x, j) {
  sizes <- x@p[j + 1L] - x@p[j]
  entries <- sequence(sizes, from = x@p[j] + 1L)
  block <- matrix(0, nrow(x), length(j))
  block[cbind(x@i[entries] + 1L, rep.int(seq_along(j), sizes))] <- x@x[entries]
  block
}
