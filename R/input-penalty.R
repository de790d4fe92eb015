#' Find the column that each of some values is for
#' @param values A vector. It goes by name if it has names that tell, and else by position.
#' @param available Character: the column names, or `NULL`.
#' @param p Integer: the number of columns.
#' @param name String: the argument's name.
#' @return Column indices (`NA` for a name that x lacks), or `NULL` if `values` has no such names
#'   and the wrong length.
#' @noRd
place_by_name <- function(values, available, p, name) {
  labels <- names(values)
  complete <- length(values) == p
  by_position <- is.null(labels) || is.null(available) || !all(nzchar(labels))
  if (by_position || identical(labels, available)) {
    return(if (complete) seq_len(p))
  }
  if (complete && !names_resemble(labels, available)) {
    return(seq_len(p))
  }
  if (anyDuplicated(labels)) {
    abort("`", name, "` names ", name_some(unique(labels[duplicated(labels)])), " more than once.")
  }
  match_names(labels, available, name)
}

#' Were any of these names meant for columns, unlike those left by `rep(c(a = 1, b = 2), 3)`?
#' @param labels,available Character vectors.
#' @noRd
names_resemble <- function(labels, available) {
  labels <- as_utf8(labels)
  available <- as_utf8(available)
  any(labels %in% available) || nzchar(near_miss_hint(unique(labels), available))
}

#' Check weights of a penalty, which may be 0 or infinite
#' @param values Any object.
#' @param name String: the argument's name.
#' @return A double vector with the names of `values`.
#' @noRd
as_penalty_weights <- function(values, name) {
  values <- as_plain_vector(values, name)
  if (!is_number_like(values)) {
    abort("`", name, "` must be numeric, not ", describe(values), ".")
  }
  if (anyNA(values)) {
    abort(
      "`", name, "` has ", count_of(sum(is.na(values)), "missing value"),
      ". The first is at position ", which(is.na(values))[1L], ". Give a number from 0 to Inf."
    )
  }
  check_not_negative(values, name, "Use 0 for no penalty.")
  stats::setNames(as.double(values), names(values))
}

#' Normalise penalty factors
#' @param factors `NULL`; one number per column; or numbers named by column, the others being 1.
#' @param x Normalised predictors.
#' @param term_columns `NULL`, or a named list: the columns for which a term of a formula stands.
#' @return `NULL`, or a double vector with one value per column.
#' @noRd
as_penalty_factor <- function(factors, x, term_columns = NULL) {
  if (is.null(factors)) {
    return(NULL)
  }
  factors <- as_penalty_weights(factors, "penalty.factor")
  is_term <- names(factors) %in% names(term_columns)
  if (any(is_term)) {
    widths <- lengths(term_columns[names(factors)[is_term]])
    factors <- stats::setNames(
      c(factors[!is_term], rep(factors[is_term], widths)),
      expand_terms(names(factors), term_columns, colnames(x))
    )
  }
  column <- place_by_name(factors, colnames(x), ncol(x), "penalty.factor")
  if (is.null(column)) {
    abort(
      "`penalty.factor` has ", count_of(length(factors), "value"), ", but `x` has ",
      count_of(ncol(x), "column"), ". Give one for each column, or name them."
    )
  }
  replace(rep(1, ncol(x)), column[!is.na(column)], factors[!is.na(column)])
}

#' Normalise the weights of the groups
#' @param tau `NULL`, the name of a rule, or numbers: one, or one per group.
#' @param grouping List with `sizes`, `centred`, `group_names` and `given`, as in a model.
#' @return The name of a rule, or a double vector with one value per group.
#' @noRd
as_tau <- function(tau, grouping) {
  if (is.null(tau)) {
    return(if (grouping$centred) "correlation" else "size")
  }
  if (is.character(tau)) {
    return(as_tau_rule(tau, grouping$centred))
  }
  tau <- as_penalty_weights(tau, "tau")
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

#' Check a rule for the weights of the groups
#' @param tau Character vector.
#' @param centred Flag: are the groups neighbourhoods?
#' @return A string.
#' @noRd
as_tau_rule <- function(tau, centred) {
  tau <- check_choice(tau, "tau", c("correlation", "covariance", "degree", "size"))
  if (tau != "size" && !centred) {
    abort(
      "`tau = \"", tau, "\"` needs a graph, since `groups` have no central predictor. ",
      "Use \"size\", or one number per group."
    )
  }
  tau
}

#' Put named weights in the order of their groups
#' @param tau Double vector, perhaps named.
#' @param labels Character vector as long as `tau`, or `NULL`.
#' @return An unnamed double vector.
#' @noRd
order_tau <- function(tau, labels) {
  if (is.null(names(tau)) || is.null(labels) || identical(names(tau), labels)) {
    return(unname(tau))
  }
  position <- match(labels, names(tau))
  unmatched <- is.na(position) | duplicated(position)
  if (any(unmatched)) {
    abort(
      "`tau` has names, but no value of its own for ", name_some(labels[unmatched]),
      ". Name each group once, or use unname(tau) to go by position."
    )
  }
  unname(tau[position])
}
