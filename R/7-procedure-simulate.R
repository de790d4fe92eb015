graph_types <- c("two-class", "bipartite", "random", "blockwise", "band")

# Sampling holds one p x p matrix, which takes 800 MB at this p; x takes 2 GB at this size.
max_simulated_p <- 10000L

max_simulated_cells <- 2.5e8

#' Simulate data whose predictors follow a graph
#'
#' Draws a graph, normal predictors whose conditional dependences are its edges, and a response
#' whose coefficients are non-zero on a few neighbourhoods. This is the design of the paper's
#' simulations.
#'
#' The matrix \eqn{B} has a common value on each edge. The precision matrix \eqn{\Omega} is
#' \eqn{B + \delta I}, with \eqn{\delta} chosen to make its condition number `p`, scaled to a unit
#' diagonal. The rows of `x` are normal with mean 0 and covariance \eqn{\Omega^{-1}}{Omega^-1}. The
#' coefficients are \eqn{\beta = \Omega \Sigma_{xy}}{beta = Omega Sigma_xy}, where
#' \eqn{\Sigma_{xy}}{Sigma_xy} is `covariance` at `nsignals` random predictors and 0 elsewhere.
#'
#' | `type` | pairs that can be joined | edge rate | sign in \eqn{\Omega} |
#' |---|---|---|---|
#' | `"two-class"` | those that touch the first fifth of the nodes; the rest | 0.1; 0.05 | + |
#' | `"bipartite"` | one in the first fifth and one outside it | 0.1 | + |
#' | `"random"` | all | 0.05 | + |
#' | `"blockwise"` | those within one of three blocks, each a tenth of the nodes | 0.5 | + |
#' | `"band"` | each node and the next | 1 | - |
#'
#' The first fifth has at least one node, and a block at least two. A graph with no edge, which only
#' a small `p` makes likely, cannot have that condition number and is drawn again.
#'
#' [set.seed()] fixes the result: R's generator seeds the ChaCha generator that makes the draws.
#'
#' @param n Whole number: the rows. `n * p` may be up to 250 million.
#' @param p Whole number from 2 to 10,000: the predictors. Time grows as `p^3`, and memory as `p^2`.
#' @param type String: the kind of graph.
#' @param ... Must be empty.
#' @param nsignals Whole number: how many predictors have a covariance with the response.
#' @param covariance Number: the size of that covariance.
#' @param sigma Number: the standard deviation of the noise.
#' @return A list with
#' \describe{
#'   \item{`x`, `y`}{The `n` by `p` matrix of predictors, and the response.}
#'   \item{`beta`}{The true coefficients.}
#'   \item{`precision`}{The `p` by `p` matrix \eqn{\Omega}.}
#'   \item{`graph`}{The true graph, as an [sglig_graph].}
#'   \item{`signals`}{The indices of the predictors that have a covariance with the response.
#'     `beta` is non-zero on their neighbourhoods.}
#' }
#' @inherit sglig-package references
#' @seealso [simulation_study()] repeats the paper's comparison on such data.
#' @examples
#' set.seed(1)
#' sim <- simulate_sglig(80, 100, "blockwise")
#' kappa(sim$precision, exact = TRUE)
#' plot(sim$graph, selected = sim$beta != 0, isolated = FALSE)
#'
#' fit <- sglig(sim$x, sim$y, graph = sim$graph)
#' plot(fit)
#' @export
simulate_sglig <- function(n, p = 100,
                           type = c("two-class", "bipartite", "random", "blockwise", "band"),
                           ..., nsignals = min(4, p), covariance = 4, sigma = 5) {
  check_no_dots(...)
  if (missing(n)) abort("`n` is missing. Give the number of rows to simulate.")
  scenario <- new_scenario(n, p, type, nsignals, covariance, sigma)
  data <- draw_data(scenario, draw_seeds(1L))
  precision <- diag(scenario$p)
  precision[cbind(c(data$from, data$to), c(data$to, data$from))] <- data$edge_value
  dimnames(precision) <- list(names(data$beta), names(data$beta))
  c(data[c("x", "y", "beta")], list(
    precision = precision, graph = true_graph(data), signals = data$signals
  ))
}

new_scenario <- function(n, p, type, nsignals = min(4, p), covariance = 4, sigma = 5) {
  n <- check_count(n, "n")
  p <- check_count(p, "p", min = 2L, max = max_simulated_p)
  check_limit(
    as.double(n) * p, max_simulated_cells, "There would be ", count_of(n, "row"), " of ",
    count_of(p, "predictor"), unit = " values", advice = "Use a smaller `n` or `p`."
  )
  list(
    n = n, p = p, type = check_choice(type, "type", graph_types),
    nsignals = check_count(nsignals, "nsignals", min = 0L, max = p),
    covariance = check_number(covariance, "covariance"),
    sigma = check_number(sigma, "sigma", min = 0)
  )
}

# Draw seeds for ChaCha from R's generator.
draw_seeds <- function(count) {
  sample.int(.Machine$integer.max, count, replace = TRUE)
}

# `seed` fixes the graph, and `replicate` which of its data sets is drawn.
draw_data <- function(scenario, seed, replicate = 1L) {
  data <- call_rust(wrap__simulate_data, scenario, seed, replicate)
  names(data$beta) <- paste0("V", seq_len(scenario$p))
  dim(data$x) <- c(scenario$n, scenario$p)
  colnames(data$x) <- names(data$beta)
  data
}

true_graph <- function(data) {
  graph_from_edges(data$from, data$to, length(data$beta), names(data$beta))
}
