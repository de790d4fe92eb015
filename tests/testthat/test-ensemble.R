ensemble_of <- function(problem, ...) {
  defaults <- list(nfolds = 3, repeats = 2, threads = 1, tol = 1e-10)
  arguments <- utils::modifyList(c(problem, defaults), list(...))
  withr::with_seed(1, do.call(ensemble_sglig, arguments))
}

# A problem whose graph gives way to one group of all columns, under the paper's model. Whatever
# weight the adaptive SRIG gives that group only rescales its lambda, so it is the even SRIG again.
in_one_group <- function(problem) {
  groups <- list(seq_len(ncol(problem$x)))
  c(problem[names(problem) != "graph"], list(groups = groups, penalty = "sglig"))
}

# The members but the adaptive one, as the help page has them, in arguments of sglig().
member_settings <- function(p) {
  list(
    lasso = list(graph = NULL, groups = seq_len(p), penalty = "srig", tau = 1),
    `weighted lasso` = list(graph = diag(p), groups = NULL, penalty = "srig"),
    `elastic net` = list(graph = NULL, groups = list(1:p), penalty = "dsrig", tau = 1, xi = 0.5),
    SGLIG = list(alpha = 0.7), SRIG = list(penalty = "srig"),
    `chance SRIG` = list(tau = "chance"), `even SRIG` = list(penalty = "srig", tau = 1)
  )
}

training_sets <- function(ensemble) {
  rounds <- asplit(ensemble$foldid, 2)
  unlist(lapply(rounds, function(folds) lapply(1:max(folds), `!=`, c(folds))), recursive = FALSE)
}

# A member's coefficients at its lambda, from a call of sglig() per training set, as columns.
member_coefficients <- function(name, problem, ensemble) {
  settings <- member_settings(ncol(problem$x))[[name]]
  lambda <- ensemble$members$lambda[ensemble$members$model == name]
  sapply(training_sets(ensemble), function(rows) {
    arguments <- c(list(on_rows(problem, rows), lambda = lambda, tol = 1e-12), settings)
    dense_coef(do.call(fit_problem, arguments))
  })
}

# The same for all seven members of an ensemble on one group.
one_group_members <- function(problem, ensemble) {
  members <- lapply(ensemble$members$model[1:6], member_coefficients, problem, ensemble)
  members[c(1:6, 6)]
}

weighted_sum <- function(members, weights) Reduce(`+`, Map(`*`, members, weights))

design_of <- function(problem) {
  if (problem$family == "cox") problem$x else cbind(1, as.matrix(problem$x))
}

# The deviance per row or event of the mean prediction by the fits that did not see each row.
held_out_deviance <- function(coefficients, problem, ensemble) {
  links <- design_of(problem) %*% coefficients + if (is.null(problem$offset)) 0 else problem$offset
  if (problem$family == "cox") links <- scale(links, scale = FALSE)
  unseen <- !do.call(cbind, training_sets(ensemble))
  total_deviance(problem, rowSums(links * unseen) / rowSums(unseen)) / total_weight(problem)
}

with_extras <- function(problem) {
  n <- nrow(problem$x)
  factors <- replace(rep(1, ncol(problem$x)), 2, 0)
  c(problem, list(weights = runif(n), offset = rnorm(n) / 5, penalty.factor = factors))
}

test_that("the lasso member is glmnet's lasso, tuned on the same folds", {
  skip_on_cran()
  for (family in families) {
    problem <- c(make_problem(60, 8, family), list(weights = runif(60, 0.5, 2)))
    fit <- ensemble_of(problem)
    lambda <- tuning_grid(glmnet_lasso(problem)$lambda[1])
    paths <- lapply(training_sets(fit), function(rows) {
      dense_coef(glmnet_lasso(on_rows(problem, rows), lambda = lambda))
    })
    points <- lapply(seq_along(lambda), function(k) sapply(paths, function(path) path[, k]))
    scores <- vapply(points, held_out_deviance, 1, problem, fit)
    best <- which.min(scores)
    lasso <- fit$members[fit$members$model == "lasso", ]
    expect_equal(lasso$lambda, lambda[best], tolerance = 1e-6, info = family)
    expect_equal(lasso$cvm, scores[best], tolerance = 1e-5, info = family)
    expect_equal(lasso$nzero, mean(colSums(utils::tail(points[[best]], 8) != 0)), info = family)
  }
})

