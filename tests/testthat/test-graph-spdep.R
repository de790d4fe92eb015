# The graph of `small_adjacency()`, as spdep holds it.
small_nb <- function(ids = NULL, regions = list(2L, c(1L, 3L), 2L, 5L, 4L, 0L)) {
  structure(regions, class = "nb", region.id = ids)
}

as_listw <- function(nb) {
  weights <- lapply(nb, function(to) if (to[1] > 0) rep(1 / length(to), length(to)))
  structure(list(style = "W", neighbours = nb, weights = weights), class = c("listw", "nb"))
}

test_that("an nb or listw is read, by name if its regions have names", {
  for (wrap in list(identity, as_listw)) {
    expect_small_graph(wrap(small_nb()))
    expect_small_graph(wrap(small_nb(regions = list(1:2, 3, 0, 5, 0, 6))))
    reversed <- read_on(wrap(small_nb(factor(letters[1:6]))), letters[6:1])
    expect_identical(reversed, small_adjacency()[6:1, 6:1])
  }
  codes <- paste0(1:6, "00000")
  expect_identical(read_on(small_nb(1:6 * 1e5), rev(codes)), small_adjacency(codes)[6:1, 6:1])
  expect_error(read_on(small_nb(month.name[1:6])), "None of the names")
})

test_that("the ids that spdep makes up go by position, unless x uses them", {
  for (ids in list(as.character(1:6), as.character(0:5), paste0(1:3, ":", rep(1:2, each = 3)))) {
    expect_silent(expect_small_graph(small_nb(ids)))
    expect_small_graph(small_nb(ids), as.character(4:9))
    expect_identical(read_on(small_nb(ids), rev(ids)), small_adjacency(ids)[6:1, 6:1])
    expect_identical(read_on(small_nb(ids), c("age", ids))[-1, -1], small_adjacency(ids))
    expect_error(read_on(small_nb(ids), letters[1:5]), "6 nodes, but `x` has 5 columns")
  }
})

test_that("a damaged nb is refused, and so is one that cannot be a list of groups", {
  for (bad in list(7L, NA_integer_, c(0L, 1L), -1L, 1.5)) {
    expect_error(read_on(small_nb(regions = list(2L, bad))), "Region 2 of `graph` has the neighb")
  }
  expect_error(read_on(small_nb(regions = list("b", "a"))), "damaged neighbours list")
  expect_error(read_on(small_nb(c("a", "b"))), "damaged neighbours list")
  data <- make_genes()
  expect_error(fit_one(data$x, data$y, groups = small_nb()), "Give it as `graph`")
  expect_error(fit_one(data$x, data$y, groups = as_listw(small_nb())), "Give it as `graph`")
})

test_that("an nb serves wherever a graph does", {
  skip_on_cran()
  nb <- small_nb(as.character(1:6))
  adjacency <- unname(small_adjacency())
  expect_identical(unname(as.matrix(consensus_graph(list(nb, as_listw(nb))))), adjacency)
  data <- make_genes()
  compare <- function(graph) {
    withr::with_seed(1, compare_graphs(data$x, data$y, graph, permutations = 0, nfolds = 3))$table
  }
  expect_identical(compare(nb), compare(adjacency))
  infer <- function(graph) {
    withr::with_seed(1, split_inference(data$x, data$y, neighbours = graph, splits = 20))$predictors
  }
  expect_identical(infer(nb), infer(adjacency))
})
