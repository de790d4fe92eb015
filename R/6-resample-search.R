# The search along lambda that follows the data. Paths grow round by round on every split of a plan,
# each from where it stopped, until the held-out loss says that going on is of no use and the
# training fit shows that the penalty holds nothing back. A round is an ordinary batch of jobs, so
# the search runs on threads and on clusters alike.

# In decades of lambda: the first round; how far past its minimum a path goes; how far it must go
# before a level curve counts as the end, and not as a ledge; and where it must end. That limit
# keeps `room_depth` below the last fit that was held back, until rounding hides the penalty.
first_depth <- 1.5

patience_depth <- 0.4

ledge_depth <- 3

greatest_depth <- 6

room_depth <- 2

rounding_depth <- 12

# Shares of the loss: a steep fall, a rise or a lead that is clear, and a level decade.
steep_share <- 0.2

clear_share <- 0.02

level_share <- 2e-3

# A fit that leaves this share of the null deviance is saturated.
saturated_share <- 1e-3

# The values of lambda in each decade: of cv.sglig()'s default search, and of the searches whose
# fits are averaged or only scored, for which a finer grid is useless.
fine_density <- 12L
coarse_density <- 6L

# A model, the `mixes` that each get a path, and the model of each training set.
new_contender <- function(model, mixes, splits) {
  by_split <- lapply(splits, function(split) training_model(model, split$train))
  list(model = model, mixes = mixes, by_split = by_split)
}

# Searches for several contenders at once, and gives their *trails*, contender after contender. A
# trail is one path on all the splits. It has its `contender`'s position, its `mix`, `lambda_max`,
# the `sd` of each column, the `lambda` fitted so far, and their `status`: splits by lambdas. On the
# first split it has the training `deviance` of each point, and a `probe` to compare them with. Its
# `stop` is "finished", or what cut it short: a name in `stop_causes`.
#
# `digest(path, split)` keeps what is needed of a stretch of path, given its split's position.
# `absorb(trail, digests)` adds those of all splits to a trail, and sets its `loss`: a matrix with a
# row per lambda, and a column for each curve whose minimum is wanted.
search_lambda <- function(contenders, splits, predict, density, digest, absorb) {
  control <- contenders[[1L]]$model$control
  trails <- start_trails(contenders, density, control$threads)
  owner <- vapply(trails, `[[`, 1L, "contender")
  probes <- probe_models(pluck(contenders, "model"), splits[[1L]]$train)
  for (k in seq_along(trails)) trails[[k]]$probe <- probes[[owner[k]]]
  count <- length(splits)
  keep <- function(path, job) {
    kept <- digest(path, (job - 1L) %% count + 1L)
    c(path[c("bookmark", "status", "deviance")], list(kept = kept))
  }
  round <- 0L
  repeat {
    open <- which(lengths(pluck(trails, "ahead")) > 0L)
    if (length(open) == 0L) {
      return(trails)
    }
    round <- round + 1L
    teams <- unname(split(open, owner[open]))
    jobs <- lapply(teams, function(team) {
      continue_jobs(contenders[[owner[team[1L]]]], trails[team], splits, predict)
    })
    results <- chunks(size = count, run_jobs(
      do.call(c, jobs), control, paste("Tuning, round", round),
      digest = function(result, job) lapply(result$paths, keep, job)
    ))
    for (t in seq_along(teams)) {
      team <- teams[[t]]
      for (k in seq_along(team)) {
        trails[[team[k]]] <- extend_trail(trails[[team[k]]], pluck(results[[t]], k), absorb)
      }
      trails[team] <- lapply(trails[team], plan_ahead, trails[owner == owner[team[1L]]], density)
    }
  }
}

start_trails <- function(contenders, density, threads) {
  starts <- fit_jobs(threads = threads, lapply(contenders, function(contender) {
    new_job(contender$model, lapply(contender$mixes, new_path, nlambda = 1L))
  }))
  do.call(c, lapply(seq_along(contenders), function(k) {
    lapply(starts[[k]]$paths, function(path) {
      count <- if (path$lambda_max > 0) ceiling(first_depth * density) + 1 else 1
      list(
        contender = k, mix = path$mix, lambda_max = path$lambda_max, sd = starts[[k]]$sd,
        lambda = numeric(), ahead = grid_lambda(path$lambda_max, seq_len(count), density),
        bookmarks = rep(list(numeric()), length(contenders[[k]]$by_split))
      )
    })
  }))
}