test_that("the elastic net member's fits are solutions of glmnet's elastic net", {
  problem <- make_problem(60, 10)
  fit <- ensemble_of(problem)
  lambda <- fit$members$lambda[fit$members$model == "elastic net"]
  ours <- member_coefficients("elastic net", problem, fit)
  spread <- function(values) sqrt(mean((values - mean(values))^2))
  theirs <- mapply(training_sets(fit), asplit(ours, 2), FUN = function(rows, beta) {
    part <- on_rows(problem, rows)
    # ||b|| has the gradient of ||b||^2 / 2, over ||b||. glmnet divides its ridge by y's scale.
    ridge <- lambda * spread(part$y) / sqrt(sum((beta[-1] * apply(part$x, 2, spread))^2))
    total <- ridge + lambda / 2
    dense_coef(glmnet_lasso(part, lambda = total, alpha = lambda / 2 / total))
  })
  expect_equal(ours, theirs, tolerance = 1e-5)
  expect_equal(fit$members$cvm[3], held_out_deviance(theirs, problem, fit), tolerance = 1e-5)
})

test_that("on a graph, each member scores as separate fits do, and a better one weighs more", {
  skip_on_cran()
  for (family in families) {
    problem <- with_extras(make_problem(48, 8, family))
    fit <- ensemble_of(problem)
    members <- fit$members
    expect_identical(members$model, c(names(member_settings(8))[1:6], "adaptive SRIG"))
    separate <- lapply(members$model[1:6], member_coefficients, problem, fit)
    scores <- vapply(separate, held_out_deviance, 1, problem, fit)
    expect_equal(members$cvm[1:6], scores, tolerance = 1e-4, info = family)
    expect_true(all(members$converged) && max(members$gap) <= 1e-10)
    expect_identical(order(members$weight), order(-members$cvm))
    expect_equal(sum(members$weight), 1)
  }
})

test_that("the ensemble is the weighted mean of its members' fits to the training sets", {
  skip_on_cran()
  for (family in families) {
    problem <- with_extras(in_one_group(make_problem(48, 8, family)))
    fit <- ensemble_of(problem)
    by_set <- weighted_sum(one_group_members(problem, fit), fit$members$weight)
    expect_equal(as.vector(coef(fit)), rowMeans(by_set), tolerance = 1e-4, info = family)
    expect_equal(fit$cvm, held_out_deviance(by_set, problem, fit), tolerance = 1e-4, info = family)
    link <- predict(fit, problem$x, newoffset = problem$offset)
    expect_equal(c(link), drop(design_of(problem) %*% as.vector(coef(fit))) + problem$offset)
  }
})

