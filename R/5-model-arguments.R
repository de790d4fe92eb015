# Checks the user's data and settings, once, for fitting and for resampling alike. Procedures pass
# their `...` here, so the order of these arguments is part of the interface.
as_model <- function(x, y, graph = NULL, groups = NULL, family = "gaussian", penalty = NULL,
                     tau = NULL, weights = NULL, offset = NULL, penalty.factor = NULL,
                     standardize = TRUE, intercept = TRUE, ties = "efron", algorithm = "exact",
                     tol = 1e-6, maxit = 100000, threads = NULL, lower.limits = -Inf,
                     upper.limits = Inf, dfmax = NULL, relax = FALSE, ...) {
  check_no_dots(...)
  data <- as_model_data(x, y, family, weights, offset, intercept, ties)
  terms <- data$formula$term_columns
  signs <- as_signs(lower.limits, upper.limits, data$x, terms)
  pricing <- list(
    kind = as_penalty(penalty), signs = signs, standardize = check_flag(standardize, "standardize"),
    penalty_factor = exclude_pinned(as_penalty_factor(penalty.factor, data$x, terms), signs)
  )
  control <- control_part(
    algorithm = as_algorithm(algorithm, data$family, signs),
    tol = check_number(tol, "tol", 0, 1, open = TRUE), maxit = check_count(maxit, "maxit"),
    threads = resolve_threads(threads), dfmax = as_dfmax(dfmax), relax = check_flag(relax, "relax")
  )
  # This comes last, so that a bad argument is reported before a graph is estimated.
  grouping <- as_grouping(data, graph, groups, tau, pricing$penalty_factor, control$threads)
  grouping$is_open <- grouping$is_open && is.null(penalty)
  new_model(data, do.call(penalty_part, c(pricing, grouping), quote = TRUE), control)
}

as_model_data <- function(x, y, family, weights = NULL, offset = NULL, intercept = TRUE,
                          ties = "efron") {
  if (missing(x) || missing(y)) {
    abort("`", if (missing(x)) "x" else "y", "` is missing. Give `x` and `y`, or a formula.")
  }
  given <- read_data(x, y, offset)
  x <- given$x
  # One pass over a large x serves twice: any missing value spoils the fingerprint.
  checksums <- fingerprint(x)
  if (!all(is.finite(checksums))) check_finite(x, "x")
  family <- as_family(family)
  response <- c(family, as_response(given$y, family$family, nrow(x)))
  definition <- family_of(response)
  data <- part_from(data_part, c(response, list(
    x = x, ties = check_choice(ties, "ties", c("efron", "breslow")),
    weights = as_weights(weights, x, response$trials),
    offset = as_response_offset(as_offset(given$offset, x), response),
    intercept = check_flag(intercept, "intercept") && definition$intercept &&
      !isFALSE(given$formula$intercept),
    formula = given$formula, fingerprint = checksums, units = given$units, assay = given$assay
  )))
  definition$check(data)
  warn_repeated_response(data)
  warn_table_mistakes(x, data$formula$written, has_periods = !is.null(data$start))
  if (!data$intercept && definition$intercept) warn_column_of_ones(data)
  data
}

as_algorithm <- function(algorithm, family, signs = NULL) {
  algorithm <- check_choice(algorithm, "algorithm", c("exact", "pocs", "dykstra", "duplication"))
  if (algorithm != "exact" && !family_of(family)$least_squares) {
    abort(
      "`algorithm = \"", algorithm, "\"` fits a Gaussian response only, but `family` is \"", family,
      "\". Use `algorithm = \"exact\"`."
    )
  }
  if (algorithm != "exact" && any(signs != 0L, na.rm = TRUE)) {
    abort("`lower.limits` and `upper.limits` need `algorithm = \"exact\"`.")
  }
  algorithm
}

as_dfmax <- function(dfmax) {
  if (!is.null(dfmax) && !identical(dfmax, Inf)) check_count(dfmax, "dfmax", min = 0L)
}

# The fields of a `penalty_part()` that come from a graph or from the user's groups.
as_grouping <- function(data, graph, groups, tau, penalty_factor, threads) {
  if (is.null(groups)) {
    placed <- model_graph(data, graph, threads)
    # How the names were matched is no part of the graph, so that equal graphs stay identical.
    coverage <- placed$coverage
    placed$coverage <- NULL
    grouping <- c(graph_neighbourhoods(placed), list(
      group_names = colnames(data$x), given = ncol(data$x), coverage = coverage, centred = TRUE,
      graph = placed, graph_function = if (is.function(graph)) graph
    ))
  } else if (is.null(graph)) {
    grouping <- as_groups(groups, data$x, which(penalty_factor == 0), data$formula)
    grouping <- c(grouping, list(centred = FALSE, graph = NULL, graph_function = NULL))
  } else {
    abort("Both `graph` and `groups` were given. Give one of them: each defines the groups.")
  }
  # A function, like an estimate, has its edges from x and brings no outside knowledge.
  is_supplied <- !is.null(groups) || !is.function(graph) && placed$method == "supplied"
  grouping$is_open <- is_supplied && is.null(tau)
  grouping$tau <- as_tau(tau, grouping)
  singletons <- if (has_singletons(grouping$tau)) with_singletons(grouping, data$x)
  replace(grouping, names(singletons), singletons)
}

# Resolves a graph, on those of the `rows` that have weight, and joins each factor's dummy columns.
model_graph <- function(data, graph, threads, rows = seq_len(nrow(data$x))) {
  x <- data$x
  if (is.null(graph) || is.function(graph)) {
    if (!is.null(data$weights)) rows <- rows[data$weights[rows] > 0]
    if (!identical(rows, seq_len(nrow(x)))) x <- x[rows, , drop = FALSE]
  }
  add_cliques(as_graph(graph, x, threads, data$formula$term_columns), unname(data$formula$cliques))
}

# The model for a training set, on which a graph that is a function runs again.
training_model <- function(model, rows) {
  if (is.null(model$penalty$graph_function)) {
    return(model)
  }
  graph <- model_graph(model$data, model$penalty$graph_function, model$control$threads, rows)
  groups <- graph_neighbourhoods(graph)
  if (has_singletons(model$penalty$tau)) {
    groups <- with_singletons(c(groups, centred = TRUE), model$data$x)
  }
  revise(model, .fields = c(groups, list(graph_function = NULL)))
}
