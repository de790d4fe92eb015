graph <- as_graph(small_adjacency(), small_adjacency())

# The positions that a plot returns, and the lines of the PDF that it draws.
drawn <- function(...) {
  path <- withr::local_tempfile(fileext = ".pdf")
  at <- withr::with_pdf(path, plot(...), compress = FALSE, useKerning = FALSE)
  list(at = at, pdf = readLines(path, warn = FALSE))
}

has_text <- function(plot, text) {
  any(grepl(paste0("(", text, ") Tj"), plot$pdf, fixed = TRUE, useBytes = TRUE))
}

test_that("the layout keeps distances, parts components and uses no random numbers", {
  withr::local_seed(1)
  seed <- .Random.seed
  distances <- as.matrix(dist(drawn(graph)$at))
  expect_identical(.Random.seed, seed)
  expect_equal(distances[cbind(c(1, 2, 4, 1), c(2, 3, 5, 3))], c(1, 1, 1, 2), tolerance = 0.01)
  expect_gt(min(distances[1:3, 4:6], distances[4:5, 6]), 0.75)
})

test_that("packed boxes do not overlap", {
  boxes <- withr::with_seed(1, matrix(sample(1:4, 120, replace = TRUE) / 3, 60))
  centres <- pack_boxes(boxes, 1.5) + boxes / 2
  overlap <- function(k) {
    abs(outer(centres[, k], centres[, k], "-")) < outer(boxes[, k], boxes[, k], "+") / 2 - 1e-6
  }
  expect_identical(overlap(1) & overlap(2), diag(60) == 1)
})

test_that("selected nodes may be given in any way, and labels are drawn as text", {
  for (selected in list(c("f", "a"), c(1, 6), 1:6 %in% c(1, 6))) {
    expect_true(has_text(drawn(graph, selected = selected), "2 selected"))
  }
  expect_true(has_text(drawn(graph, selected = integer()), "0 selected"))
  expect_true(has_text(drawn(graph, labels = c("50%d", letters[2:6])), "50%d"))
  expect_false(has_text(drawn(graph, labels = FALSE), "a"))
  expect_error(drawn(graph, selected = 7), "`selected`")
  expect_error(drawn(graph, selcted = 1), "Did you mean `selected`")
  expect_true(has_text(drawn(graph, main = "A title", cex.main = 2), "A title"))
  expect_error(drawn(graph, labels = "a"), "`labels`")
})

test_that("a large graph is drawn around its selected nodes", {
  chain <- graph_from_edges(1:4999, 2:5000, 5000L)
  plot <- drawn(chain, selected = c(100, 3000), max.nodes = 22)
  expect_identical(which(!is.na(plot$at[, "x"])), c(95:105, 2995:3005))
  expect_true(has_text(plot, "5,000 nodes, 4,999 edges; 22 nodes shown"))
})

test_that("a layout can be reused, and graphs without edges can be drawn", {
  at <- drawn(graph, isolated = FALSE)$at
  expect_identical(which(is.na(at[, "x"])), c(f = 6L))
  expect_identical(drawn(graph, layout = at)$at, at)
  expect_error(drawn(graph, layout = at[-1, ]), "6 x 2")
  for (p in c(1L, 9L)) {
    empty <- graph_from_edges(integer(), integer(), p)
    expect_identical(nrow(unique(drawn(empty)$at)), p)
    expect_true(all(is.na(drawn(empty, isolated = FALSE)$at)))
  }
})

test_that("chains and grids are drawn whole, unless a number of nodes is given", {
  expect_equal(unname(drawn(grid_graph(c(8, 70)))$at), cbind(rep(1:70, each = 8), -(1:8)))
  for (shaped in list(chain_graph(500), grid_graph(c(9, 10, 5)))) {
    at <- drawn(shaped)$at
    expect_false(anyNA(at) || anyDuplicated(at) > 0L)
    expect_identical(sum(!is.na(drawn(shaped, max.nodes = 30)$at[, 1])), 30L)
  }
})
