# Finds the values `s` on a path (all its points, for `NULL`). Each lies between the points `lower`
# and `upper`, with a `share` of the second. With `exact`, the `fit` given back may be a new one,
# from the data in `...`.
locate_points <- function(fit, s = NULL, exact = FALSE, ..., gamma = 1) {
  check_format(fit)
  check_refit_arguments(...)
  exact <- check_flag(exact, "exact")
  gamma <- gamma %||% tuned_gamma(fit)
  if (is.null(s)) {
    all <- seq_along(fit$lambda)
    points <- list(fit = fit, names = point_names(fit), lower = all, upper = all, share = 0 * all)
    return(relax_points(points, gamma))
  }
  if (is.character(s) && any(s %in% c("lambda.min", "lambda.1se"))) {
    abort("`s` is ", describe(s), ", which needs a result of cv.sglig(). For a fit, give numbers.")
  }
  labels <- names(s) %||% paste0("s", seq_along(s))
  s <- check_path_values(s, "s", max = if (fit$along == "alpha") 1 else Inf)
  if (exact && !all(s %in% fit[[fit$along]])) {
    fit <- refit_at(fit, s, ...)
  }
  axis <- rep_len(fit[[fit$along]], length(fit$lambda))
  grid <- sort(unique(axis))
  warn_off_path(fit, s, grid[1L], grid[length(grid)])
  s <- pmin(pmax(s, grid[1L]), grid[length(grid)])
  lower <- findInterval(s, grid)
  upper <- pmin(lower + 1L, length(grid))
  points <- list(
    fit = fit, names = labels, lower = match(grid[lower], axis), upper = match(grid[upper], axis),
    share = ifelse(s > grid[lower], (s - grid[lower]) / (grid[upper] - grid[lower]), 0)
  )
  relax_points(points, gamma)
}

# How far cv.sglig(), caret or parsnip chose to relax a fit.
tuned_gamma <- function(object) {
  object$gamma.min %||% object$chosen$gamma %||% 1
}

relax_points <- function(points, gamma) {
  points$gamma <- check_gamma(gamma)
  if (points$gamma == 1) {
    return(points)
  }
  relaxed <- points$fit$relaxed
  if (is.null(relaxed)) {
    abort("`gamma` below 1 needs the unpenalised refits. Fit with `relax = TRUE`.")
  }
  failed <- values_at(points, !relaxed$converged) > 0
  if (any(failed)) {
    warn(
      "The unpenalised refit did not converge at ", sum(failed), " of ",
      count_of(length(failed), "point"), " (see `relaxed$converged`). It has no minimum where ",
      "the selected predictors are as many as the rows, or separate the outcomes, so the ",
      "penalised fit stands in. Use a larger `s`.",
      class = "sglig_unconverged"
    )
  }
  points
}

warn_off_path <- function(fit, s, least, most) {
  # Above lambda_max the fit stays the null model. The slack forgives rounding, as in exp(log(s)).
  slack <- 1e-10
  starts_null <- fit$along == "lambda" && most >= fit$lambda.max * (1 - slack)
  outside <- list(below = s < least * (1 - slack), above = s > most * (1 + slack) & !starts_null)
  for (side in names(which(vapply(outside, any, NA)))) {
    warn(
      "`s` = ", name_some(s[outside[[side]]]), " is ", side, " the end of the path, ", fit$along,
      " = ", name_some(if (side == "below") least else most), ", so that end is used. ",
      "To fit it, use `exact = TRUE` with `x` and `y`.",
      class = "sglig_off_path"
    )
  }
}

check_one_point <- function(points, subject) {
  if (length(points$share) != 1L) {
    abort(subject, " needs one point of the path, not ", length(points$share), ". Give one `s`.")
  }
}

last_point <- function(fit) {
  fit[[fit$along]][length(fit$lambda)]
}

# Interpolate one value per point of the path.
values_at <- function(points, values) {
  unname(values[points$lower] * (1 - points$share) + values[points$upper] * points$share)
}

# Interpolate a field of a fit at some points, and blend it with that of the refits.
relaxed_at <- function(points, field, interpolate = values_at) {
  at <- function(fit) if (!is.null(fit[[field]])) interpolate(points, fit[[field]])
  blend(at(points$fit), at(points$fit$relaxed), points$gamma)
}

intercepts_at <- function(points) {
  relaxed_at(points, "a0", function(points, a0) {
    a0 <- matrix(a0, response_count(points$fit))
    do.call(rbind, lapply(seq_len(nrow(a0)), function(k) values_at(points, a0[k, ])))
  })
}

# The share of each point of the path in each of some `points`.
point_shares <- function(points) {
  Matrix::drop0(Matrix::sparseMatrix(
    c(points$lower, points$upper), rep(seq_along(points$share), 2L),
    x = c(1 - points$share, points$share), dims = c(length(points$fit$lambda), length(points$share))
  ))
}

beta_at <- function(points) {
  shares <- point_shares(points)
  beta <- relaxed_at(points, "beta", function(points, beta) stack_responses(beta) %*% shares)
  beta <- Matrix::drop0(beta)
  dimnames(beta) <- list(stacked_names(points$fit), points$names)
  beta
}

stacked_names <- function(fit) {
  rep(predictor_names(fit), response_count(fit))
}

latent_at <- function(points, which = 1L) {
  fit <- points$fit
  entries <- latent_entries(fit)
  share <- points$share[which]
  weight <- (entries$point == points$lower[which]) * (1 - share) +
    (entries$point == points$upper[which]) * share
  keep <- weight > 0
  Matrix::drop0(Matrix::sparseMatrix(
    entries$column[keep], entries$group[keep], x = entries$value[keep] * weight[keep],
    dims = c(length(stacked_names(fit)), length(fit$groups)),
    dimnames = list(stacked_names(fit), group_labels(fit))
  ))
}

# Every non-zero latent value along the path, with the unpenalised columns in their own groups.
latent_entries <- function(fit) {
  points <- seq_along(fit$lambda)
  latent <- fit$latent
  beta <- stack_responses(fit$beta)
  predictor <- beta@i %% length(predictor_names(fit)) + 1L
  free <- which(fit$settings$penalty_factor[predictor] == 0)
  own <- own_groups(
    predictor[free], unlist(fit$groups, use.names = FALSE), lengths(fit$groups, use.names = FALSE),
    fit$settings$centred
  )
  list(
    point = c(rep.int(points, diff(latent$p)), rep.int(points, diff(beta@p))[free]),
    group = c(latent$group, own), column = c(latent$column, beta@i[free] + 1L),
    value = c(latent$value, beta@x[free])
  )
}

# The groups that are in the model at each point of the path.
active_groups <- function(fit) {
  entries <- latent_entries(fit)
  by_point <- split(entries$group, factor(entries$point, seq_along(fit$lambda)))
  lapply(unname(by_point), function(groups) sort(unique(groups)))
}

group_labels <- function(fit) {
  if (!is.null(names(fit$groups))) {
    return(names(fit$groups))
  }
  if (fit$settings$centred) predictor_names(fit) else paste0("G", seq_along(fit$groups))
}

link_at <- function(points, x, offset) {
  linear_predictor(intercepts_at(points), beta_at(points), x, offset)
}

nonzero_at <- function(points) {
  beta <- beta_at(points)
  predictors_by_column(beta@i, beta@p, length(predictor_names(points$fit)))
}

groups_at <- function(points) {
  active <- active_groups(points$fit)
  labels <- group_labels(points$fit)
  Map(
    function(lower, upper, share) labels[sort(union(lower, if (share > 0) upper))],
    active[points$lower], active[points$upper], points$share
  )
}
