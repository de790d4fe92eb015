dense <- function(graph) unname(as.matrix(graph))

on_columns <- function(graph, names) {
  as_graph(graph, matrix(0, 2, length(names), dimnames = list(NULL, names)))
}

positions <- function(...) withr::with_pdf(NULL, unname(plot(...)))

test_that("a chain joins neighbours, except across breaks", {
  expect_identical(as.data.frame(chain_graph(4)), data.frame(from = 1:3, to = 2:4))
  expect_identical(dense(chain_graph(1)), matrix(0))
  breaks <- c(2, 2, 2, 1, 1, 2)
  for (labels in list(breaks, factor(breaks), letters[breaks], breaks == 1, data.frame(breaks))) {
    expect_small_graph(chain_graph(letters[1:6], labels))
  }
  expect_small_graph(chain_graph(factor(letters[1:6]), rev(setNames(breaks, letters[1:6]))))
  expect_identical(chain_graph(6, breaks)$shape$breaks, factor(breaks, 2:1))
  expect_identical(chain_graph(3)$method, "supplied")
})

test_that("a grid joins the cells that are one step apart", {
  set.seed(1)
  for (size in list(c(3, 5), c(1, 4), c(4, 1), c(2, 2), c(4, 3, 2), c(1, 3, 3), c(3, 1, 4))) {
    mask <- array(c(TRUE, runif(prod(size) - 1) < 0.7), size)
    for (diagonal in c(FALSE, TRUE)) {
      apart <- dist(arrayInd(seq_along(mask), size), if (diagonal) "maximum" else "manhattan")
      expected <- unname(as.matrix(apart) == 1) + 0
      expect_identical(dense(grid_graph(size, diagonal)), expected)
      masked <- grid_graph(mask, diagonal)
      expect_identical(dense(masked), expected[c(mask), c(mask), drop = FALSE])
      expect_identical(masked$shape$cell, which(mask))
    }
  }
  expect_identical(grid_graph(matrix(TRUE, 2, 3)), grid_graph(2:3))
})

test_that("chains and grids are igraph's lattices", {
  skip_on_cran()
  skip_if_not_installed("igraph")
  lattice <- function(size) igraph::as_adjacency_matrix(igraph::make_lattice(size), sparse = FALSE)
  expect_equal(dense(chain_graph(7)), unname(lattice(7)))
  expect_equal(dense(grid_graph(c(4, 7))), unname(lattice(c(4, 7))))
  expect_equal(dense(grid_graph(c(5, 3, 4))), unname(lattice(c(5, 3, 4))))
})

test_that("a bad chain is refused", {
  for (count in list(0, -1, 2.5, NA, Inf, 3e9, TRUE)) {
    expect_error(chain_graph(count), "`nodes` must be a whole number")
  }
  expect_error(chain_graph(character()), "one count or a vector of names")
  expect_error(chain_graph(c(400, 402)), "as.character")
  expect_error(chain_graph(c("a", "b", "a")), "duplicated names: \"a\"")
  expect_error(chain_graph(c("a", NA, "")), "2 missing or empty names")
  expect_error(chain_graph(2e9), "1,999,999,999 edges, and the limit")
  expect_error(chain_graph(5, c(2, 4)), "2 labels, but the chain has 5 nodes")
  expect_error(chain_graph(3, c(1, NaN, 2)), "`breaks` has 1 missing")
  expect_error(chain_graph(2, c("1", "1 ")), "stray spaces")
  expect_error(chain_graph(c("a", "b"), c(a = 1, z = 1)), "none for \"b\"")
})

test_that("a bad grid is refused", {
  for (size in list(0, -1, 2.5, NA, Inf, 3e9)) {
    expect_error(grid_graph(c(3, size)), "`dim[2]` must be a whole number", fixed = TRUE)
  }
  expect_error(grid_graph(5), "use chain_graph")
  expect_error(grid_graph(rep(2, 4)), "two or three sizes")
  expect_error(grid_graph(diag(3)), "or a mask such as")
  expect_error(grid_graph(c(2, 2), NA), "`diagonal` must be TRUE or FALSE")
  expect_error(grid_graph(c(50000L, 50000L)), "4,999,900,000 edges, and the limit")
  expect_error(grid_graph(rep(.Machine$integer.max, 3), TRUE), "edges, and the limit")
  expect_error(grid_graph(array(TRUE, rep(2, 4))), "two or three dimensions, not 4")
  expect_error(grid_graph(array(TRUE, 3)), "two or three dimensions, not 1")
  expect_error(grid_graph(matrix(c(TRUE, NA), 2, 2)), "first is at [2, 1]", fixed = TRUE)
  expect_error(grid_graph(matrix(FALSE, 2, 2)), "no TRUE cell")
  expect_error(grid_graph(array(TRUE, rep(130, 3)), TRUE), "at least [0-9,]+ edges, over the limit")
})

