as_penalty_factor <- function(factors, x, term_columns = NULL) {
  if (is.null(factors)) {
    return(NULL)
  }
  factors <- as_column_numbers(factors, "penalty.factor", x, 1, term_columns)
  check_not_negative(factors, "penalty.factor", "Use 0 for no penalty.")
  factors
}

# The name of a rule, or one number per group.
as_tau <- function(tau, grouping) {
  if (is.null(tau)) {
    return(if (grouping$centred) "correlation" else "size")
  }
  if (is.character(tau)) {
    return(as_tau_rule(tau, grouping$centred))
  }
  tau <- as_named_numbers(tau, "tau")
  check_not_negative(tau, "tau", "Use 0 for no penalty.")
  count <- length(grouping$sizes)
  if (length(tau) == 1L && is.null(names(tau))) {
    tau <- rep(tau, grouping$given)
  }
  if (!length(tau) %in% c(grouping$given, count)) {
    abort(
      "`tau` has ", count_of(length(tau), "value"), ", but there are ",
      count_of(grouping$given, if (grouping$centred) "neighbourhood" else "group"),
      ". Give one for each."
    )
  }
  tau <- order_tau(tau, grouping$group_names[seq_along(tau)])
  c(tau, sqrt(grouping$sizes[-seq_along(tau)]))
}

as_tau_rule <- function(tau, centred) {
  by_centre <- c("correlation", "covariance", "degree")
  tau <- check_choice(tau, "tau", c(by_centre, "size", "chance", "none"))
  if (tau %in% by_centre && !centred) {
    abort(
      "`tau = \"", tau, "\"` needs a graph, since `groups` have no central predictor. ",
      "Use \"size\" or \"chance\", or one number per group."
    )
  }
  tau
}

order_tau <- function(tau, labels) {
  if (is.null(names(tau)) || is.null(labels) || identical(names(tau), labels)) {
    return(unname(tau))
  }
  position <- find_names(as_utf8(labels), as_utf8(names(tau)))
  unmatched <- is.na(position) | duplicated(position)
  if (any(unmatched)) {
    abort(
      "`tau` has names, but no value of its own for ", name_some(labels[unmatched]),
      ". Name each group once, or use unname(tau) to go by position."
    )
  }
  unname(tau[position])
}

# `NULL` if nothing is limited. Otherwise, for each column, 1 if it may not be negative, -1 if it
# may not be positive, 0 if it is free and `NA` if it must be 0.
as_signs <- function(lower, upper, x, term_columns = NULL) {
  floor <- is_limited(lower, "lower.limits", -Inf, x, term_columns)
  ceiling <- is_limited(upper, "upper.limits", Inf, x, term_columns)
  if (any(floor | ceiling)) replace(floor - ceiling, floor & ceiling, NA)
}

# Marks the columns that a limit holds at 0. `free` is the infinity that sets no limit.
is_limited <- function(limits, name, free, x, term_columns) {
  limits <- as_plain_vector(if (is.null(limits)) free else limits, name)
  if (!is.numeric(limits) || !all(limits %in% c(0, free))) {
    found <- if (is.numeric(limits)) name_some(setdiff(limits, c(0, free))) else describe(limits)
    abort(
      "`", name, "` must be 0 or ", free, ", not ", found, ". A coefficient is a sum of parts ",
      "from the groups that hold it. A limit on its sign is one on each part, but any other ",
      "bound would tie the groups together, and the fit could not be certified."
    )
  }
  if (length(limits) == 1L && is.null(names(limits))) {
    return(rep(limits == 0, ncol(x)))
  }
  as_column_numbers(limits, name, x, default = free, term_columns = term_columns) == 0
}

exclude_pinned <- function(factors, signs) {
  if (!anyNA(signs)) {
    return(factors)
  }
  replace(if (is.null(factors)) rep(1, length(signs)) else factors, is.na(signs), Inf)
}
