test_that("the plot names the measure and each alpha", {
  cv <- cv_problem(make_problem(), alpha = c(0.25, 0.75))
  text <- drawn_text(plot(cv, main = "100% title"))
  expect_true(all(c("Mean-Squared Error", "0.25", "0.75", "100% title") %in% text))
  expect_true("g1" %in% drawn_text(plot(cv, type = "graph")))
  expect_identical(drawn_text(plot(cv, type = "coefficients")), drawn_text(plot(cv$sglig.fit)))
})

test_that("odd grids plot without complaint", {
  problem <- make_problem()
  grids <- list(
    list(tune = "alpha"), list(lambda = 0.1), list(lambda = c(1, 0.01, 0)), list(alpha = 0:20 / 20),
    list(penalty = "dsrig", alpha = NULL, tune = "alpha"), list(y = rep(1, 40))
  )
  for (grid in grids) {
    cv <- suppressWarnings(do.call(cv_problem, c(list(problem), grid)))
    expect_silent(text <- drawn_text(plot(cv)))
    expect_true("Mean-Squared Error" %in% text)
  }
})
