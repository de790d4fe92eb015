# A list with one vector of labels per repeat.
as_fold_labels <- function(foldid, data) {
  x <- data$x
  if (is.list(foldid) && !is.data.frame(foldid)) {
    return(fold_labels_from_list(foldid, x))
  }
  repeats <- list(foldid)
  if (length(dim(foldid)) == 2L && all(dim(foldid) > 1L)) {
    foldid <- match_rows(foldid, x, "foldid")
    repeats <- lapply(seq_len(ncol(foldid)), function(j) unname(foldid[, j, drop = TRUE]))
  }
  repeats <- lapply(repeats, as_row_labels, "foldid", x)
  # The formula interface has looked among the columns of its data already.
  if (is.null(data$formula) && is.numeric(repeats[[1L]])) {
    warn_copies(data, repeats, "`foldid`", "sglig_argument_column")
  }
  repeats
}

# Each run of the folds that covers the rows once is a repeat.
fold_labels_from_list <- function(folds, x) {
  n <- nrow(x)
  folds <- lapply(unname(folds), fold_rows, x)
  repeats <- partition_labels(folds, n)
  if (is.null(repeats)) {
    repeats <- partition_labels(lapply(folds, function(rows) setdiff(seq_len(n), rows)), n)
    if (is.null(repeats)) {
      times <- tabulate(as.integer(unlist(folds)), n)
      odd <- c(which(times != 1L), 1L)[1L]
      abort(
        "As a list, `foldid` must hold out each row once, but row ", odd, " is in ",
        count_of(times[odd], "fold"), ". Give folds that divide the rows, or one label per row."
      )
    }
    inform_guess(
      "The elements of `foldid` overlap, so they are taken as the rows that each fold trains on. ",
      "Give the held-out rows to avoid this message."
    )
  }
  repeats
}

fold_rows <- function(rows, x) {
  rows <- as_plain_vector(rows, "foldid")
  found <- if (is.logical(rows) && length(rows) == nrow(x)) {
    seq_along(rows)[rows]
  } else if (is.numeric(rows)) {
    rows
  } else {
    find_names(as_utf8(as.character(rows)), as_utf8(as.character(rownames(x))))
  }
  bad <- !is_index(found, nrow(x))
  if (any(bad)) {
    abort(
      "As a list, `foldid` must hold row names of `x`, or indices from 1 to ", nrow(x),
      ", but has ", name_some(if (is.logical(rows)) NA else unique(rows[bad])), "."
    )
  }
  as.integer(found)
}

# The fold of each row, for each run of folds that covers the rows once; `NULL` if there are no such
# runs.
partition_labels <- function(folds, n) {
  sizes <- lengths(folds)
  if (length(folds) == 0L || any(sizes == 0L)) {
    return(NULL)
  }
  runs <- unname(split(folds, (cumsum(as.double(sizes)) - 1) %/% n))
  rows <- lapply(runs, unlist)
  if (all(lengths(rows) == n) && all(vapply(rows, anyDuplicated, 0L) == 0L)) {
    Map(function(run, held) rep.int(seq_along(run), lengths(run))[order(held)], runs, rows)
  }
}