test_that("the adaptive member charges a group less the larger the other members make it", {
  skip_on_cran()
  problem <- make_problem(90, 11)
  problem$y <- drop(scale(problem$x) %*% rep(c(1, 0.7, 0.6, 0.5, 0), c(1, 2, 3, 2, 3))) + rnorm(90)
  groups <- list(1, 2:3, 4:6, 7:8, 9:11)
  problem <- c(problem[c("x", "y", "family")], list(groups = groups))
  fit <- ensemble_of(problem, tol = 1e-13)
  weight <- fit$members$weight
  others <- lapply(fit$members$model[1:6], member_coefficients, problem, fit)
  others <- weighted_sum(others, weight[1:6])
  adaptive <- (rbind(fit$by_split$a0, as.matrix(fit$by_split$beta)) - others) / weight[7]
  expect_equal(fit$members$cvm[7], held_out_deviance(adaptive, problem, fit), tolerance = 1e-4)

  by_group <- function(values) vapply(groups, function(group) sqrt(mean(values[group]^2)), 1)
  sets <- training_sets(fit)
  for (k in seq_along(sets)) {
    part <- on_rows(problem, sets[[k]])
    z <- scale(part$x) * sqrt(60 / 59)
    # At a group lasso's optimum, the gradient in a selected group points along its coefficients,
    # and its length is lambda times the group's weight.
    gradient <- drop(crossprod(z, part$y - design_of(part) %*% adaptive[, k])) / 60
    beta <- adaptive[-1, k] * attr(z, "scaled:scale")
    selected <- by_group(beta) > 1e-4
    directions <- function(values) {
      unlist(lapply(groups[selected], function(g) unname(values[g]) / sqrt(sum(values[g]^2))))
    }
    expect_equal(directions(gradient), directions(beta), tolerance = 1e-3)
    cost <- by_group(gradient)[selected] / fit$members$lambda[7]
    size <- by_group(others[-1, k] * apply(problem$x, 2, sd))[selected]
    expect_gte(sum(selected), 4)
    expect_identical(order(cost), order(-size))
    expect_equal(min(cost), 1, tolerance = 0.01)
    expect_lte(max(cost), 10)
  }
})

test_that("no member heeds the units of a column, or the effect of an unpenalised one", {
  problem <- with_extras(make_problem(48, 8))
  fit <- ensemble_of(problem)
  units <- 10^c(2, 0, -2, 1, 0, -1, 3, 0)
  x <- sweep(problem$x, 2, units, `*`)
  changed <- ensemble_of(problem, x = x, y = problem$y + 20 * x[, 2])
  fields <- c("lambda", "cvm", "weight")
  expect_equal(changed$members[fields], fit$members[fields], tolerance = 1e-4)
  expected <- as.vector(coef(fit)) + 20 * (0:8 == 2)
  expect_equal(as.vector(coef(changed)) * c(1, units), expected, tolerance = 1e-4)
})

test_that("intervals are CV+, and frequencies count the sparse fits", {
  skip_on_cran()
  problem <- in_one_group(make_problem(30, 8))
  newx <- problem$x[1:2, ] + 0.1
  for (repeats in 1:2) {
    fit <- ensemble_of(problem, repeats = repeats)
    members <- one_group_members(problem, fit)
    by_set <- weighted_sum(members, fit$members$weight)
    # Barber, Candes, Ramdas and Tibshirani (2021), with a row's model the mean of those without it.
    lower <- upper <- matrix(NA, 30, 2)
    for (i in 1:30) {
      without <- !vapply(training_sets(fit), `[`, NA, i)
      beta <- rowMeans(by_set[, without, drop = FALSE])
      residual <- abs(problem$y[i] - sum(c(1, problem$x[i, ]) * beta))
      lower[i, ] <- cbind(1, newx) %*% beta - residual
      upper[i, ] <- cbind(1, newx) %*% beta + residual
    }
    expected <- cbind(
      apply(lower, 2, sort)[floor(0.2 * 31), ], apply(upper, 2, sort)[ceiling(0.8 * 31), ]
    )
    interval <- predict(fit, newx, interval = "prediction", level = 0.8)
    expect_identical(colnames(interval), c("fit", "lwr", "upr"))
    expect_equal(unname(interval[, -1]), expected, tolerance = 1e-4)
    expect_equal(unname(fit$frequency), rowMeans(do.call(cbind, members[-3])[-1, ] != 0))
  }
  expect_warning(wide <- predict(fit, newx, interval = "prediction", level = 0.99), "at least 99")
  expect_identical(unname(wide[1, -1]), c(-Inf, Inf))
})

