test_that("the saddlepoint tail is that of resampled errors", {
  set.seed(1)
  errors <- as.vector(scale(rlnorm(50)))
  for (carriers in c(3, 10)) {
    weights <- as.vector(scale(seq_len(50) <= carriers)) / 7
    sums <- colSums(weights * matrix(sample(errors, 50 * 1e5, TRUE), 50))
    observed <- quantile(sums, 0.998, names = FALSE)
    expect_equal(saddlepoint_tail(weights, errors, observed) / 0.002, 1, tolerance = 0.3)
    expect_lt(pnorm(-observed), 0.001)
  }
})

test_that("one carrier with a wild response is no finding, but a true effect is", {
  set.seed(1)
  x <- cbind(matrix(rbinom(200 * 10, 1, 0.1), 200), 0)
  noise <- exp(1.2 * rnorm(200))
  x[which.max(noise), 11L] <- 1
  y <- noise + 12 * x[, 1L]
  expect_lt(coef(summary(lm(y ~ x)))[12L, 4L], 1e-6)
  for (form in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    found <- split_inference(form, y, sets = list(true = 1:2, wild = 10:11), splits = 20)
    expect_identical(which(found$predictors$p.value <= 0.05), 1L)
    expect_identical(which(found$predictors$conf.low > 0), 1L)
    expect_identical(found$sets$p.value <= 0.05, c(TRUE, FALSE))
  }
})

test_that("tests stay as they are with normal errors, or with even predictors", {
  set.seed(1)
  rare <- matrix(rbinom(100 * 10, 1, 0.1), 100)
  even <- matrix(rnorm(100 * 10), 100)
  made <- data.frame(
    split = 1L, index = 1L, estimate = 9, std.error = 1, statistic = 81, df = 1, df.residual = 48,
    obstacle = NA
  )
  tests <- list(predictors = made, sets = made)
  guard <- function(x, y) {
    data <- list(x = x, y = y, family = "gaussian", intercept = TRUE)
    alone <- list(members = 1:10, sizes = rep(1L, 10))
    guard_tests(tests, data, alone, list(1:2), list(list(test = 1:50)))
  }
  expect_identical(guard(rare, 4 * rare[, 1L] + rnorm(100)), tests)
  expect_identical(guard(even, 2 * even[, 1L] + rlnorm(100)), tests)
  guarded <- guard(rare, 4 * rare[, 1L] + rlnorm(100))
  expect_gt(guarded$predictors$std.error, 1)
  expect_equal(guarded$sets$statistic, (9 / guarded$predictors$std.error)^2)
})

test_that("q-values are Benjamini and Hochberg's for the p-values before their adjustment", {
  set.seed(1)
  raw <- sample(c(runif(10, 0, 0.02), runif(30, 0.5, 1)))
  q_values <- with_q_values(data.frame(p.value = pmin(1, 40 * raw)))$q.value
  expect_equal(q_values, ifelse(raw < 0.5, p.adjust(raw, "BH"), 1))
})

test_that("a cluster and its one part are one discovery", {
  sets <- data.frame(p.value = c(0.12, 0.12, 0.12, 0.9), parent = c(NA, "C1", "C1.1", "C1"))
  expect_equal(with_q_values(sets)$q.value, c(0.12, 0.12, 0.12, 0.45))
})

test_that("tidy() and print() show the q-values", {
  set.seed(1)
  x <- matrix(rnorm(100 * 10), 100)
  found <- split_inference(x, x[, 1L] + x[, 2L] + rnorm(100), splits = 10)
  expect_identical(tidy(found)$q.value, found$predictors$q.value)
  expect_identical(tidy(found, "sets")$q.value, found$sets$q.value)
  found$predictors[3L, c("p.value", "q.value")] <- c(0.09, 0.03)
  expect_output(print(found), "q.value.*false discovery rate of 5% adds 1 predictor \\(\"V3\"\\)")
})
