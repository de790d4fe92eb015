families <- c("gaussian", "binomial", "poisson", "cox")

# A seeded problem with correlated columns of unequal scale, a random graph and a sparse signal.
# A Cox response is a plain matrix, with tied times if `ties` is TRUE.
make_problem <- function(n = 40, p = 12, family = "gaussian", seed = 1, degree = 3, ties = FALSE) {
  set.seed(seed)
  graph <- matrix(runif(p * p) < degree / p, p) & upper.tri(diag(p))
  graph <- (graph | t(graph)) + 0
  z <- matrix(rnorm(n * p), n)
  z <- z + z %*% graph / (2 * sqrt(degree + 1))
  link <- drop(z %*% c(1, -1, 0.5, rep(0, p))[seq_len(p)])
  x <- z * rep(runif(p, 0.5, 2), each = n) + rep(rnorm(p), each = n)
  colnames(x) <- paste0("g", seq_len(p))
  time <- rexp(n, exp(link))
  if (ties) time <- ceiling(5 * rank(time) / n)
  y <- switch(family,
    gaussian = 2 + link + rnorm(n),
    binomial = rbinom(n, 1, plogis(link)),
    poisson = rpois(n, exp(0.5 + link / 2)),
    cox = cbind(time = time, status = rbinom(n, 1, 0.75))
  )
  list(x = x, y = y, graph = graph, family = family)
}

# Fit a problem from make_problem(). Arguments in `...` replace its own; NULL removes one.
fit_problem <- function(problem, ...) {
  changes <- list(...)
  problem[names(changes)] <- changes
  do.call(sglig, c(problem, if (is.null(problem$threads)) list(threads = 1)))
}

take_rows <- function(values, rows) {
  if (is.null(dim(values))) values[rows] else values[rows, , drop = FALSE]
}

dense_coef <- function(fit, ...) {
  unname(as.matrix(coef(fit, ...)))
}

expect_same_fit <- function(fit, expected, tolerance = 1e-8) {
  expect_equal(fit$lambda, expected$lambda, tolerance = tolerance)
  expect_equal(dense_coef(fit), dense_coef(expected), tolerance = tolerance)
}
