# The two ways in which cv.sglig() searches. Both take a `tuning`: the `model`, its `splits`, their
# `scorer`, the blends `gamma`, and whether to `keep` the held-out predictions. Both give `full`,
# the result on all rows, and a trail for each of its paths, with `folds` and `status`. Where
# the user did not fix a path, they also give its `density`.

max_grid_points <- 1e5
least_dfmax_points <- 30
grid_advice <- "Try fewer values of `lambda`, `alpha` or `xi`."

# A grid `is_open` if the user has left lambda to the search, and `is_default` if the mix too.
new_grid <- function(penalty, alpha, xi, lambda, nlambda, lambda_min_ratio, tune, divisor) {
  tune <- check_choice(tune, "tune", c("both", "alpha"))
  mix <- resolve_mix(penalty, alpha, xi, if (tune == "alpha") "tuned_alone" else "tuned")
  divisor <- check_number(divisor %||% 5, "lambda.divisor", 0, open = TRUE)
  check_scheme(tune, penalty, lambda, divisor)
  path <- new_path(mix[1L], lambda, nlambda %||% 100L, lambda_min_ratio)
  mix <- sort(unique(mix))
  steps <- if (tune == "alpha") 1 else if (is.null(lambda)) path$nlambda else length(path$lambda)
  points <- as.double(length(mix)) * steps
  check_limit(
    points, max_grid_points, "The grid has ", count_of(points, "point"), advice = grid_advice
  )
  is_open <- tune == "both" && is.null(c(lambda, nlambda, lambda_min_ratio))
  list(
    tune = tune, mix = mix, path = path, points = points, divisor = divisor,
    alpha = alpha, is_open = is_open, is_default = is_open && is.null(c(alpha, xi)),
    descends = penalties[[penalty]]$descends && is.null(alpha)
  )
}

check_scheme <- function(tune, penalty, lambda, divisor) {
  if (tune == "alpha" && is.null(free_parameter(penalty))) {
    abort(
      toupper(penalty), " has no parameter but `lambda`, so `tune = \"alpha\"` has nothing to tune."
    )
  }
  if (tune == "alpha" && length(lambda) > 1L) {
    abort(
      "`tune = \"alpha\"` holds `lambda` fixed, but ", length(lambda), " values were given. ",
      "Give one, or use `tune = \"both\"`."
    )
  }
  if (divisor != 5 && (tune != "alpha" || !is.null(lambda))) {
    warn("`lambda.divisor` has no effect without `tune = \"alpha\"`, or when `lambda` is given.")
  }
}

# Decreasing, so that the penalised fit wins a tie.
resolve_gamma <- function(gamma, relax) {
  if (!relax && !is.null(gamma)) abort("`gamma` needs `relax = TRUE`.")
  gamma <- gamma %||% if (relax) seq(0, 1, 0.25) else 1
  sort(unique(check_gamma(gamma, several = TRUE)), decreasing = TRUE)
}

check_grid_size <- function(grid, tuning) {
  folds <- tuning$scorer$folds
  holds_all <- tuning$keep || tuning$scorer$predict == "all"
  rows <- max(if (holds_all) length(folds) else tabulate(folds), max(folds))
  check_held_predictions(rows, grid$points, grid_advice)
}

# Fits every point of some paths.
fit_grid <- function(paths, tuning, keep_latent = TRUE) {
  model <- tuning$model
  full <- fit_all_rows(model, paths, keep_latent)
  paths <- lapply(full$paths, function(path) new_path(unique(path$mix), path$lambda))
  scored <- fit_resamples(
    model, tuning$splits, paths, tuning$scorer$predict, "Fitting folds",
    digest = function(result, fold) lapply(result$paths, digest_fold, fold, tuning)
  )
  list(full = full, trails = lapply(seq_along(paths), function(k) {
    folds <- pluck(scored, k)
    list(folds = folds, status = bind_field(folds, "status", rbind))
  }))
}

grid_paths <- function(grid, model) {
  if (grid$tune == "both") {
    return(lapply(grid$mix, function(mix) replace(grid$path, "mix", mix)))
  }
  srig <- revise(model, kind = "srig", algorithm = "exact")
  list(new_path(grid$mix, grid$path$lambda %||% (path_starts(srig, 1) / grid$divisor)))
}

# From this many entries of x, times the responses, a point costs more than a round does.
dear_size <- 5e4

# A fold's fit then need only be as close as that for a lambda which is off by this share. A
# `tol` under the default asks for more.
fold_slack <- function(tol) {
  0.005 * min(1, tol / 1e-6)
}

# Searches as far along lambda, and as far down in alpha, as the data call for. Several `models` go
# together, each with its `mixes`, so that they share the probe and keep all threads busy.
follow_data <- function(models, mixes, descends, tuning) {
  data <- tuning$model$data
  is_dear <- prod(dim(data$x)) * response_count(data) >= dear_size
  contenders <- lapply(models, function(model) {
    if (is_dear) model <- revise(model, slack = fold_slack(model$control$tol))
    new_contender(model, NULL, tuning$splits)
  })
  follow <- function(chosen, mixes, probes = NULL) {
    trails <- search_lambda(
      Map(replace, contenders[chosen], "mixes", lapply(mixes, list)), tuning$splits,
      tuning$scorer$predict, fine_density,
      digest = function(path, fold) digest_fold(path, fold, tuning, steer = TRUE),
      absorb = function(trail, folds) absorb_folds(trail, folds, tuning), is_dear, probes
    )
    unname(split(trails, unlist(pluck(trails, "contender"))))
  }
  waiting <- lapply(mixes, function(mix) if (descends) utils::head(mix, -2L))
  teams <- follow(seq_along(models), Map(setdiff, mixes, waiting))
  for (k in seq_along(models)) {
    # Each further alpha is another chance for noise to win, so it needs a trend to point to it.
    for (mix in rev(waiting[[k]])) {
      if (!leads_clearly(teams[[k]][[1L]], teams[[k]][-1L], tuning)) break
      teams[[k]] <- c(follow(k, mix, pluck(teams[[k]][1L], "probe"))[[1L]], teams[[k]])
    }
  }
  paths <- lapply(teams, lapply, function(trail) new_path(trail$mix, trail$lambda))
  Map(end_search, models, mixes, teams, fit_each_on_all_rows(models, paths), list(tuning))
}

end_search <- function(model, mixes, trails, full, tuning) {
  best <- vapply(trails, function(trail) which_least(apply(trail$loss, 1L, min)), 1L)
  if (any(best > lengths(pluck(full$paths, "lambda")))) {
    tuning$model <- model
    return(refine_to_dfmax(mixes, max(lengths(pluck(trails, "lambda"))), tuning))
  }
  list(full = full, trails = trails, density = rep(fine_density, length(trails)))
}

# Where `dfmax` ends a path before its best point, one step of the search may pass over every model
# that is allowed. So each mix gets a finer path down to its own end, at most `count` steps deep.
refine_to_dfmax <- function(mixes, count, tuning) {
  ratio <- grid_lambda(1, count, fine_density)
  coarse <- fit_all_rows(tuning$model, lapply(mixes, new_path, NULL, count, ratio), FALSE)$paths
  steps <- lengths(pluck(coarse, "lambda"))
  finer <- ceiling(least_dfmax_points / steps)
  paths <- Map(function(path, steps, finer) {
    lambda <- grid_lambda(path$lambda_max, seq_len(steps * finer), finer * fine_density)
    new_path(path$mix[1L], lambda)
  }, coarse, steps, finer)
  c(fit_grid(paths, tuning), list(density = finer * fine_density))
}
