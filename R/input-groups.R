# The solver keeps a few numbers for each member of each group.
max_group_members <- 1e8

#' Normalise groups of columns
#'
#' The user's groups come first, in their order. After them comes a group for each clique of
#' ungrouped dummy columns, and one for each other column that is ungrouped or unpenalised.
#'
#' @param groups A list of column names or indices, or one label per column.
#' @param x Normalised predictors.
#' @param unpenalised Integer: the columns with penalty factor 0.
#' @param formula `NULL`, or what `read_formula()` says of `x`.
#' @return A list: `members` and `sizes` as in a job, `group_names` (or `NULL`), and `given`, the
#'   number of the user's groups.
#' @noRd
as_groups <- function(groups, x, unpenalised = integer(), formula = NULL) {
  if (is.data.frame(groups) && length(groups) > 1L) {
    abort(
      "`groups` must be a list of groups or one label per column, not ", describe(groups),
      ". For a table of memberships, use split(table$column, table$group)."
    )
  }
  groups <- if (is.list(groups) && !is.data.frame(groups)) {
    groups_from_list(groups, x, formula$term_columns)
  } else {
    groups_from_labels(groups, x)
  }
  given <- length(groups)
  ungrouped <- tabulate(as.integer(unlist(groups, use.names = FALSE)), ncol(x)) == 0L
  cliques <- Filter(function(clique) all(ungrouped[clique]), formula$cliques)
  ungrouped[unlist(cliques)] <- FALSE
  alone <- union(which(ungrouped), setdiff(unpenalised, unlist(groups[lengths(groups) == 1L])))
  labels <- names(groups)
  if (!is.null(labels)) {
    blank <- which(is.na(labels) | !nzchar(labels))
    labels[blank] <- paste0("G", blank)
    labels <- c(labels, names(cliques), column_names(x)[alone])
  }
  groups <- c(groups, cliques, as.list(alone))
  list(
    members = as.integer(unlist(groups, use.names = FALSE)),
    sizes = lengths(groups, use.names = FALSE), group_names = labels, given = given
  )
}

#' Turn one label per column into groups, ordered as `levels(factor(labels))`
#' @param labels A vector or factor, by position or named by column; or a one-column container.
#' @param x Normalised predictors.
#' @return A named list of integer vectors.
#' @noRd
groups_from_labels <- function(labels, x) {
  labels <- as_plain_vector(labels, "groups")
  column <- place_by_name(labels, colnames(x), ncol(x), "groups")
  if (is.null(column)) {
    abort(
      "`groups` has ", count_of(length(labels), "label"), ", but `x` has ",
      count_of(ncol(x), "column"), ". Give one label for each column, or a list of groups."
    )
  }
  check_labels(labels, "`groups`")
  found <- !is.na(column)
  split(column[found], as.factor(labels)[found])
}

#' Turn a list of column names or indices into indices
#' @param groups A list of character, factor, numeric or logical vectors.
#' @param x Normalised predictors.
#' @param term_columns `NULL`, or a named list: the columns for which a term of a formula stands.
#' @return A list of integer vectors without repeats, named as `groups`.
#' @noRd
groups_from_list <- function(groups, x, term_columns = NULL) {
  total <- sum(as.double(lengths(groups)))
  if (total > max_group_members) {
    abort(
      "`groups` has ", big_number(total), " members in all, over the limit of ",
      big_number(max_group_members), ". Use fewer or smaller groups."
    )
  }
  if (total == 0) {
    abort("`groups` names no column. Give at least one group with a member.")
  }
  is_mask <- vapply(groups, is.logical, NA) & lengths(groups) == ncol(x)
  groups[is_mask] <- lapply(groups[is_mask], function(mask) seq_along(mask)[mask])
  is_factor <- vapply(groups, is.factor, NA)
  groups[is_factor] <- lapply(groups[is_factor], as.character)
  by_name <- vapply(groups, is.character, NA)
  odd <- which(!by_name & !vapply(groups, is.numeric, NA) & lengths(groups) > 0L)
  if (length(odd) > 0L) {
    abort(
      "Group ", odd[1L], " of `groups` must hold column names or indices, not ",
      describe(groups[[odd[1L]]]), "."
    )
  }
  if (length(term_columns) > 0L) {
    groups[by_name] <- lapply(groups[by_name], expand_terms, term_columns, colnames(x))
  }
  group <- rep.int(seq_along(groups), lengths(groups))
  column <- integer(length(group))
  column[!by_name[group]] <- check_indices(unlist(groups[!by_name], use.names = FALSE), ncol(x))
  if (any(by_name)) {
    wanted <- unlist(groups[by_name], use.names = FALSE)
    column[by_name[group]] <- match_names(wanted, colnames(x), "groups")
  }
  keep <- !is.na(column) & !duplicated(as.double(group) * ncol(x) + column)
  stats::setNames(split_runs(column[keep], tabulate(group[keep], length(groups))), names(groups))
}

#' Check the column indices in `groups`
#' @param indices Numeric vector, or `NULL`.
#' @param p Integer: the number of columns.
#' @return An integer vector.
#' @noRd
check_indices <- function(indices, p) {
  indices <- as.double(indices)
  bad <- is.na(indices) | indices < 1 | indices > p | indices != round(indices)
  if (any(bad)) {
    abort(
      "`groups` must hold whole column indices from 1 to ", p, ", but has ",
      name_some(unique(indices[bad])), ".",
      if (0 %in% indices) " Indices in R start at 1: add 1 to indices that start at 0."
    )
  }
  as.integer(indices)
}

#' Replace the name of each term of a formula by the names of its columns
#' @param wanted Character vector of names of columns and of terms.
#' @param term_columns Named list of integer vectors.
#' @param names Character: the column names.
#' @noRd
expand_terms <- function(wanted, term_columns, names) {
  is_term <- wanted %in% names(term_columns)
  c(wanted[!is_term], names[unlist(term_columns[wanted[is_term]])])
}

#' The names under which columns are reported
#' @param x A matrix.
#' @noRd
column_names <- function(x) {
  if (is.null(colnames(x))) default_names(ncol(x)) else colnames(x)
}

#' V1, V2, ..., kept from the last call because making them is a fair share of a small fit
#' @param p Integer: how many.
#' @noRd
default_names <- local({
  last <- character()
  function(p) {
    if (length(last) != p) last <<- sprintf("V%d", seq_len(p))
    last
  }
})
