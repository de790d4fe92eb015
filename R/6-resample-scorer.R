# The one scorer of held-out predictions, under every procedure.

# Given the fold of each row, a scorer also has the `rows` and the `weights` of the folds. Its
# `guide` is the scorer that steers a search, and `predict` the rows that the two need predicted.
new_scorer <- function(model, type.measure = NULL, folds = NULL) {
  data <- model$data
  by_measure <- function(measure) {
    scorer <- list(
      data = data, measure = measure, threads = model$control$threads, folds = folds,
      # A partial likelihood is no sum over rows.
      is_joint = names(measure) == "deviance" && !is.null(family_of(data)$joint_deviance),
      rows = if (!is.null(folds)) unname(split(seq_along(folds), folds))
    )
    # Scored on their own risk sets, rows cost about 2 less per event than `score_fold()` finds.
    if (scorer$is_joint && is.null(folds)) scorer$measure[] <- paste("Pooled", measure)
    c(scorer, list(weights = if (!is.null(folds)) weigh_folds(scorer)))
  }
  scorer <- by_measure(resolve_measure(type.measure, data))
  smooth <- smooth_measure(scorer$measure, data)
  is_smooth <- names(smooth) == names(scorer$measure)
  guide <- if (is_smooth) scorer else by_measure(smooth)
  predict <- if (guide$is_joint) "all" else "test"
  c(scorer, list(guide = guide, is_smooth = is_smooth, predict = predict))
}

# A fold where the measure is undefined gets 0.
weigh_folds <- function(scorer) {
  data <- scorer$data
  weights <- as.vector(rowsum(row_weights(data), scorer$folds))
  if (scorer$is_joint) {
    events <- as.vector(rowsum(row_information(data), scorer$folds))
    # A fold without events still changes the risk sets, so then the events go by the folds' sizes.
    return(if (all(events[weights > 0] > 0)) events else weights * sum(events) / sum(weights))
  }
  if (!is_concordance(scorer$measure)) {
    return(weights)
  }
  defined <- vapply(scorer$rows, function(rows) {
    !is.na(concordance(matrix(0, length(rows)), data, rows, 1L))
  }, NA)
  pair <- family_of(data)$pair
  if (sum(defined) < 2L) {
    abort(
      "`type.measure = \"", names(scorer$measure), "\"` needs two or more folds that hold ", pair,
      ", but found ", sum(defined), ". Use fewer folds, or `type.measure = \"deviance\"`."
    )
  }
  if (!all(defined[weights > 0])) {
    warn(
      "Only ", sum(defined), " of the ", length(defined), " folds hold ", pair, ", so the ",
      scorer$measure, " is their mean. Use fewer folds to let every row count."
    )
  }
  weights * defined
}

# Scores each column of a stacked `link` of some `rows`. A sum of losses is divided by `total`.
score_link <- function(scorer, link, rows, total = sum(row_information(scorer$data)[rows])) {
  data <- scorer$data
  if (is_concordance(scorer$measure)) {
    return(concordance(link, data, rows, scorer$threads))
  }
  if (scorer$is_joint) {
    return(family_of(data)$joint_deviance(link, data, rows, scorer$threads) / total)
  }
  weights <- row_weights(data)[rows]
  losses <- row_losses(link, data, rows, scorer$measure)
  if (any(weights == 0)) losses[weights == 0, ] <- 0
  drop(crossprod(losses, weights / total))
}

# Scores one `fold` that a `split` held out, at each point of a `path` fitted on that split.
score_fold <- function(scorer, path, split, fold) {
  score <- function(rows, total) {
    score_link(scorer, link_of(path$link, rows, split, scorer$data), rows, total)
  }
  rows <- scorer$rows[[fold]]
  if (!scorer$is_joint) {
    return(score(rows, scorer$weights[fold]))
  }
  # A small fold has too few risk sets of its own, so it is scored by what it adds to the training
  # rows. Any other fold that the split holds out stays out of the risk sets.
  trained <- path$deviance %||% score(split$train, 1)
  both <- which(tabulate(c(split$train, rows)) > 0L)
  (score(both, 1) - trained) / scorer$weights[fold]
}

# Some `rows` of a split's link, which has either its test rows or all.
link_of <- function(link, rows, split, data) {
  count <- response_count(data)
  size <- nrow(link) %/% count
  if (size == length(rows)) {
    return(link)
  }
  places <- if (size == nrow(data$x)) rows else match(rows, split$test)
  link[stacked_rows(places, size, count), , drop = FALSE]
}

# The `mean` over the folds and its `se`, from a matrix of points by folds.
average_folds <- function(scores, weights) {
  scores <- scores[, weights > 0, drop = FALSE]
  shares <- weights[weights > 0] / sum(weights)
  # rowSums() adds in the same order at every point, so equal scores stay exactly tied.
  weigh <- function(values) rowSums(values * rep(shares, each = nrow(values)))
  mean <- weigh(scores)
  se <- sqrt(weigh((scores - mean)^2) / (length(shares) - 1L))
  list(mean = mean, se = replace(se, is.infinite(mean), Inf))
}

# The same for each model's difference from the one in `row`. Models that fit alike still differ by
# the solver's tolerance, and steadily over the folds, so that must not count.
average_differences <- function(scores, row, weights) {
  differences <- scores - rep(scores[row, ], each = nrow(scores))
  size <- average_folds(abs(rbind(scores[row, ], differences)), weights)$mean
  differences[which(size[-1L] < solver_noise(size[1L])), ] <- 0
  average_folds(differences, weights)
}

# For the scores of the models that are reported.
warn_infinite <- function(scores) {
  if (!all(is.finite(scores))) {
    warn(
      "The held-out score is infinite, so any choice or comparison made by it is arbitrary. ",
      "Some held-out row is predicted as impossible: look for wild values in `x` and `offset`, ",
      "such as a code for missing ones.",
      class = "sglig_infinite_score"
    )
  }
}
