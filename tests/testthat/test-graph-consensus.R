graphs <- list(cbind(1:3, 2:4), cbind(c(2, 2, 1), c(1, 3, 2)), cbind(1, c(2, 4)))

test_that("an edge is kept when enough graphs have it, each counted once", {
  expect_identical(
    as.data.frame(consensus_graph(graphs)), data.frame(from = 1:2, to = 2:3, count = 3:2)
  )
  expect_identical(count_edges(consensus_graph(graphs, 1)), 4L)
  expect_identical(count_edges(consensus_graph(graphs, 3)), 1L)
  expect_identical(consensus_graph(graphs, 3)$counts[4, ], c(1, 0, 1, 0))
  expect_output(print(consensus_graph(graphs)), "at least 2 of 3 graphs")
})

test_that("named graphs are matched by name, whatever their form", {
  adjacency <- small_adjacency()
  mixed <- list(
    as_graph(adjacency, adjacency), adjacency[5:1, 5:1], data.frame(from = "a", to = c("b", "z"))
  )
  consensus <- consensus_graph(mixed)
  expect_identical(colnames(consensus$adjacency), c(letters[1:6], "z"))
  expect_identical(as.matrix(consensus)[1:6, 1:6], adjacency)
  expect_identical(consensus$counts["a", "b"], 3)
})

test_that("graphs that cannot be compared are refused", {
  expect_error(consensus_graph(list()), "one or more graphs")
  expect_error(consensus_graph(consensus_graph(graphs)), "list of one or more")
  expect_error(consensus_graph(graphs, 4), "`min.count`")
  expect_error(consensus_graph(list(diag(4), diag(5))), "4 nodes, but another graph has 5")
  expect_error(consensus_graph(list(diag(4), "a")), "graphs[[2]]", fixed = TRUE)
  expect_error(consensus_graph(list(cbind("a", "b"), cbind(1, 2))), "no node names")
})
