# The power and the level of compare_graphs() on simulated data, where the truth is known:
#
#   Rscript inst/prediction/checks.R [RUNS]
#
# There are 50 cliques of 8 independent columns, with coefficients of 1 or -1 on three cliques,
# noise of standard deviation 2, and 100 rows.

library(sglig)
options(sglig.threads = 1)
runs <- as.integer(c(commandArgs(trailingOnly = TRUE), 20)[1])
clique <- rep(1:50, each = 8)

#' Draw one data set, with its true graph
#' @param seed Integer.
draw_cliques <- function(seed) {
  set.seed(seed)
  beta <- (clique <= 3) * sample(c(-1, 1), 400, replace = TRUE)
  x <- matrix(rnorm(100 * 400), 100)
  y <- drop(x %*% beta) + 2 * rnorm(100)
  list(x = x, y = y, beta = beta, graph = outer(clique, clique, "=="))
}

p_values <- sapply(seq_len(runs), function(seed) {
  data <- draw_cliques(seed)
  compare_graphs(data$x, data$y, list(true = data$graph))$table["true", "p.value"]
})
cat("The true graph has p <= 0.05 in", sum(p_values <= 0.05), "of", runs, "runs.\n")

# A level takes many runs to measure, so these data are smaller.
p_values <- sapply(seq_len(10 * runs), function(seed) {
  data <- draw_cliques(seed)
  unrelated <- sample(32)
  graph <- data$graph[unrelated, unrelated]
  x <- data$x[1:45, 17:48]
  y <- drop(x %*% data$beta[17:48]) + 2 * rnorm(45)
  compare_graphs(x, y, list(unrelated = graph), nfolds = 3)$table["unrelated", "p.value"]
})
cat("An unrelated graph has p <= 0.05 in", sum(p_values <= 0.05), "of", 10 * runs, "runs.\n")
