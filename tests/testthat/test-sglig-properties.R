# SGLIG_PROPERTY_CASES=2000 makes a long search of this quick check.
seeds <- seq_len(as.integer(Sys.getenv("SGLIG_PROPERTY_CASES", "60")))

test_that("the certificate holds on random problems", {
  skip_on_cran()
  for (seed in seeds) {
    drawn <- draw_problem(seed)
    fit <- fit_problem(drawn$arguments, nlambda = 4, lambda.min.ratio = 0.03)
    data <- c(list(fit, drawn$arguments$x, drawn$arguments$y), drawn$settings)
    label <- paste("seed", seed)
    expect_true(all(fit$converged), label = label)
    if (fit$family == "cox") {
      data[[1]] <- fit_problem(drawn$arguments, lambda = fit$lambda, tol = 1e-12)
      expect_lt(max(do.call(violation_in_r, data)), 1e-4, label = label)
    } else {
      expect_lte(max(abs(do.call(gap_in_r, data))), 1e-6, label = label)
    }
    latent <- coef(fit, s = min(fit$lambda), latent = TRUE)
    expect_equal(Matrix::rowSums(latent), fit$beta[, length(fit$lambda)], label = label)
    inside <- unlist(Map(`%in%`, split_runs(latent@i + 1L, diff(latent@p)), fit$groups))
    expect_true(all(inside), label = label)
  }
})

test_that("the fit is zero at lambda_max, and not just below it", {
  skip_on_cran()
  for (seed in seeds) {
    arguments <- draw_problem(seed)$arguments
    top <- fit_problem(arguments, nlambda = 1)$lambda
    fit <- fit_problem(arguments, lambda = top * c(1, 0.999), tol = 1e-12)
    penalised <- if (is.null(arguments$penalty.factor)) TRUE else arguments$penalty.factor > 0
    in_model <- Matrix::colSums(fit$beta[penalised, , drop = FALSE] != 0) > 0
    expect_identical(unname(in_model), c(FALSE, TRUE), label = paste("seed", seed))
  }
})
