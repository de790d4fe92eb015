# The search along lambda that follows the data. Paths grow round by round on every split of a plan,
# each from where it stopped, until the held-out loss says that going on is of no use and the
# training fit shows that the penalty holds nothing back. A round is an ordinary batch of jobs, so
# the search runs on threads and on clusters alike.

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
# row per lambda, and a column for each curve whose minimum is wanted. It may set `rise` too:
# see `has_risen()`. A search that `is_dear` takes shorter rounds, so as to fit no needless point.
# The contenders' `probes` may be known from an earlier search.
search_lambda <- function(contenders, splits, predict, density, digest, absorb, is_dear = FALSE,
                          probes = NULL) {
  control <- contenders[[1L]]$model$control
  trails <- start_trails(contenders, density, is_dear, control$threads)
  owner <- vapply(trails, `[[`, 1L, "contender")
  probing <- if (is.null(probes)) plan_probes(pluck(contenders, "model"), splits[[1L]]$train)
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
    # The probes join the first round, so that no thread waits for them.
    first <- if (round == 1L) length(probing$jobs) else 0L
    results <- run_jobs(
      c(probing$jobs[seq_len(first)], do.call(c, jobs)), control, paste("Tuning, round", round),
      function(result, job) if (job > first) lapply(result$paths, keep, job - first) else result
    )
    if (first > 0L) probes <- probing$read(results[seq_len(first)])
    for (k in open) trails[[k]]$probe <- probes[[owner[k]]]
    results <- chunks(results[seq_along(results) > first], count)
    for (t in seq_along(teams)) {
      team <- teams[[t]]
      for (k in seq_along(team)) {
        trails[[team[k]]] <- extend_trail(trails[[team[k]]], pluck(results[[t]], k), absorb)
      }
      trails[team] <- lapply(trails[team], plan_ahead, trails[owner == owner[team[1L]]], density)
    }
  }
}

start_trails <- function(contenders, density, is_dear, threads) {
  depth <- if (is_dear) dear_first_depth else first_depth
  starts <- fit_jobs(threads = threads, lapply(contenders, function(contender) {
    new_job(contender$model, lapply(contender$mixes, new_path, nlambda = 1L))
  }))
  do.call(c, lapply(seq_along(contenders), function(k) {
    lapply(starts[[k]]$paths, function(path) {
      count <- if (path$lambda_max > 0) ceiling(depth * density) + 1 else 1
      list(
        contender = k, mix = path$mix, lambda_max = path$lambda_max, sd = starts[[k]]$sd,
        lambda = numeric(), ahead = grid_lambda(path$lambda_max, seq_len(count), density),
        bookmarks = rep(list(numeric()), length(contenders[[k]]$by_split)), is_dear = is_dear
      )
    })
  }))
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
