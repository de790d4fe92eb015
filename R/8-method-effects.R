# The model of a fit, a tuned fit or an ensemble as two tables, which tidy() and plot() both show.

# A row per coefficient that is not 0, in the order of x and without intercepts: its `response` or
# `class` if there are several, `term`, `estimate`, `column`, `effect` and `describe_terms()`.
effect_table <- function(object, s = NULL, gamma = NULL) {
  model <- model_at(object, s, gamma)
  table <- tabulate_coef(model$fit, NULL, model$beta)
  table$step <- NULL
  table$column <- model$beta@i %% length(predictor_names(model$fit)) + 1L
  table$effect <- table$estimate * training_sd(model$fit)[table$column]
  data.frame(table, describe_terms(model$fit, model$latent, table$column))
}

# A row per group with a member in the model, or with `zeros` for every group: those that entered
# first, and then by strength. `index` is its place in the fit's `groups`.
group_table <- function(object, s = NULL, gamma = NULL, zeros = FALSE) {
  model <- model_at(object, s, gamma)
  fit <- model$fit
  if (is.null(fit[["groups"]])) {
    abort("This ensemble was saved without its groups, by an earlier version. Fit it again.")
  }
  slopes <- as.vector(coefficient_lengths(model$beta, response_count(fit)))
  effects <- slopes * training_sd(fit)
  index <- unname(which(lengths(fit$groups) > 1L))
  members <- lapply(unname(fit$groups[index]), function(columns) {
    columns <- columns[effects[columns] > 0]
    columns[order(-effects[columns])]
  })
  terms <- predictor_names(fit)
  selected <- if (!is.null(model$latent)) diff(model$latent@p)[index] > 0L
  table <- data.frame(
    group = group_labels(fit)[index], size = lengths(fit$groups[index], use.names = FALSE),
    nonzero = lengths(members), selected = selected %||% rep(NA, length(index)),
    strength = vapply(members, function(columns) sqrt(sum(effects[columns]^2)), 1),
    members = vapply(members, function(columns) toString(terms[columns]), ""), index = index
  )
  table <- table[zeros | table$nonzero > 0L, ]
  data.frame(table[order(!table$selected, -table$strength), ], row.names = NULL)
}

# One model: the `fit`, its stacked `beta`, and the `latent` vectors, which an ensemble lacks.
# Without `s`, it is that which summary() shows.
model_at <- function(object, s = NULL, gamma = NULL) {
  if (inherits(object, "sglig_ensemble")) {
    if (is.null(s)) check_format(object) else check_method(object, s = s)
    return(list(fit = object, beta = stack_responses(object$beta)))
  }
  if (inherits(object, "cv.sglig")) {
    s <- chosen_lambda(object, s %||% "lambda.1se")
    gamma <- chosen_gamma(object, gamma)
  }
  fit <- final_fit(object)
  points <- locate_points(fit, s %||% last_point(fit), gamma = gamma)
  check_one_point(points, "A table or plot of the model")
  list(fit = fit, beta = beta_at(points), latent = latent_at(points))
}

# An ensemble knows it for the columns that it uses, and has 0 for the others.
training_sd <- function(fit) {
  known <- fit[["columns"]]
  fit[["sd"]] %||% replace(numeric(length(predictor_names(fit))), known$column, known$sd)
}

# Of some columns, with `NA` for an intercept: is each `forced` in, which `groups` hold it, and
# which of them are its `source`?
describe_terms <- function(fit, latent, columns) {
  groups <- fit[["groups"]]
  shared <- which(lengths(groups) > 1L)
  sources <- if (!is.null(latent)) term_sources(fit, latent)
  data.frame(
    forced = is.na(columns) | columns %in% which(fit$settings$penalty_factor == 0),
    groups = label_members(groups[shared], group_labels(fit)[shared], fit)[columns],
    source = as.character(sources)[columns]
  )
}

# How each predictor came in: with which groups, "alone", or "forced".
term_sources <- function(fit, latent) {
  members <- predictors_by_column(latent@i, latent@p, length(predictor_names(fit)))
  labels <- replace(colnames(latent), lengths(fit$groups) == 1L, "alone")
  replace(label_members(members, labels, fit), which(fit$settings$penalty_factor == 0), "forced")
}

# For each predictor, the `labels` of the `sets` that hold it as one string, or `NA`.
label_members <- function(sets, labels, fit) {
  held <- split(rep.int(labels, lengths(sets)), as.integer(unlist(sets, use.names = FALSE)))
  none <- rep(NA_character_, length(predictor_names(fit)))
  replace(none, as.integer(names(held)), vapply(held, paste, "", collapse = ", "))
}

tidy_groups <- function(object, s, gamma, zeros, exponentiate) {
  if (check_flag(exponentiate, "exponentiate")) {
    abort("A group's strength is no ratio. Use `exponentiate` with `type = \"coefficients\"`.")
  }
  table <- group_table(object, s, gamma, zeros)
  table[names(table) != "index"]
}

# Coefficients as tidy() gives them, with a `column` that is `NA` for an intercept.
tidy_coefficients <- function(fit, a0, beta, zeros, standardize = FALSE, exponentiate = FALSE) {
  table <- tabulate_coef(fit, a0, beta, zeros)
  # Names can repeat, so tabulate the columns' numbers in the same way.
  rownames(beta) <- rep(seq_along(predictor_names(fit)), response_count(fit))
  table$column <- match(tabulate_coef(fit, a0, beta, zeros)$term, rownames(beta))
  if (check_flag(standardize, "standardize")) {
    scale <- replace(training_sd(fit)[table$column], is.na(table$column), 1)
    table$estimate <- table$estimate * scale
  }
  if (check_flag(exponentiate, "exponentiate")) {
    if (family_of(fit)$core %in% c("gaussian", "mgaussian", "probit")) {
      abort(
        "`exponentiate` gives odds, rate or hazard ratios, and a ", fit$family, " model has none. ",
        "Leave it out."
      )
    }
    table$estimate <- exp(table$estimate)
  }
  table
}
