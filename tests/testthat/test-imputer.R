# Each column is correlated 0.8 with the one before, so the chain is their true graph.
chain_rows <- function(n, p = 6) {
  x <- matrix(rnorm(n * p), n) %*% chol(0.8^abs(outer(1:p, 1:p, "-")))
  structure(10 + x * rep(1:p, each = n), dimnames = list(NULL, paste0("g", 1:p)))
}
with_gaps <- function(x, share = 0.1) replace(x, sample(length(x), share * length(x)), NA)
fill <- function(...) suppressMessages(predict(...), classes = "sglig_filled")
z_scores <- function(x) scale(x) * sqrt(nrow(x) / (nrow(x) - 1))

test_that("an absent column gets its ridge regression on its neighbours, for a hub too", {
  set.seed(1)
  for (n in c(50, 8)) {
    x <- chain_rows(n, 12)
    z <- z_scores(x)
    # Ridge is least squares with a made-up row for each coefficient.
    ridge <- lm.fit(rbind(z[, -1], diag(sqrt(0.05 * n), 11)), c(z[, 1], numeric(11)))
    imputer <- graph_imputer(x, cbind(1, 2:12))
    expect_equal(imputer$weights[-1, 1], unname(ridge$coefficients))
    expect_equal(tidy(imputer)$r.squared[1], 1 - mean(ridge$residuals[1:n]^2))
    expected <- mean(x[, 1]) + ridge$fitted.values[1:n] * sd(x[, 1]) * sqrt(1 - 1 / n)
    expect_equal(fill(imputer, x[, -1])[, 1], pmin(pmax(expected, min(x[, 1])), max(x[, 1])))
  }
})

test_that("adjacent gaps approach the Gaussian conditional mean, also when learnt with gaps", {
  set.seed(2)
  x <- chain_rows(5000)
  newx <- chain_rows(200)
  sigma <- 0.8^abs(outer(1:6, 1:6, "-")) * outer(1:6, 1:6)
  exact <- (newx[, -(3:4)] - 10) %*% solve(sigma[-(3:4), -(3:4)], sigma[-(3:4), 3:4])
  for (train in list(x, with_gaps(x, 0.2))) {
    filled <- fill(graph_imputer(train, chain_graph(6)), newx[, -(3:4)])[, 3:4] - 10
    expect_lt(sum((filled - exact)^2) / sum(exact^2), 0.01)
  }
})

test_that("a run of gaps in smooth spectra is filled as by interpolation, beyond the range too", {
  withr::local_seed(1)
  spectra <- rnorm(61) + outer(rnorm(61), seq(0, 1, length.out = 30)) + rnorm(61 * 30, sd = 1e-3)
  spectra[61, ] <- spectra[61, ] - min(spectra[61, ]) + max(spectra) + 0.5
  imputer <- graph_imputer(spectra[-61, ], chain_graph(30))
  rows <- spectra[56:61, ]
  filled <- suppressMessages(predict(imputer, replace(rows, col(rows) %in% 11:14, NA)))
  expect_lt(max(abs(filled - rows)), 0.01)
})

test_that("a column with gaps is regressed on the rows that have it", {
  set.seed(3)
  x <- chain_rows(60, 2)
  x[1:20, 1] <- NA
  imputer <- graph_imputer(x, cbind(1, 2))
  own <- z_scores(x[-(1:20), 1, drop = FALSE])
  other <- z_scores(x[, 2, drop = FALSE])[-(1:20)]
  expect_equal(imputer$weights[2, 1], mean(own * other) / (mean(other^2) + 0.05))
  expect_identical(tidy(imputer)$missing, c(20L, 0L))
  expect_equal(tidy(imputer)$mean, unname(colMeans(x, na.rm = TRUE)))
})

test_that("observed values stay, fills are in range, and rows and units do not matter", {
  for (seed in 1:10) {
    set.seed(seed)
    p <- sample(2:15, 1)
    x <- with_gaps(chain_rows(sample(8:40, 1), p))
    newx <- with_gaps(5 * chain_rows(9, p) - 40, 0.3)
    imputer <- graph_imputer(x)
    filled <- fill(imputer, newx)
    gap <- is.na(newx)
    expect_identical(filled[!gap], newx[!gap])
    ends <- apply(x, 2, range, na.rm = TRUE)[, col(newx)[gap]]
    expect_true(all(filled[gap] >= ends[1, ] & filled[gap] <= ends[2, ]))
    expect_equal(t(apply(newx, 1, function(row) fill(imputer, row)[1, ])), filled)
    expect_equal(fill_gaps(imputer, newx, find_gaps(newx), block_cells = 2 * p), filled[gap])
    expect_equal((fill(graph_imputer(1e6 - 8 * x), 1e6 - 8 * newx) - 1e6) / -8, filled)
  }
})

