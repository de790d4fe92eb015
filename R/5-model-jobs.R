# A fit, a fold and a subsample are all one kind of *job*: a model, its training `rows` (`NULL` for
# all), the `test` rows to predict, and some paths. Rust does all that depends on the training rows:
# scaling, constant columns, tau and the null model.

# Results of about this many doubles (128 MB) are digested before further jobs start.
max_batch_doubles <- 2^24

# Rust refuses any other keys than these: see `JOB` in `src/rust/src/fit/mod.rs`.
new_job <- function(model, paths, rows = NULL, test = NULL, keep_latent = FALSE) {
  signs <- model$penalty$signs
  ratio <- usual_ratio(if (is.null(rows)) nrow(model$data$x) else length(rows), ncol(model$data$x))
  for (k in seq_along(paths)) paths[[k]]$lambda_min_ratio <- paths[[k]]$lambda_min_ratio %||% ratio
  c(
    model$data[c("x", "y", "theta", "status", "start", "strata", "ties", "weights", "offset")],
    model$penalty[c("members", "sizes", "centred", "tau", "penalty_factor", "standardize")],
    model$control[c("algorithm", "tol", "slack", "maxit", "relax", "store")],
    list(
      family = family_of(model$data)$core, intercept = model$data$intercept,
      penalty = model$penalty$kind, signs = if (!is.null(signs)) replace(signs, is.na(signs), 0L),
      rows = rows, test = test, keep_latent = keep_latent, paths = paths
    )
  )
}

# Until the calling function ends, the jobs of this model and of its revisions share what costs a
# pass over x. No revision may change the data. Workers of a future plan do without.
with_store <- function(model, frame = parent.frame()) {
  if (model$control$parallel) {
    return(model)
  }
  store <- call_rust(wrap__new_store)
  # R cannot see how much the store holds, so it would be slow to collect it.
  clear <- function() call_rust(wrap__clear_store, store)
  do.call(on.exit, list(as.call(list(clear)), add = TRUE), envir = frame)
  revise(model, store = store)
}

# The result of each job has `tau`, one per group; `removed`, the columns that left the groups;
# `groups`, as fitted, if the latent vectors are kept; `sd`, one per column; `null_deviance`; and
# `paths`. A path has `lambda_max`, a `bookmark` and perhaps its `relaxed` refits, and
# - for each point, `lambda`, `mix`, `a0`, `deviance`, `gap`, `status` and `iterations`;
# - `beta`, the slots `i`, `p` and `x` of a sparse matrix;
# - `latent`, the `column`, `group` and `value` of each non-zero, and the offsets `p` of the points;
# - `link`, a matrix of test rows by points.
fit_jobs <- function(jobs, threads, on_progress = NULL) {
  call_rust(wrap__fit_jobs, jobs, threads = threads, on_progress = on_progress)
}

# As `fit_jobs()`, but where `control` says and under a progress bar: see `run_items()`.
run_jobs <- function(jobs, control, label, digest = NULL) {
  size <- length(jobs)
  if (!is.null(digest)) {
    size <- batch_size(jobs[[size]], if (control$parallel) plan_workers(size) else control$threads)
  }
  run_items(jobs, fit_jobs, control, label, lengths(pluck(jobs, "paths")), digest, size)
}

# How many such jobs fit in `max_batch_doubles`: a multiple of the `workers`, so that none idles.
batch_size <- function(job, workers) {
  points <- vapply(job$paths, function(path) {
    max(length(path$mix), if (is.null(path$lambda)) path$nlambda else length(path$lambda))
  }, 1)
  # A point holds its predictions, and seldom more coefficients than x has rows or columns.
  doubles <- sum(points) * (length(job$test) + 2 * min(dim(job$x)))
  workers * max(1, max_batch_doubles %/% (doubles * workers))
}

# The least lambda at which a model selects nothing, for each `mix`.
path_starts <- function(model, mix, rows = NULL) {
  job <- new_job(model, lapply(mix, new_path, nlambda = 1L), rows)
  along_paths(fit_jobs(list(job), model$control$threads)[[1L]], "lambda_max")
}

along_paths <- function(result, field) {
  unlist(lapply(result$paths, `[[`, field))
}

# Only this fit ends early at `dfmax`, since resamples are compared point by point.
fit_all_rows <- function(model, paths, ...) {
  fit_each_on_all_rows(list(model), list(paths), ...)[[1L]]
}

fit_each_on_all_rows <- function(models, paths, keep_latent = TRUE, label = "Fitting all rows") {
  control <- replace(models[[1L]]$control, "parallel", FALSE)
  dfmax <- control$dfmax
  paths <- lapply(paths, lapply, replace, "max_nonzero", list(dfmax))
  results <- run_jobs(Map(new_job, models, paths, keep_latent = keep_latent), control, label)
  for (k in seq_along(results)[!is.null(dfmax)]) {
    results[[k]]$paths <- lapply(results[[k]]$paths, within_dfmax, models[[k]]$data, dfmax)
  }
  results
}

# A whole group may enter in one step, so the point that ended a path can be far over the limit.
within_dfmax <- function(path, data, dfmax) {
  sizes <- path_sizes(path, data)
  if (sizes[1L] > dfmax) {
    abort(
      "The first point of the path has ", count_of(sizes[1L], "predictor"), ", over `dfmax` = ",
      dfmax, ". Raise `dfmax`, or start from a larger `lambda`. Unpenalised predictors count too."
    )
  }
  first_points(path, sum(cummax(sizes) <= dfmax))
}
