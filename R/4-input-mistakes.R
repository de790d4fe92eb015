# Warnings of likely mistakes in the data, which are given on strong evidence only. `data` is a
# model's, with x and its `fingerprint`.

warn_repeated_response <- function(data) {
  responses <- c(if (is.matrix(data$y)) asplit(data$y, 2L) else list(data$y), list(data$status))
  warn_copies(data, Filter(length, responses), "the response", "sglig_response_column")
}

warn_column_of_ones <- function(data) {
  is_flat <- function(j) is_constant_range(min(data$x[, j]), max(data$x[, j]))
  ones <- Filter(is_flat, find_copies(data, rep(1, nrow(data$x))))
  if (length(ones) > 0L) {
    warn_mistake(
      "In `x`, ", name_column(colnames(data$x), ones[1L]), " is constant, so its coefficient ",
      "is 0 and it does not act as an intercept. Use `intercept = TRUE`.",
      class = "sglig_constant_column"
    )
  }
}

# Does a fit take a column that runs from `low` to `high` for constant? It allows for rounding.
is_constant_range <- function(low, high) {
  call_rust(wrap__constant_ranges, as.double(low), as.double(high))
}

# The columns that equal a vector in some units, found by their fingerprints without a pass over x.
find_copies <- function(data, values) {
  values <- as.double(values)
  rows <- c(which.min(values), which.max(values))
  spread <- diff(values[rows])
  slope <- rep(1, ncol(data$x))
  shift <- rep(0, ncol(data$x))
  if (spread > 0) {
    ends <- as.matrix(data$x[rows, , drop = FALSE])
    slope <- (ends[2L, ] - ends[1L, ]) / spread
    slope[is_constant_range(ends[1L, ], ends[2L, ])] <- 0
    shift <- ends[1L, ] - slope * values[rows[1L]]
  }
  sums <- fingerprint(cbind(1, values))
  slack <- 1e-9 * (abs(slope) * max(abs(values)) + abs(shift))
  # Beside a large mean, that slack could cover all that a column varies, and any would be a copy.
  if (spread > 0) slack <- pmin(slack, 1e-3 * abs(slope) * spread)
  misfit <- abs(data$fingerprint - shift * sums[1L] - slope * sums[2L])
  near <- utils::head(which(slope != 0 & misfit <= slack * length(values)), 10L)
  Filter(function(j) all(abs(data$x[, j] - shift[j] - slope[j] * values) <= slack[j]), near)
}

warn_copies <- function(data, vectors, what, class) {
  copies <- unlist(lapply(vectors, function(values) {
    found <- find_copies(data, values)
    # Among many columns of few values, one may agree by chance. This is that chance's -log2.
    counts <- if (length(found) > 0L) tabulate(match(values, values))
    counts <- counts[counts > 0L]
    surprise <- sum(counts * log2(length(values) / counts))
    if (length(values) >= 10L && surprise > 11 + log2(ncol(data$x))) found
  }))
  if (length(copies) > 0L) {
    copies <- sort(unique(copies))
    warn_mistake(
      "The predictors hold a copy of ", what, ": ", name_some(column_names(data$x)[copies]),
      ". Remove ", if (length(copies) == 1L) "that column." else "those columns.",
      class = class
    )
  }
}

# What a spreadsheet adds to a table: a column of identifiers, or a last row of totals. `written`
# are the columns that the user asked for by name. With `has_periods`, times are (start, stop].
warn_table_mistakes <- function(x, written = NULL, has_periods = FALSE) {
  identifiers <- Filter(function(j) {
    name <- colnames(x)[j] %||% ""
    is_identifier(x[, j], name) || is_subject_number(x[, j], name, has_periods)
  }, identifier_suspects(x, has_periods))
  identifiers <- identifiers[!column_names(x)[identifiers] %in% written]
  if (length(identifiers) > 0L) warn_identifier(name_column(colnames(x), identifiers[1L]))
  if (has_total_row(x)) {
    n <- nrow(x)
    warn_mistake(
      "The last row", if (!is.null(rownames(x))) paste0(" (", name_some(rownames(x)[n]), ")"),
      " holds the sum of each column, and is used as an observation. Remove the row of totals.",
      class = "sglig_total_row"
    )
  }
}

