# CV+ by its definition: a pass over every training row for each new one.
cv_plus_by_definition <- function(predictions, folds, errors, weights, level) {
  first <- cumsum(c(0, apply(folds, 2, max)))
  needed <- level * (sum(weights) + mean(weights[weights > 0])) - 1e-9
  upper <- function(values) min(Inf, values[outer(values, values, ">=") %*% weights >= needed])
  t(apply(predictions, 1, function(row) {
    centres <- apply(folds, 1, function(own) mean(row[own + first[seq_along(own)]]))
    if (anyNA(row)) c(NA, NA) else c(-upper(errors - centres), upper(errors + centres))
  }))
}

test_that("intervals follow the definition, with ties, weights and fits that disagree", {
  withr::local_seed(1)
  for (case in 1:40) {
    n <- sample(25:70, 1)
    draw <- if (case %% 2 == 0) rnorm else function(count) sample(-2:2, count, TRUE)
    folds <- sapply(sample(2:5, sample(4, 1), TRUE), function(k) sample(rep_len(seq_len(k), n)))
    fits <- sum(apply(folds, 2, max))
    weights <- list(NULL, sample(0:3, n, TRUE), rexp(n)^3)[[case %% 3 + 1]]
    spread <- sample(c(0, 1 / 16, 1, 16), 1)
    beta <- Matrix::Matrix(1 + spread * draw(2 * fits), 2, sparse = TRUE, doDiag = FALSE)
    ensemble <- list(
      settings = list(y = draw(n), weights = weights), held_out = as.double(draw(n)),
      foldid = folds,
      by_split = list(a0 = rbind(spread * draw(fits)), beta = as_general_sparse(beta))
    )
    newx <- rbind(matrix(as.double(draw(10)), 5), NA)
    level <- sample(c(0.01, 0.5, 0.8, 0.9), 1)
    expected <- cv_plus_by_definition(
      as.matrix(cbind(1, newx) %*% rbind(ensemble$by_split$a0, as.matrix(beta))), folds,
      abs(ensemble$settings$y - ensemble$held_out), weights %||% rep(1, n), level
    )
    expect_equal(cv_plus(ensemble, newx, NULL, level), expected, tolerance = 1e-12)
  }
})
