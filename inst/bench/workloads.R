# The data sets of the benchmark. `workload(name)` gives the same list on every call:
# x, y, family and graph. Here that is a symmetric sparse adjacency matrix with an empty diagonal.

#' A random graph with exactly p * k / 2 edges
#' @param p Integer: the number of nodes.
#' @param k Number: the mean degree.
random_graph <- function(p, k) {
  # Pairs are numbered down the columns of the upper triangle, so none is drawn twice.
  pair <- sample.int(choose(p, 2), round(p * k / 2)) - 1
  to <- floor((1 + sqrt(1 + 8 * pair)) / 2)
  adjacency(pair - choose(to, 2) + 1, to + 1, p)
}

#' The adjacency matrix of an edge list
#' @param from,to Integer vectors: the ends of each edge, listed once.
#' @param p Integer: the number of nodes.
adjacency <- function(from, to, p) {
  Matrix::sparseMatrix(c(from, to), c(to, from), x = 1, dims = c(p, p))
}

#' Z + Z (G + I) / sqrt(k), which correlates each column with its neighbours
#' @param z Numeric matrix or dgCMatrix.
#' @param graph dgCMatrix: the adjacency matrix G.
#' @param k Number: the graph's mean degree.
mix_neighbours <- function(z, graph, k) {
  z %*% (graph / sqrt(k) + Matrix::Diagonal(ncol(z), 1 + 1 / sqrt(k)))
}

#' Dense predictors: mixed normal columns plus half of one factor that all columns share
#' @param n Integer: the number of rows.
#' @inheritParams mix_neighbours
dense_predictors <- function(n, graph, k) {
  z <- matrix(rnorm(n * ncol(graph)), n)
  as.matrix(mix_neighbours(z, graph, k)) + 0.5 * rnorm(n)
}

#' The same recipe kept sparse
#'
#' Mixing spreads each entry of Z over k + 1 columns, so Z gets that much less than the density
#' wanted. The shared factor would fill x, so it is added to the non-zero entries only.
#' @inheritParams dense_predictors
#' @param density Number: the share of entries that are not zero.
sparse_predictors <- function(n, graph, k, density) {
  z <- Matrix::rsparsematrix(n, ncol(graph), density / (k + 1), rand.x = rnorm)
  x <- mix_neighbours(z, graph, k)
  x@x <- x@x + 0.5 * rnorm(n)[x@i + 1L]
  x
}

#' A response driven by five neighbourhoods, with noise of half the signal's standard deviation
#'
#' The binary response splits the continuous one at its median. Survival times are exponential
#' with the standardised continuous response as log hazard; about a third are censored. That is
#' also the log mean of the Gamma and negative binomial responses, which have shape 2.
#' @param x Numeric matrix or dgCMatrix.
#' @param graph dgCMatrix: the adjacency matrix.
#' @param family String: "gaussian", "binomial", "cox" or one of `names(family_objects)`.
draw_response <- function(x, graph, family) {
  centres <- sample.int(ncol(x), 5)
  support <- union(centres, graph[, centres]@i + 1L)
  signal <- as.vector(x[, support] %*% sample(c(0.5, 1, -1), length(support), replace = TRUE))
  y <- signal + rnorm(nrow(x), sd = sd(signal) / 2)
  switch(family,
    gaussian = y,
    binomial = , probit = , cloglog = as.numeric(y > median(y)),
    gamma = rgamma(length(y), 2, 2 / exp(as.vector(scale(y)))),
    negbin = rnbinom(length(y), 2, mu = exp(as.vector(scale(y)))),
    cox = {
      event <- rexp(length(y), exp(as.vector(scale(y))))
      censoring <- rexp(length(y), 0.45)
      survival::Surv(pmin(event, censoring), as.numeric(event <= censoring))
    }
  )
}

family_objects <- list(
  gamma = Gamma("log"), probit = binomial("probit"), cloglog = binomial("cloglog"),
  negbin = MASS::negative.binomial(2)
)

