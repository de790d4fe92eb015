test_that("each fold is the fit of its own rows, with weights, offset and penalty factors", {
  for (family in families) {
    problem <- make_problem(60, 10, family, ties = TRUE)
    weights <- runif(60, 0.5, 2)
    offset <- rnorm(60, sd = 0.2)
    factors <- c(0, Inf, 2, rep(1, 7))
    cv <- cv_problem(
      problem,
      weights = weights, offset = offset, penalty.factor = factors, keep = TRUE
    )
    expected <- held_out_links(problem, cv, weights, offset, penalty.factor = factors)
    expect_equal(unname(cv$fit.preval), expected, tolerance = 1e-6, info = family)
  }
})

test_that("folds honour standardize = FALSE and intercept = FALSE", {
  for (family in families) {
    problem <- make_problem(60, 8, family)
    cv <- cv_problem(problem, standardize = FALSE, intercept = FALSE, keep = TRUE)
    expected <- held_out_links(problem, cv, standardize = FALSE, intercept = FALSE)
    expect_equal(unname(cv$fit.preval), expected, tolerance = 1e-6, info = family)
  }
})

test_that("a held-out response cannot change its own prediction", {
  problem <- make_problem(40, 30)
  lambda <- c(0.2, 0.05)
  cv <- cv_problem(problem, alpha = 0.7, lambda = lambda, keep = TRUE)
  problem$y[cv$foldid == 1] <- 100 * rnorm(10)
  changed <- cv_problem(problem, alpha = 0.7, lambda = lambda, keep = TRUE)
  expect_identical(changed$fit.preval[cv$foldid == 1, ], cv$fit.preval[cv$foldid == 1, ])
})

test_that("on pure noise with p far above n, the best error stays near var(y)", {
  set.seed(1)
  x <- matrix(rnorm(60 * 1000), 60)
  y <- rnorm(60)
  cv <- cv.sglig(x, y, nfolds = 5, nlambda = 15, threads = 2)
  expect_gt(min(cv$grid$cvm), 0.85 * var(y))
  leaky <- cv.sglig(
    x, y,
    graph = cv$sglig.fit$graph, tau = cv$sglig.fit$tau, foldid = cv$foldid, nlambda = 15,
    alpha = 1, threads = 2
  )
  expect_lt(min(leaky$cvm), 0.85 * var(y))
})

test_that("the final fit is the one that its call makes", {
  data <- make_problem()
  for (settings in list(list(), list(tune = "alpha"), list(penalty = "dsrig"))) {
    call <- quote(cv.sglig(data$x, data$y, data$graph, nfolds = 3, nlambda = 8, keep = TRUE))
    cv <- eval(as.call(c(as.list(call), settings)))
    expect_identical(without_calls(eval(cv$sglig.fit$call)), without_calls(cv$sglig.fit))
    expect_identical(cv$lambda, cv$sglig.fit$lambda)
    expect_identical(dim(cv$fit.preval), c(40L, length(cv$lambda)))
  }
})

test_that("lambda.min and lambda.1se follow their definitions, whichever way the measure runs", {
  problem <- make_problem(80, 12, "binomial")
  for (measure in c("deviance", "class", "auc")) {
    cv <- cv_problem(problem, type.measure = measure, nlambda = 20, lambda.min.ratio = 0.02)
    sign <- if (measure == "auc") -1 else 1
    best <- which.min(sign * cv$cvm)
    expect_identical(sign * cv$cvm[best], min(sign * cv$grid$cvm))
    expect_identical(cv$cvm, cv$grid$cvm[cv$grid$alpha == cv$alpha.min])
    expect_identical(cv$lambda.min, cv$lambda[best])
    close <- sign * cv$cvm <= sign * cv$cvm[best] + cv$cvsd[best]
    expect_identical(cv$lambda.1se, max(cv$lambda[close]))
  }
})

test_that("the paper's scheme fixes lambda by SRIG and tries 50 alphas", {
  problem <- make_problem()
  cv <- cv_problem(problem, tune = "alpha", alpha = NULL, lambda.divisor = 4, keep = TRUE)
  srig <- fit_problem(problem, penalty = "srig", nlambda = 2)
  expect_equal(cv$grid$lambda, rep(srig$lambda[1] / 4, 50))
  expect_equal(cv$grid$alpha, exp(seq(log(0.01), 0, length.out = 50)))
  expect_identical(cv$lambda.1se, cv$lambda.min)
  expect_equal(cv$cvm, mean((problem$y - held_out_links(problem, cv))^2), tolerance = 1e-6)
  expect_equal(cv$cvm, mean((problem$y - cv$fit.preval)^2))
})

