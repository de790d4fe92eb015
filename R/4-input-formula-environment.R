# The variables of a formula that have one value per row, and that new data must therefore hold.
row_variables <- function(terms, data, n) {
  variables <- all.vars(attr(terms, "variables"))
  outside <- setdiff(variables, names(data))
  per_row <- vapply(outside, function(name) NROW(get0(name, environment(terms))) == n, NA)
  setdiff(variables, outside[!per_row])
}

# Copy from an environment only what some code needs besides its data. A formula made in a function
# holds on to all of that function's variables, data included, and `saveRDS()` would write them out.
# Prediction needs just the constants and helper functions.
slim_environment <- function(code, env, skip, n) {
  slim <- new.env(parent = topenv(env))
  for (name in setdiff(all.names(code), skip)) {
    value <- find_own_variable(name, env)
    if (is.function(value) && !is.primitive(value)) {
      value <- slim_function(value, name, skip, n)
    }
    if (is.function(value) || is_constant(value, n)) {
      slim[[name]] <- value
    }
  }
  slim
}

# Is this a constant of a formula, such as a degree or some knots, rather than data?
is_constant <- function(value, n) {
  !is.null(value) && !is.environment(value) && NROW(value) != n && utils::object.size(value) < 1e4
}

# Cut a function loose from the variables that it does not use.
slim_function <- function(fun, name, skip, n) {
  home <- environment(fun)
  if (identical(home, topenv(home))) {
    return(fun)
  }
  code <- as.call(c(quote(list), formals(fun), body(fun)))
  environment(fun) <- slim_environment(code, home, c(skip, name, names(formals(fun))), n)
  assign(name, fun, environment(fun))
  fun
}

# Look up a variable of the user's, leaving those of packages where they are.
find_own_variable <- function(name, env) {
  while (!isNamespace(env) && !identical(env, baseenv()) && !identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) {
      # A function's argument that was not supplied has no value.
      return(tryCatch(get(name, env), error = function(error) NULL))
    }
    env <- if (identical(env, globalenv())) emptyenv() else parent.env(env)
  }
  NULL
}
