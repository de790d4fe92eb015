# A *plan* is a list of splits. A split has the `train` rows, the `test` rows that it holds out, and
# the `round` of splitting that it is from.

# The most row numbers, or predictions (2 GB), that resampling may hold at once.
max_resampled_cells <- 2.5e8

# Rounds of k-fold cross-validation. The plan's attribute `foldid` has a column per round, and
# `units` numbers the sets of rows that stay together.
#
# Rows that share a label of `id` or `foldid` stay together. The labels of `foldid` are also the
# folds, unless there are more than a procedure can afford, `most_labels`. They are then patients or
# the like, and stand for `id`. Unless it `lists` the splits, the plan has only its attributes.
plan_folds <- function(data, nfolds = NULL, foldid = NULL, id = NULL, repeats = NULL,
                       usual = c(nfolds = 10L, repeats = 1L), most_labels = Inf, lists = TRUE) {
  if (!is.null(repeats)) repeats <- check_count(repeats, "repeats", max = 1000L)
  rounds <- if (!is.null(foldid)) as_fold_labels(foldid, data)
  if (is.null(id) && length(rounds) == 1L && length(unique(rounds[[1L]])) > most_labels) {
    id <- rounds[[1L]]
    rounds <- NULL
  }
  units <- as_units(id, data)
  rounds <- if (is.null(rounds)) {
    draw_rounds(data, nfolds, units, repeats %||% usual[["repeats"]], usual[["nfolds"]])
  } else {
    given_rounds(data, nfolds, units, repeats, rounds)
  }
  rows <- seq_along(units)
  splits <- lapply(if (lists) seq_along(rounds), function(round) {
    lapply(unname(split(rows, rounds[[round]])), function(test) {
      list(train = rows[-test], test = test, round = round)
    })
  })
  structure(as.list(do.call(c, splits)), foldid = do.call(cbind, rounds), units = units)
}

# The same for a procedure that fits many models on each fold.
plan_few_folds <- function(data, nfolds, foldid, id, repeats = NULL, usual_repeats = 1L, ...) {
  most <- check_count(nfolds %||% 20L, "nfolds", min = 2L)
  plan_folds(data, nfolds, foldid, id, repeats, c(nfolds = 5L, repeats = usual_repeats), most, ...)
}

draw_rounds <- function(data, nfolds, units, repeats, usual) {
  first <- resolve_folds(data, nfolds, NULL, units, usual)
  check_resample_count(length(units), as.double(max(first)) * repeats, "folds")
  draw <- function(round) resolve_folds(data, max(first), NULL, units, usual)
  c(list(first), lapply(seq_len(repeats - 1L), draw))
}

given_rounds <- function(data, nfolds, units, repeats, rounds) {
  if (isTRUE(repeats != length(rounds))) {
    warn(
      "`repeats` is ", repeats, ", but `foldid` gives ", count_of(length(rounds), "repeat"),
      ". For more, give it a column for each."
    )
  }
  rounds <- lapply(rounds, function(labels) resolve_folds(data, nfolds, labels, units))
  check_resample_count(length(units), sum(vapply(rounds, max, 1)), "folds")
  rounds
}

only_round <- function(splits) {
  folds <- attr(splits, "foldid")
  if (ncol(folds) > 1L) {
    abort(
      "`foldid` divides the rows in ", ncol(folds), " ways, but one is needed here. ",
      "Give one label per row, or use ensemble_sglig(), which takes repeats."
    )
  }
  structure(splits, foldid = folds[, 1L])
}

