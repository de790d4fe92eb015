# Nested cross-validation: each fold scores the point that the other folds chose without it.

plan_inner_folds <- function(data, folds) {
  spread <- vapply(needed_rows(data), function(rows) length(unique(folds[rows])), 1L)
  if (any(spread < 3L)) {
    abort(
      "Tuning within each training set needs 3 or more folds with at least one ",
      names(which.min(spread)), ", but there are ", min(spread), ". Use more folds, or more rows."
    )
  }
  plan_nested(folds)
}

# Gives the `scores`, a matrix of contenders by folds, and `status` and `stop` as trails have them.
score_nested <- function(contenders, splits, scorer) {
  digest <- function(path, k) {
    folds <- splits[[k]]$folds
    rule <- if (length(folds) == 1L) scorer else scorer$guide
    lapply(folds, score_fold, scorer = rule, path = path, split = splits[[k]])
  }
  absorb <- function(trail, scores) absorb_nested(trail, scores, splits, scorer$guide$weights)
  trails <- search_lambda(contenders, splits, scorer$predict, coarse_density, digest, absorb)
  teams <- unname(split(trails, vapply(trails, `[[`, 1L, "contender")))
  scores <- vapply(teams, FUN.VALUE = scorer$weights, function(team) {
    chosen <- apply(bind_field(team, "loss", rbind), 2L, which_least)
    bind_field(team, "outer", rbind)[cbind(chosen, seq_along(chosen))]
  })
  list(
    scores = t(scores), status = bind_field(trails, "status", cbind),
    stop = bind_field(trails, "stop", c)
  )
}

# Adds to two matrices of points by folds: each fold's own score, `outer`, and the `loss` of the
# other folds in the fits that did not see it.
absorb_nested <- function(trail, scores, splits, weights) {
  folds <- seq_along(weights)
  inner <- matrix(0, length(trail$ahead), length(folds))
  for (k in seq_along(splits)[-folds]) {
    pair <- splits[[k]]$folds
    for (side in which(weights[pair] > 0)) {
      unseen <- pair[3L - side]
      inner[, unseen] <- inner[, unseen] + weights[pair[side]] * scores[[k]][[side]]
    }
  }
  trail$loss <- rbind(trail$loss, inner / rep(sum(weights) - weights, each = nrow(inner)))
  trail$outer <- rbind(trail$outer, bind_field(scores[folds], 1L, cbind))
  trail
}
