expect_slip <- function(code, pattern, class) {
  testthat::expect_warning(code, pattern, class = class)
}

test_that("a predictor that repeats the response is named", {
  data <- make_genes()
  table <- data$table
  copied <- function(code, name) expect_slip(code, name, "sglig_response_column")
  copied(fit_one(table, table$y), "\"y\"")
  copied(fit_one(table, 32 + 1.8 * table$y), "\"y\"")
  copied(fit_one(Matrix::Matrix(as.matrix(table), sparse = TRUE), table$y), "\"y\"")
  copied(fit_one(cbind(data$x, well = data$y < 0), data$y >= 0, family = "binomial"), "\"well\"")
  skip_if_not_installed("survival")
  table <- data.frame(data$x, days = exp(data$y), died = rep(c(1, 1, 0), 20))
  table$outcome <- survival::Surv(table$days, table$died)
  copied(fit_one(outcome ~ ., table, family = "cox"), "\"days\" and \"died\"")
  expect_silent(fit_one(outcome ~ . - days - died, table, family = "cox"))
})

test_that("identifiers are named, and counts, years and trends are not", {
  table <- make_genes()$table
  with_column <- function(name, values) fit_one(y ~ ., replace(table, name, list(values)))
  identifiers <- list(patient_id = 1:60, ID = sample(1e4, 60), n = 1:60, X = 11:70)
  for (name in names(identifiers)) {
    expect_slip(with_column(name, identifiers[[name]]), name, "sglig_identifier_column")
  }
  expect_slip(with_column("who", paste0("p", 1:60)), "who", "sglig_identifier_column")
  measured <- list(year = 1961:2020, time = 1:60, reads = sample(1e4, 60), lipid = sample(1e4, 60))
  for (name in names(measured)) expect_silent(with_column(name, measured[[name]]))
  expect_silent(fit_one(y ~ g1 + n, cbind(table, n = 1:60)))
})

test_that("a column that is also an argument does not mistake into the dot", {
  table <- cbind(make_genes()$table, split = rep(1:4, 15))
  tune <- function(...) cv.sglig(..., alpha = 1, lambda = 0.1, threads = 1)
  argument <- function(code) expect_slip(code, "\"split\"", "sglig_argument_column")
  argument(tune(y ~ ., table, foldid = split))
  argument(tune(y ~ ., table, foldid = table$split))
  argument(tune(table[-1], table$y, foldid = table$split))
  argument(fit_one(y ~ ., table, weights = split))
  expect_silent(tune(y ~ . - split, table, foldid = split))
  expect_silent(fit_one(y ~ . + split, table, weights = split))
  expect_message(cv <- tune(y ~ ., table, id = split, nfolds = 2), "leaves it out")
  expect_identical(rownames(coef(cv))[-1], paste0("g", 1:6))
})

test_that("a row of totals, a column of ones and a correlation matrix are pointed out", {
  data <- make_genes()
  table <- data$table + 5
  totalled <- `rownames<-`(rbind(table, colSums(table)), c(1:60, "Total"))
  expect_slip(fit_one(y ~ ., totalled), "Total", "sglig_total_row")
  expect_slip(fit_one(y ~ ., rbind(table, round(colSums(table), 2))), "sum", "sglig_total_row")
  expect_silent(fit_one(scale(data$x), data$y))
  ones <- cbind(one = 1, data$x)
  expect_slip(fit_one(ones, data$y, intercept = FALSE), "\"one\"", "sglig_constant_column")
  expect_silent(fit_one(ones, data$y))
  expect_slip(estimate_graph(cor(data$x)), "correlation", "sglig_covariance_as_x")
})

test_that("the number of a subject with several rows is no predictor in silence", {
  skip_if_not_installed("survival")
  set.seed(1)
  rows <- data.frame(a = rnorm(60), start = 0:1, stop = 0:1 + runif(60), status = runif(60) < 0.5)
  subjects <- rep(1:30, each = 2)
  fit_periods <- function(...) {
    sglig(Surv(start, stop, status) ~ ., cbind(rows, ...), family = "cox", lambda = 0.1)
  }
  expect_identifier <- function(code) expect_warning(code, class = "sglig_identifier_column")
  expect_identifier(fit_periods(id = 1000 + 7 * subjects))
  expect_identifier(fit_periods(ptnum = subjects))
  expect_identifier(fit_periods(patient = paste0("p", subjects)))
  expect_identifier(sglig(cbind(a = rows$a, subject_id = rep(30:1, 2)), rnorm(60), lambda = 0.1))
  expect_no_warning(fit_periods(age = rep(sample(40:70, 30, TRUE), each = 2), year = subjects))
  expect_no_warning(sglig(cbind(index = subjects, site_id = 1:3), rnorm(60), lambda = 0.1))
})
