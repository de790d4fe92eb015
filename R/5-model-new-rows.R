# Rows to predict with the stacked coefficients `beta`, as from `as_new_data()` but with their whole
# `offset`. Wild values are clamped, or get a warning.
rows_to_predict <- function(object, beta, newx, newoffset, clamp = FALSE, with_strata = FALSE) {
  clamp <- check_flag(clamp, "clamp")
  needed <- used_columns(beta, length(predictor_names(object)))
  rows <- as_new_data(object, newx, needed = needed, with_strata = with_strata)
  rows$offset <- new_offset(object, rows, newoffset)
  if (clamp) {
    rows$x <- clamp_columns(object, beta, rows$x)
  } else {
    warn_extrapolation(object, beta, rows$x)
  }
  rows
}

# Gives rows to predict the columns of a fit, in its order: `x`, and if `from_formula` the `offset`
# and `strata` of its terms. Columns that are not `needed` may be absent, and must not be read.
as_new_data <- function(fit, newx, name = "newx", needed = seq_along(columns), with_strata = TRUE) {
  columns <- predictor_names(fit)
  layout <- fit$settings$formula
  newx <- with_fitted_assay(newx, fit$settings$assay, name)
  newx <- in_fitted_units(newx, c(fit$settings$units, layout$units), name)
  if (!is.list(newx) && (is.null(layout) || !is_experiment(newx))) newx <- plain_table(newx, name)
  if (is.null(dim(newx)) && !is.null(newx)) {
    newx <- vector_as_rows(newx, length(columns))
  }
  if (!is.null(layout) && !is_model_matrix(newx, columns, needed, layout$variables)) {
    new_data <- formula_new_data(layout, newx, name, length(columns), needed, with_strata)
    new_data$from_formula <- TRUE
  } else {
    if (fit$settings$named) {
      newx <- select_columns(newx, columns, name, needed)
    } else {
      warn_reordered_defaults(colnames(newx), name)
    }
    new_data <- list(x = newx, offset = NULL, strata = NULL, from_formula = FALSE)
  }
  new_data$x <- as_number_table(new_data$x, name, new_rows = TRUE)
  if (ncol(new_data$x) != length(columns)) {
    abort(
      "`", name, "` has ", count_of(ncol(new_data$x), "column"), ", but the fit has ",
      big_number(length(columns)), ". Give the same columns, or name those of both `x` and `", name,
      "` so that they can be matched."
    )
  }
  new_data$x <- refuse_infinite(new_data$x, needed, name)
  new_data
}

# An infinite value, such as the logarithm of a count of 0, matters only in a needed column.
refuse_infinite <- function(x, needed, name) {
  if (!is_file(x) && !is.finite(sum(if (isS4(x)) x@x else x, na.rm = TRUE))) {
    x <- only_columns(x, needed)
  }
  check_finite(x, name, allow_na = TRUE)
  x
}

# Does a table hold the columns that a formula makes, rather than the formula's variables?
is_model_matrix <- function(table, columns, needed, variables) {
  if ((is.list(table) && !is_file(table)) || is_experiment(table)) {
    return(FALSE)
  }
  present <- columns %in% colnames(table)
  isS4(table) || is.null(colnames(table)) || all(present) ||
    (all(present[needed]) && !all(columns[needed] %in% variables))
}

# Read a list as a data frame, and a vector as one row (for a fit of one predictor, one column).
vector_as_rows <- function(values, p) {
  if (isS4(values) && methods::is(values, "sparseVector")) {
    values <- as.vector(values)
  }
  rows <- if (is.list(values) && !is.null(names(values))) unique(vapply(values, NROW, 0))
  if (length(rows) == 1L) {
    return(structure(values, class = "data.frame", row.names = .set_row_names(rows)))
  }
  if (is_number_like(values) && p > 1L) t(values) else values
}

# The whole offset of rows to predict.
new_offset <- function(fit, new_data, newoffset) {
  needed <- if (new_data$from_formula) {
    fit$settings$formula$offset_argument
  } else {
    !is.null(fit$settings$offset)
  }
  if (needed && is.null(newoffset)) {
    abort(
      "The model was fitted with an `offset`, so give `newoffset`: ",
      if (response_count(fit) > 1L) "a matrix with a column per response." else "a number per row."
    )
  }
  if (!needed && !is.null(newoffset)) {
    abort(
      "`newoffset` was given, but the model ",
      if (is.null(new_data$offset)) "has no offset" else "takes its offset from the formula",
      ". Leave it out."
    )
  }
  if (needed) {
    n <- nrow(new_data$x)
    if (is.numeric(newoffset) && length(newoffset) == 1L) {
      newoffset <- rep(unname(plain_values(newoffset, "`newoffset`")), n)
    }
    newoffset <- as_offset(newoffset, new_data$x, new_rows = TRUE)
  }
  as_response_offset(add_offsets(new_data$offset, newoffset), fit, "newoffset")
}

# Normalise predictors that are said to be those of a fit, and check that they are.
as_fitted_predictors <- function(fit, x) {
  if (is.null(x)) {
    abort("`x` is missing. A fit keeps no copy of its predictors, so give them again as `x =`.")
  }
  x <- as_new_data(fit, x, "x")$x
  check_finite(x, "x")
  advice <- "Give the same rows, in the same order, as were fitted."
  if (nrow(x) != fit$nobs) {
    abort("`x` has ", count_of(nrow(x), "row"), ", but the fit had ", fit$nobs, ". ", advice)
  }
  changed <- abs(fingerprint(x) - fit$settings$fingerprint) > 1e-8 * column_sizes(x)
  if (any(changed, na.rm = TRUE)) {
    column <- name_column(colnames(x), which(changed)[1L])
    abort("`x` differs from the data of the fit, first in ", column, ". ", advice)
  }
  x
}

one_newx <- function(newx, newdata) {
  if (is.null(newx) && is.null(newdata)) {
    abort("`newx` is missing. A fit keeps no copy of its predictors, so give the rows to predict.")
  }
  if (!is.null(newx) && !is.null(newdata)) {
    abort("Both `newx` and `newdata` were given. They are the same argument: give one.")
  }
  newx %||% newdata
}
