# A curve of held-out loss looks the same on a ledge as at its end. The training fit tells them
# apart: on a ledge it leaves more deviance than noise accounts for, because the penalty still holds
# back an effect that needs a large coefficient or has a high price. The noise is measured by fits
# that are blind to those prices.

# How seldom chance alone may gain more than it is allowed.
probe_level <- 0.01

# The depth in decades, and the number of points, of the probing lasso.
probe_depth <- 3

probe_points <- 19L

# For each of some `models` of the same data, the deviance on `rows` above which a fit has certainly
# left something to explain.
noise_ceilings <- function(models, rows) {
  factors <- lapply(models, even_factors)
  distinct <- which(!duplicated(factors))
  ceilings <- vapply(distinct, function(k) noise_ceiling(models[[k]], factors[[k]], rows), 1)
  vapply(factors, function(own) ceilings[vapply(factors[distinct], identical, NA, own)], 1)
}

# Penalty factors that keep only what no lambda changes: which columns are free, and which are out.
even_factors <- function(model) {
  penalty <- model$penalty
  factors <- penalty$penalty_factor %||% rep(1, ncol(model$data$x))
  is_on <- if (is.numeric(penalty$tau)) rep(is.finite(penalty$tau), penalty$sizes) else TRUE
  can_enter <- is.finite(factors) & tabulate(penalty$members[is_on], length(factors)) > 0L
  ifelse(factors == 0, 0, ifelse(can_enter, 1, Inf))
}

# The unpenalised fit sees every effect, but only where rows are to spare. The start of a lasso on
# standardised columns sees a few strong ones among any number.
noise_ceiling <- function(model, factors, rows) {
  data <- model$data
  information <- row_information(data)[rows]
  count <- sum(information)^2 / sum(information^2)
  columns <- sum(is.finite(factors))
  few <- floor(count / log(columns + 2)) + sum(factors == 0)
  lasso <- revise(as_lasso(model), penalty_factor = factors, standardize = TRUE, relax = FALSE)
  paths <- c(
    if (columns > few) list(new_path(1, NULL, probe_points, 10^-probe_depth, few)),
    if (columns <= few || columns + 1 < count) list(new_path(1, 0))
  )
  result <- fit_jobs(list(new_job(lasso, paths, rows)), model$control$threads)[[1L]]
  ceilings <- unlist(lapply(result$paths, function(path) {
    sizes <- path_sizes(path, data)
    ceilings <- path$deviance + chance_gain(path, sizes, data, count, sum(information) / count)
    ceilings[sizes <= few | path$lambda == 0]
  }))
  # A smaller gain is not worth a search, or is within the solver's tolerance.
  (1 + level_share) * min(Inf, ceilings, na.rm = TRUE) + model$control$tol * result$null_deviance
}

# The most deviance that `sizes` columns of noise would take off each fit of a `path`, by the F test.
# The rows are worth `count` rows of equal `weight`.
chance_gain <- function(path, sizes, data, count, weight) {
  family <- family_of(data)
  used <- pmax(sizes, 1) * response_count(data)
  spare <- (count - sizes - 1) * response_count(data)
  spare[spare <= 0] <- NA
  # Neither a partial likelihood nor classes that are nearly separated show their dispersion.
  shown <- if (is.null(family$joint_deviance)) path$deviance / spare else 0
  known <- if (family$free_scale && is.null(family$classify)) 0 else weight
  # Noise gains about twice as much where it can separate the outcomes.
  dispersion <- pmax(shown, known * ifelse(is_solved(path$status), 1, 2))
  dispersion * used * stats::qf(probe_level, used, spare, lower.tail = FALSE)
}
