# The nested form of assess_sglig(): each outer training set is a study of its own.

# The model, and how to tune it. A graph that comes from x is left for each training set to make.
read_recipe <- function(.request, x, y, graph = NULL, groups = NULL, ..., penalty = NULL,
                        alpha = NULL, xi = NULL, lambda = NULL, nlambda = NULL,
                        lambda.min.ratio = NULL, tune = "both", lambda.divisor = 5,
                        type.measure = "default", gamma = NULL) {
  grid <- new_grid(
    as_penalty(penalty), alpha, xi, lambda, nlambda, lambda.min.ratio, tune, lambda.divisor
  )
  from_x <- is.null(groups) && (is.null(graph) || is.function(graph))
  model <- request_model(
    .request, x = x, y = y, graph = if (from_x) no_edges else graph, groups = groups, ...,
    penalty = penalty
  )
  # A fault in these is reported now, and not as that of a training set.
  resolve_measure(type.measure, model$data)
  check_blended_grid(grid, resolve_gamma(gamma, model$control$relax))
  list(
    model = model, from_x = from_x, graph = if (from_x) graph, grid = grid,
    lasso_grid = new_grid(
      "srig", NULL, NULL, if (grid$tune == "both") lambda, nlambda, lambda.min.ratio, "both", 5
    ),
    type.measure = type.measure, gamma = gamma
  )
}

# Gives the `rounds` that `new_assessment()` takes.
predict_folds <- function(recipe, models, splits, times) {
  data <- recipe$model$data
  control <- recipe$model$control
  if ("ensemble" %in% models &&
        (control$relax || !is.null(control$dfmax) || control$algorithm != "exact")) {
    abort("An ensemble takes no `relax`, `dfmax` or `algorithm`. Assess it in a call of its own.")
  }
  shared <- c(recipe, list(models = models, times = times, units = attr(splits, "units")))
  tasks <- lapply(splits, function(split) c(shared, list(split = split)))
  done <- map_tasks(tasks, predict_fold, control, "Outer folds")
  release_notes(bind_field(done, "notes", c))
  lapply(seq_len(ncol(attr(splits, "foldid"))), function(round) {
    own <- which(vapply(splits, `[[`, 1L, "round") == round)
    folds <- attr(splits, "foldid")[, round]
    lapply(stats::setNames(nm = models), function(name) {
      join_folds(pluck(pluck(done[own], "value"), name), splits[own], folds, data)
    })
  })
}

predict_fold <- function(task, threads) {
  hold_notes(reword(change = function(text) paste0("In a training set: ", text), {
    data <- task$model$data
    rows <- task$split$train
    control <- list(threads = threads, parallel = FALSE, progress = FALSE)
    model <- revise(task$model, .fields = c(take_rows(data, rows), control))
    lapply(fit_recipe(task, model, task$units[rows]), function(fit) {
      predict_held_out(fit, data, task$split, task$times)
    })
  }))
}

# The `a0` and the stacked `beta` of each of the models.
fit_recipe <- function(recipe, model, id) {
  data <- model$data
  if (recipe$from_x && any(c("sglig", "ensemble") %in% recipe$models)) {
    model <- with_graph(model, recipe$graph)
  }
  lasso <- revise(as_lasso(model), is_open = FALSE, algorithm = "exact")
  splits <- if (!identical(recipe$models, "null")) only_round(plan_folds(data, id = id))
  at_point <- function(points) list(a0 = intercepts_at(points), beta = beta_at(points))
  tuned <- function(model, grid) {
    cv <- cross_validate(model, grid, splits, recipe$type.measure, recipe$gamma)
    at_point(locate_points(cv$sglig.fit, cv$lambda.min, gamma = tuned_gamma(cv)))
  }
  lapply(stats::setNames(nm = recipe$models), function(name) {
    switch(name,
      null = at_point(locate_points(
        fit_path(revise(lasso, relax = FALSE, dfmax = NULL), new_path(1, nlambda = 1L), NULL)
      )),
      lasso = tuned(lasso, recipe$lasso_grid),
      sglig = tuned(model, recipe$grid),
      ensemble = {
        ensemble <- fit_ensemble(model, plan_few_folds(data, NULL, NULL, id, usual_repeats = 4L))
        list(a0 = ensemble$a0, beta = stack_responses(ensemble$beta))
      }
    )
  })
}

predict_held_out <- function(fit, data, split, times) {
  n <- nrow(data$x)
  trained <- split$train[counted_rows(data)[split$train]]
  effects <- matrix(linear_predictor(NULL, fit$beta, data$x), n)
  centred <- sweep(effects, 2L, colMeans(effects[trained, , drop = FALSE])) + (data$offset %||% 0)
  held <- list(centred = centred[split$test, ])
  if (family_of(data)$intercept) {
    link <- effects + rep(as.vector(fit$a0), each = n) + (data$offset %||% 0)
    return(c(held, list(link = link[split$test, ])))
  }
  # As in `score_fold()`, the fold's deviance is what it adds to that of the training rows.
  deviance <- function(rows) family_of(data)$joint_deviance(cbind(centred[rows]), data, rows, 1L)
  c(held, list(
    link = held$centred, deviance = deviance(seq_len(n)) - deviance(split$train),
    survival = if (!is.null(times)) held_out_survival(centred, data, split, times)
  ))
}

held_out_survival <- function(link, data, split, times) {
  training <- list(settings = take_rows(replace(data, "x", list(NULL)), split$train))
  strata <- data$strata[split$test]
  chances <- survival_probabilities(training, link[split$test], strata, times, link[split$train])
  unknown <- is.na(chances[, 1L, 1L]) & counted_rows(data)[split$test]
  if (any(unknown)) {
    abort(
      "The stratum ", name_some(data$strata_names[strata[unknown][1L]]), " has no rows, so no ",
      "baseline hazard. Merge small strata, or leave `times` out."
    )
  }
  chances
}

# One model's predictions in one round, in the order of the rows.
join_folds <- function(parts, splits, folds, data) {
  tests <- pluck(splits, "test")
  join <- function(field) {
    blocks <- Map(function(part, test) matrix(part[[field]], length(test)), parts, tests)
    do.call(rbind, blocks)[order(unlist(tests)), , drop = FALSE]
  }
  list(
    link = join("link"), centred = join("centred"), folds = folds,
    survival = if (!is.null(parts[[1L]]$survival)) join("survival"),
    deviance = sum(unlist(pluck(parts, "deviance"))) / sum(row_information(data))
  )
}
