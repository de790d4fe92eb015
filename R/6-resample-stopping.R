# How far a search follows each of its paths: see `search_lambda()`.

# In decades of lambda: the first round; how far past its minimum a path goes; how far it must go
# before a level curve counts as the end, and not as a ledge; and where it must end. That limit
# keeps `room_depth` below the last fit that was held back, until rounding hides the penalty.
first_depth <- 1.5

patience_depth <- 0.4

ledge_depth <- 3

greatest_depth <- 6

room_depth <- 2

rounding_depth <- 12

# Where points are dear, the first round is shorter, and so is the way past a proven minimum.
dear_first_depth <- 0.5

dear_patience_depth <- 0.15

# Shares of the loss: a steep fall, a rise or a lead that is clear, and a level decade.
steep_share <- 0.2

clear_share <- 0.02

level_share <- 2e-3

# A fit that leaves this share of the null deviance is saturated.
saturated_share <- 1e-3

grid_lambda <- function(lambda_max, places, density) {
  lambda_max * 10^((1 - places) / density)
}

# Puts the next values of lambda in `ahead`, or says in `stop` why there are none. The `rivals` are
# the trails of the same contender.
plan_ahead <- function(trail, rivals, density) {
  margin <- ceiling(density * if (trail$is_dear) dear_patience_depth else patience_depth)
  wanted <- vapply(seq_len(ncol(trail$loss)), function(curve) {
    to_beat <- min(Inf, unlist(lapply(rivals, function(rival) rival$loss[, curve])), na.rm = TRUE)
    loss <- trail$loss[, curve]
    is_over <- has_risen(loss, trail$rise[curve], margin, trail$probe$sees_all)
    if (is_over) 0 else points_wanted(loss, to_beat, density)
  }, 1)
  done <- length(trail$lambda)
  held_back <- max(0L, which(is_held_back(trail$deviance, trail$probe, density)))
  owed <- points_owed(held_back, trail$loss[, 1L], margin, density)
  deepest <- max(greatest_depth * density + 1, held_back + room_depth * density)
  # Below a point that was beyond the solver, the rest are harder still.
  is_stuck <- !all(is_solved(trail$status[, done]))
  room <- if (is_stuck) 0 else min(deepest, rounding_depth * density + 1) - done
  more <- if (trail$lambda_max > 0) min(if (any(wanted > 0)) max(wanted) else owed, room) else 0
  if (trail$is_dear && more > 0) more <- min(more, points_to_pass(trail$loss[, 1L], margin))
  trail$ahead <- grid_lambda(trail$lambda_max, done + seq_len(more), density)
  if (more == 0) {
    is_short <- trail$lambda_max > 0 && (owed > 0 || is_gaining(trail, wanted > 0, density))
    trail$stop <- if (!is_short) "finished" else if (is_stuck) "solver" else "depth"
  }
  trail
}

# Which training fits of a path are held back? Those that leave more `deviance` than noise would, or
# that have stalled: two more decades at their pace would not reach the probe's. The second test
# finds what few rows cannot prove, and the first what hides while noise keeps up the pace.
is_held_back <- function(deviance, probe, density) {
  earlier <- deviance[pmax(1, seq_along(deviance) - ceiling(patience_depth * density))]
  pace <- (earlier - deviance) / patience_depth
  deviance > (1 + level_share) * probe$noise | deviance - 2 * pace > (1 + clear_share) * probe$least
}

# The further points that the training fit calls for, if it was last `held_back` at that point.
# Held-out loss needs some way beyond it to show what the fit has found, and more if the two have
# long disagreed.
points_owed <- function(held_back, loss, margin, density) {
  beyond <- min(density, max(margin, held_back - which_least(loss)))
  if (held_back == length(loss)) density else max(0, held_back + beyond - length(loss))
}

# Does one of some `curves` still fall clearly at its end? On separable classes or an exact response
# it does so for ever, and to no purpose.
is_gaining <- function(trail, curves, density) {
  last <- length(trail$lambda)
  earlier <- trail$loss[last - ceiling(patience_depth * density), curves]
  trail$deviance[last] > saturated_share * trail$deviance[1L] &&
    any(earlier - trail$loss[last, curves] > clear_share * abs(earlier), na.rm = TRUE)
}

# On many rows a curve rises by a tiny share of its height, but alike in every fold. The `rise` from
# its best point to its last is in units of the 95% margin of error. A longer one needs less proof,
# and none at all if the probe `sees_all`, since that would have shown anything left to find.
has_risen <- function(loss, rise, margin, sees_all) {
  since_best <- loss[-seq_len(which_least(loss))]
  past <- length(since_best)
  proof <- if (sees_all && past >= 2 * margin) 0 else margin / past
  past >= margin && isTRUE(rise > proof && since_best[past] == max(since_best))
}

# The points that would take a curve a `margin` past its minimum, if it goes on bending as it does.
points_to_pass <- function(loss, margin) {
  falls <- -diff(utils::tail(loss, 3L))
  past <- length(loss) - which_least(loss)
  if (past > 0L || !all(is.finite(falls))) {
    return(if (past < margin) margin - past else max(margin, past - margin))
  }
  floor(falls[2L] / max(0, falls[1L] - falls[2L])) + margin
}

# The further points that one curve of held-out loss calls for, when the best rival has `to_beat`.
points_wanted <- function(loss, to_beat, density) {
  last <- length(loss)
  best <- which.min(loss)
  patience <- ceiling(patience_depth * density)
  if (!any(is.finite(loss))) {
    return(0)
  }
  is_above <- function(value, level) is.na(value) || value > level + clear_share * abs(level)
  is_past <- last - best >= patience && is_above(loss[last], loss[best])
  is_level <- last > ledge_depth * density &&
    diff(range(loss[last - 0:density])) <= level_share * abs(loss[best])
  # Curves flatten as they near their minimum, so one that its present pace would not take to the
  # leader in two more decades has lost.
  pace <- max(0, loss[last - patience] - loss[last]) / patience_depth
  is_done <- any(is_past, isTRUE(is_level), is_above(loss[best] - 2 * pace, to_beat))
  if (is_done && last > first_depth * density) {
    return(0)
  }
  # The deep end costs most, so only a curve that still falls steeply, or is flat, takes long steps.
  is_steep <- pace * patience_depth > steep_share * abs(loss[best])
  if (is_steep || last - best >= patience) density else patience
}