test_that("SRIG and DSRIG tune their own parameters", {
  problem <- make_problem()
  srig <- cv_problem(problem, penalty = "srig", alpha = NULL)
  dsrig <- cv_problem(problem, penalty = "dsrig", alpha = NULL, xi = c(2, 0))
  expect_equal(srig$cvm, cv_problem(problem, alpha = 1)$cvm)
  expect_equal(dsrig$grid$cvm[dsrig$grid$xi == 0], srig$cvm)
  expect_identical(dsrig$sglig.fit$xi, dsrig$xi.min)
  expect_identical(c(dsrig$alpha.min, srig$xi.min), c(NA_real_, NA_real_))
})

test_that("every algorithm can be cross-validated", {
  problem <- make_problem(40, 8)
  for (algorithm in c("pocs", "dykstra", "duplication")) {
    cv <- cv_problem(problem, algorithm = algorithm, nlambda = 3, tol = 1e-9, keep = TRUE)
    expected <- held_out_links(problem, cv, algorithm = algorithm)
    expect_equal(unname(cv$fit.preval), expected, tolerance = 1e-3, info = algorithm)
  }
})

test_that("a graph function runs on each training set, and an estimated graph only once", {
  problem <- make_problem()
  rows_seen <- integer()
  graph_of <- function(x) {
    rows_seen <<- c(rows_seen, nrow(x))
    abs(cor(x)) > 0.3
  }
  cv <- cv_problem(problem, graph = graph_of, keep = TRUE)
  expect_identical(rows_seen, c(40L, rep(30L, 4)))
  expected <- held_out_links(problem, cv, graph = graph_of)
  expect_equal(unname(cv$fit.preval), expected, tolerance = 1e-6)
  expect_identical(
    cv_problem(problem, graph = NULL)$grid,
    cv_problem(problem, graph = estimate_graph(problem$x, threads = 1))$grid
  )
})

test_that("a whole weight equals repeated rows, for every measure", {
  measures <- list(
    gaussian = c("mse", "mae"), binomial = c("deviance", "class", "auc"), poisson = "deviance",
    cox = c("deviance", "C")
  )
  for (family in families) {
    problem <- make_problem(48, 6, family, ties = TRUE)
    weights <- sample(0:3, 48, replace = TRUE)
    rows <- rep(1:48, weights)
    for (measure in measures[[family]]) {
      weighted <- cv_problem(problem, weights = weights, type.measure = measure)
      repeated <- cv_problem(
        problem,
        x = problem$x[rows, ], y = take_rows(problem$y, rows), foldid = weighted$foldid[rows],
        type.measure = measure
      )
      expect_equal(weighted$grid[1:5], repeated$grid[1:5], tolerance = 1e-6, info = measure)
    }
  }
})

test_that("containers of x and y, and the scale of x, do not matter", {
  problem <- make_problem(60, 8, "binomial")
  problem$x[abs(problem$x) < 1] <- 0
  expected <- cv_problem(problem)$cvm
  variants <- list(
    list(x = Matrix::Matrix(problem$x, sparse = TRUE)), list(x = as.data.frame(problem$x)),
    list(x = sweep(problem$x, 2, 10^(-4:3), "*") + 1e3), list(x = cbind(problem$x, flat = 7)),
    list(y = c("no", "yes")[problem$y + 1]), list(y = data.frame(y = problem$y == 1))
  )
  dimnames(problem$graph) <- rep(list(colnames(problem$x)), 2)
  for (variant in variants) {
    cv <- suppressMessages(do.call(cv_problem, c(list(problem), variant)))
    expect_equal(cv$cvm, expected, tolerance = 1e-6)
  }
})

test_that("a column or a response that is constant in one fold is handled there", {
  problem <- make_problem()
  out <- rep_len(1:4, 40) == 1
  problem$x[!out, 1] <- 3
  cv <- cv_problem(problem, keep = TRUE)
  without <- fit_problem(
    problem,
    x = problem$x[!out, -1], y = problem$y[!out], graph = problem$graph[-1, -1],
    alpha = cv$alpha.min, lambda = cv$lambda, tol = 1e-12
  )
  expect_equal(cv$fit.preval[out, ], predict(without, problem$x[out, -1]), tolerance = 1e-6)

  problem$y[!out] <- 5
  expect_silent(cv <- cv_problem(problem, keep = TRUE))
  expect_equal(range(cv$fit.preval[out, ]), c(5, 5))
})

test_that("a constant response gives the intercept and one warning", {
  problem <- make_problem()
  warnings <- capture_warnings(cv <- cv_problem(problem, y = rep(2, 40)))
  expect_length(warnings, 1)
  expect_match(warnings, "constant")
  expect_equal(c(predict(cv, problem$x[1:2, ]), cv$cvm), c(2, 2, 0))
})

