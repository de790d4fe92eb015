# Simulated studies in which the structure that the user gives is right, partly right or beside the
# point. There are 400 predictors; 100 rows train and 1,000 test.

# Twelve sets of 24, each sharing 8 with the next, cover the first half of the predictors.
overlapping_sets <- function() list(groups = lapply(16 * (0:11), `+`, 1:24))

cliques_of_eight <- function() {
  clique <- rep(1:50, each = 8)
  list(graph = outer(clique, clique, "=="))
}

# Each node joins two earlier ones, and prefers the earliest, which become hubs.
network_with_hubs <- function() {
  earlier <- vapply(2:399, function(count) sample(count, 2, prob = 1 / seq_len(count)), c(1, 1))
  list(graph = cbind(rep(3:400, each = 2), c(earlier)))
}

# The `true` predictors have effects of 1 or -1, but for the `strong` ones, which have 3.
scenarios <- list(
  cliques = list(true = 1:24, structure = cliques_of_eight),
  whole_set = list(true = 1:24, structure = overlapping_sets),
  third_of_set = list(true = 3 * (0:7) + 1, structure = overlapping_sets),
  lone_in_sets = list(true = 40 * (0:4) + 5, structure = overlapping_sets),
  lone_outside_sets = list(true = 40 * (5:9) + 5, structure = overlapping_sets),
  set_and_lone = list(true = c(1:24, 300, 350), strong = c(300, 350), structure = overlapping_sets),
  lone_in_network = list(true = c(1:3, 150, 300), structure = network_with_hubs),
  run_on_chain = list(
    true = c(51:60, 201:210), structure = function() list(graph = sglig::chain_graph(400))
  )
)

#' Draw one study
#' @param name String: one of `scenarios`.
#' @param seed Integer.
#' @return A list of `train` and `test` as from `split_set()`, and the `structure`.
draw_scenario <- function(name, seed) {
  scenario <- scenarios[[name]]
  rows <- 1100
  set.seed(seed)
  own <- matrix(rnorm(rows * 400), rows)
  x <- own + 0.4 * rnorm(rows)
  effects <- sample(c(-1, 1), length(scenario$true), replace = TRUE)
  effects[scenario$true %in% scenario$strong] <- 3
  signal <- drop(x[, scenario$true] %*% effects)
  y <- rnorm(rows, signal, 0.4 * sd(signal))
  part <- function(rows) list(x = x[rows, ], y = y[rows], family = "gaussian")
  list(train = part(1:100), test = part(101:rows), structure = scenario$structure())
}
