# Designs on which a curve of held-out loss has a ledge, or nothing to find. Each takes independent
# columns and gives the `link` and the arguments of a fit.
awkward_designs <- local({
  first_four <- function(x) drop(x[, 1:4] %*% c(1, -1, 1, -1)) * 0.8
  rescaled <- function(x, units) {
    list(link = first_four(x), x = x * rep(units, each = nrow(x)), standardize = FALSE)
  }
  list(
    pair = function(x) {
      link <- x[, 1] + 1.3 * x[, 2] + x[, 3] / 2
      x[, 2] <- x[, 1] + 10^runif(1, -3, -1.5) * x[, 2]
      list(link = link, x = x)
    },
    one_large_unit = function(x) rescaled(x, c(10^runif(1, 3, 5), rep(1, ncol(x) - 1))),
    wild_units = function(x) rescaled(x, 10^runif(ncol(x), -2, 2)),
    tiny_factor = function(x) {
      factors <- replace(rep(1, ncol(x)), sample(6, 2), 10^runif(2, -4.5, -3))
      list(link = first_four(x), x = x, penalty.factor = factors)
    },
    weak_then_strong = function(x) {
      link <- 0.3 * x[, 1] + 1.6 * x[, 2]
      x[, 2:3] <- x[, 3] + 0.005 * cbind(x[, 2], -x[, 2])
      list(link = link, x = x)
    },
    noise = function(x) list(link = numeric(nrow(x)), x = x)
  )
})

awkward_shapes <- list(tall = c(300, 8), middling = c(120, 20), wide = c(60, 70))

# `kind` is one of `families`, or a name of outcome_families().
make_awkward <- function(design, shape, kind, seed) {
  set.seed(seed)
  size <- awkward_shapes[[shape]]
  n <- size[1]
  problem <- awkward_designs[[design]](matrix(rnorm(prod(size)), n))
  link <- problem$link
  links <- cbind(a = link, b = -link, c = 0)
  time <- rexp(n, exp(link))
  status <- rbinom(n, 1, 0.8)
  y <- switch(kind,
    gaussian = link + rnorm(n),
    binomial = , probit = , cloglog = , quasibinomial = rbinom(n, 1, plogis(1.5 * link)),
    poisson = rpois(n, exp(0.5 + link / 2)),
    negative_binomial = , quasipoisson = rnbinom(n, size = 2, mu = exp(1 + link / 2)),
    gamma = rgamma(n, 3, 3 / exp(link / 2)),
    mgaussian = links + rnorm(3 * n),
    multinomial = factor(max.col(links - log(rexp(3 * n)))),
    cox = cbind(time = time, status = status),
    intervals = cbind(start = time * runif(n, 0, 0.5), stop = time, status = status)
  )
  c(problem[names(problem) != "link"], list(
    y = y, family = outcome_families()[[kind]] %||% kind, graph = cbind(2:size[2] - 1, 2:size[2]),
    alpha = sample(c(0.4, 0.7, 1), 1), foldid = rep_len(1:4, n), threads = 1, maxit = 500
  ))
}

# How many standard errors the default search is `behind` a fixed grid that is deep enough to free
# every column, and whether it `said` that it stopped short.
search_shortfall <- function(problem) {
  tune <- function(...) {
    suppressWarnings(do.call(cv.sglig, c(problem, list(...))), classes = "sglig_unconverged")
  }
  said <- FALSE
  cv <- withCallingHandlers(tune(), sglig_path_end = function(note) {
    said <<- TRUE
    invokeRestart("muffleMessage")
  })
  prices <- (problem$penalty.factor %||% 1) / apply(problem$x, 2, sd)
  is_tall <- ncol(problem$x) < nrow(problem$x)
  depth <- max(3 + log10(max(prices) / min(prices)), if (is_tall) 5)
  deep <- suppressMessages(tune(lambda = cv$lambda[1] * 10^-seq(0, depth, 0.25)))
  best <- deep$index[1]
  c(behind = (min(cv$cvm) - deep$cvm[best]) / deep$cvsd[best], said = said)
}
