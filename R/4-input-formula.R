# x and y as the user gave them. With a SummarizedExperiment, y may be a formula or name its column
# data.
read_data <- function(x, y, offset = NULL) {
  if (inherits(y, "formula")) {
    if (!is_experiment(x)) {
      abort("`y` is a formula. Put the formula first: sglig(formula, data).")
    }
    if (length(y) == 2L) y[[3L]] <- quote(.)
    frame <- read_formula(y, x, offset = offset)
    return(read_data(frame$x, frame$y, frame$offset))
  }
  if (is_experiment(x)) y <- experiment_response(x, y)
  is_turned <- is.data.frame(x) && all(nrow(x) != NROW(y), ncol(x) == NROW(y) + 1L)
  if (is_turned && is.character(x[[1L]])) {
    abort(
      "`x` has a column of names and then a column for each value of `y`, so it looks transposed. ",
      "Make the names its row names, and use t(x)."
    )
  }
  table <- as_number_table(x)
  list(
    x = table, y = match_rows(y, table, "y"), offset = offset,
    formula = attr(x, "sglig_formula"), units = column_units(x),
    assay = attr(x, "sglig_formula")$assay %||% first_assay(x)
  )
}

# Turns a formula and its data into `x`, `y`, `weights` and `offset`. `.` leaves out the `hidden`
# columns. The attribute "sglig_formula" of x is the layout, from which new rows are built alike.
read_formula <- function(formula, data = NULL, weights = NULL, offset = NULL, hidden = NULL) {
  if (length(formula) != 3L) {
    abort("`formula` has no response. Write it as y ~ predictors.")
  }
  data <- as_formula_data(data, "data", all.vars(formula))
  block <- NULL
  if (!is.null(attr(data, "features"))) {
    block <- split_features(formula, colnames(attr(data, "features")))
  }
  terms <- formula_terms(if (is.null(block)) formula else block$formula, data, hidden)
  strata <- find_strata(terms)
  frame <- evaluate_frame(terms, data, "data")
  check_formula_frame(frame)
  y <- formula_response(frame, strata)
  written_out <- if (is.null(block)) stats::formula(terms) else formula
  terms <- stats::delete.response(attr(frame, "terms"))
  layout <- list(
    terms = terms, strata = strata, levels = formula_levels(frame[-1L]),
    intercept = attr(terms, "intercept") == 1L, offset_argument = !is.null(offset),
    always_contrasts = inherits(y, "Surv"), features = block$features,
    written = setdiff(all.vars(formula), "."), units = column_units(data)
  )
  x <- formula_matrix(layout, frame[-1L])
  warn_identifier_levels(layout$levels, layout$written, nrow(x), "start" %in% colnames(y))
  if (ncol(x) + length(layout$features) == 0L) {
    abort("`formula` has no predictors. Name at least one after the ~.")
  }
  layout <- c(layout, formula_columns(x, length(layout$features)))
  layout["contrasts"] <- list(attr(x, "contrasts"))
  layout$variables <- row_variables(terms, data, nrow(frame))
  layout$row_dependent <- row_dependent_terms(terms, data, frame, layout$variables)
  environment(layout$terms) <- slim_environment(
    attr(terms, "variables"), environment(terms), names(data), nrow(frame)
  )
  # This table of variables by terms is nearly all zeros, and for wide data far larger than x.
  if (length(attr(terms, "factors")) > 0L) {
    attr(layout$terms, "factors") <- methods::as(attr(terms, "factors") + 0, "CsparseMatrix")
  }
  layout$hidden <- hidden
  if (any(c(layout$features, layout$variables) %in% colnames(attr(data, "features")))) {
    layout$assay <- attr(data, "assay")
  }
  layout$formula <- written_out
  environment(layout$formula) <- environment(layout$terms)
  x <- add_features(x, layout$features, data, "data")
  attr(x, "sglig_formula") <- layout
  list(
    x = x, y = y, weights = weights,
    offset = add_offsets(stats::model.offset(frame), as_offset(offset, x))
  )
}

formula_terms <- function(formula, data, hidden = NULL) {
  named <- all.vars(formula)
  if (length(hidden) > 0L) data <- as.list(data)[!names(data) %in% hidden]
  check_formula_expansion(formula, data)
  env <- new.env(parent = environment(formula) %||% globalenv())
  for (helper in intersect(c("Surv", "strata"), setdiff(all.names(formula), named))) {
    need_package("survival", "for Surv() and strata() in a formula")
    env[[helper]] <- getExportedValue("survival", helper)
  }
  environment(formula) <- env
  drop_unused_variables(
    with_cause(stats::terms(formula, data = data), "`formula` cannot be expanded", data)
  )
}

# Forget the variables that no term uses. After `y ~ . - id`, R would still evaluate `id`, and so
# demand it of new data.
drop_unused_variables <- function(terms) {
  if (length(attr(terms, "term.labels")) == 0L) {
    return(terms)
  }
  if (any(attr(terms, "factors")[1L, ] > 0L)) {
    abort("`formula` has its response among the predictors. Remove it from the right of the ~.")
  }
  offsets <- attr(terms, "offset")
  used <- sort(unique(c(1L, offsets, which(rowSums(attr(terms, "factors")) > 0))))
  attr(terms, "variables") <- attr(terms, "variables")[c(1L, used + 1L)]
  attr(terms, "factors") <- attr(terms, "factors")[used, , drop = FALSE]
  attr(terms, "offset") <- if (!is.null(offsets)) match(offsets, used)
  terms
}

# Their positions among the variables, not counting the response.
find_strata <- function(terms) {
  variables <- as.list(attr(terms, "variables"))[-(1:2)]
  heads <- vapply(variables, function(code) if (is.call(code)) deparse1(code[[1L]]) else "", "")
  heads <- sub("^survival::", "", heads)
  refuse_special_terms(heads)
  which(heads == "strata")
}

formula_response <- function(frame, strata) {
  y <- frame[[1L]]
  if (is.null(dim(y))) names(y) <- NULL else rownames(y) <- NULL
  if (length(strata) > 0L) {
    if (!inherits(y, "Surv")) {
      abort("`formula` has a strata() term, which needs a Surv() response and `family = \"cox\"`.")
    }
    attr(y, "strata") <- combine_strata(frame[strata + 1L])
  }
  # glm() counts the event in the first column, and the matrix interface in the second.
  is_counts <- NCOL(y) == 2L && !inherits(y, "Surv") && !all(c("time", "status") %in% colnames(y))
  if (is_counts) attr(y, "event_first") <- TRUE
  y
}

# The terms of `coxph()` that are no predictors. They are refused before they are evaluated, since
# `tt()` does not exist and the others may not be attached.
refuse_special_terms <- function(heads) {
  advice <- c(
    tt = "Split the follow-up with survSplit(), and fit (start, stop] times.",
    cluster = "Remove it, and give the subjects as `id` when resampling.",
    frailty = "Remove it.", pspline = "Use splines::ns().", ridge = "Remove it."
  )
  kinds <- sub("^frailty[.](gamma|gaussian|t)$", "frailty", heads)
  first <- which(kinds %in% names(advice))[1L]
  if (!is.na(first)) {
    abort(
      "`formula` has a ", heads[first], "() term, which sglig cannot fit. ", advice[[kinds[first]]]
    )
  }
}
