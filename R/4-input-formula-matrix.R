formula_levels <- function(frame) {
  categorical <- Filter(function(values) is.character(values) || is.factor(values), as.list(frame))
  lapply(categorical, function(values) levels(factor(values)))
}

# The model matrix without the intercept and strata. Its attribute "term" names the term of each
# column.
formula_matrix <- function(layout, frame) {
  terms <- layout$terms
  for (name in names(layout$levels)) {
    frame[[name]] <- as_coded_factor(frame[[name]], layout$levels[[name]], layout$contrasts[[name]])
  }
  if (length(attr(terms, "term.labels")) == 0L) {
    return(matrix(0, nrow(frame), 0L, dimnames = list(value_names(frame), NULL)))
  }
  uses <- attr(terms, "factors") > 0L
  check_formula_size(frame, uses)
  # The baseline hazard of a Cox model stands in for an intercept.
  if (layout$always_contrasts) attr(terms, "intercept") <- 1L
  attr(frame, "terms") <- terms
  x <- stats::model.matrix(terms, frame)
  term <- attr(x, "assign")
  keep <- term %in% which(!is_strata_term(layout))
  labels <- unquote_names(c(colnames(x)[keep], colnames(uses)[term[keep]]), rownames(uses), frame)
  structure(
    x[, keep, drop = FALSE],
    dimnames = list(value_names(frame), labels[seq_len(sum(keep))]),
    term = labels[-seq_len(sum(keep))], contrasts = attr(x, "contrasts"),
    from_factor = colSums(uses[names(frame) %in% names(layout$levels), , drop = FALSE])[term[keep]]
  )
}

is_strata_term <- function(layout) {
  uses <- attr(layout$terms, "factors")[layout$strata, , drop = FALSE] > 0L
  colSums(uses) > 0L & attr(layout$terms, "order") == 1L
}

as_coded_factor <- function(values, levels, contrasts) {
  if (is.null(contrasts) && identical(levels(values), levels)) {
    contrasts <- attr(values, "contrasts")
  }
  if (length(levels) == 1L) {
    # R refuses to code one level. It is a constant column, whose coefficient is 0.
    contrasts <- matrix(0, 1L, 1L, dimnames = list(levels, levels))
  }
  structure(
    match(as.character(values), levels),
    levels = levels, class = c(if (is.ordered(values)) "ordered", "factor"), contrasts = contrasts
  )
}

# Undo the backticks that R puts around unusual names, so that graphs and groups can match them.
unquote_names <- function(labels, quoted, frame) {
  variables <- as.list(attr(attr(frame, "terms"), "variables"))[-1L]
  for (i in which(vapply(variables, is.name, NA) & startsWith(quoted, "`"))) {
    at <- regexpr(quoted[i], labels, fixed = TRUE)
    regmatches(labels, at) <- as.character(variables[[i]])
  }
  labels
}

# The columns of each term whose name is not that of a column, and the `cliques` of those that code
# a factor. `before` other columns will stand first.
formula_columns <- function(x, before) {
  term <- attr(x, "term")
  columns <- split(before + seq_along(term), factor(term, unique(term)))
  is_factor <- attr(x, "from_factor")[!duplicated(term)] > 0L
  list(
    term_columns = columns[!names(columns) %in% colnames(x)],
    cliques = columns[is_factor & lengths(columns) > 1L]
  )
}

combine_strata <- function(columns) {
  combined <- do.call(paste, c(unname(lapply(columns, unpadded_strata)), sep = ", "))
  replace(combined, !stats::complete.cases(columns), NA)
}

# strata() pads its labels to the widest that it sees, which differs in new data.
unpadded_strata <- function(labels) {
  gsub(" +(,|$)", "\\1", as.character(labels))
}