test_that("a fit keeps where each column lies", {
  data <- make_genes()
  fit <- fit_one(data$x, data$y, graph = chain_graph(6))
  expect_identical(coef(fit), coef(fit_one(data$x, data$y, graph = cbind(1:5, 2:6))))
  expect_identical(fit$graph$shape, chain_graph(6)$shape)
  grid <- grid_graph(2:3)
  expect_identical(fit_one(y ~ ., data$table, graph = grid)$graph$shape, grid$shape)

  chain <- chain_graph(c("g6", "g2", "lost", "g1", "g3", "g4"))
  expect_message(fit <- fit_one(data$x, data$y, graph = chain), "Dropped 1 name")
  expect_identical(fit$graph$shape$cell, c(4L, 2L, 5L, 6L, NA, 1L))
  expect_identical(edge_names(fit$graph), c("g1 g3", "g2 g6", "g3 g4"))
  expect_identical(on_columns(fit$graph, paste0("g", 6:1))$shape$cell, rev(fit$graph$shape$cell))
})

test_that("the columns of a factor share its place", {
  chain <- chain_graph(c("Species", "Petal.Width"))
  graph <- fit_one(Sepal.Length ~ Petal.Width + Species, iris, graph = chain)$graph
  expect_identical(graph$shape$cell, 1L + (colnames(graph$adjacency) == "Petal.Width"))
  expect_identical(anyDuplicated(positions(graph)), 0L)
})

test_that("print says the kind of graph", {
  expect_output(print(chain_graph(1000)), "Chain of length 1,000\n")
  expect_output(print(chain_graph(4, c(1, 1, 2, 1))), "Chain of length 4, with 2 breaks\n")
  expect_output(print(summary(grid_graph(c(2, 10, 3)))), "Grid of size 2 x 10 x 3\n")
  expect_output(print(grid_graph(diag(3) == 1, TRUE)), "3 x 3, with diagonals; 3 places in use")
})

test_that("a flat grid is drawn as its matrix is printed", {
  mask <- upper.tri(matrix(0, 4, 5))
  expect_equal(positions(grid_graph(mask)), cbind(col(mask)[mask], -row(mask)[mask]))
  expect_identical(positions(grid_graph(c(3, 1, 4))), positions(grid_graph(3:4)))
  expect_identical(anyDuplicated(positions(grid_graph(c(2, 2, 2)))), 0L)
  own <- cbind(c(1, 5, 2, 7), c(3, 1, 4, 1))
  expect_identical(positions(grid_graph(c(2, 2)), layout = own), own)

  wider <- positions(on_columns(on_columns(grid_graph(2:3), letters[1:6]), letters[1:10]))
  expect_identical(wider[1:6, ], positions(grid_graph(2:3)))
  expect_lt(max(wider[7:10, 2]), min(wider[1:6, 2]))
  expect_identical(anyDuplicated(wider), 0L)
})

test_that("a chain is drawn in its order, with gaps where it is cut", {
  chain <- chain_graph(letters[1:5], c(1, 1, 2, 2, 2))
  expect_identical(positions(chain), cbind(c(1, 2, 4, 5, 6), 0))
  expect_identical(positions(on_columns(chain, c("z", letters[5:1])))[, 1], c(8, 6, 5, 4, 2, 1))
  long <- positions(chain_graph(200))
  expect_identical(anyDuplicated(long), 0L)
  expect_lte(max(rowSums(abs(diff(long)))), 2)
})

test_that("a million nodes are built and placed", {
  skip_on_cran()
  x <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(2, 1e6))
  expect_equal(count_edges(as_graph(chain_graph(1e6), x)), 1e6 - 1)
  expect_equal(count_edges(as_graph(grid_graph(rep(100, 3)), x)), 3 * 99 * 100^2)
})

test_that("saved chains and grids open whole", {
  saved <- readRDS(test_path("fixtures", "shapes-1.rds"))
  expect_identical(lapply(saved$graphs, as.data.frame), saved$edges)
  expect_output(print(saved$graphs$placed), "Chain of length 5, with 1 break; 4 places in use")
  expect_output(print(saved$graphs$grid), "Grid of size 4 x 4, with diagonals")
  expect_equal(positions(saved$graphs$grid), cbind(rep(1:4, 1:4), -sequence(1:4)))
  expect_true("1 selected" %in% drawn_text(plot(saved$fit$graph, selected = "wt")))
  names <- colnames(saved$graphs$placed$adjacency)
  placed <- suppressMessages(on_columns(saved$graphs$chain, names))
  expect_identical(placed$shape, saved$graphs$placed$shape)
})