grid_lambda <- function(lambda_max, places, density) {
  lambda_max * 10^((1 - places) / density)
}

continue_jobs <- function(contender, trails, splits, predict) {
  paths <- lapply(trails, function(trail) new_path(trail$mix, trail$ahead))
  lapply(seq_along(splits), function(k) {
    resumed <- Map(function(path, trail) replace(path, "resume", trail$bookmarks[k]), paths, trails)
    split_job(contender$by_split[[k]], resumed, splits[[k]], predict)
  })
}

extend_trail <- function(trail, stretches, absorb) {
  trail$lambda <- c(trail$lambda, trail$ahead)
  trail$bookmarks <- pluck(stretches, "bookmark")
  trail$status <- cbind(trail$status, bind_field(stretches, "status", rbind))
  trail$deviance <- c(trail$deviance, stretches[[1L]]$deviance)
  absorb(trail, pluck(stretches, "kept"))
}

# Puts the next values of lambda in `ahead`, or says in `stop` why there are none. The `rivals` are
# the trails of the same contender.
plan_ahead <- function(trail, rivals, density) {
  wanted <- vapply(seq_len(ncol(trail$loss)), function(curve) {
    to_beat <- min(Inf, unlist(lapply(rivals, function(rival) rival$loss[, curve])), na.rm = TRUE)
    points_wanted(trail$loss[, curve], to_beat, density)
  }, 1)
  done <- length(trail$lambda)
  held_back <- max(0L, which(is_held_back(trail$deviance, trail$probe, density)))
  owed <- points_owed(held_back, done, density)
  deepest <- max(greatest_depth * density + 1, held_back + room_depth * density)
  # Below a point that was beyond the solver, the rest are harder still.
  is_stuck <- !all(is_solved(trail$status[, done]))
  room <- if (is_stuck) 0 else min(deepest, rounding_depth * density + 1) - done
  more <- if (trail$lambda_max > 0) min(if (any(wanted > 0)) max(wanted) else owed, room) else 0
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
# Held-out loss needs some way beyond it to show what the fit has found.
points_owed <- function(held_back, done, density) {
  if (held_back == done) density else max(0, held_back + ceiling(patience_depth * density) - done)
}

# Does one of some `curves` still fall clearly at its end? On separable classes or an exact response
# it does so for ever, and to no purpose.
is_gaining <- function(trail, curves, density) {
  last <- length(trail$lambda)
  earlier <- trail$loss[last - ceiling(patience_depth * density), curves]
  trail$deviance[last] > saturated_share * trail$deviance[1L] &&
    any(earlier - trail$loss[last, curves] > clear_share * abs(earlier), na.rm = TRUE)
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
  if (any(is_past, isTRUE(is_level), is_above(loss[best] - 2 * pace, to_beat))) {
    return(0)
  }
  # The deep end costs most, so only a curve that still falls steeply, or is flat, takes long steps.
  is_steep <- pace * patience_depth > steep_share * abs(loss[best])
  if (is_steep || last - best >= patience) density else patience
}

# For `warn_unconverged()`.
status_by_split <- function(trails) {
  asplit(bind_field(trails, "status", cbind), 1L)
}

stop_causes <- c(
  depth = "It reached the smallest `lambda` that it tries.",
  solver = "The solver did not converge at its last point: try a larger `maxit` or `tol`."
)

# One message for all the `trails` that ended with reason to go on.
report_stop <- function(trails) {
  reasons <- intersect(names(stop_causes), unlist(pluck(trails, "stop")))
  if (length(reasons) > 0L) {
    inform(
      "The search along `lambda` stopped early, so a better fit may have been missed. ",
      paste(stop_causes[reasons], collapse = " "), " Put the predictors on like scales ",
      "(`standardize = TRUE`), use 0 for a tiny `penalty.factor`, or replace one of two nearly ",
      "equal predictors by their difference.",
      class = "sglig_path_end"
    )
  }
}
