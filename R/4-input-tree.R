#' Groups from a taxonomy or a tree
#'
#' Makes a group of the predictors under each branch of a hierarchy, for the `groups` argument of
#' [sglig()]. The groups are nested, so that a fit can select a broad branch or a narrow one.
#'
#' A table gives a group for each label at each rank, named as in `"genus:Bacillus"`. The same label
#' under different parents makes different groups, whose names then hold the whole lineage. `NA` or
#' a blank leaves a predictor out of the groups of that rank.
#'
#' A tree gives a group for each inner node, the root included, and none for a leaf. Branch lengths
#' are not used. A group is named by its number, as in `"node 7"`: the row of `merge` in an hclust,
#' the node's number in a phylo, and the count from the root in a dendrogram. A phylo's node labels
#' are used instead, unless they are numbers, such as support values.
#'
#' The groups may have 100 million members in all. A tree that adds one leaf at a time, as single
#' linkage tends to, reaches that at about 14,000 leaves. Give a few of its levels as a table, such
#' as `cutree(tree, k = c(10, 100, 1000))`.
#'
#' @param tree A data frame or matrix with a row for each predictor and a column for each rank, from
#'   the broadest to the narrowest. Or a tree whose leaves are the predictors: an
#'   [hclust][stats::hclust], a [dendrogram][stats::dendrogram], or a phylo of the package ape.
#' @return A named list of groups. They hold the table's row names or the tree's leaf labels, and
#'   positions if there are none. Of groups with the same members, only the lowest is kept.
#' @seealso [read_groups()] for sets in a file, and [chain_graph()] for lines and grids.
#' @examples
#' taxonomy <- data.frame(
#'   phylum = c("Firmicutes", "Firmicutes", "Firmicutes", "Bacteroidota", "Bacteroidota"),
#'   genus = c("Bacillus", "Bacillus", NA, "Prevotella", "Alistipes"),
#'   row.names = paste0("otu", 1:5)
#' )
#' str(tree_groups(taxonomy))
#'
#' x <- mtcars[-1]
#' clusters <- tree_groups(hclust(as.dist(1 - abs(cor(x)))))
#' sglig(x, mtcars$mpg, groups = clusters, nlambda = 5, threads = 1)
#' @export
tree_groups <- function(tree) {
  if (isS4(tree)) tree <- from_s4(tree)
  if (is.data.frame(tree) || is.matrix(tree)) {
    rank_groups(tree)
  } else if (inherits(tree, "hclust")) {
    branch_groups(hclust_branches(tree))
  } else if (inherits(tree, "dendrogram")) {
    branch_groups(dendrogram_branches(tree))
  } else if (inherits(tree, "phylo")) {
    branch_groups(phylo_branches(tree))
  } else {
    abort(
      "`tree` must be a table with a column for each rank, an hclust, a dendrogram or a phylo, ",
      "not ", describe(tree), "."
    )
  }
}

rank_groups <- function(table) {
  predictors <- table_predictors(table)
  ranks <- fill_names(colnames(table), ncol(table), "rank")
  labels <- lapply(seq_along(ranks), function(j) rank_labels(table, j))
  if (all(is.na(unlist(labels)))) {
    abort("`tree` has no labels. Give a row for each predictor and a column for each rank.")
  }
  warn_rank_order(labels, ranks)
  sets <- list()
  short <- long <- character()
  # Rows have the same lineage if they agree at every rank so far. The first of them numbers it.
  lineage <- numeric(nrow(table))
  for (j in seq_along(ranks)) {
    pairs <- lineage * nrow(table) + match(labels[[j]], labels[[j]])
    lineage <- as.double(match(pairs, pairs))
    first <- which(!duplicated(lineage) & !is.na(labels[[j]]))
    group <- match(lineage, first)
    sets <- c(sets, split_runs(order(group, na.last = NA), tabulate(group, length(first))))
    path <- do.call(paste, c(lapply(labels[seq_len(j)], `[`, first), sep = "/"))
    short <- c(short, sprintf("%s:%s", ranks[j], labels[[j]][first]))
    long <- c(long, sprintf("%s:%s", ranks[j], path))
  }
  # Nested sets are equal if they have the same size and the same first member.
  kept <- !duplicated(vapply(sets, `[`, 0, 1L) * nrow(table) + lengths(sets), fromLast = TRUE)
  names <- ifelse(short %in% short[duplicated(short)], long, short)
  stats::setNames(lapply(sets[kept], function(rows) predictors[rows]), make.unique(names[kept]))
}

table_predictors <- function(table) {
  names <- if (is.data.frame(table)) value_names(table) else rownames(table)
  is_numbered <- is.data.frame(table) && is.integer(attr(table, "row.names"))
  if (!is.null(names) && !(is_numbered && are_row_numbers(names))) {
    return(check_node_names(names, "`rownames(tree)`"))
  }
  if (!are_default_names(as.character(names))) {
    inform_guess(
      "The row names of `tree` (", name_some(names), ") look like row numbers, so its rows stand ",
      "for the columns of `x` by position. If they are names, convert them with as.character()."
    )
  }
  seq_len(nrow(table))
}

rank_labels <- function(table, j) {
  where <- paste(name_column(colnames(table), j), "of `tree`")
  values <- plain_labels(if (is.data.frame(table)) table[[j]] else unclass(table)[, j], where)
  is_vector <- is.atomic(values) && length(values) == nrow(table)
  if (!is_vector || (is.numeric(values) && any(values != round(values), na.rm = TRUE))) {
    abort(
      "Each rank must hold labels, but ", where, " holds ",
      if (is_vector) "fractions" else describe(values), ". Keep only the columns that are ranks."
    )
  }
  labels <- trim_text(as_utf8(as_labels(values)))
  replace(labels, is_blank(labels), NA)
}

