# A fit to the first rows of a problem, with the others and its link for them.
split_problem <- function(family, ..., fitted_as = family, seed = 1, ties = FALSE) {
  problem <- make_problem(160, 6, family, seed = seed, ties = ties)
  y <- function(rows) if (is.matrix(problem$y)) problem$y[rows, ] else problem$y[rows]
  fit <- sglig(problem$x[1:80, ], y(1:80), groups = 1:6, family = fitted_as, lambda = 0.05, ...)
  x <- problem$x[81:160, ]
  list(fit = fit, x = x, y = y(81:160), link = c(predict(fit, x)))
}

scores_of <- function(assessed, model = assessed$table$model[1]) {
  table <- assessed$table[assessed$table$model == model, ]
  setNames(table$estimate, table$measure)
}

half_width <- function(table, measure) {
  (table$conf.high - table$conf.low)[table$measure == measure] / 2
}

test_that("Gaussian scores are lm()'s, with weights", {
  test <- split_problem("gaussian")
  w <- replace(runif(80), 1:3, 0)
  assessed <- assess_sglig(test$fit, test$x, test$y, weights = w)
  mse <- weighted.mean((test$y - test$link)^2, w)
  expect_equal(scores_of(assessed), c(
    mse = mse, mae = weighted.mean(abs(test$y - test$link), w),
    r2 = 1 - mse / (deviance(lm(test$y ~ 1, weights = w)) / sum(w)),
    slope = coef(lm(test$y ~ test$link, weights = w))[[2]]
  ))
  expect_equal(assessed$predictions[, "sglig"], test$link, ignore_attr = TRUE)
  expect_named(assessed$table, c("model", "measure", "estimate", "conf.low", "conf.high"))
  expect_identical(nrow(assessed$differences), 0L)
})

test_that("a difference has the paired t interval, and the rows of one id count once", {
  test <- split_problem("gaussian")
  other <- split_problem("gaussian", penalty.factor = c(20, rep(1, 5)))
  fits <- list(a = test$fit, b = other$fit)
  found <- assess_sglig(fits, test$x, test$y, level = 0.9)$differences
  paired <- t.test((test$y - other$link)^2 - (test$y - test$link)^2, conf.level = 0.9)
  expect_identical(unlist(found[1, 1:3], use.names = FALSE), c("b", "a", "mse"))
  expect_equal(unlist(found[1, 4:6]), c(paired$estimate, paired$conf.int), ignore_attr = TRUE)
  twice <- rep(1:80, 2)
  doubled <- assess_sglig(fits, test$x[twice, ], test$y[twice], level = 0.9, id = twice)
  expect_equal(doubled$differences[1:3, ], found[1:3, ])
})

test_that("scores of two classes are glm()'s and pROC's, with DeLong's noise", {
  skip_if_not_installed("pROC")
  test <- split_problem("binomial")
  other <- split_problem("binomial", penalty.factor = c(20, rep(1, 5)))
  assessed <- assess_sglig(list(a = test$fit, b = other$fit), test$x, test$y)
  rocs <- lapply(list(test$link, other$link), pROC::roc, response = test$y, quiet = TRUE)
  expect_equal(scores_of(assessed), c(
    deviance = deviance(glm(test$y ~ 0, binomial, offset = test$link)) / 80,
    auc = c(rocs[[1]]$auc), brier = mean((test$y - plogis(test$link))^2),
    class = mean(test$y != (test$link > 0)), slope = coef(glm(test$y ~ test$link, binomial))[[2]]
  ))
  delong <- sqrt(pROC::var(rocs[[1]]) + pROC::var(rocs[[2]]) - 2 * pROC::cov(rocs[[1]], rocs[[2]]))
  se <- half_width(assessed$differences, "auc") / qt(0.975, 79)
  # DeLong's corrects for the size of each class, and ours for that of both.
  expect_equal(se / delong, 1, tolerance = 0.02)
  curve <- withr::with_pdf(NULL, plot(assessed, "roc", models = "a"))
  expect_equal(curve$tpr, rev(rocs[[1]]$sensitivities))
  expect_equal(curve$fpr, 1 - rev(rocs[[1]]$specificities))
})

