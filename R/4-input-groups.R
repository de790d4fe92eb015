# The solver keeps a few numbers for each member of each group.
max_group_members <- 1e8

# The user's groups come first, in their order; `given` counts them. After them comes a group for
# each clique of ungrouped dummy columns, and one for each other column that is ungrouped or
# unpenalised.
as_groups <- function(groups, x, unpenalised = integer(), formula = NULL) {
  groups <- as_sets(groups, x, "groups", formula$term_columns)
  coverage <- attr(groups, "coverage")
  if (!all(attr(groups, "labelled_zero") %in% unpenalised)) {
    inform(
      "The label 0 in `groups` is a group like any other, and is penalised. To leave its columns ",
      "unpenalised, as grpreg does, give them a `penalty.factor` of 0; for no group, use NA.",
      class = "sglig_group_zero"
    )
  }
  given <- length(groups)
  ungrouped <- tabulate(as.integer(unlist(groups, use.names = FALSE)), ncol(x)) == 0L
  cliques <- Filter(function(clique) all(ungrouped[clique]), formula$cliques)
  ungrouped[unlist(cliques)] <- FALSE
  alone <- union(which(ungrouped), setdiff(unpenalised, unlist(groups[lengths(groups) == 1L])))
  labels <- names(groups)
  if (!is.null(labels)) {
    labels <- c(fill_names(labels, given, "G"), names(cliques), column_names(x)[alone])
  }
  groups <- c(groups, cliques, as.list(alone))
  list(
    members = as.integer(unlist(groups, use.names = FALSE)),
    sizes = lengths(groups, use.names = FALSE), group_names = labels, given = given,
    coverage = coverage
  )
}

# Is this a list of sets, such as `read_groups()` returns, rather than some form of graph?
is_sets <- function(object) {
  is_vector <- function(set) is.null(set) || (is.atomic(set) && length(dim(set)) < 2L)
  is_list <- is.list(object) && (!is.object(object) || inherits(object, "sglig_sets"))
  is_list && all(vapply(object, is_vector, NA))
}

is_tree <- function(object) {
  inherits(object, c("hclust", "dendrogram", "phylo"))
}

# An nb is also a list of sets, unless it has a 0 for a region without neighbours.
is_only_graph <- function(object) {
  has_island <- inherits(object, "nb") && 0 %in% unlist(object)
  has_island || inherits(object, c("sglig_graph", "igraph", "graph", "listw"))
}

# Matches a list, labels, a long table or an incidence matrix to the columns of x. Gives a list of
# column indices, with the attribute "coverage" and, for labels, "labelled_zero": the columns whose
# label is 0.
as_sets <- function(sets, x, argument, term_columns = NULL) {
  columns <- columns_of(x, term_columns)
  if (is_only_graph(sets)) {
    abort("`", argument, "` is a graph, not a list of sets. Give it as `graph`.")
  }
  if (is_tree(sets)) {
    abort("`", argument, "` is a tree, not a list of sets. Convert it with tree_groups().")
  }
  is_table <- NCOL(sets) > 1L && length(dim(sets)) == 2L && any(nrow(sets) > 1L, is.list(sets))
  if (is_table && is_incidence_matrix(sets)) {
    sets <- matrix_sets(sets, columns, argument)
  } else if (is_table) {
    sets <- read_source(table_source(sets, argument), "groups", columns)
  }
  if (is.list(sets) && !is.data.frame(sets)) {
    sets_from_list(sets, columns, argument)
  } else {
    sets_from_labels(sets, columns, argument)
  }
}

sets_from_labels <- function(labels, columns, argument) {
  labels <- as_plain_vector(labels, argument, plain_labels)
  if (is_file_name(labels)) {
    abort("`", argument, "` is the name of a file. Read it with read_groups() first.")
  }
  found <- match_columns(labels, columns, argument, "label")
  if (!is.factor(labels)) labels <- factor(replace(labels, is.na(labels), NA))
  is_none <- is_blank(levels(labels))
  if (any(is_none[labels], na.rm = TRUE)) levels(labels)[is_none] <- NA
  if (all(is.na(labels))) {
    abort("All the labels in `", argument, "` are missing. Put at least one column in a group.")
  }
  check_labels(levels(droplevels(labels)), paste0("`", argument, "`"))
  labelled <- !is.na(labels)
  placed <- spread_terms(found[labelled], columns)
  sets <- split(placed$column, labels[labelled][placed$from])
  structure(
    sets,
    coverage = new_coverage(found[labelled], columns, "groups"), labelled_zero = sets[["0"]]
  )
}

sets_from_list <- function(sets, columns, argument) {
  total <- sum(as.double(lengths(sets)))
  check_limit(
    total, max_group_members, "`", argument, "` has ", big_number(total), " members in all",
    advice = "Use fewer or smaller groups."
  )
  if (total == 0) {
    abort("`", argument, "` names no column. Give at least one group with a member.")
  }
  are_positions <- isTRUE(attr(sets, "positions"))
  sets <- as.list(sets)
  unusual <- which(vapply(sets, function(set) is.object(set) || is.logical(set), NA))
  sets[unusual] <- lapply(sets[unusual], set_members, columns, argument)
  by_name <- vapply(sets, is.character, NA)
  odd <- which(!by_name & !vapply(sets, is.numeric, NA) & lengths(sets) > 0L)
  if (length(odd) > 0L) {
    abort(
      "Group ", odd[1L], " of `", argument, "` must hold column names or indices, not ",
      describe(sets[[odd[1L]]]), "."
    )
  }
  set <- rep.int(seq_along(sets), lengths(sets))
  names <- as.character(unlist(sets[by_name], use.names = FALSE))
  numbers <- as.double(unlist(sets[!by_name], use.names = FALSE))
  found <- integer(length(set))
  found[by_name[set]] <- match_text(names, columns, argument)
  found[!by_name[set]] <- if (are_positions) numbers else match_numbers(numbers, columns, argument)
  lost <- unique(c(names[is.na(found[by_name[set]])], numbers[is.na(found[!by_name[set]])]))
  distinct <- c(unique(found[!is.na(found)]), rep(NA, length(lost)))
  # The columns of a term come after the columns that are named themselves.
  last <- order(set, found > columns$count)
  placed <- spread_terms(found[last], columns)
  set <- set[placed$from]
  keep <- !duplicated(as.double(set) * columns$count + placed$column)
  members <- split_runs(as.integer(placed$column[keep]), tabulate(set[keep], length(sets)))
  structure(members, names = names(sets), coverage = new_coverage(distinct, columns, "groups"))
}

set_members <- function(set, columns, argument) {
  if (is.factor(set)) {
    return(as.character(set))
  }
  set <- plain_labels(set, paste0("`", argument, "`"))
  if (!is.logical(set) || length(set) != columns$count) {
    return(set)
  }
  if (!anyNA(set) && names_tell(names(set), columns, argument)) {
    return(names(set)[set])
  }
  seq_along(set)[set]
}

is_file_name <- function(value) {
  endings <- "[.](gmt|gmx|sif|csv|tsv|txt|tab|gz|bz2|xz|zip)$"
  is.character(value) && length(value) == 1L && is.null(names(value)) &&
    grepl(endings, value, ignore.case = TRUE, useBytes = TRUE)
}
