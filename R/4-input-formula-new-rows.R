# Builds new rows by the layout of a fitted formula.

# Of the fit's `p` columns, only those that are `needed` are sure to be right. The strata are left
# out unless they are asked for.
formula_new_data <- function(layout, data, name, p, needed, with_strata) {
  factors <- as.matrix(attr(layout$terms, "factors"))
  storage.mode(factors) <- "integer"
  attr(layout$terms, "factors") <- factors
  codes <- as.list(attr(layout$terms, "predvars"))[-1L]
  is_read <- is_needed_variable(layout, p, needed, with_strata)
  variables <- intersect(layout$variables, unlist(lapply(codes[is_read], all.vars)))
  data <- as_formula_data(data, name, variables)
  shares_none <- !any(layout$variables %in% names(data)) && is.null(layout$assay)
  if (shares_none && length(c(variables, layout$features)) == 0L) variables <- layout$variables
  locate_columns(variables, names(data), name, rownames(data))
  if (!all(is_read)) layout <- without_variables(layout, !is_read, data)
  frame <- evaluate_frame(layout$terms, data, name)
  if (is.data.frame(data) && nrow(frame) != nrow(data)) {
    abort(
      "The formula gives ", count_of(nrow(frame), "row"), ", but `", name, "` has ", nrow(data),
      ". Fit with a formula that names plain columns of `data`, without $ or [."
    )
  }
  frame <- as_fitted_types(frame, layout, name)
  warn_row_dependent(layout$row_dependent, frame, name)
  features <- needed[needed <= length(layout$features)]
  list(
    x = add_features(formula_matrix(layout, frame), layout$features, data, name, features),
    offset = stats::model.offset(frame),
    strata = if (with_strata && length(layout$strata) > 0L) combine_strata(frame[layout$strata])
  )
}

# Checks that each variable has its fitted type and levels.
as_fitted_types <- function(frame, layout, name) {
  for (variable in intersect(names(frame)[layout$strata], names(layout$levels))) {
    labels <- unpadded_strata(frame[[variable]])
    known <- match(labels, unpadded_strata(layout$levels[[variable]]))
    frame[[variable]] <- ifelse(is.na(known), labels, layout$levels[[variable]][known])
  }
  for (variable in intersect(names(frame), names(layout$levels))) {
    check_known_levels(frame[[variable]], layout$levels[[variable]], variable, name)
  }
  was_logical <- attr(layout$terms, "dataClasses")[names(frame)] == "logical"
  changed <- !names(frame) %in% names(layout$levels) &
    !ifelse(was_logical, vapply(frame, is.logical, NA), vapply(frame, is.numeric, NA))
  for (i in which(changed)) {
    if (!is_number_like(frame[[i]])) refuse_column(frame[[i]], name_some(names(frame)[i]), name)
    if (was_logical[i] && !all(frame[[i]] %in% c(0, 1, NA))) {
      abort("In `", name, "`, ", name_some(names(frame)[i]), " must be logical, as it was fitted.")
    }
    storage.mode(frame[[i]]) <- if (was_logical[i]) "logical" else "double"
  }
  frame
}

# For each variable of the terms: is it an offset, a wanted stratum, or part of a needed column?
is_needed_variable <- function(layout, p, needed, with_strata) {
  terms <- layout$terms
  variables <- seq_len(length(attr(terms, "variables")) - 1L)
  uses <- attr(terms, "factors") > 0L
  if (length(uses) == 0L) {
    return(rep(TRUE, length(variables)))
  }
  # The columns of a term stand together, so a term starts wherever none continues.
  continues <- seq_len(p) %in% unlist(lapply(layout$term_columns, `[`, -1L))
  term <- cumsum(!continues) - length(layout$features)
  uses <- uses[, !is_strata_term(layout), drop = FALSE]
  used <- if (term[p] == ncol(uses)) intersect(term[needed], seq_len(ncol(uses))) else TRUE
  rowSums(uses[, used, drop = FALSE]) > 0L |
    variables %in% c(attr(terms, "offset"), if (with_strata) layout$strata) |
    utils::tail(attr(terms, "dataClasses"), length(variables)) == "other"
}

# Puts missing values of the fitted shape in place of the code of some variables.
without_variables <- function(layout, unread, data) {
  n <- if (is.data.frame(data)) nrow(data) else NROW(data[[1L]])
  classes <- attr(layout$terms, "dataClasses")
  classes <- utils::tail(classes, length(unread))[unread]
  codes <- as.list(attr(layout$terms, "predvars"))
  codes[c(FALSE, unread)] <- lapply(unname(classes), function(class) {
    if (startsWith(class, "nmatrix.")) {
      matrix(NA_real_, n, as.integer(sub("nmatrix.", "", class, fixed = TRUE)))
    } else {
      rep(if (class == "logical") NA else NA_real_, n)
    }
  })
  attr(layout$terms, "predvars") <- as.call(codes)
  layout$row_dependent <- layout$row_dependent[!names(layout$row_dependent) %in% names(classes)]
  layout
}

check_known_levels <- function(values, levels, variable, name) {
  unknown <- setdiff(as.character(values), c(levels, NA))
  if (length(unknown) > 0L) {
    abort(
      "In `", name, "`, ", name_some(variable), " has ", count_of(length(unknown), "new level"),
      ": ", name_some(unknown), ". The fit knows ", name_some(levels, most = 10L),
      ". Recode those rows, or set them to NA."
    )
  }
}