test_that("the deviance and the slope are glm()'s in the other families", {
  skip_if_not_installed("MASS")
  families <- list(
    binomial = binomial("probit"), binomial = binomial("cloglog"), poisson = poisson(),
    poisson = MASS::negative.binomial(3)
  )
  for (k in seq_along(families)) {
    test <- split_problem(names(families)[k], fitted_as = families[[k]])
    scores <- scores_of(assess_sglig(test$fit, test$x, test$y))
    fixed <- glm(test$y ~ 0, families[[k]], offset = test$link)
    expect_equal(scores[["deviance"]], deviance(fixed) / 80)
    slope <- coef(glm(test$y ~ test$link, families[[k]]))[[2]]
    expect_equal(scores[["slope"]], slope, tolerance = 1e-4)
  }
})

test_that("Cox scores are survival's, with ties, weights, strata and late entry", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  for (seed in 1:4) {
    problem <- make_problem(160, 6, "cox", seed = seed, ties = seed > 2)
    rows <- data.frame(
      problem$x, problem$y, site = gl(2, 1, 160), w = runif(160, 0.5, 2),
      start = if (seed %% 2 == 0) floor(problem$y[, 1] * runif(160)) else 0
    )
    fit <- sglig(
      Surv(start, time, status) ~ g1 + g2 + g3 + strata(site), rows[1:80, ],
      family = "cox", groups = 1:3, lambda = 0.05, ties = "breslow"
    )
    new <- rows[81:160, ]
    new$link <- c(predict(fit, new))
    assessed <- assess_sglig(fit, new, weights = w)
    formula <- survival::Surv(start, time, status) ~ link + strata(site)
    cox <- survival::coxph(formula, new, weights = w, ties = "breslow", id = 1:80, robust = TRUE)
    ranked <- survival::concordance(formula, new, weights = w, reverse = TRUE)
    fixed <- update(cox, init = 1, iter.max = 0)$loglik[1]
    deaths <- with(new[new$status == 1, ], rowsum(w, paste(site, time)))
    expect_equal(scores_of(assessed), tolerance = 1e-6, c(
      deviance = -2 * (fixed + sum(deaths * log(deaths))) / sum(deaths),
      C = ranked$concordance, slope = coef(cox)[[1]]
    ))
    se <- half_width(assessed$table, "slope") / qt(0.975, 79)
    expect_equal(se, sqrt(vcov(cox)[1] * 80 / 79), tolerance = 1e-4)
  }
})

test_that("each row's influence on C is survival's", {
  skip_if_not_installed("survival")
  problem <- make_problem(70, 3, "cox", ties = TRUE)
  link <- round(problem$x[, 1])
  y <- survival::Surv(problem$y[, 1], problem$y[, 2])
  theirs <- survival::concordance(y ~ link, reverse = TRUE, influence = 1)
  ours <- read_concordance(link, data_with(y, "cox"), rep(1L, 70))
  expect_equal(ours, c(theirs$concordance, theirs$dfbeta), ignore_attr = TRUE)
})

test_that("the Brier score of survival is ipred's", {
  skip_if_not_installed("ipred")
  test <- split_problem("cox")
  times <- c(0.4, 1.2)
  assessed <- assess_sglig(test$fit, test$x, test$y, times = times)
  chances <- predict(test$fit, test$x, type = "survival", times = times)
  y <- survival::Surv(test$y[, 1], test$y[, 2])
  theirs <- vapply(1:2, function(k) c(ipred::sbrier(y, chances[, k], times[k])), 1)
  brier <- assessed$table[assessed$table$measure == "brier", ]
  expect_equal(brier$estimate, theirs)
  expect_identical(brier$time, times)
  withr::local_pdf(NULL)
  curves <- plot(assessed, "survival", groups = 2)
  low <- survival::survfit(y[test$link < median(test$link)] ~ 1)
  expect_equal(curves$survival[curves$group == 1], c(1, low$surv))
  observed <- plot(assessed, "calibration", groups = 2, time = 1.2)$observed[1]
  expect_equal(observed, 1 - summary(low, times = 1.2)$surv)
})

