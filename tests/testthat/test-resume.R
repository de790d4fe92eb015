withr::local_options(sglig.threads = 1)

# The two predictors that matter, and a third, hold codes for a missing value.
wild_problem <- function(family, wild, seed) {
  set.seed(seed)
  x <- matrix(rnorm(60 * 6), 60)
  link <- x[, 1] + x[, 2]
  y <- switch(family,
    gaussian = link + rnorm(60),
    poisson = ,
    negbin = rpois(60, exp(link / 2)),
    multinomial = cut(link + rnorm(60), c(-Inf, -0.7, 0.7, Inf)),
    cox = cbind(time = rexp(60, exp(link)), status = 1),
    rbinom(60, 1, plogis(link))
  )
  x[cbind(1:3, 1:3)] <- wild * c(1, sample(c(-1, 1), 2, replace = TRUE))
  objects <- list(cloglog = binomial("cloglog"), negbin = MASS::negative.binomial(3))
  list(x = x, y = y, family = objects[[family]] %||% family)
}

fit_stretch <- function(model, mix, lambda, bookmark = NULL) {
  path <- replace(new_path(mix, lambda), "resume", list(bookmark))
  fit_jobs(list(new_job(model, list(path))), 1L)[[1L]]$paths[[1L]]
}

test_that("a resumed path converges wherever the unbroken one does, and to the same fit", {
  skip_on_cran()
  skip_if_not_installed("MASS")
  overlapping <- list(1:3, 2:5, 4:6)
  structures <- list(
    list(graph = cbind(1:5, 2:6)), list(groups = overlapping), list(groups = 1:6),
    list(groups = c(overlapping, as.list(1:6)), penalty.factor = c(1, 1, 1, 1, 1, 0))
  )
  mixes <- c(0.5, 0.5, 1, 1)
  cases <- expand.grid(
    family = c(families, "multinomial", "cloglog", "negbin"), wild = c(99, 9999, -1e6),
    structure = seq_along(structures), stringsAsFactors = FALSE
  )
  for (seed in seq_len(nrow(cases))) {
    case <- cases[seed, ]
    problem <- c(wild_problem(case$family, case$wild, seed), structures[[case$structure]])
    model <- suppressMessages(do.call(as_model, problem))
    mix <- mixes[case$structure]
    lambda <- grid_lambda(path_starts(model, mix), 1:37, density = 6)
    unbroken <- fit_stretch(model, mix, lambda)
    stretches <- Reduce(
      function(last, lambda) fit_stretch(model, mix, lambda, last$bookmark),
      chunks(lambda, 3), list(bookmark = numeric()),
      accumulate = TRUE
    )
    solved <- is_solved(unbroken$status)
    label <- paste(case, collapse = " ")
    expect_gt(mean(solved), 0.5, label = label)
    expect_true(all(is_solved(unlist(pluck(stretches, "status")))[solved]), label = label)
    change <- abs(unlist(pluck(stretches, "deviance")) - unbroken$deviance)[solved]
    expect_lt(max(change), 1e-3 * unbroken$deviance[1], label = label)
  }
})

test_that("the default search converges on data with wild values", {
  skip_on_cran()
  set.seed(4)
  x <- matrix(rnorm(100 * 10), 100)
  y <- rbinom(100, 1, plogis(x[, 1] + x[, 2]))
  x[cbind(1:2, c(1, 3))] <- c(9999, -9999)
  cv <- suppressMessages(cv.sglig(x, y, cbind(1:9, 2:10), family = "binomial", maxit = 2000))
  expect_true(all(cv$grid$converged))
})