# A first column that holds identifiers, or the narrowest rank, leaves the others nothing to divide.
warn_rank_order <- function(labels, ranks) {
  known <- !is.na(labels[[1L]])
  counts <- vapply(labels, function(rank) length(unique(rank[known & !is.na(rank)])), 0L)
  leader <- match(labels[[1L]], labels[[1L]])[known]
  follows_first <- function(rank) identical(rank[leader], rank[known])
  is_broader <- counts < counts[1L] & !vapply(labels, function(rank) anyNA(rank[known]), NA)
  if (any(is_broader) && all(vapply(labels, follows_first, NA))) {
    warn_mistake(
      "The first column of `tree`, ", name_some(ranks[1L]), ", is narrower than ",
      name_some(ranks[is_broader][1L]), ", so the other columns add no group. Order the ranks ",
      "from the broadest to the narrowest, and give the names of the predictors as row names.",
      class = "sglig_rank_order"
    )
  }
}

# Every kind of tree becomes branches: the `parent` of each node, with the leaves first and `NA` for
# the root; the names or positions of the `leaves`; and the `names` of the inner nodes.
new_branches <- function(parent, child, leaves, names) {
  count <- length(leaves) + length(names)
  if (length(names) == 0L) abort("`tree` has no branch. Give a tree with at least two leaves.")
  is_sound <- is.numeric(child) && length(child) == count - 1L && anyDuplicated(child) == 0L &&
    all(is_index(child, count)) && setequal(parent, length(leaves) + seq_along(names))
  if (!is_sound) refuse_branches()
  if (is.character(leaves)) check_node_names(leaves, "`tree`")
  list(parent = replace(rep(NA, count), child, parent), leaves = leaves, names = names)
}

refuse_branches <- function() {
  abort("`tree` is damaged: its branches do not join its leaves into one tree. Make it again.")
}

hclust_branches <- function(tree) {
  merge <- tree[["merge"]]
  if (!is_number_matrix(merge)) refuse_branches()
  count <- nrow(merge) + 1L
  leaves <- if (is.null(tree[["labels"]])) seq_len(count) else as_labels(tree[["labels"]])
  child <- ifelse(merge < 0, -merge, count + merge)
  new_branches(count + c(row(merge)), c(child), leaves, sprintf("node %d", seq_len(nrow(merge))))
}

phylo_branches <- function(tree) {
  edge <- tree[["edge"]]
  if (!is_number_matrix(edge) || ncol(edge) != 2L) refuse_branches()
  inner <- sort(unique(edge[, 1L]))
  labels <- as.character(tree[["node.label"]])[seq_along(inner)]
  unnamed <- is_blank(labels) | grepl("^[0-9./eE+-]+$", labels, useBytes = TRUE)
  labels[unnamed] <- paste("node", as_labels(inner[unnamed]))
  leaves <- tree[["tip.label"]]
  leaves <- if (is.null(leaves)) seq_len(nrow(edge) + 1L - length(inner)) else as_labels(leaves)
  new_branches(edge[, 1L], edge[, 2L], leaves, make.unique(labels))
}

# Level by level, since a dendrogram may be nested more deeply than R can recurse.
dendrogram_branches <- function(tree) {
  widths <- leaves <- list()
  level <- list(tree)
  while (length(level) > 0L) {
    level <- lapply(level, unclass)
    width <- lengths(level) * vapply(level, is.list, NA)
    widths[[length(widths) + 1L]] <- width
    leaves[[length(widths)]] <- lapply(level[width == 0L], function(leaf) {
      attr(leaf, "label") %||% as.vector(leaf)
    })
    level <- unlist(level[width > 0L], recursive = FALSE, use.names = FALSE)
  }
  widths <- unlist(widths)
  node <- order(order(widths > 0L))
  names <- sprintf("node %d", seq_len(sum(widths > 0L)))
  new_branches(rep.int(node, widths), node[-1L], unlist(leaves), names)
}

branch_groups <- function(branches) {
  parent <- branches$parent
  count <- length(branches$leaves)
  upward <- children_first(parent, count)
  below_root <- upward[-length(upward)]
  # With the leaves in the order of a drawing, those under a node are `size` in a row from `start`.
  size <- rep(1:0, c(count, length(branches$names)))
  start <- rep(1L, length(parent))
  for (node in below_root) {
    start[node] <- size[parent[node]]
    size[parent[node]] <- size[parent[node]] + size[node]
  }
  for (node in rev(below_root)) start[node] <- start[node] + start[parent[node]]
  inner <- count + seq_along(branches$names)
  # A node whose only child is an inner node would repeat that child's group.
  kept <- setdiff(inner, parent[inner][which(size[inner] == size[parent[inner]])])
  total <- sum(as.double(size[kept]))
  check_limit(
    total, max_group_members, "The groups of `tree` would have ", big_number(total), " members",
    advice = "Give a few of its levels as a table, such as `cutree(tree, k = c(10, 100, 1000))`."
  )
  members <- order(start[seq_len(count)])[sequence(size[kept], start[kept])]
  members <- members[order(rep.int(kept, size[kept]), members)]
  stats::setNames(split_runs(branches$leaves[members], size[kept]), branches$names[kept - count])
}

# The nodes in an order in which each comes after all of its children.
children_first <- function(parent, leaves) {
  waiting <- tabulate(parent, length(parent))
  queue <- seq_along(parent)
  ready <- leaves
  for (k in seq_len(length(parent) - 1L)) {
    above <- parent[queue[k]]
    if (k > ready || is.na(above)) refuse_branches()
    waiting[above] <- waiting[above] - 1L
    if (waiting[above] == 0L) {
      ready <- ready + 1L
      queue[ready] <- above
    }
  }
  queue
}
