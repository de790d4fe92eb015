# Chooses the best point of those `tried`. `density` is that of a search that followed the data.
new_cv <- function(tried, tuning, tune, density, call) {
  model <- tuning$model
  scorer <- tuning$scorer
  full <- tried$full
  grid <- do.call(rbind, Map(tabulate_path, full$paths, tried$trails, list(tuning)))
  path <- rep(seq_along(full$paths), length(tuning$gamma) * lengths(pluck(full$paths, "lambda")))
  mix <- mix_of(grid, model$penalty$kind)
  loss <- grid_loss(grid, scorer$measure)
  best <- ranked_leaders(loss, mix, grid$nzero)[1L]
  same_blend <- grid$gamma == grid$gamma[best]
  chosen <- which(mix == mix[best] & same_blend)
  refit <- if (tune == "alpha") fit_all_rows(model, list(new_path(mix[best], grid$lambda[best])))
  fit <- if (is.null(refit)) new_fit(model, full, path[best]) else new_fit(model, refit, 1L)
  on_all_rows <- lapply(Filter(length, list(full, refit)), along_paths, "status")
  warn_unconverged(c(on_all_rows, status_by_split(tried$trails)))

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
    sglig.fit = fit
  )
  if (model$control$relax) cv$gamma.min <- grid$gamma[best]
  cv$density <- density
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

# The rows of the `grid` for one path on all rows, which `dfmax` may have cut short of its trail.
tabulate_path <- function(path, trail, tuning) {
  gamma <- tuning$gamma
  points <- stacked_rows(seq_along(path$lambda), ncol(trail$status), length(gamma))
  scores <- fold_table(trail, "score")[points, , drop = FALSE]
  scores <- average_folds(scores, tuning$scorer$weights)
  status <- unlist(lapply(gamma, function(gamma) blend_path(path, gamma)$status))
  mix <- rep(path$mix, length(gamma))
  list2DF(c(mix_fields(tuning$model$penalty$kind, mix, none = NA * mix), list(
    lambda = rep(path$lambda, length(gamma)), cvm = scores$mean, cvsd = scores$se,
    nzero = rep(path_sizes(path, tuning$model$data), length(gamma)),
    converged = is_solved(status) & all_converged(trail)[points],
    gamma = rep(gamma, each = length(path$lambda))
  )))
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

# Say so if a fixed grid ended while its score was clearly improving.
report_path_end <- function(cv) {
  # The gain is taken over the last half decade, so that it does not depend on the grid's spacing.
  last <- length(cv$lambda)
  earlier <- max(1L, which(cv$lambda >= 3 * cv$lambda[last]))
  gain <- abs(cv$cvm[earlier] - cv$cvm[last])
  if (ends_at_best(cv) && isTRUE(gain > clear_share * abs(cv$cvm[last]))) {
    inform(
      path_end_note, " Without `lambda`, `nlambda` and `lambda.min.ratio`, the search goes as ",
      "deep as it needs to.",
      class = "sglig_path_end"
    )
  }
}
