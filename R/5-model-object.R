# A model is all that defines a fit, apart from its path. Its three parts are made here and nowhere
# else, and `revise()` is the one way to change them. `as_model()` makes one from the user's input.

# What is regressed on what. The response is as the family reads it.
data_part <- function(
    x, y, family, theta = NULL, classnames = NULL, responses = NULL,
    status = NULL, start = NULL, strata = NULL, strata_names = NULL, ties = NULL,
    weights = NULL, offset = NULL, intercept = TRUE,
    formula = NULL, # the layout from `read_formula()`
    fingerprint = NULL, units = NULL, # of the columns of x, to recognise them later
    assay = NULL) { # the name of the one that x is from
  as.list(environment())
}

penalty_part <- function(
    kind, # a name in `penalties`
    members, sizes, # the columns of all the groups end to end, and how many each has
    centred, # are the first groups the neighbourhoods of the columns, in order?
    tau, # the name of a rule, or a weight per group
    group_names = NULL, given = length(sizes), # the first `given` groups are the user's
    graph = NULL, graph_function = NULL, coverage = NULL,
    is_open = FALSE, # did the user supply the structure, and leave `penalty` and `tau` to us?
    penalty_factor = NULL, signs = NULL, standardize = TRUE) {
  as.list(environment())
}

control_part <- function(algorithm, tol, maxit, threads, dfmax = NULL, relax = FALSE,
                         parallel = FALSE, progress = FALSE,
                         slack = 0, # see `fold_slack()`
                         store = NULL) { # see `with_store()`
  as.list(environment())
}

new_model <- function(data, penalty, control) {
  validate_model(list(data = data, penalty = penalty, control = control))
}

# Input has been checked by now, so a failure here is the package's fault.
validate_model <- function(model) {
  data <- model$data
  penalty <- model$penalty
  size <- dim(data$x)
  groups <- length(penalty$sizes)
  sound <- c(
    y = NROW(data$y) == size[1L] && NCOL(data$y) == response_count(data),
    weights = length(data$weights) %in% c(0L, size[1L]),
    offset = length(data$offset) %in% c(0L, length(data$y)),
    kind = isTRUE(penalty$kind %in% names(penalties)),
    members = is.integer(penalty$members) && length(penalty$members) == sum(penalty$sizes),
    sizes = is.integer(penalty$sizes) && (!penalty$centred || groups %in% (size[2L] * 1:2)),
    tau = length(penalty$tau) == if (is.character(penalty$tau)) 1L else groups,
    penalty_factor = length(penalty$penalty_factor) %in% c(0L, size[2L]),
    signs = length(penalty$signs) %in% c(0L, size[2L])
  )
  if (!all(sound)) refuse_field(names(which(!sound)), "does not fit the rest of the model")
  model
}

# Changes some fields, in whichever part they are.
revise <- function(model, ..., .fields = list(...)) {
  unknown <- names(.fields)
  for (part in names(model)) {
    own <- unknown %in% names(model[[part]])
    model[[part]][unknown[own]] <- .fields[unknown[own]]
    unknown <- unknown[!own]
  }
  if (length(unknown) > 0L) refuse_field(unknown, "is no field of a model")
  validate_model(model)
}

refuse_field <- function(fields, fault) {
  abort("Internal error: `", fields[1L], "` ", fault, ". Please report this.")
}

# Makes a part from those of the `fields` that belong to it.
part_from <- function(part, fields) {
  do.call(part, fields[names(fields) %in% names(formals(part))], quote = TRUE)
}

# Is each column neither unpenalised nor excluded?
is_penalised <- function(model) {
  !(model$penalty$penalty_factor %||% rep(1, ncol(model$data$x))) %in% c(0, Inf)
}

# The groups as a list of columns, without those that are unpenalised or excluded.
penalised_groups <- function(model) {
  penalty <- model$penalty
  kept <- is_penalised(model)[penalty$members]
  sizes <- tabulate(rep.int(seq_along(penalty$sizes), penalty$sizes)[kept], length(penalty$sizes))
  stats::setNames(split_runs(penalty$members[kept], sizes), penalty$group_names)
}

count_unpenalised <- function(model) {
  sum(model$penalty$penalty_factor == 0)
}
