# The predictors and the planted effects of inference.R.

paper_graphs <- c("two-class", "bipartite", "random", "blockwise", "band")

# One design: standardised predictors, which all its replicates share, with their graph and with
# clusters of about eight correlated columns.
make_design <- function(name, folder) {
  set.seed(1)
  if (name %in% paper_graphs) {
    x <- simulate_sglig(200, 200, name)$x
  } else {
    x <- as.matrix(readRDS(file.path(folder, paste0(name, ".rds")))$x)
    x <- x[sort(sample.int(nrow(x), min(nrow(x), 400L))), seq_len(min(ncol(x), 2000L))]
  }
  x <- unname(scale(x[, apply(x, 2L, stats::sd) > 0]))
  tree <- stats::hclust(stats::as.dist(1 - abs(stats::cor(x))), "average")
  clusters <- split(seq_len(ncol(x)), stats::cutree(tree, ncol(x) %/% 8L))
  list(x = x, graph = estimate_graph(x), clusters = clusters)
}

# Coefficients of 1 or -1 on `count` columns: anywhere, joined in the graph, or none.
plant_effects <- function(design, pattern, count) {
  p <- ncol(design$x)
  chosen <- sample.int(p, switch(pattern, scattered = count, connected = 1L, absent = 0L))
  while (pattern == "connected" && length(chosen) < count) {
    adjacent <- Matrix::rowSums(design$graph$adjacency[, chosen, drop = FALSE]) > 0
    open <- setdiff(if (any(adjacent[-chosen])) which(adjacent) else seq_len(p), chosen)
    chosen <- c(chosen, open[sample.int(length(open), 1L)])
  }
  replace(numeric(p), chosen, sample(c(-1, 1), length(chosen), replace = TRUE))
}

# One replicate: the true `beta`, and the `arguments` of split_inference().
draw_replicate <- function(design, pattern, variant) {
  x <- design$x
  n <- nrow(x)
  if (variant == "skewed") x <- 1 * (x > stats::qnorm(0.95))
  size <- c(binomial = 1.5, poisson = 0.5, cox = 1, subjects = 1, weights = 1, skewed = 6)[variant]
  beta <- if (is.na(size)) {
    plant_effects(design, pattern, if (variant == "many") 16L else 8L)
  } else {
    unname(size) * plant_effects(design, pattern, 3L)
  }
  link <- drop(x %*% beta)
  noise <- function() stats::rnorm(n, sd = if (pattern == "absent") 1 else stats::sd(link) / 2)
  arguments <- switch(variant,
    gaussian = list(y = link + noise()),
    # The default clusters, and sets that each join a cluster to the next.
    nested = list(y = link + noise(), sets = NULL),
    overlapping = list(
      y = link + noise(), sets = Map(c, design$clusters, c(design$clusters[-1], design$clusters[1]))
    ),
    many = list(y = link + noise(), sets = NULL),
    # Mutations in one row of twenty, and log-normal noise.
    skewed = list(y = link + stats::rlnorm(n)),
    binomial = list(y = stats::rbinom(n, 1L, stats::plogis(link)), family = "binomial"),
    poisson = list(y = stats::rpois(n, exp(link + 0.5)), family = "poisson"),
    cox = {
      times <- cbind(stats::rexp(n, exp(link)), stats::rexp(n, 0.4))
      y <- cbind(time = apply(times, 1L, min), status = times[, 1L] <= times[, 2L])
      list(y = y, family = "cox")
    },
    # Weights that have nothing to do with the noise, as in a survey.
    weights = list(y = link + noise(), weights = stats::rexp(n)),
    # Each row is a subject seen three times, with four fifths of its noise in common.
    subjects = {
      id <- rep(seq_len(n), 3L)
      errors <- sqrt(0.8) * noise()[id] + sqrt(0.2) * c(replicate(3L, noise()))
      list(x = x[id, ], y = link[id] + errors, id = id)
    }
  )
  shared <- list(x = x, neighbours = design$graph, sets = design$clusters)
  list(beta = beta, arguments = c(arguments, shared[setdiff(names(shared), names(arguments))]))
}
