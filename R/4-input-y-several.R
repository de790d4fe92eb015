# Each class has a column of y and a coefficient per predictor, so more are a mistake.
max_classes <- 1000L

as_matrix_response <- function(y, n) {
  if (NCOL(y) < 2L) {
    abort(
      "For `family = \"mgaussian\"`, `y` must be a table of two or more responses, not ",
      describe(y), ". For one response, use `family = \"gaussian\"`."
    )
  }
  y <- as_response_table(y, n)
  list(y = unname(y), responses = name_responses(y, "y"))
}

# Each row of the `y` that this gives sums to 1.
as_multinomial_response <- function(y, n) {
  if (NCOL(y) < 2L || NROW(y) == 1L) {
    labels <- as_class_labels(y, n)
    shares <- outer(as.integer(labels), seq_len(nlevels(labels)), `==`) + 0
    return(list(y = shares, classnames = levels(labels), responses = levels(labels)))
  }
  counts <- as_response_table(y, n)
  check_not_negative(counts, "y", "Its columns count the classes.")
  trials <- unname(rowSums(counts))
  shares <- unname(counts / trials)
  # Such a row has weight 0, so any shares will do.
  shares[trials == 0, ] <- 1 / ncol(counts)
  classnames <- name_responses(counts, "")
  list(y = shares, classnames = classnames, responses = classnames, trials = trials)
}

as_class_labels <- function(y, n) {
  y <- as_row_labels(y, "y", n)
  labels <- factor(y)
  fractional <- is.numeric(y) && any(y != round(y)) && nlevels(labels) > n / 2
  if (fractional || nlevels(labels) < 2L || nlevels(labels) > min(max_classes, max(n - 1L, 3L))) {
    abort(
      "A multinomial `y` must hold the labels of 2 to ", big_number(max_classes), " classes that ",
      "rows share, but it has ", count_of(nlevels(labels), "different value"), " in ",
      count_of(n, "row"), ": ", name_some(levels(labels)), "."
    )
  }
  unused <- setdiff(levels(y), levels(labels))
  if (length(unused) > 0L) {
    inform(
      "`y` has no row of class ", name_some(unused, last = "or"), ", so the fit has the other ",
      nlevels(labels), " classes.",
      class = "sglig_unused_class"
    )
  }
  labels
}

as_response_table <- function(y, n) {
  if (is.data.frame(y)) {
    labels <- names(y)[vapply(y, function(column) is.character(column) || is.factor(column), NA)]
    if (length(labels) > 0L) {
      abort(
        "Every column of `y` must be numeric, but ", name_some(labels[1L]), " is not. ",
        c(explain_text(y[[labels[1L]]]), "Give classes as one factor, and no identifiers.")[1L]
      )
    }
  }
  y <- as.matrix(as_predictors(y, "y"))
  check_one_per_row(nrow(y), "y", n)
  y[, , drop = FALSE]
}

name_responses <- function(y, prefix) {
  make.unique(fill_names(colnames(y), ncol(y), prefix))
}
