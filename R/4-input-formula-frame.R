as_formula_data <- function(data, name, variables) {
  if (is_experiment(data)) data <- experiment_frame(data, name, variables)
  if (isS4(data) && inherits(data, "DataFrame")) data <- bioconductor_frame(data)
  if (is.matrix(data) && !is.null(colnames(data))) {
    data <- as.data.frame(decode_values(data, paste0("`", name, "`")))
  }
  if (!is.null(data) && !is.list(data)) {
    abort("`", name, "` must be a data frame, not ", describe(data), ".")
  }
  if (anyDuplicated(names(data))) {
    abort(
      "A formula finds its variables by name, but `", name, "` has duplicated column names: ",
      name_some(unique(names(data)[duplicated(names(data))])), ". Make them unique."
    )
  }
  data
}

# Evaluate the variables of a formula, keeping rows with missing values.
evaluate_frame <- function(terms, data, name) {
  variables <- all.vars(attr(terms, "variables"))
  if (!is.null(data)) data <- convert_columns(data, decode_values, variables)
  home <- environment(terms)
  outside <- setdiff(variables, names(data))
  outside <- Filter(is.object, sapply(outside, find_own_variable, home, simplify = FALSE))
  environment(terms) <- list2env(convert_columns(outside, decode_values), parent = home)
  check_no_random_terms(terms, data)
  frame <- with_cause(
    stats::model.frame(terms, data, na.action = stats::na.pass),
    paste0("The formula cannot be evaluated in `", name, "`"), data
  )
  environment(attr(frame, "terms")) <- home
  # A variable from outside the data may carry the names of other rows.
  for (variable in intersect(setdiff(variables, names(data)), names(frame))) {
    labels <- value_names(find_own_variable(variable, home))
    warn_row_order(labels, if (is.data.frame(data)) value_names(data), variable, name)
  }
  convert_columns(frame, plain_variable)
}

# Convert a variable of a model frame. Bases such as `poly()`'s lose only their class.
plain_variable <- function(values, where) {
  if (is.character(values)) as.character(unclass(values)) else plain_values(values, where)
}

# Reword an error from R's formula code, and look for its cause in how the data were read.
with_cause <- function(code, failure, data) {
  tryCatch(code, error = function(error) {
    text <- Filter(function(column) is.character(column) || is.factor(column), as.list(data))
    causes <- unlist(lapply(text, explain_text))
    abort(
      failure, ": ", printable(conditionMessage(error)), ".",
      if (length(data) > 0L) paste0(" The columns are ", name_some(names(data)), "."),
      if (length(causes) > 0L) paste0(" See ", name_some(names(causes)[1L]), ". ", causes[1L])
    )
  })
}

# Find the terms whose value in one row depends on the others, such as `I(age - mean(age))`. R
# remembers the centre of `scale()` and the basis of `poly()` only where they are outermost.
row_dependent_terms <- function(terms, data, frame, variables) {
  codes <- as.list(attr(terms, "predvars"))[-1L]
  calls <- which(vapply(codes, is.call, NA))
  if (length(calls) == 0L) {
    return(NULL)
  }
  variables <- intersect(variables, unlist(lapply(codes[calls], all.vars)))
  whole <- lapply(sapply(variables, as.name), eval, data, environment(terms))
  whole <- convert_columns(whole, decode_values)
  rows <- seq_len(max(1L, nrow(frame) %/% 3L))
  take <- function(values) if (is.null(dim(values))) values[rows] else values[rows, , drop = FALSE]
  differs <- vapply(calls, function(i) {
    if (!any(all.vars(codes[[i]]) %in% variables)) {
      return(FALSE)
    }
    # A term that cannot be computed from a few rows will say so when it is asked to.
    tryCatch(
      {
        part <- suppressWarnings(eval(codes[[i]], lapply(whole, take), environment(terms)))
        expected <- take(frame[[i + 1L]])
        NROW(part) == length(rows) && !isTRUE(all.equal(bare_values(part), bare_values(expected)))
      },
      error = function(error) FALSE
    )
  }, NA)
  vapply(frame[calls[differs] + 1L], checksum, 0)
}

# The values of a variable, in a form that can be compared across subsets of the rows.
bare_values <- function(values) {
  # strata() pads its labels to the widest that it sees.
  if (is.factor(values)) gsub(" ", "", as.character(values)) else as.vector(unclass(values))
}

checksum <- function(values) {
  if (!is_number_like(values)) values <- match(values, values)
  sum(sin(seq_along(values)) * as.double(values))
}

warn_row_dependent <- function(fitted, frame, name) {
  if (length(fitted) == 0L) {
    return(invisible())
  }
  same <- abs(vapply(frame[names(fitted)], checksum, 0) - fitted) <= 1e-8 * abs(fitted)
  changed <- names(fitted)[!same %in% TRUE]
  if (length(changed) > 0L) {
    warn(
      "The formula computes ", name_some(changed), " from all the rows of `", name, "` together, ",
      "so a prediction depends on which other rows are there. Compute that column before fitting.",
      class = "sglig_row_dependent"
    )
  }
}
