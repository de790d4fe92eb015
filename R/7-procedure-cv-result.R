# Tunes each of some `models` of the same data.
tune_models <- function(models, grid, tuning) {
  mixes <- lapply(unname(models), function(model) {
    if (grid$tune == "both") mix_for(model, grid$mix, grid$alpha) else grid$mix
  })
  tried <- if (grid$is_open && tuning$model$control$algorithm == "exact") {
    follow_data(unname(models), mixes, grid$descends, tuning)
  } else {
    paths <- grid_paths(replace(grid, "mix", mixes), tuning$model)
    list(fit_grid(paths, tuning, keep_latent = grid$tune == "both"))
  }
  Map(find_best, models, tried, list(grid), list(tuning))
}

# To what was `tried`, this adds the `grid` of its points with the `path` that each is on, the
# `best` and its scores `by_fold`, and the `status` of the fits to all rows.
find_best <- function(model, tried, grid, tuning) {
  paths <- tried$full$paths
  parts <- Map(tabulate_path, paths, tried$trails, list(tuning))
  points <- bind_field(parts, "points", rbind)
  mix <- mix_of(points, model$penalty$kind)
  best <- ranked_leaders(grid_loss(points, tuning$scorer$measure), mix, points$nzero)[1L]
  refit <- if (grid$tune == "alpha") {
    fit_all_rows(model, list(new_path(mix[best], points$lambda[best])))
  }
  c(tried, list(
    model = model, grid = points, best = best, refit = refit,
    path = rep(seq_along(paths), length(tuning$gamma) * lengths(pluck(paths, "lambda"))),
    by_fold = bind_field(parts, "by_fold", rbind)[best, ],
    status = c(along_paths(tried$full, "status"), along_paths(refit, "status"))
  ))
}

new_cv <- function(tried, tuning, tune, structure, call) {
  model <- tried$model
  scorer <- tuning$scorer
  grid <- tried$grid
  path <- tried$path
  best <- tried$best
  mix <- mix_of(grid, model$penalty$kind)
  loss <- grid_loss(grid, scorer$measure)
  same_blend <- grid$gamma == grid$gamma[best]
  chosen <- which(mix == mix[best] & same_blend)
  fit <- new_fit(model, tried$refit %||% tried$full, if (tune == "alpha") 1L else path[best])
  cvm <- grid$cvm[chosen]
  cvsd <- grid$cvsd[chosen]
  index <- c(match(best, chosen), which.max(loss[chosen] <= loss[best] + grid$cvsd[best]))
  cv <- list(
    lambda = fit$lambda, cvm = cvm, cvsd = cvsd, cvup = cvm + cvsd, cvlo = cvm - cvsd,
    nzero = stats::setNames(fit$df, point_names(fit)), converged = grid$converged[chosen],
    name = scorer$measure, lambda.min = fit$lambda[index[1L]], lambda.1se = fit$lambda[index[2L]],
    index = matrix(index, dimnames = list(c("min", "1se"), "Lambda")),
    alpha.min = grid$alpha[best], xi.min = grid$xi[best], tune = tune,
    grid = grid[model$control$relax | names(grid) != "gamma"], foldid = scorer$folds,
    sglig.fit = fit, structure = structure$name
  )
  if (model$control$relax) cv$gamma.min <- grid$gamma[best]
  cv$density <- tried$density[path[best]]
  cv$structures <- structure$table
  if (tuning$keep) {
    links <- pluck(tried$trails[[path[best]]]$folds, "links")
    links <- pluck(links, match(cv$gamma.min %||% 1, tuning$gamma))
    link <- pool_links(links, tuning$splits, model$data)
    link <- link[, match(chosen, which(path == path[best] & same_blend)), drop = FALSE]
    dimnames(link) <- list(rep(rownames(model$data$x), response_count(fit)), point_names(fit))
    cv$fit.preval <- shape_link(fit, link)
  }
  new_result("cv.sglig", cv, call)
}

# The `points` of one path on all rows, which `dfmax` may have cut short of its trail, and their
# scores `by_fold`.
tabulate_path <- function(path, trail, tuning) {
  gamma <- tuning$gamma
  points <- stacked_rows(seq_along(path$lambda), ncol(trail$status), length(gamma))
  by_fold <- fold_table(trail, "score")[points, , drop = FALSE]
  scores <- average_folds(by_fold, tuning$scorer$weights)
  status <- unlist(lapply(gamma, function(gamma) blend_path(path, gamma)$status))
  mix <- rep(path$mix, length(gamma))
  table <- list2DF(c(mix_fields(tuning$model$penalty$kind, mix, none = NA * mix), list(
    lambda = rep(path$lambda, length(gamma)), cvm = scores$mean, cvsd = scores$se,
    nzero = rep(path_sizes(path, tuning$model$data), length(gamma)),
    converged = is_solved(status) & all_converged(trail)[points],
    gamma = rep(gamma, each = length(path$lambda))
  )))
  list(points = table, by_fold = by_fold)
}

grid_loss <- function(grid, measure) {
  loss <- as_loss(grid$cvm, measure)
  if (is.null(grid$gamma)) loss else replace(loss, !is_choosable(grid$gamma, grid$converged), Inf)
}

# The best point of each mix, best first. Of equal points on one path the largest lambda wins, and
# on different paths the sparsest.
ranked_leaders <- function(loss, mix, nzero) {
  ranked <- order(mix, loss)
  leaders <- ranked[!duplicated(mix[ranked])]
  leaders[order(loss[leaders], nzero[leaders])]
}

path_end_note <- "The best score is at the end of the path, so a smaller lambda may do better."

ends_at_best <- function(cv) {
  last <- length(cv$lambda)
  last > 1L && cv$index[1L] == last && cv$lambda[last] > 0
}

report_path_end <- function(cv, dfmax) {
  # The gain is taken over the last half decade, so that it does not depend on the grid's spacing.
  last <- length(cv$lambda)
  earlier <- max(1L, which(cv$lambda >= 3 * cv$lambda[last]))
  is_improving <- isTRUE(abs(cv$cvm[earlier] - cv$cvm[last]) > clear_share * abs(cv$cvm[last]))
  fit <- cv$sglig.fit
  is_empty <- fit$lambda.max > 0 && length(fit$latent$value) == 0L
  if (is_empty && !is.null(dfmax)) {
    inform(
      "The path ends before any penalised predictor enters, at `dfmax` = ", dfmax, ". A group ",
      "enters whole: raise `dfmax`, or lower `alpha` so that its members enter one by one.",
      class = "sglig_path_end"
    )
  } else if (is.null(cv$density) && ends_at_best(cv) && is_improving) {
    inform(
      path_end_note, " Without `lambda`, `nlambda` and `lambda.min.ratio`, the search goes as ",
      "deep as it needs to.",
      class = "sglig_path_end"
    )
  }
}
