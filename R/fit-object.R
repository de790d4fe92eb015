# The version of the layout of saved objects. Raise it when a field goes or changes its meaning.
object_format <- 1L

# What a fit keeps of its model: all that a refit needs besides x, and nothing as large as x.
kept_settings <- c(
  "y", "status", "strata", "strata_names", "ties", "weights", "offset", "penalty_factor",
  "standardize", "intercept", "tol", "maxit", "centred", "formula", "fingerprint", "start", "signs",
  "relax", "units", "coverage"
)

#' Fit one path to all the rows of a model
#' @param model A list from `new_model()`.
#' @param path A list from `new_path()`.
#' @param call The call to record.
#' @param progress Flag: show a progress bar?
#' @return An `sglig` object.
#' @noRd
fit_path <- function(model, path, call, progress = FALSE) {
  job <- model_job(model, list(path), keep_latent = TRUE)
  results <- run_jobs(list(job), model$threads, progress = progress, label = "Fitting")
  result <- within_dfmax(results[[1L]], model)
  warn_unconverged(list(result))
  new_fit(model, result, call = call)
}

#' Shape a result from Rust into an object of class `sglig`
#' @param model A list from `new_model()`.
#' @param result Its result from `fit_jobs()`, on all rows and with `keep_latent = TRUE`, after
#'   `within_dfmax()`.
#' @param path Integer: which of the result's paths.
#' @param call The call to record, from `record_call()`.
#' @noRd
new_fit <- function(model, result, path = 1L, call = NULL) {
  points <- result$paths[[path]]
  over_mix <- any(points$mix != points$mix[1L])
  mix <- if (over_mix) points$mix else points$mix[1L]
  grouping <- groups_as_fitted(model, result)
  estimates <- shape_estimates(model, points, result$null_deviance)
  fit <- list(
    a0 = estimates$a0, beta = estimates$beta, df = estimates$df,
    lambda = points$lambda,
    alpha = switch(model$penalty, sglig = mix, srig = 1, dsrig = NA_real_),
    xi = if (model$penalty == "dsrig") mix else NA_real_,
    along = if (!over_mix) "lambda" else if (model$penalty == "dsrig") "xi" else "alpha",
    lambda.max = points$lambda_max,
    dev.ratio = estimates$dev.ratio, nulldev = result$null_deviance,
    nobs = nrow(model$x),
    gap = points$gap, converged = points$converged, iterations = points$iterations,
    groups = grouping$groups, tau = grouping$tau, graph = model$graph,
    family = model$family, penalty = model$penalty, algorithm = model$algorithm,
    classnames = model$classnames, responses = model$responses, theta = model$theta,
    relaxed = if (isTRUE(model$relax)) shape_estimates(model, points$relaxed, result$null_deviance),
    latent = points$latent, sd = result$sd,
    settings = c(take_fields(model, kept_settings), list(
      tau_rule = if (is.character(model$tau)) model$tau else "given",
      named = !is.null(colnames(model$x))
    )),
    call = call, format = object_format
  )
  structure(fit, class = "sglig")
}

#' Lay out the estimates along a path as glmnet does
#' @param model A list from `new_model()`.
#' @param path A path of its result, or the path's `relaxed`.
#' @param null_deviance Number.
#' @return A list of `a0`, `beta`, `df`, `dev.ratio` and `converged`.
#' @noRd
shape_estimates <- function(model, path, null_deviance) {
  count <- response_count(model)
  steps <- paste0("s", seq_along(path$deviance) - 1L)
  terms <- rep(column_names(model$x), count)
  a0 <- if (count == 1L) {
    stats::setNames(path$a0, steps)
  } else {
    matrix(path$a0, count, dimnames = list(model$responses, steps))
  }
  list(
    a0 = if (family_of(model)$intercept) a0,
    beta = shape_by_response(model, new_sparse(path$beta, length(terms), list(terms, steps))),
    df = path_sizes(path, model),
    dev.ratio = if (null_deviance > 0) 1 - path$deviance / null_deviance else 0 * seq_along(steps),
    converged = path$converged
  )
}

#' The groups and weights of the objective that was minimised
#'
#' The solver has taken removed columns out of the groups. An unpenalised column now gets a group
#' to itself with weight 0, so that the latent vectors still sum to beta.
#'
#' @param model A list from `new_model()`.
#' @param result Its result from `fit_jobs()`.
#' @return A list with `groups` and `tau`.
#' @noRd
groups_as_fitted <- function(model, result) {
  sizes <- result$groups$sizes
  # factor() would first turn each member's group into a string.
  owner <- rep.int(seq_along(sizes), sizes)
  attributes(owner) <- list(levels = character(length(sizes)), class = "factor")
  groups <- split(result$groups$members, owner)
  tau <- result$tau
  unpenalised <- which(model$penalty_factor == 0)
  if (length(unpenalised) > 0L) {
    own <- own_groups(unpenalised, model$members, model$sizes, model$centred)
    groups[own] <- as.list(unpenalised)
    tau[own] <- 0
  }
  names(groups) <- names(tau) <- model$group_names
  list(groups = groups, tau = tau)
}

#' Find the groups that hold unpenalised columns alone
#' @param columns Integer vector: the unpenalised columns.
#' @param members,sizes,centred The groups, as in a job.
#' @return An integer vector as long as `columns`.
#' @noRd
own_groups <- function(columns, members, sizes, centred) {
  if (centred) {
    return(columns)
  }
  single <- which(sizes == 1L)
  single[match(columns, members[cumsum(sizes)[single]])]
}

#' The names of the predictors of a fit
#' @param fit An `sglig` object, or any list with such a `beta`.
#' @return A character vector.
#' @noRd
predictor_names <- function(fit) {
  rownames(if (is.list(fit$beta)) fit$beta[[1L]] else fit$beta)
}

#' The names of the points of a fit
#' @param fit An `sglig` object.
#' @return A character vector.
#' @noRd
point_names <- function(fit) {
  colnames(if (is.list(fit$beta)) fit$beta[[1L]] else fit$beta)
}

#' Refuse an object whose layout this version cannot read
#' @param object A fit, or any other object of the package that has the field `format`.
#' @noRd
check_format <- function(object) {
  format <- if (is.list(object)) object[["format"]]
  if (!is.numeric(format) || length(format) != 1L || is.na(format)) {
    abort("The object has no format version, so it is damaged or was not made by sglig.")
  }
  if (format > object_format) {
    abort(
      "The object has format ", format, ", from a newer version of sglig. This version reads ",
      "formats up to ", object_format, ". Update the package."
    )
  }
}

#' Refuse anything but a fit that this version can read
#' @param fit Any object.
#' @param name String: the argument's name.
#' @noRd
check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "sglig")) {
    abort("`", name, "` must be a fit from sglig(), not ", describe(fit), ".")
  }
  check_format(fit)
}
