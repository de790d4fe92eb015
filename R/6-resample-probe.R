# A curve of held-out loss looks the same on a ledge as at its end. The training fit tells them
# apart: on a ledge the penalty still holds back an effect that needs a large coefficient or has a
# high price. A *probe* fits without those prices, to show what there is to explain.

# How seldom noise may gain more than is put down to chance.
probe_level <- 0.01

# The depth in decades, and the number of points, of the probe's lasso.
probe_depth <- 3

probe_points <- 19L

# With more coefficients, a fit without a penalty can cost more than the search.
max_probe_size <- 2500

# The `jobs` that probe some `models` of the same data, and `read(results)`, which gives each its
# probe. As a rule they all share one.
plan_probes <- function(models, rows) {
  factors <- lapply(models, even_factors)
  distinct <- which(!duplicated(factors))
  plans <- lapply(distinct, function(k) plan_probe(models[[k]], factors[[k]], rows))
  own <- vapply(factors, function(one) which(vapply(factors[distinct], identical, NA, one)), 1L)
  list(jobs = pluck(plans, "job"), read = function(results) Map(read_probe, results, plans)[own])
}

# Penalty factors that keep only what no lambda changes: which columns are free, and which are out.
even_factors <- function(model) {
  penalty <- model$penalty
  factors <- penalty$penalty_factor %||% rep(1, ncol(model$data$x))
  is_on <- if (is.numeric(penalty$tau)) rep(is.finite(penalty$tau), penalty$sizes) else TRUE
  can_enter <- is.finite(factors) & tabulate(penalty$members[is_on], length(factors)) > 0L
  ifelse(factors == 0, 0, ifelse(can_enter, 1, Inf))
}

# The unpenalised fit sees every effect, but needs rows to spare. The start of a lasso on
# standardised columns sees a few strong ones among any number.
plan_probe <- function(model, factors, rows) {
  data <- model$data
  information <- row_information(data)[rows]
  count <- effective_count(information)
  columns <- sum(is.finite(factors))
  few <- floor(count / log(columns + 2)) + sum(factors == 0)
  lasso <- revise(as_lasso(model), penalty_factor = factors, standardize = TRUE, relax = FALSE)
  unpenalised <- if (can_unpenalise(data, columns, count)) list(new_path(1, lambda = 0))
  paths <- c(unpenalised, if (is.null(unpenalised) || columns > few) {
    list(new_path(1, NULL, probe_points, 10^-probe_depth, max_nonzero = few))
  })
  list(
    job = new_job(lasso, paths, rows), data = data, information = information, few = few,
    is_tall = columns <= few
  )
}

# Gives two deviances: the `least` that the probe reached with few columns, and the most that
# `noise` alone would leave. A probe `sees_all` if it had no need of the lasso.
read_probe <- function(result, plan) {
  data <- plan$data
  deviance <- along_paths(result, "deviance")
  sizes <- unlist(lapply(result$paths, path_sizes, data))
  chance <- chance_gain(deviance, sizes, along_paths(result, "status"), data, plan$information)
  is_unpenalised <- along_paths(result, "lambda") == 0
  # The lasso's last step may overshoot, and many chosen columns gain more than the test allows.
  is_fair <- sizes <= plan$few | is_unpenalised
  # Many free columns overfit so far that a sound path is slow to follow them.
  is_near <- plan$is_tall | !is_unpenalised
  unresolved <- plan$job$tol * result$null_deviance
  list(
    sees_all = all(is_unpenalised),
    least = min(Inf, deviance[is_near]) + unresolved,
    noise = min(Inf, (deviance + chance)[is_fair], na.rm = TRUE) + unresolved
  )
}

# With fewer rows per column than there are classes, chance alone separates them. Such a fit is slow
# and shows nothing.
can_unpenalise <- function(data, columns, count) {
  classes <- if (is.null(family_of(data)$classify)) 1 else max(2, response_count(data))
  columns * classes + 1 < count && columns * response_count(data) <= max_probe_size
}

# The most deviance that columns of noise would have taken off fits of these `sizes`, by the F test.
chance_gain <- function(deviance, sizes, status, data, information) {
  family <- family_of(data)
  count <- effective_count(information)
  used <- pmax(sizes, 1) * response_count(data)
  spare <- (count - sizes - 1) * response_count(data)
  spare[spare <= 0] <- NA
  # Neither a partial likelihood nor classes that are nearly separated show their dispersion.
  shown <- if (is.null(family$joint_deviance)) deviance / spare else 0
  known <- if (family$free_scale && is.null(family$classify)) 0 else sum(information) / count
  # Noise gains about twice as much where it can separate the outcomes.
  dispersion <- pmax(shown, known * ifelse(is_solved(status), 1, 2))
  dispersion * used * stats::qf(probe_level, used, spare, lower.tail = FALSE)
}

# The number of equal rows that these are worth.
effective_count <- function(weights) {
  shares <- weights / sum(weights)
  1 / sum(shares^2)
}
