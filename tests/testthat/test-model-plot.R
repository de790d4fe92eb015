plotted <- function(...) withr::with_pdf(NULL, plot(..., return.data = TRUE))

types <- c("graph", "effects", "groups", "profile")

figure_data <- withr::with_seed(1, {
  x <- matrix(rnorm(60 * 12), 60, dimnames = list(NULL, c(letters[1:11], "age")))
  x[, "b"] <- 100 * x[, "b"]
  list(x = x, y = drop(x %*% c(2, -0.03, 0, 0, 0, 0, 1.5, 0, 0, 0, 0, 1)) + rnorm(60, sd = 0.3))
})

fit_figure <- function(..., fun = sglig, y = figure_data$y) {
  fun(figure_data$x, y, ..., penalty.factor = c(rep(1, 11), 0))
}

pairs <- cbind(c("a", "c", "a", "h"), c("b", "d", "age", "i"))

test_that("effects are the coefficients per standard deviation, for every kind of model", {
  skip_on_cran()
  withr::local_seed(1)
  spread <- apply(figure_data$x, 2, function(column) sqrt(mean((column - mean(column))^2)))
  models <- suppressMessages(list(
    fit_figure(graph = pairs, lambda = 0.3), fit_figure(graph = pairs, fun = cv.sglig, nfolds = 3),
    fit_figure(graph = pairs, fun = ensemble_sglig, repeats = 1)
  ))
  for (model in models) {
    expected <- coef(model)[-1, 1] * spread
    ranked <- names(sort(-abs(expected[expected != 0])))
    effects <- plotted(model, type = "effects", rows = 2)
    expect_identical(effects$term, ranked)
    expect_equal(effects$effect, unname(expected[ranked]))
    expect_identical(which(effects$shown), 1:2)
    expect_equal(plotted(model, type = "profile")$effect, unname(expected))
    expect_identical(plotted(model, type = "graph")$nodes$term, setdiff(ranked, "age"))
    groups <- plotted(model, type = "groups")
    expect_identical(groups[names(groups) != "shown"], tidy(model, type = "groups"))
  }
})

test_that("the network has the selected predictors, and sets the unconnected aside", {
  fit <- suppressMessages(fit_figure(graph = pairs, alpha = 0.5, lambda = 0.3))
  network <- plotted(fit, type = "graph")
  expect_identical(network$nodes$term, c("b", "a", "g"))
  expect_identical(is.na(network$nodes$x), c(FALSE, FALSE, TRUE))
  expect_identical(network$edges, data.frame(from = "b", to = "a"))
  text <- drawn_text(plot(fit, type = "graph"))
  expect_identical(intersect(colnames(figure_data$x), text), c("a", "b", "g"))
  expect_true("3 selected, with 1 edge; 1 forced in, not drawn" %in% text)
  expect_identical(sign_colours(network$nodes$effect), c("#0072B2", "#D55E00", "#D55E00"))
  expect_match(drawn_text(plot(fit, type = "graph", max.nodes = 1)), "1 not shown", all = FALSE)
  for (type in c("effects", "coefficients")) {
    expect_match(drawn_text(plot(fit, type = type)), "^age .*forced", all = FALSE)
  }
})

test_that("released calls keep their values, their arguments and their short forms", {
  fit <- suppressMessages(fit_figure(graph = pairs, lambda = c(1, 0.3)))
  withr::local_pdf(NULL)
  places <- plot(fit$graph)
  expect_identical(expect_invisible(plot(fit)), fit)
  expect_identical(plot(fit, "lambda", TRUE, "g", 0.3), fit)
  expect_identical(plot(fit, type = c("coefficients", "graph")), fit)
  expect_identical(plot(fit, type = "graph", isolated = FALSE, labels = TRUE, col = 1:2), fit)
  nodes <- plotted(fit, type = "graph", layout = places)$nodes
  expect_equal(cor(c(dist(nodes[c("x", "y")])), c(dist(places[nodes$term, ]))), 1)
  expect_s3_class(expect_invisible(plot(fit, type = "effects")), "data.frame")
  paths <- plotted(fit, standardize = FALSE)
  expect_equal(paths$value, as.matrix(fit$beta)[cbind(
    match(paths$term, rownames(fit$beta)), match(paths$x, fit$lambda)
  )])
})

test_that("a profile puts each predictor in its place", {
  chain <- chain_graph(rev(letters[1:11]), breaks = rep(c("chr1", "chr2"), c(5, 6)))
  fit <- suppressMessages(fit_figure(graph = chain, lambda = 0.3))
  profile <- plotted(fit, type = "profile")
  expect_identical(profile$position, c(11:1, NA))
  expect_identical(as.character(profile$segment), rep(c("chr2", "chr1", NA), c(6, 5, 1)))
  expect_true(all(c("chr1", "chr2", "b") %in% drawn_text(plot(fit, type = "profile"))))

  mask <- array(1:18 %% 3 != 0 | 1:18 == 3, c(2, 3, 3))
  mask[1] <- FALSE
  fit <- fit_figure(graph = grid_graph(mask), lambda = 0.3)
  cells <- plotted(fit, type = "profile")[c("grid.row", "grid.column", "grid.slice")]
  expect_equal(unname(as.matrix(cells)), unname(which(mask, arr.ind = TRUE)))
  expect_true("Slice 3" %in% drawn_text(plot(fit, type = "profile")))
})

test_that("several responses give lengths, or a figure each", {
  y <- cbind(up = figure_data$y, down = -2 * figure_data$y)
  fit <- fit_figure(graph = chain_graph(12), y = y, family = "mgaussian", lambda = 0.5)
  each <- plotted(fit, type = "profile", type.coef = "coef")
  expect_equal(each$down$estimate, unname(coef(fit)$down[-1, 1]))
  expect_equal(plotted(fit, type = "profile")$effect, sqrt(each$up$effect^2 + each$down$effect^2))
  for (type in setdiff(types, "groups")) {
    expect_match(drawn_text(plot(fit, type = type)), "Effects per SD .*2-norm", all = FALSE)
  }
})

test_that("every figure draws any model quietly, and leaves par() as it was", {
  skip_on_cran()
  withr::local_pdf(NULL)
  par(cex = 0.9, mar = c(4, 4, 3, 1))
  settings <- function() par(c("mar", "mfrow", "cex", "xpd", "las"))
  before <- settings()
  graphs <- list(chain_graph(12), grid_graph(3:4), grid_graph(c(2, 3, 2)), diag(12))
  for (graph in graphs) {
    fit <- suppressWarnings(sglig(figure_data$x, figure_data$y, graph = graph, lambda = c(99, 0.1)))
    for (type in types) {
      for (s in fit$lambda) expect_silent(plot(fit, type = type, s = s, main = "Title"))
      expect_error(plot(fit, type = type, mian = "a"), "Did you mean `main`")
      expect_error(plot(fit, type = type, s = fit$lambda), "one point")
      expect_equal(settings(), before)
    }
  }
  expect_true("No predictor is selected." %in% drawn_text(plot(fit, type = "effects", s = 99)))
  expect_error(plot(fit, type = "heat"), "\"groups\" or \"profile\"")
})

test_that("long names keep the end in which they differ", {
  labels <- short_labels(paste0(strrep("pathway_", 10), 1:20), 24L)
  expect_identical(nchar(labels), rep(24L, 20))
  expect_identical(anyDuplicated(labels), 0L)
})
