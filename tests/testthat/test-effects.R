pathway_problem <- function() {
  set.seed(1)
  x <- matrix(rnorm(150 * 13), 150, dimnames = list(NULL, c("age", paste0("g", 1:12))))
  x <- x * rep(c(10, rep(1:3, 4)), each = 150)
  link <- drop(scale(x) %*% c(0.5, 1, 1, -1, 1, rep(0, 7), 2))
  list(
    x = x, y = link + rnorm(150), groups = list(A = 2:5, B = 5:8, C = 9:13),
    penalty.factor = c(0, rep(1, 12))
  )
}
fit_pathways <- function(fitter, ...) do.call(fitter, c(pathway_problem(), list(...)))
population_sd <- function(x) sqrt(colMeans(scale(x, scale = FALSE)^2))

expect_saved_whole <- function(table) {
  file <- tempfile()
  on.exit(unlink(file))
  write.csv(table, file, row.names = FALSE)
  classes <- vapply(table, function(column) class(column)[1L], "")
  expect_equal(read.csv(file, colClasses = classes, check.names = FALSE), table, ignore_attr = TRUE)
}

test_that("ratios per standard deviation are those of glm() on scaled predictors", {
  x <- as.matrix(mtcars[c("wt", "hp")])
  scaled <- scale(x, FALSE, population_sd(x))
  for (family in c("binomial", "poisson")) {
    fit <- sglig(x, mtcars$vs, family = family, lambda = 0, tol = 1e-14)
    reference <- glm(mtcars$vs ~ scaled, family = family)
    table <- tidy(fit, standardize = TRUE, exponentiate = TRUE)
    expect_equal(log(table$estimate), unname(coef(reference)), tolerance = 1e-5)
  }
  unscaled <- sglig(x, mtcars$mpg, standardize = FALSE, lambda = 0.1)
  expect_equal(
    tidy(unscaled, standardize = TRUE)$estimate, unname(coef(unscaled)@x * c(1, population_sd(x)))
  )
  expect_error(tidy(unscaled, exponentiate = TRUE), "a gaussian model has none")
  probit <- sglig(x, mtcars$vs, family = binomial("probit"), lambda = 0.1)
  expect_error(tidy(probit, exponentiate = TRUE), "a probit model has none")
  expect_error(tidy(fit, type = "groups", exponentiate = TRUE), "no ratio")
})

test_that("the tables say which groups hold a term, and how it came in", {
  fit <- fit_pathways(sglig, tau = "chance", lambda = c(1, 0.5))
  table <- tidy(fit, s = 0.5)
  expect_identical(table$term, c("(Intercept)", "age", "g1", "g2", "g3", "g4", "g12"))
  expect_identical(table$forced, rep(c(TRUE, FALSE), c(2, 5)))
  expect_identical(table$groups, c(NA, NA, "A", "A", "A", "A, B", "C"))
  expect_identical(table$source[c(1, 2, 7)], c(NA, "forced", "alone"))
  expect_match(table$source[3:6], "^A")
  expect_identical(summary(fit)$coefficients$source, table$source)
  expect_output(print(summary(fit)), "5 predictors, from 1 group and \\d alone, 1 more forced in")
  expect_named(tidy(fit), c("term", "step", "estimate", "lambda", "alpha", "xi", "dev.ratio"))

  groups <- tidy(fit, type = "groups")
  effects <- coef(fit)[-1L, 2L] * population_sd(pathway_problem()$x)
  expect_identical(groups$group, c("A", "C", "B"))
  expect_identical(groups$selected, c(TRUE, FALSE, FALSE))
  expect_identical(c(groups$size, groups$nonzero), c(4L, 5L, 4L, 4L, 1L, 1L))
  expect_equal(groups$strength[1:2], c(sqrt(sum(effects[2:5]^2)), abs(effects[[13]])))
  expect_identical(groups$members[1L], toString(names(sort(-abs(effects[2:5])))))
  expect_error(tidy(fit, s = c(1, 0.5), type = "groups"), "Give one `s`")
})