test_that("one column, two rows and duplicated columns converge", {
  problem <- make_problem()
  problem$graph <- NULL
  expect_true(all(cv_problem(problem, x = problem$x[, 1])$grid$converged))
  expect_true(all(cv_problem(problem, x = problem$x[, c(1, 1, 2, 2)])$grid$converged))
  expect_message(cv <- cv.sglig(problem$x[1:2, ], c(1, 4)), "only 2 rows")
  expect_equal(unique(cv$grid$cvm), 9)
})

test_that("lambda may be unsorted, repeated, single or 0", {
  problem <- make_problem(60, 5)
  cv <- cv_problem(problem, lambda = c(0.1, 0, 0.5, 0.1))
  expect_identical(cv$lambda, c(0.5, 0.1, 0.1, 0))
  expect_equal(cv$cvm[2], cv$cvm[3])
  single <- cv_problem(problem, lambda = 0.1, alpha = cv$alpha.min)
  expect_equal(single$cvm, cv$cvm[2], tolerance = 1e-6)
  errors <- lapply(1:4, function(fold) {
    out <- cv$foldid == fold
    ols <- lm.fit(cbind(1, problem$x[!out, ]), problem$y[!out])
    problem$y[out] - cbind(1, problem$x[out, ]) %*% ols$coefficients
  })
  expect_equal(cv$cvm[4], mean(unlist(errors)^2), tolerance = 1e-6)
})

test_that("fits that stop early give one warning, and `converged` says where", {
  problem <- make_problem(40, 30, "binomial")
  warnings <- capture_warnings(cv <- cv_problem(problem, maxit = 1, lambda = c(10, 1e-3)))
  expect_length(warnings, 1)
  expect_match(warnings, "did not converge")
  expect_identical(cv$converged, c(TRUE, FALSE))
  expect_output(print(cv), "did not converge")
})

test_that("separable classes end in finite scores", {
  problem <- make_problem(40, 6, "binomial")
  problem$y <- problem$x[, 1] > median(problem$x[, 1])
  cv <- cv_problem(problem, lambda.min.ratio = 1e-4, nlambda = 20, tol = 1e-6)
  expect_true(all(is.finite(c(cv$grid$cvm, cv$grid$cvsd))))
  last <- predict(cv, problem$x, s = min(cv$lambda), type = "class")
  expect_identical(as.vector(last), as.character(problem$y))
})

test_that("a formula gives the result of its model matrix", {
  data <- transform(iris, w = rep(1:3, 50), fold = rep(letters[1:5], 30))
  formula <- Sepal.Length ~ Sepal.Width + Petal.Width + Species
  cv <- cv.sglig(formula, data, weights = w, foldid = fold, nlambda = 8)
  x <- model.matrix(formula, data)[, -1]
  expected <- cv.sglig(
    x, data$Sepal.Length, cv$sglig.fit$graph,
    weights = data$w, foldid = data$fold, nlambda = 8
  )
  expect_identical(cv$grid, expected$grid)
  expect_equal(predict(cv, data[c(1, 51), ]), predict(expected, x[c(1, 51), ]))
  expect_identical(eval(cv$sglig.fit$call)$beta, cv$sglig.fit$beta)
})

test_that("mistakes in the arguments are named", {
  problem <- make_problem()
  expect_error(cv_problem(problem, nfold = 3), "Did you mean `nfolds`")
  expect_error(cv_problem(problem, parallell = TRUE), "Did you mean `parallel`")
  expect_error(cv_problem(problem, alpha = c(0.5, 2)), "`alpha` must be")
  expect_error(cv_problem(problem, keep = "yes"), "`keep` must be TRUE or FALSE")
  expect_error(cv_problem(problem, tune = "lambda"), "`tune` must be")
  expect_error(cv_problem(problem, tune = "alpha", lambda = 1:2), "holds `lambda` fixed")
  expect_error(cv_problem(problem, tune = "alpha", penalty = "srig", alpha = 1), "nothing to tune")
  expect_error(cv_problem(problem, y = replace(problem$y, 7, NA)), "row 7")
  expect_warning(cv_problem(problem, lambda.divisor = 3), "no effect")
  expect_warning(cv_problem(problem, xi = 3), "no effect")
})

test_that("the caller's objects are not modified, and no copy of x is kept", {
  problem <- c(make_problem(400, 50), list(weights = runif(400)))
  before <- serialize(problem, NULL)
  cv <- cv_problem(problem, nlambda = 3)
  expect_identical(serialize(problem, NULL), before)
  expect_lt(length(serialize(cv, NULL)), length(serialize(problem$x, NULL)) / 3)
})