test_that("classes go by their names, and a test set may lack one of three", {
  fit <- sglig(Species ~ ., iris, family = "multinomial", lambda = 0.05)
  new <- iris[51:150, ]
  chances <- predict(fit, new, type = "response")[, , 1]
  truth <- outer(new$Species, colnames(chances), `==`)
  new$Species <- factor(new$Species, c("virginica", "versicolor"))
  expect_equal(scores_of(assess_sglig(fit, new)), c(
    deviance = -2 * mean(log(chances[truth])), brier = sum((truth - chances)^2) / 100,
    class = mean(max.col(chances) != max.col(truth))
  ))
  two <- sglig(Species ~ ., new, family = "binomial", lambda = 0.05)
  by_text <- assess_sglig(fit = two, newdata = new, newy = as.character(new$Species))
  expect_identical(by_text$table, assess_sglig(two, new, new$Species == "versicolor")$table)
  expect_gt(scores_of(by_text)[["auc"]], 0.9)
})

test_that("bad test sets get a clear error", {
  test <- split_problem("binomial")
  cox <- split_problem("cox")
  refused <- function(pattern, ...) expect_error(assess_sglig(...), pattern, class = "sglig_error")
  refused("only one class", test$fit, test$x, rep(1, 80))
  refused("class \"a\"", test$fit, test$x, rep("a", 80))
  refused("`newy` is missing", test$fit, test$x)
  refused("`newy` has 79 values", test$fit, test$x, test$y[-1])
  refused("g1", test$fit, `colnames<-`(test$x, letters[1:6]), test$y)
  refused("cannot predict 1 row", test$fit, replace(test$x, 1, NA), test$y)
  refused("needs `family = \"cox\"`", test$fit, test$x, test$y, times = 1)
  refused("followed beyond", cox$fit, cox$x, cox$y, times = 1e6)
  refused("no event", cox$fit, cox$x, cbind(time = 1:80, status = 0))
  refused("differ in their family", list(test$fit, cox$fit), test$x, test$y)
  refused("must hold results", list(test$fit, 1), test$x, test$y)
  refused("Give one `s`", sglig(test$x, test$y, nlambda = 3), test$x, test$y)
  refused("lacks \"mpg\"", sglig(mpg ~ ., small_cars, lambda = 1), small_cars[-1])
})

test_that("a list takes every kind of fit, each at its own point", {
  skip_on_cran()
  results <- make_results()
  fits <- list(path = results$sglig, tuned = results$cv.sglig, all = results$sglig_ensemble)
  assessed <- assess_sglig(fits, small_cars, s = list(path = 0.5, tuned = "lambda.min"))
  expect_equal(assessed$predictions, ignore_attr = TRUE, cbind(
    predict(fits$path, small_cars, s = 0.5), predict(fits$tuned, small_cars, s = "lambda.min"),
    predict(fits$all, small_cars)
  ))
  pairs <- unique(with(assessed$differences, paste(model, versus)))
  expect_identical(pairs, c("tuned path", "all path", "all tuned"))
})

test_that("the verdict calls a difference within its noise just that", {
  test <- split_problem("binomial")
  near <- split_problem("binomial", penalty.factor = c(1, 1, 1, 1.05, 1, 1))
  empty <- sglig(test$x, test$y, family = "binomial", lambda = 100)
  said <- function(...) {
    paste(capture.output(print(assess_sglig(list(...), test$x, test$y))), collapse = " ")
  }
  expect_match(said(a = empty, b = test$fit), "By auc, \"b\" predicts better than \"a\"")
  expect_match(said(b = test$fit, a = empty), "By deviance, \"a\" predicts worse than \"b\"")
  expect_match(said(a = near$fit, b = test$fit), "By auc, \"b\" predicts within noise of \"a\"")
  expect_no_match(said(a = test$fit, b = test$fit), "better|worse")
})

test_that("a saved assessment prints, tidies and plots", {
  saved <- readRDS(test_path("fixtures", "assessment-1.rds"))
  expect_output(print(saved$object), "in 3 nested folds")
  expect_identical(tidy(saved$object, "differences"), saved$differences)
  withr::local_pdf(NULL)
  for (type in names(saved$drawn)) expect_equal(plot(saved$object, type), saved$drawn[[type]])
  expect_error(plot(saved$object, "roc"), "two classes", class = "sglig_error")
})
