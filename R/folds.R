#' Check the user's folds, or draw new ones
#'
#' @param model List from `new_model()`.
#' @param nfolds Count, or `NULL` for the default.
#' @param foldid `NULL`, or one label of any kind per row.
#' @return An integer vector that numbers the folds from 1, in the order of their labels.
#' @noRd
resolve_folds <- function(model, nfolds, foldid) {
  check_can_split(model)
  if (!is.null(foldid)) {
    return(as_folds(foldid, nfolds, model))
  }
  rows <- sum(counted_rows(model))
  if (is.null(nfolds)) {
    nfolds <- min(10L, rows)
    if (nfolds < 10L) inform("There are only ", rows, " rows, so each is a fold.")
  }
  nfolds <- check_count(nfolds, "nfolds", min = 2L)
  if (nfolds > rows) {
    abort(
      "`nfolds` is ", big_number(nfolds), ", but there are only ", count_of(rows, "row"),
      " to hold out. Use at most ", big_number(rows), " folds."
    )
  }
  deal_rows(row_kinds(model), nfolds)
}

#' Check folds that the user gave
#'
#' @param foldid Any object.
#' @param nfolds Count or `NULL`.
#' @param model List from `new_model()`.
#' @return An integer vector.
#' @noRd
as_folds <- function(foldid, nfolds, model) {
  foldid <- as_plain_vector(foldid, "foldid")
  check_one_per_row(length(foldid), "foldid", nrow(model$x))
  check_labels(foldid, "`foldid`")
  labels <- sort(unique(foldid), method = "radix")
  folds <- match(foldid, labels)
  if (length(labels) < 2L) {
    abort("`foldid` puts every row in fold ", name_some(labels), ". Give at least two folds.")
  }
  if (!is.null(nfolds) && check_count(nfolds, "nfolds") != length(labels)) {
    warn("`nfolds` is ", nfolds, ", but `foldid` has ", length(labels), " folds, which are used.")
  }
  needed <- needed_rows(model)
  for (i in seq_along(needed)) {
    holding <- unique(folds[needed[[i]]])
    if (length(holding) < 2L) {
      abort(
        "`foldid` puts every ", names(needed)[i], " in fold ", name_some(labels[holding]),
        ", which leaves none to train on. Spread them over the folds, or leave `foldid` out."
      )
    }
  }
  folds
}

#' Mark the rows that have weight
#'
#' @param model List from `new_model()`.
#' @return A logical vector.
#' @noRd
counted_rows <- function(model) {
  row_weights(model) > 0
}

#' Give every row its weight
#'
#' @param model List from `new_model()`, or a job.
#' @return A double vector.
#' @noRd
row_weights <- function(model) {
  if (is.null(model$weights)) rep(1, length(model$y)) else model$weights
}

#' List the kinds of row that a training set cannot do without
#'
#' @param model List from `new_model()`.
#' @return A list of logical vectors, each named by the words for one such row.
#' @noRd
needed_rows <- function(model) {
  kinds <- switch(model$family,
    gaussian = list(TRUE),
    binomial = list(model$y < 1, model$y > 0),
    poisson = list(model$y > 0),
    cox = list(model$status == 1)
  )
  names(kinds) <- switch(model$family,
    gaussian = "row with a positive weight",
    binomial = paste("row of class", vapply(model$classnames, name_some, "")),
    poisson = "count above 0",
    cox = "event"
  )
  lapply(kinds, `&`, counted_rows(model))
}

#' Refuse a response that every split would leave some training set without
#'
#' @param model List from `new_model()`.
#' @noRd
check_can_split <- function(model) {
  counts <- vapply(needed_rows(model), sum, 1L)
  if (any(counts < 2L)) {
    rarest <- which.min(counts)
    abort(
      "`y` has ", if (counts[rarest] == 0L) "no " else "only one ", names(counts)[rarest],
      ", so any split leaves a training set with none. Resampling needs at least two; ",
      "to fit all the rows, use sglig()."
    )
  }
}

#' Sort rows into the kinds that each fold should get its share of
#'
#' Each set of `needed_rows()` is a run of consecutive kinds, so dealing spreads it.
#'
#' @param model List from `new_model()`.
#' @return An integer vector.
#' @noRd
row_kinds <- function(model) {
  kinds <- switch(model$family,
    gaussian = integer(length(model$y)),
    binomial = (model$y > 0) + (model$y == 1),
    poisson = as.integer(model$y > 0),
    cox = if (is.null(model$strata)) model$status else model$status * max(model$strata) +
      model$strata
  )
  as.integer(ifelse(counted_rows(model), kinds, -1L))
}

#' Deal rows at random into folds, kind after kind
#'
#' @param kinds Integer vector from `row_kinds()`.
#' @param nfolds Count.
#' @return An integer vector. Folds differ by at most one row, overall and within each kind.
#' @noRd
deal_rows <- function(kinds, nfolds) {
  cards <- rep_len(seq_len(nfolds), length(kinds))
  shuffle <- sample.int(length(kinds))
  if (all(kinds == kinds[1L])) {
    # The same seed then gives the same folds as in cv.glmnet().
    return(cards[shuffle])
  }
  cards[order(order(kinds, shuffle))]
}
