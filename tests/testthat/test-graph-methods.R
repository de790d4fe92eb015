graph <- as_graph(small_adjacency(), small_adjacency())

test_that("print and summary describe the graph", {
  expect_output(print(graph), "6 nodes and 3 edges\nMean degree 1, largest 2; 1 isolated node")
  expect_output(print(estimate_graph(mtcars, 0.5, "and")), "selection at lambda = 0.5 \\(AND rule")
  summarised <- summary(graph)
  expect_identical(summarised$degree, c(a = 1L, b = 2L, c = 1L, d = 1L, e = 1L, f = 0L))
  expect_identical(unname(summarised$component), c(1L, 1L, 1L, 2L, 2L, 3L))
  expect_identical(summarised$density, 0.2)
  expect_output(print(summarised), "Components: 3, the largest with 3 nodes")
  expect_error(summary(graph, digts = 2), "digts")
})

test_that("conversions keep the edges and names", {
  expect_identical(as.matrix(graph), small_adjacency())
  expect_identical(as.data.frame(graph), data.frame(from = c("a", "b", "d"), to = c("b", "c", "e")))
  skip_if_not_installed("igraph")
  converted <- igraph::as.igraph(consensus_graph(list(graph, graph)))
  expect_false(igraph::is_directed(converted))
  expect_identical(igraph::as_adjacency_matrix(converted, sparse = FALSE), small_adjacency())
  expect_identical(igraph::edge_attr(converted, "count"), rep(2L, 3))
})