test_that("a tuned fit and an ensemble give the same tables, and all can be saved", {
  cv <- fit_pathways(cv.sglig, nfolds = 3, nlambda = 10)
  expect_identical(tidy(cv, type = "coefficients"), tidy(cv$sglig.fit, s = cv$lambda.1se))
  expect_identical(tidy(cv, standardize = TRUE), tidy(cv, "lambda.1se", standardize = TRUE))
  expect_identical(
    tidy(cv, "lambda.min", type = "groups"), tidy(cv$sglig.fit, cv$lambda.min, type = "groups")
  )
  ensemble <- fit_pathways(ensemble_sglig, nfolds = 3, repeats = 1)
  scale <- c(1, population_sd(pathway_problem()$x))
  for (object in list(cv, ensemble)) {
    table <- tidy(object, return_zeros = TRUE, standardize = TRUE)
    expect_equal(table$estimate, as.vector(coef(object)) * scale, ignore_attr = TRUE)
    expect_identical(table$groups[1:6], c(NA, NA, "A", "A", "A", "A, B"))
    expect_identical(which(table$forced), 1:2)
    expect_setequal(tidy(object, type = "groups", return_zeros = TRUE)$group, c("A", "B", "C"))
    expect_saved_whole(table)
    expect_saved_whole(tidy(object, type = "groups"))
    expect_saved_whole(as.data.frame(summary(object)))
  }
  expect_saved_whole(as.data.frame(summary(cv), type = "groups"))
  expect_error(tidy(ensemble, s = 1), "An ensemble has no `s`")
  ensemble$groups <- NULL
  expect_identical(unique(tidy(ensemble)$groups), NA_character_)
  expect_error(tidy(ensemble, type = "groups"), "saved without its groups")
})

test_that("no result has a table with a column that is a list or a matrix", {
  skip_on_cran()
  results <- make_results()
  has_table <- !grepl("^summary|confint", names(results))
  for (table in lapply(results[has_table], tidy)) {
    expect_true(all(vapply(table, function(column) is.atomic(column) && !is.array(column), NA)))
  }
})

test_that("several responses, repeated names and an empty model have tables", {
  x <- as.matrix(iris[1:4])
  colnames(x)[2L] <- colnames(x)[1L]
  fit <- suppressWarnings(
    sglig(x, iris$Species, family = "multinomial", groups = list(1:2, 3:4), nlambda = 4)
  )
  table <- tidy(fit, fit$lambda[3L], TRUE, standardize = TRUE)
  by_class <- vapply(coef(fit, s = fit$lambda[3L]), as.vector, numeric(5L))
  expect_equal(table$estimate, as.vector(by_class * c(1, population_sd(x))))
  expect_identical(table$groups, rep(c(NA, "G1", "G1", "G2", "G2"), 3L))
  effects <- effect_table(fit, fit$lambda[3L])
  expect_equal(effects$effect, table$estimate[table$estimate != 0 & !table$forced])
  expect_identical(nrow(effect_table(fit, fit$lambda[1L])), 0L)
  expect_identical(nrow(tidy(fit, fit$lambda[1L], type = "groups")), 0L)
})

test_that("a summary that is cut short keeps the largest effects, in any units", {
  problem <- pathway_problem()
  problem$x[, 13L] <- 1000 * problem$x[, 13L]
  lines <- capture.output(print(summary(do.call(sglig, problem)), rows = 2))
  expect_match(lines[length(lines) - 1L], "^  g12 ")
})

test_that("a printed column has one number of decimals", {
  expect_identical(format_column(c(12.5, -0.25, -1e-16, NA), 4L), c("12.50", "-0.25", "0.00", "NA"))
  expect_identical(format_column(c(1234.56, 0.0123), 4L), c("1234.560", "0.012"))
  expect_identical(format_column(c(30, 2e-9), 3L), c("3.00e+01", "2.00e-09"))
  expect_identical(format_column(c(100000L, 2L), 3L), c("100000", "2"))
})

test_that("stability selection counts a group only when it brings predictors in", {
  stable <- fit_pathways(stability_selection, q = 5, pairs = 5)
  groups <- tidy(stable, type = "groups")
  expect_identical(groups$group, c("A", "B", "C"))
  expect_identical(groups$selected, c(TRUE, FALSE, FALSE))
  expect_identical(groups$members[3L], "g12")
  expect_saved_whole(groups)
  expect_false(tidy(stable)$selected[1L])
  expect_output(print(stable), "Groups most often selected:\n.*\n  A ")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(stable, type = "groups"), stable)
  stable$groups <- NULL
  expect_error(tidy(stable, "groups"), "saved without its groups")
})

test_that("groups that enter whole and do not overlap are as frequent as their members", {
  problem <- pathway_problem()
  stable <- stability_selection(
    problem$x[, -1L], problem$y, groups = rep(1:4, each = 3L), alpha = 1, q = 6, pairs = 5
  )
  expect_identical(rep(stable$groups$frequency, each = 3L), unname(stable$frequency))
})
