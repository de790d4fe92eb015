# Each family names one of the `as_*_response()` functions, which take y and the number of rows.
# They give `y`: a double vector or, with the names of the `responses`, a matrix. Classes also have
# `classnames` (of two, the event second), and `trials` if y holds counts. Survival times have
# `status`, and perhaps `start`, `strata` and `strata_names`.

as_number_response <- function(y, n) {
  if (NCOL(y) > 1L && NROW(y) == n) {
    abort(
      "`y` must be a vector or a single column, not ", describe(y), ". For several responses, ",
      "use `family = \"mgaussian\"`."
    )
  }
  list(y = as_row_numbers(y, "y", n))
}

as_positive_response <- function(y, n) {
  y <- as_row_numbers(y, "y", n)
  bad <- which(y <= 0)
  if (length(bad) > 0L) {
    abort(
      "A Gamma response must be positive, but `y` has ", count_of(length(bad), "value"),
      " of 0 or less. The first is ", name_some(y[bad[1L]]), " in row ", bad[1L],
      ". quasipoisson() has the same link, and allows zeros."
    )
  }
  list(y = y)
}

as_count_response <- function(y, n) {
  y <- as_row_numbers(y, "y", n)
  check_not_negative(y, "y", "A Poisson or negative binomial response is a count.")
  list(y = y)
}

as_binomial_response <- function(y, n) {
  if (NCOL(y) == 2L && NROW(y) > 1L) as_trial_response(y, n) else as_class_response(y, n)
}

as_class_response <- function(y, n) {
  y <- as_plain_vector(y, "y")
  if (is.character(y) || is.factor(y)) {
    check_one_per_row(length(y), "y", n)
    check_labels(y, "`y`")
  } else {
    classnames <- if (is.logical(y)) c("FALSE", "TRUE") else c("0", "1")
    y <- as_row_numbers(y, "y", n)
    if (all(y >= 0 & y <= 1)) {
      return(list(y = y, classnames = classnames))
    }
  }
  if (nlevels(y) != 2L) {
    y <- factor(y)
  }
  if (nlevels(y) > 2L) {
    abort(
      "A binomial `y` must have two classes, or be proportions from 0 to 1, but it has ",
      big_number(nlevels(y)), " different values: ", name_some(levels(y)), ". ",
      "For more classes, use `family = \"multinomial\"`."
    )
  }
  list(y = as.integer(y) - 1, classnames = rep_len(levels(y), 2L))
}

# As in glmnet, the second column counts the event. A response from a formula has the attribute
# "event_first", since glm() counts it in the first.
as_trial_response <- function(y, n) {
  event_first <- isTRUE(attr(y, "event_first"))
  counts <- as_response_table(y, n)[, if (event_first) 2:1 else 1:2]
  check_not_negative(as.vector(counts), "y", "Its two columns count the two outcomes.")
  trials <- as.double(counts[, 1L] + counts[, 2L])
  if (!any(trials > 0)) {
    abort("The counts in `y` are all 0. Some row must have a trial.")
  }
  if (!event_first) {
    inform_guess(
      "`y` has two columns of counts, and the second is taken as the event, as in glmnet. glm() ",
      "takes the first: for that, give y[, 2:1]."
    )
  }
  named <- !is.null(colnames(counts)) && all(nzchar(colnames(counts)))
  list(
    y = as.double(ifelse(trials > 0, counts[, 2L] / trials, 0)),
    classnames = if (named) colnames(counts) else c("0", "1"),
    trials = trials
  )
}