#' A simulated workload
#' @param n,p Integers: the size of x.
#' @param k Number: the graph's mean degree.
#' @inheritParams draw_response
#' @param density Number: the share of x that is not zero; under 1, x is sparse.
simulated <- function(n, p, k, family = "gaussian", density = 1) {
  set.seed(1)
  graph <- random_graph(p, k)
  x <- if (density < 1) sparse_predictors(n, graph, k, density) else dense_predictors(n, graph, k)
  y <- draw_response(x, graph, family)
  if (family %in% names(family_objects)) family <- family_objects[[family]]
  list(x = x, y = y, family = family, graph = graph)
}

#' The objects of one of caret's data sets
#' @param name String: the data set.
caret_data <- function(name) {
  objects <- new.env()
  data(list = name, package = "caret", envir = objects)
  objects
}

#' 208 x 134 chemical descriptors, with the most correlated pairs joined, to a mean degree of 10
blood_brain <- function() {
  objects <- caret_data("BloodBrain")
  x <- unname(as.matrix(objects$bbbDescr))
  strength <- abs(cor(x)) * upper.tri(diag(ncol(x)))
  edges <- arrayInd(order(strength, decreasing = TRUE)[seq_len(5 * ncol(x))], dim(strength))
  graph <- adjacency(edges[, 1], edges[, 2], ncol(x))
  list(x = x, y = objects$logBBB, family = "gaussian", graph = graph)
}

#' 215 x 100 infrared spectra of meat, and its fat content
#'
#' Every pair of columns correlates above 0.96. Channels up to five apart are joined.
tecator <- function() {
  objects <- caret_data("tecator")
  x <- unname(objects$absorp)
  distance <- outer(seq_len(ncol(x)), seq_len(ncol(x)), "-")
  edges <- which(distance >= 1 & distance <= 5, arr.ind = TRUE)
  graph <- adjacency(edges[, 1], edges[, 2], ncol(x))
  list(x = x, y = objects$endpoints[, 2], family = "gaussian", graph = graph)
}

#' A set with several responses or classes, on its estimated graph
#'
#' Classes become indicator columns, so that `y` is a matrix either way.
#' @param file String: an RDS file with a list of `x`, `y` and `family`.
external_set <- function(file) {
  set <- readRDS(file)
  y <- if (is.matrix(set$y)) set$y else model.matrix(~ 0 + factor(set$y))
  x <- unname(set$x)
  graph <- sglig::estimate_graph(x)$adjacency
  list(x = x, y = matrix(y, nrow(x)), family = set$family, graph = graph)
}

# These come from the folder that `--data` names.
external_sets <- c("srbct", "lymphoma", "yeast_tf", "mice_eqtl")

workloads <- list(
  "A" = function() simulated(80, 800, 54),
  "B" = function() simulated(200, 2000, 20),
  "C" = function() simulated(500, 10000, 20),
  "D" = function() simulated(20000, 500, 20),
  "E" = function() simulated(10000, 50000, 10, density = 0.001),
  "B-binomial" = function() simulated(200, 2000, 20, "binomial"),
  "B-cox" = function() simulated(200, 2000, 20, "cox"),
  "B-gamma" = function() simulated(200, 2000, 20, "gamma"),
  "B-probit" = function() simulated(200, 2000, 20, "probit"),
  "B-cloglog" = function() simulated(200, 2000, 20, "cloglog"),
  "B-negbin" = function() simulated(200, 2000, 20, "negbin"),
  "B-10n" = function() simulated(2000, 2000, 20),
  "B-10p" = function() simulated(200, 20000, 20),
  "B-10k" = function() simulated(200, 2000, 200),
  "C-10p" = function() simulated(500, 100000, 20),
  "BloodBrain" = blood_brain,
  "tecator" = tecator
)

#' One workload
#' @param name String: one of `names(workloads)`, `names(chain_workloads)` or `external_sets`.
#' @param folder String: where the external sets are.
workload <- function(name, folder = NULL) {
  if (name %in% external_sets) {
    return(external_set(file.path(folder, paste0(name, ".rds"))))
  }
  c(workloads, chain_workloads)[[name]]()
}
