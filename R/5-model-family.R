# A family holds all that depends on the kind of response. A `link` is a matrix with a column per
# point of a path, stacked if there are several responses, and `y` is then stacked alike. `data` is
# a model's.
new_family <- function(
    core, # the name of the loss in Rust
    read, # function(y, n): one of the `as_*_response()` functions
    describe, # function(fit): a few words on its response
    mean, # function(link): the fitted means
    measures, # their titles, named by their codes; the first is the default
    deviance = NULL, # function(link, y), of each value, if the likelihood is a sum over rows
    joint_deviance = NULL, # otherwise function(link, data, rows, threads), of each column
    error_scale = 1, # the factor on a squared or absolute error
    classify = NULL, # function(link): the number of each row's likeliest class
    ranking = NULL, # function(link, data, rows): the `link` and `outcome` for a concordance
    pair = NULL, # in words, what rows must hold for that to be defined
    kinds = function(data) integer(NROW(data$y)), # by which resamples are stratified
    needed = function(data) list(`row with a positive weight` = TRUE), # see `needed_rows()`
    check = warn_constant_response, # function(data): objects if nothing can be learnt
    information = function(data) 1, # what each row adds to the size of the sample
    free_scale = FALSE, # must the dispersion be estimated?
    intercept = TRUE, # can the model have one?
    least_squares = FALSE, # is the loss the squared error of one response?
    one_value = TRUE, # is a row's response one number or one class?
    curves = NULL, # a function like `survival_curves()`
    response_label = "response") { # what one of several responses is called in a table
  as.list(environment())
}

# The titles of the measures that families share, as glmnet has them.
error_measures <- c(mse = "Mean-Squared Error", mae = "Mean Absolute Error")

class_measure <- c(class = "Misclassification Error")

# Make the family that R's family object gives, from one that differs in a few parts. Its measures
# are those of glmnet for a family object.
glm_family <- function(family, ...) {
  family$measures[["deviance"]] <- "GLM Deviance"
  utils::modifyList(family, list(error_scale = 1, ...))
}

# Let a family's dispersion be unknown, which leaves its fits as they are.
quasi_family <- function(family) {
  glm_family(
    family,
    free_scale = TRUE, describe = function(fit) paste0("quasi-", family$describe(fit))
  )
}

warn_constant_response <- function(data) {
  if (!data$intercept || !is.null(data$offset)) {
    return(invisible())
  }
  y <- as.matrix(data$y)[counted_rows(data), , drop = FALSE]
  constant <- apply(y, 2L, function(values) all(values == values[1L]))
  if (all(constant)) {
    warn("`y` is constant, so the fit has an intercept only.", class = "sglig_constant_y")
  } else if (any(constant)) {
    warn(
      "`y` is constant in ", name_some(data$responses[constant]),
      ", which the fit gives an intercept only.",
      class = "sglig_constant_y"
    )
  }
}

self_log <- function(values) {
  ifelse(values > 0, values * log(values), 0)
}

row_weights <- function(data) {
  data$weights %||% rep(1, NROW(data$y))
}

counted_rows <- function(data) {
  row_weights(data) > 0
}
