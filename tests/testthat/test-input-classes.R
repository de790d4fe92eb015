test_that("integer64 is its numbers in x, formulas, responses and new data", {
  skip_if_not_installed("bit64")
  plain <- transform(make_genes()$table, g1 = round(5e9 + 1e9 * g1), y = round(100 * y))
  long <- transform(plain, g1 = bit64::as.integer64(g1), y = bit64::as.integer64(y))
  expected <- fit_one(plain[-1], plain$y)
  expect_same_fit(fit_one(long[-1], long$y), expected)
  expect_same_fit(fit_one(y ~ ., long), expected)
  expect_equal(predict(expected, long), predict(expected, plain))
  curved <- fit_one(y ~ poly(g1, 2), long, weights = g1 / 7)
  expect_same_fit(curved, fit_one(y ~ poly(g1, 2), plain, weights = g1 / 7))
  expect_equal(predict(curved, long), predict(curved, plain))
  ids <- bit64::as.integer64(c("9007199254740992", "9007199254740993"))
  expect_identical(as_row_labels(ids, "id", 2), as.character(ids))
})

test_that("a code that SPSS declares missing is missing, and labels change no number", {
  skip_if_not_installed("haven")
  plain <- transform(make_genes()$table, g1 = round(40 + 10 * g1))
  survey <- plain
  survey$g1 <- haven::labelled_spss(plain$g1, c(refused = 999), 999, na_range = c(-9, -1))
  fit <- fit_one(y ~ ., survey)
  expect_same_fit(fit, fit_one(y ~ ., plain))
  survey$g1[c(4, 9)] <- c(999, -5)
  expect_error(fit_one(survey[-1], survey$y), "2 missing.*row 4")
  expect_error(fit_one(y ~ sqrt(g1), survey), "2 missing.*row 4")
  expect_error(fit_one(plain[-1], survey$g1), "2 missing.*row 4")
  expect_identical(which(is.na(predict(fit, survey))), c(4L, 9L))
})

test_that("new rows are put in the units that were fitted", {
  skip_on_cran()
  plain <- make_genes()$table
  days <- transform(plain, g1 = as.difftime(g1, units = "days"))
  hours <- transform(plain, g1 = as.difftime(24 * g1, units = "hours"))
  expected <- c(predict(fit_one(y ~ ., plain), plain))
  for (fit in list(fit_one(y ~ ., days), fit_one(days[-1], days$y))) {
    expect_equal(c(predict(fit, hours)), expected)
    expect_equal(c(predict(fit, plain)), expected)
  }
  skip_if_not_installed("units")
  measured <- function(values, unit) replace(plain, "g1", list(units::as_units(values, unit)))
  metres <- measured(plain$g1, "m")
  for (fit in list(fit_one(y ~ ., metres), fit_one(metres[-1], metres$y))) {
    expect_equal(c(predict(fit, measured(plain$g1 / 1000, "km"))), expected)
    expect_error(predict(fit, measured(plain$g1, "kg")), "\"g1\".*kg.*cannot be converted")
  }
})

test_that("a SummarizedExperiment has its samples in columns, and the response beside them", {
  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  data <- make_genes(c("HLA-A", paste0("g", 2:6)))
  x <- `rownames<-`(data$x, paste0("s", 1:60))
  samples <- data.frame(y = data$y, age = runif(60), site = rep(c("a", "b", "c"), 20))
  make <- function(...) SummarizedExperiment::SummarizedExperiment(list(...), colData = samples)
  experiment <- make(t(x))
  expected <- fit_one(x, data$y)
  expect_silent(fits <- list(
    fit_one(experiment, data$y), fit_one(experiment, "y"), fit_one(experiment, y ~ .),
    fit_one(experiment, ~y), fit_one(y ~ ., experiment),
    fit_one(y ~ ., make(Matrix::Matrix(t(x), sparse = TRUE)))
  ))
  for (fit in fits) {
    expect_same_fit(fit, expected, 1e-5)
    expect_equal(predict(fit, experiment[6:1, 1:3]), predict(expected, x[1:3, ]), tolerance = 1e-5)
    expect_equal(predict(fit, x), predict(expected, x), tolerance = 1e-5)
  }
  table <- cbind(samples, x)
  fit <- fit_one(
    y ~ . - g3 + site + log(age), experiment,
    weights = age, penalty.factor = c(site = 0)
  )
  by_table <- fit_one(
    y ~ `HLA-A` + g2 + g4 + g5 + g6 + site + log(age), table,
    weights = age, penalty.factor = c(site = 0)
  )
  expect_same_fit(fit, by_table)
  expect_equal(predict(fit, experiment), predict(by_table, table))
  expect_equal(predict(fit, table), predict(by_table, table))
  fit <- sglig(y ~ ., experiment, lambda = 0.05)
  expect_same_fit(update(fit, . ~ . - g3), fit_one(x[, -3], data$y))
  tune <- function(...) cv.sglig(..., alpha = 1, nlambda = 3, threads = 1)$cvm
  expect_equal(tune(y ~ ., experiment, foldid = site), tune(x, data$y, foldid = samples$site))
  expect_message(fit_one(make(counts = t(x), logs = t(x)), "y"), "first \\(\"counts\"\\)")
  expect_error(fit_one(experiment, "outcome"), "\"outcome\".*They have \"y\"")
  expect_error(fit_one(y ~ .^2, experiment), "can only be added")
})
