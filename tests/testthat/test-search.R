test_that("the default search scores each point as a fixed grid does, in every family", {
  for (family in families) {
    problem <- make_problem(48, 8, family)
    cv <- cv_following(problem, keep = TRUE, weights = rep(1:2, 24))
    fixed <- cv_problem(
      problem,
      tau = if (cv$structure != "paper") cv$structure,
      alpha = cv$alpha.min, lambda = cv$lambda, keep = TRUE, weights = rep(1:2, 24)
    )
    fields <- c("cvm", "cvsd", "nzero", "lambda.min", "lambda.1se", "fit.preval")
    expect_equal(cv[fields], fixed[fields], tolerance = 1e-5, info = family)
    expect_identical(min(cv$cvm), min(cv$grid$cvm))
    expect_lte(max(cv$sglig.fit$gap), 1e-12)
  }
})

test_that("the search goes below the usual path for a weak direction, across a ledge", {
  set.seed(1)
  common <- rnorm(50)
  x <- common + matrix(rnorm(50 * 60, sd = 0.003), 50)
  y <- common + 300 * (x[, 1] - x[, 2]) + rnorm(50, sd = 0.1)
  cv <- cv.sglig(x, y, groups = 1:60, nfolds = 5)
  usual <- suppressMessages(cv.sglig(x, y, groups = 1:60, foldid = cv$foldid, nlambda = 20))
  expect_lt(cv$lambda.min, cv$lambda[1] / 1000)
  expect_lt(min(cv$cvm), 0.1 * min(usual$cvm))
  expect_lt(cv$index[1], length(cv$lambda))
})

test_that("the search stops soon after a clear minimum, and loses nothing by it", {
  for (seed in 1:3) {
    problem <- make_problem(60, 50, seed = seed)
    cv <- cv_following(problem, alpha = 0.7, tol = 1e-8)
    deep <- cv_problem(problem, alpha = 0.7, lambda = cv$lambda[1] * 10^(-(0:48) / 12), tol = 1e-8)
    expect_equal(cv$lambda.min, deep$lambda.min)
    expect_lt(min(cv$lambda) / cv$lambda.min, 0.5)
    expect_gt(min(cv$lambda) / cv$lambda.min, 0.05)
  }
})

test_that("a curve is followed while it can still win, and no longer", {
  falling <- 10 * 0.9^(0:12)
  expect_gt(points_wanted(falling, to_beat = 2, density = 6), 0)
  slow <- 10 - 0.001 * (0:12)
  expect_gt(points_wanted(slow, to_beat = min(slow), density = 6), 0)
  expect_equal(points_wanted(slow, to_beat = 2, density = 6), 0)
  expect_equal(points_wanted(c(falling, 3, 4, 5), to_beat = min(falling), density = 6), 0)
})

test_that("small alphas are tried where they win, and always when they are asked for", {
  set.seed(1)
  x <- matrix(rnorm(60 * 100), 60)
  y <- 3 * rowSums(x[, c(1, 21, 41, 61)]) + rnorm(60)
  scattered <- cv.sglig(x, y, groups = rep(1:5, each = 20), penalty = "sglig", nfolds = 5)
  expect_lte(scattered$alpha.min, 0.4)
  cliques <- make_cliques(60)[1:3]
  expect_false(0.1 %in% cv_following(cliques, penalty = "sglig", tol = 1e-6)$grid$alpha)
  expect_setequal(cv_following(cliques, alpha = 1:3 / 3, tol = 1e-6)$grid$alpha, 1:3 / 3)
})

test_that("a flat measure does not end the search early", {
  problem <- make_problem(80, 10, "binomial")
  by_class <- cv_following(problem, type.measure = "class", alpha = 1)
  expect_lte(min(by_class$lambda), cv_following(problem, alpha = 1)$lambda.min)
})

test_that("the call of the final fit repeats it, and threads change nothing", {
  data <- make_problem()
  tune <- function(threads) {
    cv.sglig(data$x, data$y, data$graph, foldid = rep(1:4, 10), threads = threads)
  }
  cv <- tune(1)
  threads <- 1
  expect_equal(eval(cv$sglig.fit$call)$beta, cv$sglig.fit$beta)
  expect_identical(tune(2), cv)
})

test_that("relaxed fits are tuned over gamma, and the methods use the best", {
  problem <- make_problem(60, 10)
  cv <- cv_following(problem, relax = TRUE, alpha = 0, keep = TRUE)
  expect_setequal(cv$grid$gamma, 0:4 / 4)
  expect_identical(min(cv$cvm), min(cv$grid$cvm))
  held_out <- matrix(0, 60, length(cv$lambda))
  for (fold in 1:4) {
    out <- cv$foldid == fold
    fit <- fit_problem(
      problem,
      x = problem$x[!out, ], y = problem$y[!out], alpha = 0, lambda = cv$lambda, relax = TRUE,
      tol = 1e-12
    )
    held_out[out, ] <- predict(fit, problem$x[out, ], gamma = cv$gamma.min)
  }
  expect_equal(unname(cv$fit.preval), held_out, tolerance = 1e-5)
  expect_lt(cv$gamma.min, 1)
  expected <- coef(cv$sglig.fit, s = c(lambda.min = cv$lambda.min), gamma = cv$gamma.min)
  expect_identical(coef(cv, s = "lambda.min"), expected)
  expect_output(print(summary(cv)), "gamma")
  expect_error(cv_problem(problem, gamma = 0.5), "needs `relax = TRUE`")
})