test_that("every container gives the values of the plain matrix", {
  set.seed(4)
  x <- with_gaps(pmax(chain_rows(40) - 10, 0))
  rownames(x) <- paste0("s", 1:40)
  imputer <- graph_imputer(x)
  expected <- fill(imputer, x[, -2])
  expect_identical(dimnames(expected), dimnames(x))
  sparse <- function(x) Matrix::Matrix(x, sparse = TRUE)
  for (wrap in c(as.data.frame, sparse)) {
    expect_equal(as.matrix(fill(graph_imputer(wrap(x)), wrap(x[, -2]))), expected)
  }
  expect_s4_class(fill(imputer, sparse(x[, -2])), "dgCMatrix")
  expect_identical(fill(imputer, newdata = data.frame(id = "a", x[, c(6:3, 1)])), expected)
  expect_identical(fill(imputer, data.frame(x[, -2], g2 = NA)), expected)
  expect_equal(fill(imputer, as.list(x[1, -2]))[1, ], expected[1, ])
  expect_identical(dim(expect_silent(predict(imputer, x[0, -2]))), c(0L, 6L))
  expect_equal(fill(graph_imputer(unname(x)), unname(x)), unname(fill(imputer, x)))
  expect_identical(fill(imputer, `colnames<-`(x, NULL)), fill(imputer, x))

  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  wrap <- function(...) SummarizedExperiment::SummarizedExperiment(lapply(list(...), t))
  imputer <- graph_imputer(wrap(logcounts = x))
  expect_equal(fill(imputer, wrap(counts = 2^x[, -2], logcounts = x[, -2])), expected)
  expect_warning(fill(imputer, wrap(counts = 2^x)), class = "sglig_other_assay")
})

test_that("new rows are put in the units of the training rows", {
  x <- data.frame(stay = as.difftime(1:10 + 0.5, units = "days"), cost = (1:10)^2)
  imputer <- graph_imputer(x)
  hours <- data.frame(stay = as.difftime(48, units = "hours"))
  expect_identical(fill(imputer, hours), fill(imputer, c(stay = 2)))
})

test_that("constant and isolated columns get their means, and the message counts all", {
  set.seed(5)
  x <- cbind(chain_rows(30, 3), flat = 0.1)
  imputer <- graph_imputer(x, cbind(c("g1", "g1"), c("g2", "flat")))
  newx <- x[1:5, 1:2]
  newx[2, ] <- NA
  expect_message(filled <- predict(imputer, newx), class = "sglig_filled", paste(
    "Filled 2 absent columns .* and 2 missing cells: 60% of all values.",
    "The mean was used in 2 columns without .* Nothing was observed in 1 row \\(2\\)"
  ))
  expect_identical(filled[, "flat"], rep(0.1, 5))
  expect_equal(filled[2, ], colMeans(x))
  expect_equal(filled[, "g3"], rep(mean(x[, 3]), 5))
  expect_identical(expect_silent(predict(imputer, x)), x)
  expect_equal(fill(graph_imputer(cbind(a = c(1, NA, 5))), c(NaN, 2)), cbind(a = c(3, 2)))
})

test_that("bad input gets a clear error, and a respelt column a warning", {
  set.seed(6)
  x <- chain_rows(20)
  imputer <- graph_imputer(x)
  refused <- function(code, text) expect_error(code, text, class = "sglig_error")
  refused(graph_imputer(), "`x` is missing")
  refused(graph_imputer(cbind(x, void = NA)), "no observed value \\(\"void\"\\)")
  refused(graph_imputer(replace(x, 3, Inf)), "1 infinite value")
  refused(graph_imputer(iris), "Species")
  refused(graph_imputer(x[1, , drop = FALSE]), "at least 2 rows")
  refused(predict(imputer), "`newx` is missing")
  refused(predict(imputer, replace(x, 3, -Inf)), "1 infinite value")
  refused(predict(imputer, mtcars), "None of the columns")
  refused(predict(imputer, `colnames<-`(t(x), letters[1:20])), "transposed")
  refused(predict(imputer, unname(x[, -1])), "has 5 columns, but the imputer has 6")
  refused(predict(imputer, x[, c(1, 1, 2)]), "duplicated")
  refused(predict(imputer, data.frame()), "has 0 columns")
  refused(predict(imputer, "g1"), "must be a numeric matrix")
  refused(predict(imputer, x, s = 1), "Unknown argument")
  colnames(x)[2] <- "G2"
  expect_warning(fill(imputer, x), "differ only in case", class = "sglig_near_miss")
})

test_that("the error for a missing value in x gives a call that mends it", {
  x <- airquality[2:4]
  y <- airquality$Month
  expect_error(sglig(x, y), "predict\\(graph_imputer\\(x\\), x\\).*not use `y`.*training rows")
  expect_s3_class(sglig(fill(graph_imputer(x), x), y, lambda = 0.1), "sglig")
  expect_error(sglig(replace(as.matrix(x), is.na(x), Inf), y), "impute the values")
})

test_that("an imputer does not grow with the rows, and shows how well it fits", {
  set.seed(7)
  learn <- function(n) do.call(graph_imputer, list(chain_rows(n), quote(chain_graph(6))))
  imputer <- learn(500)
  expect_identical(object.size(imputer), object.size(learn(20)))
  expect_output(print(imputer), "6 columns, learnt from 500 rows with 0 missing cells")
  expect_setequal(summary(imputer)$term[1:2], c("g1", "g6"))
  expect_true("Columns" %in% drawn_text(plot(imputer)))
})

test_that("a saved imputer fills as it did, and a newer one is refused", {
  saved <- readRDS(test_path("fixtures", "imputer-1.rds"))
  expect_equal(fill(saved$imputer, saved$newx), saved$filled)
  expect_output(print(saved$imputer), "44 missing cells")
  saved$imputer$format <- object_format + 1L
  for (method in c(predict, print, summary, plot, tidy)) {
    expect_error(method(saved$imputer), "newer version")
  }
})
