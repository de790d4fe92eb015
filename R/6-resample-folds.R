# Checks the user's labels or draws new folds. Gives the fold of each row, numbered from 1 in the
# order of the labels.
resolve_folds <- function(data, nfolds, foldid, units, usual) {
  check_can_split(data, units)
  if (!is.null(foldid)) {
    return(as_folds(foldid, nfolds, data, units))
  }
  kinds <- unit_kinds(data, units)
  available <- sum(kinds >= 0)
  things <- count_of(available, if (anyDuplicated(units)) "subject" else "row")
  if (is.null(nfolds)) {
    nfolds <- min(usual, available)
    if (nfolds < usual) inform("There are only ", things, ", so each is a fold.")
  }
  nfolds <- check_count(nfolds, "nfolds", min = 2L)
  if (nfolds > available) {
    abort(
      "`nfolds` is ", big_number(nfolds), ", but there are only ", things, " to hold out. ",
      "Use at most ", big_number(available), " folds."
    )
  }
  folds <- deal_rows(kinds, nfolds)[units]
  check_spread(data, folds, function(kind, fold) {
    paste0("Keeping subjects together put every ", kind, " in one fold")
  }, "Use more folds, or give `foldid`.")
  folds
}

number_labels <- function(values) {
  labels <- sort(unique(values), method = "radix")
  structure(match(values, labels), labels = labels)
}

# Number the sets of rows that must stay on one side of every split.
as_units <- function(id, data) {
  if (is.null(id)) seq_len(nrow(data$x)) else c(number_labels(as_row_labels(id, "id", data$x)))
}

as_folds <- function(foldid, nfolds, data, units) {
  folds <- number_labels(foldid)
  labels <- attr(folds, "labels")
  if (length(labels) < 2L) {
    abort("`foldid` puts every row in fold ", name_some(labels), ". Give at least two folds.")
  }
  if (!is.null(nfolds) && check_count(nfolds, "nfolds") != length(labels)) {
    warn("`nfolds` is ", nfolds, ", but `foldid` has ", length(labels), " folds, which are used.")
  }
  parted <- which(folds != folds[match(units, units)])
  if (length(parted) > 0L) {
    abort(
      "`foldid` parts rows ", match(units[parted[1L]], units), " and ", parted[1L],
      ", which share an `id`. Put them in one fold, or leave `foldid` out."
    )
  }
  check_spread(data, folds, function(kind, fold) {
    paste0("`foldid` puts every ", kind, " in fold ", name_some(labels[fold]))
  }, "Spread them over the folds, or leave `foldid` out.")
  c(folds)
}

# Refuses folds that leave a training set without a kind of row that it needs.
check_spread <- function(data, folds, finding, advice) {
  needed <- needed_rows(data)
  for (i in seq_along(needed)) {
    holding <- unique(folds[needed[[i]]])
    if (length(holding) < 2L) {
      abort(finding(names(needed)[i], holding), ", which leaves none to train on. ", advice)
    }
  }
}

# The sets of rows that a training set cannot do without, each named by the words for one such row.
# Each is a run of consecutive `row_kinds()`, so that dealing the rows spreads it.
needed_rows <- function(data) {
  lapply(family_of(data)$needed(data), `&`, counted_rows(data))
}

check_can_split <- function(data, units) {
  counts <- vapply(needed_rows(data), function(rows) length(unique(units[rows])), 1L)
  if (any(counts < 2L)) {
    rarest <- which.min(counts)
    abort(
      "`y` has ", if (counts[rarest] == 0L) "no " else "only one ",
      if (anyDuplicated(units)) "subject with any ", names(counts)[rarest],
      ", so any split leaves a training set with none. Resampling needs at least two; ",
      "to fit all the rows, use sglig()."
    )
  }
}

row_kinds <- function(data) {
  as.integer(ifelse(counted_rows(data), family_of(data)$kinds(data), -1L))
}

# The kinds that each fold should get its share of; -1 for a unit without weight.
unit_kinds <- function(data, units) {
  kinds <- row_kinds(data)
  if (!anyDuplicated(units)) {
    return(kinds[order(units)])
  }
  counted <- rowsum(as.double(kinds >= 0), units)[, 1L]
  holds <- rowsum(do.call(cbind, needed_rows(data)) + 0, units) > 0
  kinds <- if (ncol(holds) > 2L) {
    max.col(holds / rep(colSums(holds), each = nrow(holds)), "first") # the rarest class it holds
  } else {
    # In the order of their mean kind, the units that hold either of two kinds are consecutive.
    rowsum(pmax(kinds, 0), units)[, 1L] / counted
  }
  unname(ifelse(counted > 0, kinds, -1))
}

# Deals at random, kind after kind, so that folds differ by at most one row, overall and within each
# kind.
deal_rows <- function(kinds, nfolds) {
  cards <- rep_len(seq_len(nfolds), length(kinds))
  shuffle <- sample.int(length(kinds))
  if (all(kinds == kinds[1L])) {
    # The same seed then gives the same folds as in cv.glmnet().
    return(cards[shuffle])
  }
  cards[order(order(kinds, shuffle))]
}
