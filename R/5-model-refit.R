# The model of a fit, given the predictors that it does not keep. The groups and tau are those that
# were fitted, so no graph is estimated again. The other arguments are for users of glmnet, who must
# give them again; here they are only checked.
restore_model <- function(fit, x = data, y = NULL, weights = NULL, offset = NULL,
                          penalty.factor = NULL, data = NULL, threads = NULL, lower.limits = NULL,
                          upper.limits = NULL, ...) {
  check_no_dots(...)
  check_fit(fit)
  data <- restore_data(fit, x)
  check_as_fitted(fit, data$x, y, weights, offset, penalty.factor, lower.limits, upper.limits)
  fields <- c(fit$settings, list(
    kind = fit$penalty, members = as.integer(unlist(fit$groups, use.names = FALSE)),
    sizes = lengths(fit$groups, use.names = FALSE), tau = unname(fit$tau),
    group_names = names(fit$groups), graph = fit$graph, algorithm = fit$algorithm,
    threads = resolve_threads(threads)
  ))
  new_model(data, part_from(penalty_part, fields), part_from(control_part, fields))
}

# The predictors among the arguments of `restore_model()`, or `NULL` if there are none.
checked_predictors <- function(fit, ...) {
  if (!all(vapply(list(...), is.null, NA))) restore_model(fit, ...)$data$x
}

# The data of a fit or an ensemble.
restore_data <- function(object, x) {
  x <- as_fitted_predictors(object, x)
  part_from(data_part, c(object$settings, outcome_of(object), list(x = x)))
}

check_as_fitted <- function(fit, x, y, weights, offset, penalty.factor, lower.limits,
                            upper.limits) {
  kept <- fit$settings
  response <- if (!is.null(y)) as_response(match_rows(y, x, "y"), fit$family, fit$nobs)
  terms <- kept$formula$term_columns
  factors <- as_penalty_factor(penalty.factor, x, terms)
  differs <- function(given, fitted) !is.null(given) && !isTRUE(all.equal(given, fitted))
  limit_differs <- function(limits, name, sign) {
    fitted <- rep_len(kept$signs %||% 0L, ncol(x)) %in% c(sign, NA)
    !is.null(limits) && differs(is_limited(limits, name, -sign * Inf, x, terms), fitted)
  }
  changed <- c(
    y = differs(response$y, kept$y) || differs(response$start, kept$start),
    status = differs(response$status, kept$status),
    weights = !is.null(weights) && differs(as_weights(weights, x, response$trials), kept$weights),
    offset = differs(as_response_offset(as_offset(offset, x), fit), kept$offset),
    penalty.factor = !is.null(factors) &&
      differs(exclude_pinned(factors, kept$signs), kept$penalty_factor),
    lower.limits = limit_differs(lower.limits, "lower.limits", 1L),
    upper.limits = limit_differs(upper.limits, "upper.limits", -1L)
  )
  if (any(changed)) {
    abort(
      "`", names(which(changed))[1L], "` is not what the model was fitted with. Leave it out, ",
      "or make a new fit."
    )
  }
}

# A fit whose path holds every value of `s`.
refit_at <- function(fit, s, ...) {
  path <- if (fit$along == "lambda") new_path(mix_of(fit), s) else new_path(s, fit$lambda[1L])
  refit <- fit_path(restore_model(fit, ...), path, fit$call)
  refit$along <- fit$along
  refit
}

check_refit_arguments <- function(...) {
  given <- dot_names(...)
  if (any(given %in% c("lambda", "alpha", "xi"))) {
    abort("Unknown argument: `", intersect(given, c("lambda", "alpha", "xi"))[1L], "`. Use `s`.")
  }
  known <- c("s", "type", "latent", "exact", "newx", "newoffset", "x", "y", "data", "gamma")
  refuse_arguments(given[!given %in% names(formals(restore_model))[-1L]], known)
}
