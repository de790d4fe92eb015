test_that("in the lasso limit, every measure and both choices agree with cv.glmnet", {
  skip_on_cran()
  skip_if_not_installed("glmnet")
  measures <- list(
    gaussian = c("mse", "deviance", "mae"), binomial = c("deviance", "class", "auc", "mse", "mae"),
    poisson = c("deviance", "mse", "mae"), cox = "deviance"
  )
  for (family in families) {
    problem <- make_problem(120, 8, family)
    # glmnet changed how it weighs Cox folds. With equal events and weights, its versions agree.
    if (family == "cox") problem$y[, "status"] <- rep(c(1, 1, 0), each = 40)
    weights <- if (family == "cox") rep(1, 120) else runif(120, 0.5, 2)
    for (measure in measures[[family]]) {
      cv <- cv_problem(
        problem,
        graph = diag(8), alpha = 0, weights = weights, type.measure = measure,
        lambda = c(0.2, 0.1, 0.05, 0.02, 0.01)
      )
      expected <- call_glmnet(
        glmnet::cv.glmnet, problem$x, problem$y, weights,
        family = family, lambda = cv$lambda, foldid = cv$foldid, type.measure = measure
      )
      if (family == "cox" && utils::packageVersion("glmnet") >= "4.1.9") {
        # These versions do not divide by the events. The folds are alike, so one factor converts.
        scaled <- c("cvm", "cvsd", "cvup", "cvlo")
        expected[scaled] <- lapply(expected[scaled], `*`, cv$cvm[1] / expected$cvm[1])
      }
      fields <- c("cvm", "cvsd", "cvup", "cvlo", "nzero", "lambda.min", "lambda.1se", "index")
      expect_equal(
        unclass(cv)[fields], unclass(expected)[fields],
        tolerance = 1e-5, ignore_attr = TRUE, info = paste(family, measure)
      )
      expect_identical(cv$name, expected$name)
    }
  }
})

test_that("C agrees with survival::concordance(), with ties, strata and weights", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  for (seed in 1:10) {
    set.seed(seed)
    n <- sample(20:60, 1)
    model <- list(
      family = "cox", y = sample(8, n, TRUE) + 0, status = rbinom(n, 1, 0.6) + 0,
      strata = sample(2L, n, TRUE), weights = runif(n)
    )
    link <- cbind(rnorm(n), sample(3, n, TRUE))
    expected <- apply(link, 2, function(score) {
      survival::concordance(
        survival::Surv(model$y, model$status) ~ score + strata(model$strata),
        weights = model$weights, reverse = TRUE
      )$concordance
    })
    expect_equal(concordance(link, model, seq_len(n), 1L), expected)
  }
})

test_that("the Cox score is what a fold adds to coxph's deviance, under Efron ties and strata", {
  skip_if_not_installed("survival")
  problem <- make_problem(80, 3, "cox", ties = TRUE)
  data <- data.frame(problem$y, group = rep(1:2, each = 40), problem$x)
  cv <- cv_problem(problem, y = cbind(problem$y, strata = data$group), lambda = c(100, 0))
  formula <- Surv(time, status) ~ g1 + g2 + g3 + strata(group)
  environment(formula) <- asNamespace("survival")
  # The saturated likelihood is the same at both points, so it cancels in their difference.
  gains <- vapply(1:4, function(fold) {
    trained <- survival::coxph(formula, data[cv$foldid != fold, ])
    all_rows <- survival::coxph(formula, data, init = coef(trained), iter.max = 0)
    all_rows$loglik[1] - survival::coxph(formula, data)$loglik[1] - diff(trained$loglik)
  }, 1)
  expect_equal(diff(cv$cvm), -2 * sum(gains) / sum(data$status), tolerance = 1e-6)
})

test_that("leave-one-out works for Cox, though most folds have no risk set of their own", {
  cv <- cv_problem(make_problem(25, 4, "cox"), foldid = 1:25)
  expect_true(all(is.finite(c(cv$grid$cvm, cv$grid$cvsd))))
})

test_that("counts of two outcomes score like the trials written out", {
  problem <- make_problem(40, 5)
  events <- rbinom(40, 3, plogis(problem$y - 2))
  rows <- rep(1:40, each = 3)
  for (measure in c("auc", "class")) {
    counted <- suppressMessages(cv_problem(
      problem,
      y = cbind(3 - events, events), family = "binomial", type.measure = measure, tau = "size"
    ))
    trials <- cv_problem(
      problem,
      x = problem$x[rows, ], y = rep(1:3, 40) <= events[rows], family = "binomial",
      type.measure = measure, foldid = counted$foldid[rows], tau = "size"
    )
    expect_equal(counted$grid$cvm, trials$grid$cvm)
  }
})

