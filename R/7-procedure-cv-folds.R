# What cv.sglig() keeps of a path on one fold. `score`, `converged` and the `guide` by which to
# `steer` are matrices of points by blends, and `links` has a matrix per blend.
digest_fold <- function(path, fold, tuning, steer = FALSE) {
  split <- tuning$splits[[fold]]
  scorer <- tuning$scorer
  blends <- lapply(tuning$gamma, blend_path, path = path)
  score_by <- function(scorer) {
    do.call(cbind, lapply(blends, score_fold, scorer = scorer, split = split, fold = fold))
  }
  scores <- score_by(scorer)
  list(
    score = scores, guide = if (scorer$is_smooth) scores else if (steer) score_by(scorer$guide),
    converged = is_solved(bind_field(blends, "status", cbind)), status = path$status,
    links = if (tuning$keep) lapply(pluck(blends, "link"), link_of, split$test, split, scorer$data)
  )
}

absorb_folds <- function(trail, folds, tuning) {
  join <- function(old, new) {
    tables <- c("score", "converged", "guide")
    new[tables] <- Map(rbind, old[tables], new[tables])
    if (tuning$keep) new$links <- Map(cbind, old$links, new$links)
    new
  }
  trail$folds <- if (is.null(trail$folds)) folds else Map(join, trail$folds, folds)
  usable <- is_choosable(rep(tuning$gamma, each = length(trail$lambda)), all_converged(trail))
  mean_of <- function(field, scorer) {
    means <- average_folds(fold_table(trail, field), scorer$weights)$mean
    matrix(replace(as_loss(means, scorer$measure), !usable, Inf), ncol = length(tuning$gamma))
  }
  trail$loss <- cbind(mean_of("guide", tuning$scorer$guide), mean_of("score", tuning$scorer))
  # Only the guide is smooth enough to prove a rise, so it speaks for the score as well.
  guides <- fold_table(trail, "guide")
  last <- seq_along(tuning$gamma) * length(trail$lambda)
  best <- last - length(trail$lambda) + apply(trail$loss, 2L, which_least)[seq_along(last)]
  weights <- tuning$scorer$guide$weights
  rise <- average_folds(guides[last, , drop = FALSE] - guides[best, , drop = FALSE], weights)
  trail$rise <- rep(rise$mean / (stats::qt(0.975, sum(weights > 0) - 1) * rise$se), 2L)
  trail
}

# One field of a trail's folds: a column per fold, with the points of one blend after another.
fold_table <- function(trail, field) {
  do.call(cbind, lapply(trail$folds, function(fold) as.vector(fold[[field]])))
}

all_converged <- function(trail) {
  rowSums(!fold_table(trail, "converged")) == 0
}

# Tell which points may be chosen: a refit without a minimum has arbitrary coefficients.
is_choosable <- function(gamma, converged) {
  gamma == max(gamma) | converged
}

# Tell whether a trail beats the best of some others by a standard error of the difference.
leads_clearly <- function(trail, others, tuning) {
  guide_loss <- function(trail) trail$loss[, seq_along(tuning$gamma)]
  at_best <- function(trail) {
    fold_table(trail, "guide")[which_least(guide_loss(trail)), , drop = FALSE]
  }
  rival <- others[[which_least(vapply(others, function(other) min(guide_loss(other)), 1))]]
  scores <- rbind(at_best(trail), at_best(rival))
  lead <- average_differences(scores, 1L, tuning$scorer$guide$weights)
  isTRUE(lead$mean[2L] > lead$se[2L])
}
