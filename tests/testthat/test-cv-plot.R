test_that("the plot names the measure and each alpha", {
  cv <- cv_problem(make_problem(), alpha = c(0.25, 0.75))
  text <- drawn_text(plot(cv, main = "100% title"))
  expect_true(all(c("Mean-Squared Error", "0.25", "0.75", "100% title") %in% text))
  expect_true("g1" %in% drawn_text(plot(cv, type = "graph")))
})

test_that("the path plot marks both choices, and is scaled to them", {
  cv <- cv_problem(make_problem(20, 18), nlambda = 30, lambda.min.ratio = 1e-4)
  limits <- function(...) {
    text <- drawn_text({
      plot(...)
      limits <- par("usr")
    })
    list(text = text, height = diff(limits[3:4]))
  }
  tuned <- limits(cv, type = "coefficients")
  whole <- limits(cv$sglig.fit)
  expect_true(all(c("min", "1se") %in% tuned$text))
  expect_lt(tuned$height, whole$height)
  expect_identical(limits(cv, type = "coefficients", until = NULL)$height, whole$height)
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

test_that("a choice at the edge of the frame is named on its inner side", {
  for (mirrored in c(FALSE, TRUE)) {
    withr::local_pdf(NULL)
    grDevices::dev.control("enable")
    plot(0:1, 0:1, xaxs = "i")
    label_choices(rep(as.numeric(mirrored), 2), c("min", "1se"), mirrored)
    text <- as.list(rev(grDevices::recordPlot()[[1]])[[1]][[2]])
    expect_identical(text[[5]], rep(if (mirrored) 2L else 4L, 2))
    expect_gt(abs(diff(text[[2]]$y)), strheight("1se", cex = 0.8))
  }
})
