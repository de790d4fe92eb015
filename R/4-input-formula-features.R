# The column data, with the features that some code names, and all the features as an attribute.
experiment_frame <- function(x, name, variables) {
  frame <- bioconductor_frame(SummarizedExperiment::colData(x))
  features <- experiment_matrix(x, name)
  if (is.null(colnames(features))) colnames(features) <- default_names(ncol(features))
  named <- intersect(variables, colnames(features))
  if (any(named %in% names(frame))) {
    abort(
      "In `", name, "`, ", name_some(intersect(named, names(frame))), " names both a feature and ",
      "a column of the column data. Rename one of them."
    )
  }
  for (j in locate_columns(named, colnames(features), name)) {
    frame[[colnames(features)[j]]] <- unname(features[, j])
  }
  structure(frame, features = features, assay = first_assay(x))
}

# Take the `.` out of a formula for a SummarizedExperiment, where it stands for the features. They
# join the model matrix as one block, so there may be any number, and sparse ones stay so.
split_features <- function(formula, features) {
  if (!"." %in% all.vars(formula[[3L]])) {
    return(list(formula = formula))
  }
  terms <- stats::terms(formula, allowDotAsName = TRUE)
  uses <- attr(terms, "factors") > 0L
  is_crossed <- count_terms(formula[[3L]], 2L) > count_terms(formula[[3L]], 1L) + 1
  if (!"." %in% attr(terms, "term.labels") || sum(uses[".", ]) > 1L || is_crossed) {
    abort(
      "With a SummarizedExperiment, the `.` in `formula` can only be added, as in y ~ . + age. ",
      "Name the features that go into other terms."
    )
  }
  # A feature that is the response, a term of its own, or removed with `-` is not in the block.
  variables <- as.list(attr(terms, "variables"))[-1L]
  apart <- Filter(is.name, variables[rowSums(uses) == 0 | rownames(uses) %in% colnames(uses)])
  apart <- c(all.vars(formula[[2L]]), vapply(apart, as.character, ""))
  formula[[3L]] <- do.call(substitute, list(formula[[3L]], list(. = attr(terms, "intercept") + 0)))
  list(formula = formula, features = features[!features %in% apart])
}

# Put the block of features before the columns that a formula makes.
add_features <- function(x, features, data, name, needed = seq_along(features)) {
  attributes(x) <- attributes(x)[intersect(c("dim", "dimnames"), names(attributes(x)))]
  if (length(features) == 0L) {
    return(x)
  }
  block <- if (is.null(attr(data, "features"))) data else attr(data, "features")
  # Duplicated names need no matching while the features are those that were fitted.
  own <- colnames(block) %in% features
  if (is.data.frame(block) || !identical(colnames(block)[own], features)) {
    block <- select_columns(block, features, name, needed)
  } else if (!all(own)) {
    block <- block[, own, drop = FALSE]
  }
  block <- as_number_table(block, name, new_rows = TRUE)
  if (ncol(x) == 0L) block else cbind(block, x)
}
