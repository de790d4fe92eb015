# What both studies share: tuning each model on a validation set, and scoring it on a test set.

# The arguments of sglig() that leave a study's Gaussian, unweighted errors meaningful.
study_arguments <- c("tau", "algorithm", "tol", "maxit", "standardize", "penalty.factor")

# The paper states no stopping rule. This one keeps its 2,500-point grid affordable.
paper_arguments <- list(algorithm = "pocs", tol = 1e-3, maxit = 5000L)

# How a study fits its models: its `settings`, `models`, and `arguments` for `as_model()`.
new_protocol <- function(settings, models, lasso, arguments) {
  given <- names(arguments) %||% character(length(arguments))
  refuse_arguments(given[!given %in% study_arguments], study_arguments)
  settings <- check_choice(settings, "settings", c("default", "paper"))
  if (settings == "paper") {
    # A loose tolerance suits Algorithm 1's step length, and would be a poor duality gap.
    certified <- !is.null(arguments$algorithm) &&
      as_algorithm(arguments$algorithm, "gaussian") %in% c("exact", "duplication")
    if (!certified) arguments <- utils::modifyList(paper_arguments, arguments)
  }
  models <- check_choices(models, "models", c(names(penalties), "lasso", "ensemble"))
  if (check_flag(lasso, "lasso")) models <- union(models, "lasso")
  list(settings = settings, models = models, arguments = arguments)
}

# Gives a split, whose held-out rows validate, the rows that are `scored` and a `model` whose graph
# belongs to its training rows.
new_split <- function(x, y, split, scored, graph, protocol, threads) {
  training <- x[split$train, , drop = FALSE]
  if (is.null(graph) && protocol$settings == "paper") {
    graph <- estimate_graph(training, lambda = 0.5, threads = threads)
  }
  build <- function(...) as_model(x, y, as_graph(graph, training, threads), threads = threads, ...)
  # The studies are of the paper's models, whatever the graph.
  model <- revise(do.call(build, protocol$arguments), is_open = FALSE)
  c(split, list(scored = scored, model = model))
}

# Tunes and scores every model on a batch of splits. Gives `scores`, with a row for each model and
# split, and for each of those rows a column of `beta` and the `status` of all its fits.
compare_models <- function(splits, protocol) {
  edges <- vapply(splits, function(split) count_edges(split$model$penalty$graph), 0)
  bind_comparisons(lapply(protocol$models, function(name) {
    started <- cpu_seconds()
    best <- if (name == "ensemble") {
      lapply(splits, study_ensemble)
    } else {
      validate_on_splits(name, splits, protocol$settings)
    }
    field <- function(key) vapply(best, `[[`, 0, key)
    mixes <- list(alpha = NA_real_, xi = NA_real_)
    if (name %in% names(penalties)) mixes[free_parameter(name)] <- list(field("mix"))
    scores <- data.frame(
      split = seq_along(splits), model = name, edges = edges * (name != "lasso"),
      nonzero = field("nonzero"), mse = field("mse"),
      seconds = (cpu_seconds() - started) / length(splits), lambda = field("lambda"), mixes,
      converged = field("converged") == 1
    )
    list(scores = scores, beta = bind_field(best, "beta", cbind), status = pluck(best, "status"))
  }))
}

bind_comparisons <- function(parts) {
  list(
    scores = bind_field(parts, "scores", rbind), beta = bind_field(parts, "beta", cbind),
    status = bind_field(parts, "status", c)
  )
}

validate_on_splits <- function(name, splits, settings) {
  jobs <- lapply(splits, function(split) {
    model <- split$model
    model <- if (name == "lasso") as_lasso(exactly_solved(model)) else revise(model, kind = name)
    paths <- if (settings == "paper") {
      paper_paths(model, split$train)
    } else {
      lapply(penalties[[model$penalty$kind]]$tuned, new_path)
    }
    split_job(model, paths, split)
  })
  run_jobs(jobs, replace(splits[[1L]]$model$control, "progress", FALSE), name, function(result, k) {
    validated_point(result, splits[[k]])
  })
}

paper_paths <- function(model, train) {
  penalty <- penalties[[model$penalty$kind]]
  lambda_max <- path_starts(revise(model, kind = "srig"), 1, train)
  shares <- 10^seq(0, -2, length.out = 50L)
  if (model$penalty$kind == "sglig") {
    return(list(new_path(shares, lambda_max / 5)))
  }
  path <- new_path(1, lambda_max * shares)
  if (!penalty$is_fixed) {
    # One path winds through the whole grid, so that each point starts from a neighbour.
    path$mix <- rep(penalty$tuned_alone, each = length(shares))
    path$lambda <- rep_len(c(path$lambda, rev(path$lambda)), length(path$mix))
  }
  list(path)
}

# The point with the least validation error, scored on the test rows.
validated_point <- function(result, split) {
  scorer <- new_scorer(split$model)
  errors <- lapply(pluck(result$paths, "link"), score_link, scorer = scorer, rows = split$test)
  best <- which.min(vapply(errors, min, 0))
  path <- result$paths[[best]]
  point <- which.min(errors[[best]])
  beta <- gather_point(list(path$beta), point, ncol(split$model$data$x))
  c(score_on_test(path$a0[point], beta, split), list(
    lambda = path$lambda[point], mix = path$mix[point], converged = is_solved(path$status[point]),
    status = along_paths(result, "status")
  ))
}

# The ensemble resamples the training rows in place of the validation rows.
study_ensemble <- function(split) {
  data <- split$model$data
  rows <- split$train
  model <- revise(exactly_solved(split$model), x = data$x[rows, , drop = FALSE], y = data$y[rows])
  folds <- plan_folds(model$data, min(5L, length(rows)), repeats = 4L)
  # The study gives one warning for all its fits.
  fit <- suppressMessages(
    suppressWarnings(fit_ensemble(model, folds), classes = "sglig_unconverged"),
    classes = "sglig_path_end"
  )
  c(score_on_test(fit$a0, fit$beta, split), list(
    lambda = NA_real_, converged = all(fit$members$converged), status = fit$members$status
  ))
}

score_on_test <- function(a0, beta, split) {
  link <- linear_predictor(a0, beta, split$model$data$x[split$scored, , drop = FALSE])
  mse <- score_link(new_scorer(split$model), link, split$scored)
  list(beta = as.vector(beta), nonzero = Matrix::nnzero(beta), mse = mse)
}

# The exact solver, with its usual accuracy in place of another algorithm's.
exactly_solved <- function(model) {
  usual <- formals(as_model)[c("algorithm", "tol", "maxit")]
  if (model$control$algorithm == "exact") model else revise(model, .fields = usual)
}

cpu_seconds <- function() {
  sum(proc.time()[c("user.self", "sys.self")])
}

# The standard error of a mean over clusters of equal size.
standard_error <- function(values, cluster) {
  means <- tapply(values, cluster, mean)
  stats::sd(means) / sqrt(length(means))
}
