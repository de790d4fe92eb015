# What a saved result keeps of its model, as `settings`: all that a refit needs besides x. These
# names are part of the saved format.
kept_settings <- c(
  "y", "status", "strata", "strata_names", "ties", "weights", "offset", "penalty_factor",
  "standardize", "intercept", "tol", "maxit", "centred", "formula", "fingerprint", "start", "signs",
  "relax", "units", "coverage", "assay"
)

keep_settings <- function(model, ...) {
  fields <- c(model$data, model$penalty, model$control)
  c(fields[kept_settings], list(..., named = !is.null(colnames(model$data$x))))
}

fit_path <- function(model, path, call) {
  result <- fit_all_rows(model, list(path), label = "Fitting")
  warn_unconverged(pluck(result$paths, "status"))
  new_fit(model, result, 1L, call)
}

# An object of class `sglig`, from one `path` of a result of `fit_all_rows()`.
new_fit <- function(model, result, path, call = NULL) {
  data <- model$data
  penalty <- model$penalty
  points <- result$paths[[path]]
  over_mix <- any(points$mix != points$mix[1L])
  shape <- function(path) shape_estimates(path, data, result$null_deviance)
  estimates <- shape(points)
  relaxed <- if (model$control$relax) shape(points$relaxed)
  beta <- stack_responses(estimates$beta)
  if (!is.null(relaxed)) beta <- methods::cbind2(beta, stack_responses(relaxed$beta))
  tau_rule <- if (is.character(penalty$tau)) penalty$tau else "given"
  new_result("sglig", call = call, c(
    estimates[c("a0", "beta", "df")], list(lambda = points$lambda),
    mix_fields(penalty$kind, if (over_mix) points$mix else points$mix[1L]),
    list(
      along = if (over_mix) free_parameter(penalty$kind) else "lambda",
      lambda.max = points$lambda_max, dev.ratio = estimates$dev.ratio,
      nulldev = result$null_deviance, nobs = nrow(data$x), gap = points$gap,
      converged = estimates$converged, iterations = points$iterations
    ),
    groups_as_fitted(penalty, result),
    list(
      graph = penalty$graph, family = data$family, penalty = penalty$kind,
      algorithm = model$control$algorithm, classnames = data$classnames,
      responses = data$responses, theta = data$theta,
      relaxed = relaxed, latent = points$latent, sd = result$sd,
      settings = keep_settings(model, tau_rule = tau_rule), status = points$status
    ),
    keep_training(data, beta, result)
  ))
}

# The estimates along a path, laid out as glmnet does.
shape_estimates <- function(path, data, null_deviance) {
  count <- response_count(data)
  steps <- paste0("s", seq_along(path$deviance) - 1L)
  terms <- rep(column_names(data$x), count)
  a0 <- if (count == 1L) {
    stats::setNames(path$a0, steps)
  } else {
    matrix(path$a0, count, dimnames = list(data$responses, steps))
  }
  list(
    a0 = if (family_of(data)$intercept) a0,
    beta = shape_by_response(data, new_sparse(path$beta, length(terms), list(terms, steps))),
    df = path_sizes(path, data),
    dev.ratio = if (null_deviance > 0) 1 - path$deviance / null_deviance else 0 * seq_along(steps),
    converged = is_solved(path$status), status = path$status
  )
}

# The solver has taken removed columns out of the groups. An unpenalised column now gets a group to
# itself with weight 0, so that the latent vectors still sum to beta.
groups_as_fitted <- function(penalty, result) {
  groups <- split_runs(result$groups$members, result$groups$sizes)
  tau <- result$tau
  unpenalised <- which(penalty$penalty_factor == 0)
  if (length(unpenalised) > 0L) {
    own <- own_groups(unpenalised, penalty$members, penalty$sizes, penalty$centred)
    groups[own] <- as.list(unpenalised)
    tau[own] <- 0
  }
  names(groups) <- names(tau) <- penalty$group_names
  list(groups = groups, tau = tau)
}

# Find the groups that hold unpenalised columns alone.
own_groups <- function(columns, members, sizes, centred) {
  if (centred) {
    return(columns)
  }
  single <- which(sizes == 1L)
  single[match(columns, members[cumsum(sizes)[single]])]
}

predictor_names <- function(fit) {
  rownames(if (is.list(fit$beta)) fit$beta[[1L]] else fit$beta)
}

point_names <- function(fit) {
  colnames(if (is.list(fit$beta)) fit$beta[[1L]] else fit$beta)
}

check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "sglig")) {
    abort("`", name, "` must be a fit from sglig(), not ", describe(fit), ".")
  }
  check_format(fit)
}
