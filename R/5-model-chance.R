# Two rules for tau make every predictor also a group of its own, with weight 1. "chance" prices the
# other groups so that noise is as likely to bring one in as a single predictor, and "none" switches
# them off, which leaves the lasso. The weights are in the core's `model/chance.rs`.

has_singletons <- function(tau) {
  identical(tau, "chance") || identical(tau, "none")
}

# The `members`, `sizes` and `group_names` of a grouping, with a group added for each predictor.
# Neighbourhoods stay first, and all get one, so that their number does not depend on the graph.
with_singletons <- function(grouping, x) {
  names <- column_names(x)
  alone <- seq_along(names)
  if (grouping$centred) {
    labels <- c(names, paste(names, "(alone)"))
  } else {
    single <- grouping$members[cumsum(grouping$sizes)[grouping$sizes == 1L]]
    labels <- grouping$group_names %||%
      c(fill_names(NULL, grouping$given, "G"), name_added_groups(grouping, names))
    alone <- setdiff(alone, single)
    labels <- c(labels, names[alone])
  }
  list(
    members = c(grouping$members, alone), sizes = c(grouping$sizes, rep(1L, length(alone))),
    group_names = labels
  )
}

# Those after the user's take the name of their first column.
name_added_groups <- function(grouping, names) {
  first <- cumsum(grouping$sizes) - grouping$sizes + 1L
  names[grouping$members[first[seq_along(first) > grouping$given]]]
}

with_rule <- function(model, tau) {
  revise(model, .fields = c(with_singletons(model$penalty, model$data$x), list(tau = tau)))
}

# The default of a procedure that fits one model: chance, if the user has left that open.
priced_if_open <- function(model, is_open = TRUE) {
  if (is_open && model$penalty$is_open) with_rule(model, "chance") else model
}

# Below alpha = 1 a group's lasso term is dearer than its members alone, which undoes the pricing.
# So 1 replaces the usual `mix`, unless the user gave `alpha`.
mix_for <- function(model, mix, alpha = NULL) {
  has_alpha <- penalties[[model$penalty$kind]]$parameter == "alpha"
  if (has_alpha && is.null(alpha) && has_singletons(model$penalty$tau)) 1 else mix
}
