# The workloads on which tuning is timed. Their graph is a chain, given as a list of edges.

#' Normal columns, each correlated 0.6 with the one before
#' @inheritParams simulated
chain_predictors <- function(n, p) {
  x <- matrix(rnorm(n * p), n)
  for (column in seq_len(p)[-1]) x[, column] <- 0.6 * x[, column - 1] + 0.8 * x[, column]
  x
}

#' A linear predictor of unit variance, from stretches of five columns that each share a sign
#' @inheritParams draw_response
chain_signal <- function(x) {
  stretches <- if (is.matrix(x)) 4 else 100
  support <- rep(sample.int(ncol(x) - 4, stretches), each = 5) + 0:4
  signs <- sample(c(-1, 1), stretches, replace = TRUE)
  signal <- as.vector(x[, support] %*% rep(signs, each = 5))
  signal / sd(signal)
}

#' Exponential times, 60% of them events
#' @param log_hazard Numeric vector.
#' @param enters_late Logical: whether each row enters at a random time before its end.
chain_survival <- function(log_hazard, enters_late) {
  n <- length(log_hazard)
  end <- rexp(n, exp(log_hazard))
  event <- rbinom(n, 1, 0.6)
  if (!enters_late) {
    return(survival::Surv(end, event))
  }
  survival::Surv(runif(n, 0, 0.8) * end, end, event)
}

#' A function that simulates a workload
#' @inheritParams simulated
#' @param outcome String: a family, or "start_stop" for Cox's model with late entry.
#' @param classes Integer: for the multinomial family.
chain <- function(n, p, outcome, density = 1, classes = NULL) {
  force(list(n, p, outcome, density, classes))
  function() {
    set.seed(1)
    x <- if (density < 1) Matrix::rsparsematrix(n, p, density) else chain_predictors(n, p)
    y <- switch(outcome,
      gaussian = chain_signal(x) + rnorm(n),
      binomial = rbinom(n, 1, plogis(2 * chain_signal(x))),
      poisson = rpois(n, exp(0.5 * chain_signal(x))),
      # The class that is largest under Gumbel noise follows the multinomial model.
      multinomial = factor(max.col(replicate(classes, 2 * chain_signal(x) - log(rexp(n))))),
      cox = , start_stop = chain_survival(chain_signal(x), outcome == "start_stop")
    )
    edges <- cbind(seq_len(p - 1), seq_len(p - 1) + 1L)
    list(x = x, y = y, family = sub("start_stop", "cox", outcome), graph = edges)
  }
}

tuning_workloads <- list(
  wide = chain(200, 2000, "gaussian"),
  transcriptome = chain(300, 20000, "binomial"),
  square = chain(2000, 2000, "gaussian"),
  tall = chain(50000, 200, "gaussian"),
  tall_binomial = chain(20000, 200, "binomial"),
  poisson = chain(2000, 500, "poisson"),
  sparse = chain(10000, 20000, "binomial", density = 0.002),
  ten_classes = chain(300, 200, "multinomial", classes = 10),
  cox = chain(300, 2000, "cox"),
  tall_cox = chain(5000, 200, "cox"),
  start_stop = chain(2000, 200, "start_stop")
)

#' A small workload, and the same with ten times the rows and with ten times the columns
#' @inheritParams chain
tenfold <- function(outcome) {
  sizes <- list(chain(1000, 200, outcome), chain(10000, 200, outcome), chain(1000, 2000, outcome))
  setNames(sizes, paste0("small_", outcome, c("", "-10n", "-10p")))
}

growth_workloads <- c(
  unlist(lapply(c("gaussian", "binomial", "cox", "start_stop"), tenfold)),
  "three_classes" = chain(300, 200, "multinomial", classes = 3),
  "three_classes-10k" = chain(300, 200, "multinomial", classes = 30)
)

chain_workloads <- c(
  tuning_workloads, growth_workloads,
  sparser = chain(10000, 20000, "gaussian", density = 0.001),
  halves = chain(10000, 50, "gaussian")
)