test_that("dfmax ends the paths of a search", {
  cv <- cv_following(make_problem(60, 20), dfmax = 6)
  expect_lte(max(cv$grid$nzero), 6)
  expect_length(cv$cvm, length(cv$sglig.fit$lambda))
})

test_that("on awkward designs the search does as well as a deep grid, or says why not", {
  skip_on_cran()
  skip_if_not_installed("MASS")
  cases <- expand.grid(
    design = names(awkward_designs), kind = c(families, names(outcome_families())),
    stringsAsFactors = FALSE
  )
  # Each design, and each family, meets every shape.
  place <- seq_len(nrow(cases)) - 1L
  cases$shape <- names(awkward_shapes)[(place + place %/% length(awkward_designs)) %% 3L + 1L]
  problems <- Map(make_awkward, cases$design, cases$shape, cases$kind, seed = place + 1L)
  found <- vapply(problems, search_shortfall, c(behind = 1, said = 1))
  is_missed <- found["behind", ] > 1 & !found["said", ]
  expect_identical(do.call(paste, cases)[is_missed], character())
  expect_lte(mean(found["said", ]), 0.05)
})

# Each procedure that searches finds the effects, which leaves about the noise's variance of 1.
expect_noise_left <- function(x, y, ...) {
  folds <- rep_len(1:4, nrow(x))
  chain <- cbind(2:ncol(x) - 1, 2:ncol(x))
  tune <- function(procedure, ...) {
    # At such scales the solver may stall at a point on the way, which does not stop the search.
    testthat::expect_silent(suppressWarnings(
      procedure(x, y, ..., foldid = folds, threads = 1),
      classes = "sglig_unconverged"
    ))
  }
  testthat::expect_lt(min(tune(cv.sglig, graph = chain, ...)$cvm), 1.5)
  testthat::expect_lt(tune(ensemble_sglig, graph = chain, ...)$cvm, 1.5)
  compared <- tune(compare_graphs, graphs = list(chain = chain), permutations = 0, ...)
  testthat::expect_lt(max(compared$table$cvm), 1.5)
}

test_that("the search crosses a rise, to the difference of two nearly equal predictors", {
  set.seed(1)
  x <- matrix(rnorm(300 * 40), 300)
  y <- x[, 1] + x[, 2] + x[, 3] + rnorm(300)
  x[, 2] <- x[, 1] + 0.02 * x[, 2]
  expect_noise_left(x, y)
})

test_that("the search crosses level decades, even more than it usually tries", {
  set.seed(1)
  x <- matrix(rnorm(200 * 10), 200)
  y <- rowSums(x[, 1:4]) + rnorm(200)
  expect_noise_left(x, y, penalty.factor = c(1e-4, rep(1, 9)))
  expect_noise_left(cbind(1e4 * x[, 1], x[, -1]), y, standardize = FALSE)
  cv <- cv.sglig(x, y, groups = 1:10, penalty.factor = c(1e-7, rep(1, 9)), alpha = 1, threads = 1)
  expect_lt(cv$lambda.min, 1e-7 * cv$lambda[1])
  expect_lt(min(cv$cvm), 1.5)
})

test_that("a search that is cut short says why, once", {
  set.seed(1)
  x <- matrix(rnorm(100 * 6), 100)
  y <- rowSums(x[, 1:4]) + rnorm(100)
  chain <- cbind(1:5, 2:6)
  notes <- function(procedure, ...) {
    capture_messages(suppressWarnings(procedure(x, y, ..., nfolds = 3, threads = 1)))
  }
  factors <- c(1e-14, rep(1, 5))
  for (said in list(
    notes(cv.sglig, graph = chain, penalty.factor = factors),
    notes(ensemble_sglig, graph = chain, penalty.factor = factors, repeats = 1),
    notes(compare_graphs, graphs = list(chain = chain), penalty.factor = factors, permutations = 1)
  )) {
    expect_length(said, 1)
    expect_match(said, "stopped early.*smallest `lambda`")
  }
  expect_match(notes(cv.sglig, graph = chain, maxit = 1, tol = 1e-14), "solver did not converge")
  expect_message(report_stop(list(list(stop = "depth"))), class = "sglig_path_end")
})

test_that("the search is silent where going on would gain nothing", {
  for (p in c(8, 80)) {
    problem <- make_problem(60, p)
    tune <- function(...) {
      do.call(cv.sglig, utils::modifyList(problem, list(..., nfolds = 4, threads = 1)))
    }
    expect_silent(tune(y = problem$x[, 1] > median(problem$x[, 1]), family = "binomial"))
    expect_silent(tune(y = problem$x[, 1] - problem$x[, 2]))
    expect_silent(tune(y = rnorm(60)))
    # No lambda lets in an effect that the user has shut out.
    expect_silent(tune(penalty.factor = c(Inf, rep(1, p - 1))))
    expect_silent(tune(graph = NULL, groups = 1:p, tau = c(Inf, rep(1, p - 1))))
  }
})