# The same for the categories of a formula, given the `levels` of each.
warn_identifier_levels <- function(levels, written, n, has_periods) {
  counts <- lengths(levels)[!names(levels) %in% written]
  is_label <- counts >= 10L & (counts == n | has_periods & is_subject_name(names(counts)))
  if (any(is_label)) warn_identifier(paste("column", name_some(names(counts)[is_label][1L])))
}

warn_identifier <- function(where) {
  warn_mistake(
    "Among the predictors, ", where, " holds the row numbers or other identifiers. Remove it, or ",
    "read the file with `row.names = 1`.",
    class = "sglig_identifier_column"
  )
}

# The columns worth a closer look: those at either end of a table that start as identifiers do.
identifier_suspects <- function(x, has_periods) {
  if (!is.matrix(x)) {
    return(if (inherits(x, "dgCMatrix")) which(diff(utils::head(x@p, 3L)) >= nrow(x) - 1L))
  }
  p <- ncol(x)
  ends <- if (p <= 100L) seq_len(p) else c(1:50, p - 49:0)
  first <- x[1L, ends]
  second <- x[2L, ends]
  whole <- first == round(first) & second == round(second)
  named <- if (any(whole) && !is.null(colnames(x))) is_identifier_name(colnames(x)[ends]) else FALSE
  ends[whole & (named | second == first + 1 | has_periods & second == first)]
}

is_identifier <- function(values, name) {
  n <- length(values)
  consecutive <- all(diff(values) == 1)
  if (is_identifier_name(name)) {
    # X also names measurements, so it must count up.
    return(consecutive || all(n >= 10L, name != "X", values %% 1 == 0, !duplicated(values)))
  }
  trends <- "^(t|x)$|time|trend|day|week|month|year|period|dose"
  n >= 10L && consecutive && values[1L] %in% 0:1 && !grepl(trends, name, TRUE, useBytes = TRUE)
}

is_subject_number <- function(values, name, has_periods) {
  values <- unname(values)
  subjects <- if (is_subject_name(name)) unique(values) else if (has_periods) rle(values)$values
  length(subjects) >= 10L && is_identifier(subjects, name)
}

# Narrower than `is_identifier_name()`, since an "index" or a "case" that repeats may be data.
is_subject_name <- function(names) {
  pattern <- "[a-z]I[Dd]$|(?i)(^|[._ ])id$|^(patient|subject)[._ ]?(id|no|nr|num|number)?$"
  grepl(pattern, names, perl = TRUE, useBytes = TRUE)
}

has_total_row <- function(x) {
  n <- nrow(x)
  if (!is.matrix(x) || n < 5L) {
    return(FALSE)
  }
  # Such a row may be rounded, and may leave out a column of codes or rates.
  some <- x[, seq_len(min(ncol(x), 10L)), drop = FALSE]
  last <- some[n, ]
  sums <- colSums(some) - last
  agrees <- last != 0 & abs(last - sums) <= 1e-4 * abs(last)
  if (!any(agrees)) {
    return(FALSE)
  }
  # In a rare dummy the last value may well be the sum of the others.
  agrees <- agrees & colSums(some != 0) > 4L
  is_titled <- isTRUE(grepl("total|sum", rownames(x)[n], ignore.case = TRUE, useBytes = TRUE))
  if (is_titled) any(agrees) else sum(agrees) >= max(2, ncol(some) / 2)
}

warn_estimation_mistakes <- function(x) {
  warn_table_mistakes(x)
  is_square <- nrow(x) == ncol(x) && (is.matrix(x) || inherits(x, "dgCMatrix"))
  if (is_square && all(Matrix::diag(x) > 0) && Matrix::isSymmetric(x, check.attributes = FALSE)) {
    warn_mistake(
      "`x` is symmetric, like a correlation or covariance matrix, but its rows are taken as ",
      "observations. Give the data themselves.",
      class = "sglig_covariance_as_x"
    )
  }
}