# Pairs of disjoint, stratified halves of the rows that have weight. Each half of a pair trains
# once, and holds out the other.
plan_halves <- function(data, pairs, id = NULL) {
  units <- as_units(id, data)
  check_can_split(data, units)
  rows <- which(counted_rows(data))
  check_resample_count(length(rows), pairs, "pairs")
  kinds <- unit_kinds(data, units)
  counted <- which(kinds >= 0)
  # With an odd number one sits out, from a kind that can spare it.
  levels <- sort(unique(kinds[counted]))
  spare <- which(kinds[counted] == levels[which.max(tabulate(match(kinds[counted], levels)))])
  unlist(recursive = FALSE, lapply(seq_len(pairs), function(pair) {
    dealt <- counted
    if (length(dealt) %% 2L == 1L) dealt <- dealt[-spare[sample.int(length(spare), 1L)]]
    side <- replace(integer(length(kinds)), dealt, deal_rows(kinds[dealt], 2L))[units[rows]]
    halves <- list(rows[side == 1L], rows[side == 2L])
    Map(list, train = halves, test = rev(halves), round = pair)
  }))
}

# Cross-validation within each training set. Leaving out folds i and j is an inner split of both, so
# k folds need k (k + 1) / 2 fits. Each split names the `folds` that it holds out, and the first k
# hold out one each.
plan_nested <- function(folds) {
  check_resample_count(length(folds), choose(max(folds) + 1, 2), "inner folds")
  held_out <- c(as.list(seq_len(max(folds))), utils::combn(max(folds), 2L, simplify = FALSE))
  lapply(held_out, function(out) {
    list(train = which(!folds %in% out), test = which(folds %in% out), round = 1L, folds = out)
  })
}

# Plan the splits that set one segment aside, and hold out each of the others in turn.
plan_segments <- function(segments, aside) {
  lapply(setdiff(seq_len(max(segments)), aside), function(held_out) {
    list(
      train = which(segments != aside & segments != held_out),
      test = which(segments == held_out), round = held_out
    )
  })
}

check_resample_count <- function(rows, count, what) {
  check_limit(
    as.double(rows) * count, max_resampled_cells, "There would be ", big_number(count), " ", what,
    " of ", big_number(rows), " rows", unit = " rows in all",
    advice = paste0("Use fewer ", what, ".")
  )
}

check_held_predictions <- function(rows, points, advice) {
  check_limit(
    rows * points, max_resampled_cells, big_number(rows), " rows at ", big_number(points),
    " points of the grid make ", big_number(rows * points), " predictions", advice = advice
  )
}

# Average each row's held-out predictions over the rounds of a plan.
pool_links <- function(links, splits, data) {
  count <- response_count(data)
  pooled <- matrix(0, nrow(data$x) * count, ncol(links[[1L]]))
  for (k in seq_along(splits)) {
    rows <- stacked_rows(splits[[k]]$test, nrow(data$x), count)
    pooled[rows, ] <- pooled[rows, , drop = FALSE] + links[[k]]
  }
  pooled / splits[[length(splits)]]$round
}

# A model's data, for some of its rows.
take_rows <- function(data, rows) {
  by_row <- c("x", "y", "status", "start", "strata", "weights", "offset")
  replace(data, by_row, lapply(data[by_row], function(values) {
    if (is.null(dim(values))) values[rows] else values[rows, , drop = FALSE]
  }))
}

# `predict` names the rows whose link is wanted: "test", "all" or "none".
split_job <- function(model, paths, split, predict = "test") {
  test <- switch(predict, test = split$test, all = seq_len(nrow(model$data$x)))
  new_job(training_model(model, split$train), paths, split$train, test)
}

# Fits the same paths on every split. Gives what `digest(result, position)` keeps of each.
fit_resamples <- function(model, splits, paths, predict, label, digest, keep_latent = FALSE) {
  job_for <- function(split) {
    replace(split_job(model, paths, split, predict), "keep_latent", keep_latent)
  }
  control <- model$control
  if (is.null(model$penalty$graph_function)) {
    return(run_jobs(lapply(splits, job_for), control, label, digest))
  }
  # Each job has a graph of its own, so only a few are made at a time.
  workers <- if (control$parallel) plan_workers(length(splits)) else control$threads
  size <- min(4 * workers, batch_size(new_job(model, paths, test = splits[[1L]]$test), workers))
  units <- rep(length(paths), length(splits))
  run_items(splits, fit_jobs, control, label, units, digest, size, prepare = job_for)
}
