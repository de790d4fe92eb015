expect_status <- function(code, status, words) {
  expect_warning(fit <- code, words, class = "sglig_unconverged")
  expect_identical(unique(fit$status[!fit$converged]), status)
  expect_identical(fit$converged, fit$status == "solved")
  expect_output(print(fit), status)
}

test_that("a point that is not solved says why, and so does the warning", {
  problem <- make_problem()
  expect_identical(unique(fit_problem(problem)$status), "solved")
  for (algorithm in c("exact", "pocs", "dykstra", "duplication")) {
    expect_status(
      fit_problem(problem, lambda = 0.01, maxit = 1, algorithm = algorithm),
      "out of iterations", "ran out of iterations: raise `maxit`"
    )
  }
  expect_status(fit_problem(problem, nlambda = 10, tol = 1e-300), "stalled", "stalled: raise `tol`")
  setosa <- iris$Species == "setosa"
  expect_status(
    sglig(iris[1:4], setosa, family = "binomial", lambda = 0), "no finite minimum",
    "no finite minimum: penalise"
  )
  relaxed <- sglig(iris[1:4], setosa, family = "binomial", lambda = 0.1, relax = TRUE)
  expect_identical(c(relaxed$status, relaxed$relaxed$status), c("solved", "no finite minimum"))
})

test_that("the reason in a fold reaches the user, in one warning", {
  problem <- make_problem()
  warnings <- capture_warnings(cv_problem(problem, maxit = 1))
  expect_length(warnings, 1)
  expect_match(warnings, "of 5 fits.*ran out of iterations")
  expect_warning(fit <- ensemble_sglig(problem$x, problem$y, repeats = 1, maxit = 1), "ran out of")
  expect_identical(fit$members$converged, fit$members$status == "solved")
})
