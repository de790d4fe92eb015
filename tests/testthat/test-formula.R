make_clinic <- function(n = 80) {
  set.seed(4)
  clinic <- data.frame(
    age = rnorm(n), dose = runif(n), site = factor(sample(c("a", "b", "c", "d"), n, TRUE)),
    sex = sample(c("f", "m"), n, TRUE), smokes = runif(n) < 0.4, years = runif(n, 1, 3)
  )
  clinic$count <- rpois(n, clinic$years * exp(clinic$age / 2 + (clinic$site == "b")))
  clinic
}

test_that("without a penalty a formula gives glm's coefficients and predictions", {
  clinic <- make_clinic()
  clinic$trials <- clinic$count + 3
  models <- list(
    poisson = count ~ poly(age, 2) + site + sex * dose + smokes + offset(log(years)),
    gaussian = log1p(count) ~ site + scale(dose) + ordered(years > 2) - 1,
    binomial = cbind(count, trials - count) ~ age + site
  )
  for (family in names(models)) {
    fit <- sglig(models[[family]], clinic, family = family, lambda = 0, tol = 1e-13)
    reference <- glm(models[[family]], family, clinic)
    expect_equal(coef(fit)[names(coef(reference)), 1], coef(reference), tolerance = 1e-5)
    rows <- droplevels(clinic[c(5, 9), ])
    expect_equal(predict(fit, rows)[, 1], predict(reference, rows), tolerance = 1e-5)
  }
})

test_that("the dummy columns of a factor form a clique, or a group", {
  clinic <- make_clinic()
  dummies <- c("siteb", "sitec", "sited")
  formula <- count ~ age + site + sex
  for (graph in list(NULL, diag(5), function(x) diag(ncol(x)))) {
    fit <- sglig(formula, clinic, graph = graph, nlambda = 3)
    expect_equal(unname(as.matrix(fit$graph)[dummies, dummies]) + 0, 1 - diag(3))
  }
  graph <- diag(5)
  graph[2:4, 2:4] <- 1
  expect_same_fit(fit, sglig(model.matrix(formula, clinic)[, -1], clinic$count, graph, nlambda = 3))
  fit <- sglig(formula, clinic, groups = list(person = c("age", "sex")), nlambda = 3)
  expect_identical(fit$groups, list(person = c(1L, 5L), site = 2:4))
})

test_that("the name of a factor stands for its columns", {
  clinic <- make_clinic()
  formula <- count ~ age + site + sex
  fit <- sglig(formula, clinic, graph = data.frame(from = "site", to = "age"), nlambda = 3)
  expect_identical(unname(fit$groups), c(rep(list(1:4), 4), 5L))
  fit <- sglig(formula, clinic, penalty.factor = c(site = 0), nlambda = 3)
  expect_identical(predict(fit, type = "nonzero")$s0, 2:4)
})

test_that("weights and offsets are found in the data, or in the caller", {
  clinic <- make_clinic()
  x <- as.matrix(clinic[c("age", "dose")])
  expected <- sglig(x, clinic$count, weights = clinic$years, offset = clinic$dose / 2, nlambda = 3)
  half <- 0.5
  fit <- sglig(count ~ age + dose, clinic, weights = years, offset = half * dose, nlambda = 3)
  expect_same_fit(fit, expected)
  wrapper <- function(...) sglig(data = clinic, formula = count ~ age + dose, nlambda = 3, ...)
  local_weights <- clinic$years
  expect_same_fit(wrapper(weights = local_weights, offset = clinic$dose / 2), expected)
  expect_error(predict(fit, clinic), "give `newoffset`")
  expect_equal(unname(predict(fit, clinic, newoffset = 1)), unname(predict(fit, x, newoffset = 1)))
  s <- mean(fit$lambda)
  expect_equal(coef(fit, s, exact = TRUE, data = clinic), coef(expected, s, exact = TRUE, x = x))
})

test_that("predict checks levels and variables", {
  clinic <- cbind(make_clinic(), id = paste0("p", 1:80))
  fit <- sglig(count ~ . - id, clinic, lambda = c(100, 0.001))
  row <- clinic[1, 6:1]
  expected <- predict(fit, clinic)[1, ]
  expect_equal(predict(fit, transform(row, site = as.character(site)))[1, ], expected)
  expect_equal(predict(fit, transform(row, smokes = smokes + 0))[1, ], expected)
  expect_equal(predict(fit, transform(row, site = NA))[1, ], c(expected[1], s1 = NA))
  expect_equal(predict(fit, transform(row, age = NA))[1, ], c(expected[1], s1 = NA))
  expect_error(predict(fit, transform(row, site = "e")), "\"site\" has 1 new level: \"e\"")
  expect_error(predict(fit, transform(row, age = "1,5")), "\"age\".*decimal comma")
  age <- 1
  expect_error(predict(fit, row[names(row) != "age"]), "lacks 1 column.*\"age\"")
})

test_that("odd names, local helpers and one-level factors work", {
  clinic <- make_clinic()
  odd <- setNames(clinic[c("count", "age", "site")], c("count", "age (%)", "the `site`"))
  fit <- sglig(count ~ ., odd, groups = list(c("age (%)", "the `site`")), nlambda = 3)
  expect_identical(rownames(fit$beta), c("age (%)", paste0("the `site`", c("b", "c", "d"))))
  expect_identical(dim(predict(fit, odd)), c(80L, 3L))

  fit_locally <- function(power) {
    bend <- function(values) abs(values)^power
    sglig(count ~ bend(age) + ward, cbind(clinic, ward = "one"), lambda = 0)
  }
  fit <- fit_locally(3)
  reference <- lm(count ~ I(abs(age)^3), clinic)
  expect_equal(c(dense_coef(fit)), unname(c(coef(reference), 0)), tolerance = 1e-6)
  expect_equal(c(predict(fit, data.frame(age = 2, ward = "one"))), sum(coef(fit)[1:2] * c(1, 8)))
})