test_that("a graph that the effects follow takes the weight, and a false one does not", {
  problem <- make_cliques(60)
  true <- ensemble_of(problem[1:3], nfolds = 5, tol = 1e-6)
  shuffle <- sample(120)
  problem$graph <- problem$graph[shuffle, shuffle]
  false <- ensemble_of(problem[1:3], nfolds = 5, tol = 1e-6)
  expect_gt(glance(true)$graph.weight, 0.9)
  expect_lt(glance(false)$graph.weight, 0.5)
  error <- function(fit) sum((coef(fit)[-1] - problem$beta)^2)
  expect_lt(error(true), 0.5 * error(false))
})

test_that("rows that share a label stay together, as folds or as subjects", {
  skip_on_cran()
  problem <- make_problem(60, 6)
  together <- function(fit, labels) identical(fit$foldid, fit$foldid[match(labels, labels), ])
  patient <- rep(1:30, 2)
  dealt <- ensemble_of(problem, foldid = patient, nfolds = NULL, repeats = NULL)
  expect_true(together(dealt, patient))
  expect_identical(c(max(dealt$foldid), ncol(dealt$foldid)), c(5L, 4L))
  expect_true(together(ensemble_of(problem, id = patient), patient))
  given <- cbind(rep(1:3, 20), rep(1:3, each = 20))
  expect_identical(ensemble_of(problem, foldid = given)$foldid, given)
  expect_warning(ensemble_of(problem, foldid = given[, 1]), "`foldid` gives 1 repeat")
})

test_that("what cannot be resampled or has no meaning is refused", {
  problem <- make_problem(20, 5, "binomial")
  expect_error(ensemble_of(problem, y = 1:20 == 1), "only one row of class")
  expect_error(ensemble_of(problem, nfolds = 21), "only 20 rows")
  expect_error(ensemble_of(problem, alpha = 1), "chooses `alpha` itself")
  expect_error(ensemble_of(problem, relax = TRUE), "`relax` has no meaning")
  expect_error(ensemble_of(problem, repets = 2), "Did you mean `repeats`")
  fit <- ensemble_of(problem)
  expect_error(coef(fit, s = 0.1), "has no `s`")
  expect_error(predict(fit, problem$x, interval = "prediction"), "Gaussian")
  expect_warning(ensemble_of(make_problem(30, 30), maxit = 1), class = "sglig_unconverged")
})

test_that("a wild value draws a warning only in a column that matters", {
  problem <- make_problem(60, 6)
  for (x in list(problem$x, Matrix::Matrix(problem$x, sparse = TRUE))) {
    fit <- ensemble_of(problem, x = x, penalty.factor = c(g6 = Inf))
    newx <- x[1:3, ]
    newx[2, "g6"] <- 1e6
    expect_silent(predict(fit, newx * 1.2))
    newx[3, "g1"] <- -500
    expect_warning(predict(fit, newx), "Row 3 has -500 in .*g1", class = "sglig_extrapolation")
  }
  newx <- replace(problem$x[1:2, ], 1, NA)
  missing <- is.na(predict(fit, newx, interval = "prediction"))
  expect_identical(unname(missing), matrix(c(TRUE, FALSE), 2, 3))
})

test_that("a column that one value dominates is penalised more, unless it has two values", {
  skip_on_cran()
  set.seed(1)
  x <- cbind(rnorm(100), c(40, rnorm(99)), 1:100 == 1, 3, c(1, 2, numeric(98)))
  y <- drop(x %*% c(1, 1, 5, 0, 1)) + rnorm(100)
  z <- max(scale(x[, 2])) * sqrt(100 / 99)
  for (table in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    problem <- list(x = table, y = y, groups = 1:5, family = "gaussian")
    fit <- ensemble_of(problem, penalty.factor = c(1, 2, 1, 1, 0))
    score_with <- function(factor) {
      problem$penalty.factor <- c(1, factor, 1, 1, 0)
      held_out_deviance(member_coefficients("lasso", problem, fit), problem, fit)
    }
    expect_equal(fit$members$cvm[1], score_with(2 * (z / 8)^3), tolerance = 1e-6)
    expect_gt(abs(fit$members$cvm[1] / score_with(2) - 1), 1e-4)
  }
})

