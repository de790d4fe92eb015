#' Print or summarise an ensemble
#'
#' `print()` shows the members with their held-out scores and weights. `summary()` adds the
#' predictors that move the prediction most.
#'
#' @param x,object A result of [ensemble_sglig()], or its summary.
#' @param digits Whole number: the significant digits to show.
#' @param rows Whole number, or `Inf`: the most predictors to show.
#' @param row.names,optional As in [as.data.frame()], which gives the summary's `predictors`.
#' @param ... Not used.
#' @return `summary()` gives a list of `members`, and `predictors`: a data frame of each `term` in
#'   the model, its `estimate`, its `effect` (the estimate times the predictor's standard deviation)
#'   and its `frequency`, largest effect first. With several responses, the estimate is the length
#'   of a predictor's coefficients. `print()` returns `x`, invisibly.
#' @examples
#' set.seed(1)
#' fit <- ensemble_sglig(mtcars[-1], mtcars$mpg)
#' summary(fit)
#' @export
summary.sglig_ensemble <- function(object, ...) {
  check_method(object, ...)
  count <- response_count(object)
  beta <- stack_responses(object$beta)
  columns <- object$columns$column
  estimate <- (if (count == 1L) beta else coefficient_lengths(beta, count))@x
  predictors <- data.frame(
    term = predictor_names(object)[columns], estimate = estimate,
    effect = estimate * training_sd(object)[columns],
    frequency = unname(object$frequency[columns])
  )
  predictors <- data.frame(predictors[order(-abs(predictors$effect)), ], row.names = NULL)
  structure(class = "summary.sglig_ensemble", list(
    heading = describe_ensemble(object), members = object$members, predictors = predictors
  ))
}

#' @rdname summary.sglig_ensemble
#' @export
print.summary.sglig_ensemble <- function(x, digits = 4, rows = 20, ...) {
  digits <- check_digits(digits)
  writeLines(x$heading)
  members <- x$members
  members$weight <- sprintf("%.2f", members$weight)
  members$nzero <- as.integer(round(members$nzero))
  shown <- c("model", "lambda", "cvm", "cvsd", "nzero", "weight")
  print_section("Members:", members[shown], Inf, "members", digits)
  if (!all(members$converged)) {
    writeLines(paste0("Some fits did not converge: ", name_some(members$model[!members$converged])))
  }
  if (!is.null(x$predictors)) {
    print_section("Largest effects:", x$predictors, check_rows(rows), "predictors", digits)
  }
  invisible(x)
}

#' @rdname summary.sglig_ensemble
#' @export
print.sglig_ensemble <- function(x, digits = 4, ...) {
  check_format(x)
  print.summary.sglig_ensemble(list(heading = describe_ensemble(x), members = x$members), digits)
  invisible(x)
}

#' @rdname summary.sglig_ensemble
#' @export
as.data.frame.summary.sglig_ensemble <- function(x, row.names = NULL, optional = FALSE, ...) {
  data.frame(x$predictors, row.names = row.names)
}

describe_ensemble <- function(ensemble) {
  members <- ensemble$members
  splits <- sum(apply(ensemble$foldid, 2L, max))
  structure <- if (is.null(ensemble$graph)) "groups" else "graph"
  c(
    describe_call(ensemble$call),
    paste0(
      "Ensemble of ", nrow(members), " models, each fitted on ", splits, " training sets; ",
      family_of(ensemble)$describe(ensemble)
    ),
    paste0(
      count_of(ensemble$nobs, "observation"), ", ",
      count_of(length(ensemble$frequency), "predictor"),
      if (!is.null(ensemble$graph)) paste0(", ", count_of(count_edges(ensemble$graph), "edge"))
    ),
    describe_coverage(ensemble$settings$coverage),
    paste0(
      "Held-out ", ensemble$name, ": ", signif(ensemble$cvm, 4L), ". The models that use the ",
      structure, " have ", round(100 * sum(members$weight[uses_graph(members$model)])),
      "% of the weight."
    )
  )
}

uses_graph <- function(models) {
  !grepl("lasso|elastic", models)
}

#' An ensemble as tidy data frames
#'
#' Methods for broom's generics, as [tidy.sglig()] has them for a fit.
#'
#' @inheritParams tidy.sglig
#' @inheritParams predict.sglig_ensemble
#' @param x A result of [ensemble_sglig()].
#' @return A data frame. `tidy()` has a row per coefficient, with `term`, `estimate` and the
#'   `frequency` of selection, then `forced`, `groups` and `source`; or a row per group. Both are as
#'   for a fit, but an average of many fits has `NA` for `source` and for a group's `selected`.
#'   `glance()` has one row: the held-out score `estimate`, its `measure`,
#'   the `graph.weight` of the members that use the graph, `nobs`, `max.gap` and `converged`.
#'   `augment()` adds `.fitted` to the rows given, `.resid` if they are `data`, and `.lower` and
#'   `.upper` for an interval.
#' @examples
#' set.seed(1)
#' fit <- ensemble_sglig(mpg ~ ., mtcars[-(1:3), ])
#' tidy(fit)
#' augment(fit, newdata = mtcars[1:3, ], interval = "prediction")
#' @method tidy sglig_ensemble
#' @export
tidy.sglig_ensemble <- function(x, return_zeros = FALSE, ..., type = c("coefficients", "groups"),
                                standardize = FALSE, exponentiate = FALSE) {
  check_method(x, ...)
  zeros <- check_flag(return_zeros, "return_zeros")
  if (check_choice(type, "type", c("coefficients", "groups")) == "groups") {
    return(tidy_groups(x, NULL, NULL, zeros, exponentiate))
  }
  a0 <- if (x$settings$intercept) x$a0
  table <- tidy_coefficients(x, a0, stack_responses(x$beta), zeros, standardize, exponentiate)
  data.frame(
    table[!names(table) %in% c("step", "column")], frequency = unname(x$frequency)[table$column],
    describe_terms(x, NULL, table$column)
  )
}

#' @rdname tidy.sglig_ensemble
#' @method glance sglig_ensemble
#' @export
glance.sglig_ensemble <- function(x, ...) {
  check_method(x, ...)
  members <- x$members
  data.frame(
    estimate = x$cvm, measure = names(x$name),
    graph.weight = sum(members$weight[uses_graph(members$model)]), nobs = x$nobs,
    max.gap = max(members$gap), converged = all(members$converged)
  )
}

#' @rdname tidy.sglig_ensemble
#' @method augment sglig_ensemble
#' @export
augment.sglig_ensemble <- function(x, data = NULL, newdata = NULL,
                                   type.predict = c("link", "response", "class"),
                                   interval = c("none", "prediction"), level = 0.9,
                                   newoffset = NULL, ...) {
  check_method(x, ...)
  type <- check_choice(type.predict, "type.predict", c("link", "response", "class"))
  level <- interval_level(x, interval, level)
  rows <- rows_to_augment(x, stack_responses(x$beta), data, newdata, newoffset)
  added <- fitted_columns(x, ensemble_link(x, rows$x, rows$offset), type, rows$y)
  if (!is.null(level)) {
    ends <- cv_plus(x, rows$x, rows$offset, level)
    added <- c(added, list(.lower = ends[, 1L], .upper = ends[, 2L]))
  }
  add_columns(newdata %||% data, added)
}
