# New rows that lie far outside the training rows. A value is wild if it lies beyond its column's
# training range by more than that range's width.

# The `columns` of an object that `beta` uses and in which x has wild values, with those `values`
# as rows by columns.
find_wild_columns <- function(object, beta, x) {
  known <- object$columns[object$columns$column %in% used_columns(beta, ncol(x)), ]
  found <- summarise_columns(x, known$column, NULL, value_range, c("low", "high"))
  width <- known$high - known$low
  wild <- known[found$low < known$low - width | found$high > known$high + width, ]
  if (nrow(wild) > 0L) list(columns = wild, values = as.matrix(x[, wild$column, drop = FALSE]))
}

# Cuts the values off at so many `widths` beyond either end of their training range.
cut_off <- function(wild, widths) {
  margin <- widths * (wild$columns$high - wild$columns$low)
  t(pmin(pmax(t(wild$values), wild$columns$low - margin), wild$columns$high + margin))
}

clamp_columns <- function(object, beta, x) {
  if (is.null(object$columns)) {
    abort(
      "`clamp = TRUE` needs the ranges of the training columns, which this fit lacks: an older ",
      "version of sglig saved it. Fit again."
    )
  }
  wild <- find_wild_columns(object, beta, x)
  if (is.null(wild)) {
    return(x)
  }
  if (is_file(x)) x <- only_columns(x, used_columns(beta, ncol(x)))
  x[, wild$columns$column] <- cut_off(wild, 1)
  x
}

# Warns of the rows whose wild values move the link by more than it varies in the training rows.
warn_extrapolation <- function(object, beta, x) {
  wild <- if (!is.null(object$columns)) find_wild_columns(object, beta, x)
  if (is.null(wild)) {
    return(invisible())
  }
  known <- wild$columns
  excess <- abs(wild$values - cut_off(wild, 0)) * (wild$values != cut_off(wild, 1))
  excess[is.na(excess)] <- 0
  slopes <- coefficient_lengths(beta, response_count(object))
  leverage <- t(t(as.matrix(slopes[known$column, , drop = FALSE])) / link_spread(object, slopes))
  leverage[is.nan(leverage)] <- 0
  rows <- which(rowSums(excess %*% leverage > 1) > 0)
  if (length(rows) == 0L) {
    return(invisible())
  }
  harm <- apply(excess[rows, , drop = FALSE], 2L, max) * apply(leverage, 1L, max)
  worst <- order(-harm)[seq_len(sum(harm > 0))]
  first <- worst[1L]
  row <- which.max(excess[, first])
  names <- predictor_names(object)
  warn(
    count_of(length(rows), "new row lies", "new rows lie"), " far outside the training data (",
    if (length(rows) == 1L) "row " else "rows ", name_some(unname(rows)), ")",
    if (length(worst) > 1L) {
      paste0(" in ", length(worst), " columns (", name_some(names[known$column[worst]]), ")")
    },
    ", so the prediction may be far off. Row ", row, " has ", signif(wild$values[row, first], 4L),
    " in ", name_column(names, known$column[first]), ", which ran from ",
    signif(known$low[first], 4L), " to ", signif(known$high[first], 4L), ". Check the values and ",
    "their units. predict() with `clamp = TRUE` cuts such values off.",
    class = "sglig_extrapolation"
  )
}

# The standard deviation of the training link for each column of `slopes`. An ensemble has its
# held-out link. A fit has none, so its columns are taken as uncorrelated.
link_spread <- function(object, slopes) {
  if (is.null(object$held_out)) {
    known <- object$columns
    return(sqrt(Matrix::colSums((slopes[known$column, , drop = FALSE] * known$sd)^2)))
  }
  link <- matrix(object$held_out, ncol = response_count(object))
  sqrt(sum(apply(link[counted_rows(object$settings), , drop = FALSE], 2L, stats::var)))
}