test_that("a constant response, one column and a formula all work", {
  problem <- make_problem(30, 4)
  expect_warning(flat <- ensemble_of(problem, y = rep(2, 30)), "constant")
  expect_equal(c(predict(flat, problem$x[1, ], interval = "prediction")), c(2, 2, 2))
  expect_output(print(summary(flat)), "Members")
  single <- ensemble_of(problem, x = problem$x[, 1, drop = FALSE], graph = NULL)
  expect_identical(dim(coef(single)), c(2L, 1L))

  fit <- withr::with_seed(1, ensemble_sglig(Sepal.Length ~ ., iris, repeats = 1))
  rows <- augment(fit, iris, interval = "prediction")
  expect_equal(rows$.resid, c(residuals(fit, iris)))
  expect_equal(rows$.upper[51], predict(fit, iris[51, ], interval = "prediction")[, "upr"])
  expect_equal(tidy(fit, return_zeros = TRUE)$estimate, as.vector(coef(fit)))
  expect_output(print(summary(fit)), "Largest effects:\n.*\n  Petal.Length")
  expect_true("Petal.Length" %in% drawn_text(plot(fit)))
})

test_that("survival curves are coxph()'s for the ensemble's linear predictor", {
  skip_if_not_installed("survival")
  problem <- make_problem(50, 5, "cox")
  fit <- ensemble_of(problem)
  link <- c(predict(fit, problem$x))
  y <- survival::Surv(problem$y[, 1], problem$y[, 2])
  cox <- survival::coxph(y ~ link, init = 1, iter.max = 0)
  expected <- survival::survfit(cox, data.frame(link = link[1:2]))
  curves <- survival::survfit(fit, x = problem$x, newx = problem$x[1:2, ])
  expect_equal(unname(curves$surv), unname(expected$surv))
  shifted <- ensemble_of(problem, x = problem$x + 1000)
  expect_equal(shifted$members$cvm, fit$members$cvm, tolerance = 1e-5)
})

test_that("several responses and classes are served, the same on any number of threads", {
  skip_on_cran()
  problem <- make_problem(45, 6)
  outcomes <- list(
    mgaussian = cbind(a = problem$y, b = rnorm(45)), multinomial = cut(rank(problem$y), 3)
  )
  for (family in names(outcomes)) {
    fit <- ensemble_of(problem, y = outcomes[[family]], family = family)
    expected <- sapply(coef(fit), function(beta) as.vector(cbind(1, problem$x) %*% beta))
    expect_equal(unname(predict(fit, problem$x)[, , 1]), unname(expected))
    threaded <- ensemble_of(problem, y = outcomes[[family]], family = family, threads = 2)
    expect_identical(without_calls(threaded), without_calls(fit))
    expect_identical(summary(fit)$predictors$term[1] %in% c("g1", "g2"), TRUE)
  }
})

test_that("saved ensembles, comparisons and relaxed cross-validations open whole", {
  saved <- readRDS(test_path("fixtures", "ensembles-format-1.rds"))
  expect_equal(predict(saved$ensemble, saved$data, interval = "prediction"), saved$interval)
  expect_equal(augment(saved$ensemble, saved$data)$.fitted, unname(saved$interval[, "fit"]))
  expect_equal(predict(saved$cv, saved$data), saved$relaxed)
  for (object in saved[c("ensemble", "comparison")]) {
    expect_output(print(object), "elastic net")
    expect_match(drawn_text(plot(object)), "elastic net", all = FALSE)
    newer <- replace(object, "format", object_format + 1L)
    for (method in list(print, plot, tidy)) expect_error(method(newer), "newer version of sglig")
  }
})

test_that("an error rate or a rank is reported, and the deviance chooses the fits", {
  problem <- make_problem(60, 12, "binomial")
  fit <- function(measure) {
    do.call(ensemble_sglig, c(problem, list(foldid = rep_len(1:3, 60), type.measure = measure)))
  }
  for (measure in c("auc", "class")) expect_identical(coef(fit(measure)), coef(fit("deviance")))
})
