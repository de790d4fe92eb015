# The most predictors in a cluster, at each level from the finest.
cluster_sizes <- c(4L, 12L, 36L)

# The `members` of each set to test. Nested clusters also have the position of each one's `parent`.
choose_sets <- function(sets, model, task) {
  groups <- model$penalty
  if (!is.null(sets)) {
    members <- sets
    labels <- names(members)
  } else if (!groups$centred) {
    members <- split_runs(groups$members, groups$sizes)[seq_len(groups$given)]
    labels <- groups$group_names[seq_len(groups$given)]
  } else {
    return(correlated_clusters(model$data, task))
  }
  list(members = stats::setNames(members, fill_names(labels, length(members), "G")))
}

# Nested clusters of correlated predictors. "C2.1" is the first part of "C2".
correlated_clusters <- function(data, task) {
  p <- ncol(data$x)
  # About the largest correlation that a column has with any other by chance.
  chance <- sqrt(2 * log(p) / sum(counted_rows(data)))
  levels <- call_rust(
    wrap__nested_clusters, task$screen, task$neighbourhoods, cluster_sizes,
    min(0.6, max(0.25, chance))
  )
  clusters <- list(members = list(), parent = integer())
  around <- rep(NA_integer_, p)
  for (labels in rev(levels)) {
    parts <- unname(split(seq_len(p), match(labels, labels)))
    parent <- around[vapply(parts, `[`, 1L, 1L)]
    # A part that fills its parent is no new cluster, and a single predictor has its own test.
    is_new <- is.na(parent) |
      (lengths(parts) > 1L & lengths(parts) < lengths(clusters$members)[parent])
    parts <- parts[is_new]
    parent <- parent[is_new]
    prefix <- ifelse(is.na(parent), "C", paste0(names(clusters$members)[parent], "."))
    names(parts) <- paste0(prefix, stats::ave(seq_along(parts), prefix, FUN = seq_along))
    around[unlist(parts)] <- length(clusters$members) + rep.int(seq_along(parts), lengths(parts))
    clusters <- list(members = c(clusters$members, parts), parent = c(clusters$parent, parent))
  }
  clusters
}