test_that("the binomial deviance is exact for confident mistakes", {
  model <- list(family = "binomial", y = c(0, 1, 1))
  losses <- row_losses(cbind(c(800, -800, 800)), model, 1:3, resolve_measure("deviance", model))
  expect_equal(drop(losses), c(1600, 1600, 0))
})

test_that("folds without both classes are left out of the AUC, and the user is told", {
  problem <- make_problem(40, 5, "binomial")
  problem$y <- c(1, 1, 0, 0, 1, 1, rep(0, 34))
  expect_warning(cv <- cv_problem(problem, type.measure = "auc", keep = TRUE), "Only 2 of the 4")
  auc <- vapply(1:2, function(fold) {
    link <- split(cv$fit.preval[cv$foldid == fold, 6], problem$y[cv$foldid == fold])
    mean(1 + sign(outer(link[["1"]], link[["0"]], "-"))) / 2
  }, 1)
  expect_equal(cv$cvm[6], mean(auc))
  expect_error(cv_problem(problem, type.measure = "auc", foldid = 1:40), "two or more folds")
})

test_that("a measure of another family is refused", {
  expect_error(cv_problem(make_problem(), type.measure = "auc"), "does not apply to the gaussian")
  expect_error(cv_problem(make_problem(), type.measure = "rmse"), "`type.measure` must be")
})

test_that("for several responses and family objects, the measures agree with cv.glmnet", {
  skip_on_cran()
  skip_if_not_installed("glmnet")
  measures <- list(
    mgaussian = c("mse", "deviance", "mae"), multinomial = c("deviance", "class", "mse", "mae"),
    probit = c("deviance", "mse"), gamma = "deviance", negative_binomial = c("deviance", "mae")
  )
  for (kind in names(measures)) {
    problem <- make_outcome(kind, n = 120, p = 5)
    weights <- sample(3, 120, TRUE)
    for (measure in measures[[kind]]) {
      cv <- cv_problem(
        problem,
        graph = diag(5), tau = 1, alpha = 1, weights = weights, type.measure = measure,
        lambda = c(0.15, 0.05, 0.02)
      )
      expected <- call_glmnet(
        glmnet::cv.glmnet, problem$x, problem$y, weights,
        family = problem$family, lambda = cv$lambda, foldid = cv$foldid, type.measure = measure,
        type.multinomial = "grouped"
      )
      # glmnet's outer loop for a family object stops at a change in deviance of 1e-6.
      expect_equal(
        unclass(cv)[c("cvm", "cvsd")], unclass(expected)[c("cvm", "cvsd")],
        tolerance = if (is.list(problem$family)) 1e-3 else 1e-5, ignore_attr = TRUE,
        info = paste(kind, measure)
      )
      expect_identical(cv$name, expected$name)
    }
  }
})

test_that("each family's deviance of a row adds up to that of the fit, and stays finite", {
  for (kind in names(outcome_families())) {
    problem <- make_outcome(kind)
    model <- do.call(as_model, c(problem, threads = 1))
    scorer <- new_scorer(model, "deviance")
    fit <- fit_problem(problem, nlambda = 3)
    link <- matrix(predict(fit, problem$x), ncol = 3)
    score <- function(link) score_link(scorer, link, 1:60, total = 1)
    expect_equal(score(link), deviance(fit), info = kind)
    if (!is.null(fit$classnames)) expect_true(all(is.finite(score(-1000 * link))), info = kind)
  }
})

test_that("C for (start, stop] times agrees with survival::concordance()", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  problem <- make_outcome("intervals")
  model <- do.call(as_model, c(problem, list(weights = runif(60), threads = 1)))$data
  link <- round(problem$x[, 1])
  expected <- survival::concordance(
    survival::Surv(model$start, model$y, model$status) ~ link + strata(model$strata),
    weights = model$weights, reverse = TRUE
  )
  expect_equal(concordance(cbind(link), model, 1:60, 1L), expected$concordance)
})

test_that("no choice is made from infinite scores in silence", {
  problem <- make_problem(100, 6, "poisson")
  problem$x[1, 1] <- 9999
  problem$penalty.factor <- c(g1 = 0)
  expect_infinite <- function(code) expect_warning(code, class = "sglig_infinite_score")
  expect_infinite(do.call(cv.sglig, c(problem, nfolds = 3)))
  expect_infinite(do.call(ensemble_sglig, c(problem, repeats = 1)))
  names(problem)[names(problem) == "graph"] <- "graphs"
  expect_infinite(do.call(compare_graphs, c(problem, permutations = 1, nfolds = 3)))
})
