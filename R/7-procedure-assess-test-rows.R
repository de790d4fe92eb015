# Reads the response of a test set, as the fit read its own.

# The test rows as a model's data, without predictors.
as_test_data <- function(fit, newx, newy, rows, weights, newstrata) {
  layout <- fit$settings$formula
  if (is.null(newy) && is.null(layout)) {
    abort("`newy` is missing. Give the response of each row of `newx`.")
  }
  if (is.null(newy)) newy <- from_formula(layout$formula[[2L]], layout, newx)
  if (is_experiment(newx)) newy <- experiment_response(newx, newy)
  data <- reword(change = function(text) gsub("`y`", "`newy`", text, fixed = TRUE), {
    newy <- match_rows(newy, rows, "y", "newx")
    # A formula counts the event in the first of two columns.
    if (!is.null(layout) && NCOL(newy) == 2L) attr(newy, "event_first") <- TRUE
    response <- as_response(in_fitted_order(newy, fit), fit$family, nrow(rows))
    part_from(data_part, c(outcome_of(fit), response[!names(response) %in% outcome_fields], list(
      x = rows, ties = fit$settings$ties, weights = as_weights(weights, rows, response$trials)
    )))
  })
  if (NCOL(data$y) != response_count(fit)) {
    abort("`newy` must have a column for each of ", name_some(fit$responses), ".")
  }
  if (length(layout$strata) > 0L && is.null(newstrata)) {
    codes <- as.list(attr(layout$terms, "variables"))[layout$strata + 1L]
    newstrata <- combine_strata(list2DF(lapply(codes, from_formula, layout, newx)))
  }
  if (!is.null(newstrata)) {
    strata <- factor(as_row_labels(newstrata, "newstrata", rows, "newx"))
    data[c("strata", "strata_names")] <- list(as.integer(strata), levels(strata))
  }
  check_test_rows(data, fit)
  data
}

# The value of a part of a fit's formula, among the columns of `newx`.
from_formula <- function(code, layout, newx) {
  is_table <- is.list(newx) || is_experiment(newx) || is.matrix(newx) && !is.null(colnames(newx))
  table <- if (is_table) as_formula_data(newx, "newx", all.vars(code))
  # The training rows may still be at hand under the same name, and must not stand in.
  if (!any(all.vars(code) %in% names(table))) {
    abort(
      "`newx` lacks ", name_some(all.vars(code)), " of the fit's formula. Add that, or give the ",
      "response as `newy` and any strata as `newstrata`."
    )
  }
  formula <- stats::as.formula(call("~", code, 1), environment(layout$terms))
  evaluate_frame(formula_terms(formula, NULL), table, "newx")[[1L]]
}

# Classes and responses go by the fit's names, whatever their order in the test rows.
in_fitted_order <- function(y, fit) {
  if (NCOL(y) == 1L && !is.null(fit$classnames)) {
    return(as_class_indicators(as_row_labels(y, "y", NROW(y)), fit))
  }
  if (!is.null(fit$responses) && setequal(colnames(y), fit$responses)) y[, fit$responses] else y
}

as_class_indicators <- function(labels, fit) {
  known <- fit$classnames
  is_share <- (is.numeric(labels) || is.logical(labels)) && all(labels >= 0 & labels <= 1)
  if (is.null(fit$responses) && is_share && !all(labels %in% known)) {
    return(as.double(labels))
  }
  unknown <- setdiff(as.character(labels), known)
  if (length(unknown) > 0L) {
    abort("`y` has the class ", name_some(unknown), ", but the fit knows ", name_some(known), ".")
  }
  chosen <- outer(as.character(labels), known, `==`) + 0
  if (is.null(fit$responses)) chosen[, 2L] else chosen
}

check_test_rows <- function(data, fit) {
  if (is.null(data$strata) != is.null(fit$settings$strata)) {
    abort(
      if (is.null(data$strata)) "The fit is stratified, so give `newstrata`: one label per row.",
      if (!is.null(data$strata)) "The test rows have strata, but the fit has none. Leave them out."
    )
  }
  if (sum(counted_rows(data)) < 2L) abort("An assessment needs at least two rows with a weight.")
  held <- vapply(needed_rows(data), any, NA)
  if (!is.null(data$classnames) && sum(held) < 2L) {
    abort(
      "The test rows hold only one class, ", name_some(data$classnames[held]), ", so they cannot ",
      "show how well the classes are told apart. Give rows of at least two."
    )
  }
  if (!is.null(data$status) && !held) {
    abort("The test rows hold no event: every time is censored. Give rows with some events.")
  }
}