test_that("bad data are refused, and no row is dropped", {
  clinic <- make_clinic()
  refused <- function(message, ...) expect_error(sglig(count ~ ., transform(clinic, ...)), message)
  refused("`age` has 1 missing.*row 3", age = replace(age, 3, NA))
  refused("`site` has 1 missing.*row 2", site = replace(site, 2, NA))
  refused("`sex` has 1 missing or empty", sex = replace(sex, 2, ""))
  refused("stray spaces", sex = replace(sex, 2, "f "))
  refused("\"dose\".*decimal comma", dose = format(dose, decimal.mark = ","))
  refused("\"dose\".*decimal comma", dose = factor(format(dose, decimal.mark = ",")))
  refused("apart from \"n/a\"", dose = replace(dose, 4, "n/a"))
  refused("apart from \"n/a\"", years = replace(1:80, 4, "n/a"))
  refused("All of column \"X\" is empty", X = NA)
  expect_error(sglig(count ~ ., clinic[c(1:9, NA), ]), "1 empty row \\(10\\)")
  expect_error(sglig(count ~ count + age, clinic), "response among the predictors")
  expect_error(sglig(clinic, count ~ age), "formula first")
  expect_error(sglig(count ~ age, clinic, subset = age > 0), "Subset the data")
  expect_error(sglig(~age, clinic), "no response")
  expect_error(sglig(count ~ 1, clinic), "no predictors")
  expect_error(sglig(count ~ weight, clinic), "'weight' not found")
  expect_error(sglig(count ~ age + strata(sex), clinic), "Surv|survival")
  expect_error(sglig(y ~ ., data.frame(y.a = c("1;2", "3;4"))), "semicolon")
  expect_error(sglig(V1 ~ ., as.data.frame(matrix(0, 2, 6000))), "limit of 5,000")
  expect_error(sglig(y ~ id, data.frame(y = 1:2e4, id = factor(1:2e4))), "limit of 250,000,000")
})

test_that("a fit from a wide formula holds nothing of size p x p", {
  set.seed(1)
  wide <- as.data.frame(matrix(rnorm(5 * 600), 5))
  fit <- sglig(V1 ~ ., wide, groups = list(1:2), nlambda = 2)
  expect_lt(length(serialize(fit, NULL)), 600^2)
  expect_equal(predict(fit, wide), predict(fit, as.matrix(wide[-1])), ignore_attr = TRUE)
})

test_that("a formula is sized before it is expanded", {
  wide <- data.frame(y = 1:50, matrix(0, 50, 40))
  product <- stats::reformulate(paste(names(wide)[-1], collapse = " * "), "y")
  for (formula in c(y ~ .^6, y ~ X1 - (.)^7, y ~ .:.:.:.:., y ~ (X1 + X2)^1e9, product)) {
    expect_error(sglig(formula, wide), "limit of 250,000")
  }
  for (formula in c(y ~ .^3, y ~ X1 * X2 * X3, y ~ (X1 + X2):(X3 + X4) + X5 / X6, y ~ .:.)) {
    expect_equal(count_terms(formula[[3]], 40), length(labels(terms(formula, data = wide))))
  }
})

test_that("a random effect is refused, and a logical OR is not", {
  clinic <- make_clinic()
  for (formula in c(count ~ age + (1 | site), count ~ (age || sex), count ~ (1 | smokes))) {
    expect_error(sglig(formula, clinic), "random effect")
  }
  expected <- fit_one(count ~ I(smokes | age > 1), clinic)
  expect_same_fit(fit_one(count ~ (smokes | age > 1), clinic), expected)
})

test_that("the first of two columns of counts is the event, whatever it is called", {
  clinic <- transform(make_clinic(), status = as.numeric(count > 1))
  formula <- cbind(status, 1 - status) ~ age + dose
  expect_silent(fit <- sglig(formula, clinic, family = "binomial", lambda = 0, tol = 1e-12))
  expect_equal(coef(fit)[, 1], coef(glm(formula, binomial, clinic)), tolerance = 1e-5)
})

test_that("a term that is computed from the new rows together is named", {
  clinic <- make_clinic()
  for (formula in c(count ~ scale(poly(age, 2)), count ~ I(age - mean(age)), count ~ rank(age))) {
    fit <- fit_one(formula, clinic)
    expect_silent(predict(fit, clinic))
    expect_warning(predict(fit, clinic[1:5, ]), "age", class = "sglig_row_dependent")
  }
  fit <- fit_one(count ~ scale(age) + poly(dose, 2) + log(years) + factor(sex), clinic)
  expect_silent(predict(fit, clinic[1:5, ]))
})

test_that("the terms of coxph() that are no predictors are refused by name", {
  skip_if_not_installed("survival")
  for (term in c("tt", "cluster", "frailty", "frailty.gaussian", "pspline", "survival::ridge")) {
    formula <- as.formula(sprintf("Surv(mpg, vs) ~ hp + %s(wt)", term))
    expect_error(sglig(formula, mtcars, family = "cox"), "\\(\\) term, which sglig cannot fit")
  }
})
