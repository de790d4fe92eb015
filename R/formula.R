# R's terms() holds a variables x terms matrix, and overflows its stack not far above this.
max_formula_variables <- 5000L
max_formula_cells <- 2.5e8

#' Turn a formula and its data into the arguments of the matrix interface
#' @param formula A formula with a response.
#' @param data A data frame, a list, a matrix with column names, or `NULL`.
#' @param weights,offset `NULL` or vectors, already looked up with `from_data()`.
#' @return A list of `x`, `y`, `weights` and `offset`. The attribute "sglig_formula" of `x` holds
#'   its `cliques` and `term_columns` for `new_model()`, and what `formula_new_data()` needs.
#' @noRd
read_formula <- function(formula, data = NULL, weights = NULL, offset = NULL) {
  if (length(formula) != 3L) {
    abort("`formula` has no response. Write it as y ~ predictors.")
  }
  data <- as_formula_data(data, "data")
  terms <- formula_terms(formula, data)
  frame <- evaluate_frame(terms, data, "data")
  check_formula_frame(frame)
  strata <- find_strata(terms)
  y <- formula_response(frame, strata)
  written_out <- stats::formula(terms)
  terms <- stats::delete.response(attr(frame, "terms"))
  layout <- list(
    terms = terms, strata = strata, levels = formula_levels(frame[-1L]),
    intercept = attr(terms, "intercept") == 1L, offset_argument = !is.null(offset),
    always_contrasts = inherits(y, "Surv")
  )
  x <- formula_matrix(layout, frame[-1L])
  if (ncol(x) == 0L) {
    abort("`formula` has no predictors. Name at least one after the ~.")
  }
  layout <- c(layout, formula_columns(x), list(contrasts = attr(x, "contrasts")))
  layout$variables <- row_variables(terms, data, nrow(frame))
  environment(layout$terms) <- slim_environment(
    attr(terms, "variables"), environment(terms), names(data), nrow(frame)
  )
  # This table of variables by terms is nearly all zeros, and for wide data far larger than x.
  attr(layout$terms, "factors") <- methods::as(attr(terms, "factors") + 0, "CsparseMatrix")
  layout$formula <- written_out
  environment(layout$formula) <- environment(layout$terms)
  attributes(x) <- list(dim = dim(x), dimnames = dimnames(x), sglig_formula = layout)
  list(
    x = x, y = y, weights = weights,
    offset = add_offsets(stats::model.offset(frame), as_offset(offset, nrow(x)))
  )
}

#' Evaluate an argument among the columns of the data, as `lm()` does with `weights`
#' @param code The argument's expression, from `substitute()`.
#' @param value The argument itself, which is evaluated only if `code` names no column.
#' @param data The user's data, in any form.
#' @param env The caller's environment.
#' @noRd
from_data <- function(code, value, data, env) {
  data <- as_formula_data(data, "data")
  is_extraction <- is.call(code) && identical(code[[1L]], quote(`$`))
  if (!is_extraction && any(all.vars(code) %in% names(data))) eval(code, data, env) else value
}

#' Normalise the data of a formula
#' @param data Any object.
#' @param name String: the argument's name.
#' @return A data frame, a list or `NULL`.
#' @noRd
as_formula_data <- function(data, name) {
  if (is.matrix(data) && !is.null(colnames(data))) {
    data <- as.data.frame(data)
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

#' Expand a formula, leaving out the variables that no term uses
#' @param formula A formula.
#' @param data A data frame, a list or `NULL`.
#' @return A `terms` object in whose environment `Surv()` and `strata()` are found.
#' @noRd
formula_terms <- function(formula, data) {
  named <- all.vars(formula)
  count <- length(named) + if ("." %in% named) length(data) - 2L else 0L
  if (count > max_formula_variables) {
    abort(
      "`formula` has ", big_number(count), " variables, over the limit of ",
      big_number(max_formula_variables), ". Give the predictors as a matrix: sglig(x, y)."
    )
  }
  if ("." %in% named && is.data.frame(data) && !names(data)[1L] %in% named) {
    check_not_row_numbers(data, "data")
  }
  env <- new.env(parent = if (is.null(environment(formula))) globalenv() else environment(formula))
  for (helper in intersect(c("Surv", "strata"), setdiff(all.names(formula), named))) {
    need_package("survival", "for Surv() and strata() in a formula")
    env[[helper]] <- getExportedValue("survival", helper)
  }
  environment(formula) <- env
  drop_unused_variables(
    with_cause(stats::terms(formula, data = data), "`formula` cannot be expanded", data)
  )
}

#' Forget the variables that no term uses
#'
#' After `y ~ . - id`, R would still evaluate `id`, and so demand it of new data.
#'
#' @param terms A `terms` object with a response.
#' @noRd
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

#' Evaluate the variables of a formula, keeping rows with missing values
#' @param terms A `terms` object.
#' @param data A data frame, a list or `NULL`.
#' @param name String: the name of the argument that holds `data`.
#' @noRd
evaluate_frame <- function(terms, data, name) {
  with_cause(
    stats::model.frame(terms, data, na.action = stats::na.pass),
    paste0("The formula cannot be evaluated in `", name, "`"), data
  )
}

#' Reword an error from R's formula code, and look for its cause in how the data were read
#' @param code An expression, evaluated lazily.
#' @param failure String: the start of the message.
#' @param data A data frame, a list or `NULL`.
#' @noRd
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

#' Find the `strata()` terms of a formula
#' @param terms A `terms` object with a response.
#' @return Integer vector: their positions among the variables, not counting the response.
#' @noRd
find_strata <- function(terms) {
  variables <- as.list(attr(terms, "variables"))[-(1:2)]
  heads <- vapply(variables, function(code) if (is.call(code)) deparse1(code[[1L]]) else "", "")
  heads <- sub("^survival::", "", heads)
  unsupported <- heads %in% c("cluster", "frailty", "tt", "pspline", "ridge")
  if (any(unsupported)) {
    abort("`formula` has a ", heads[unsupported][1L], "() term, which sglig cannot fit. Remove it.")
  }
  which(heads == "strata")
}

#' Take the response from a model frame
#' @param frame A model frame.
#' @param strata Integer vector from `find_strata()`.
#' @return A response for the matrix interface.
#' @noRd
formula_response <- function(frame, strata) {
  y <- frame[[1L]]
  if (length(strata) > 0L) {
    if (!inherits(y, "Surv")) {
      abort("`formula` has a strata() term, which needs a Surv() response and `family = \"cox\"`.")
    }
    attr(y, "strata") <- combine_strata(frame[strata + 1L])
  }
  # glm() counts the event in the first column, and the matrix interface in the second.
  is_counts <- NCOL(y) == 2L && !inherits(y, "Surv") && !"status" %in% colnames(y)
  if (is_counts) y[, 2:1] else y
}

#' One label per row from the `strata()` terms
#' @param columns A list of factors.
#' @noRd
combine_strata <- function(columns) {
  # strata() pads its labels to the widest that it sees, which differs in new data.
  labels <- lapply(columns, function(column) gsub(" +(,|$)", "\\1", as.character(column)))
  combined <- do.call(paste, c(unname(labels), sep = ", "))
  replace(combined, !stats::complete.cases(columns), NA)
}

#' Add two offsets, either of which may be `NULL`
#' @param first,second Double vectors or `NULL`.
#' @noRd
add_offsets <- function(first, second) {
  if (is.null(first)) second else if (is.null(second)) first else first + second
}
