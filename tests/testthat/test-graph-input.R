test_that("every kind of matrix gives the undirected simple graph", {
  adjacency <- small_adjacency()
  upper <- adjacency * upper.tri(adjacency)
  sparse <- Matrix::Matrix(adjacency, sparse = TRUE)
  general <- methods::as(sparse, "generalMatrix")
  stored_zero <- Matrix::sparseMatrix(c(1, 2, 4, 6), c(2, 3, 5, 1), x = 3:0, dims = c(6, 6))
  forms <- list(
    adjacency, unname(adjacency), adjacency != 0, upper, t(upper), diag(6) - 0.3 * adjacency,
    as.table(adjacency), sparse, general, general != 0, stored_zero, -general + Matrix::Diagonal(6),
    general[6:1, 6:1], Matrix::triu(sparse),
    methods::as(general, "nMatrix"), methods::as(general, "TsparseMatrix"),
    methods::as(general, "RsparseMatrix"), Matrix::Matrix(adjacency, sparse = FALSE),
    function(x) adjacency, as_graph(adjacency, adjacency)
  )
  for (form in forms) expect_small_graph(form)
  expect_equal(sum(read_on(Matrix::Diagonal(6))), 0)
})

test_that("the adjacency is a valid sparse matrix, and neighbourhoods include their node", {
  graph <- as_graph(small_adjacency(), small_adjacency())
  expect_true(methods::validObject(graph$adjacency))
  expect_identical(
    graph_neighbourhoods(graph),
    list(members = c(1:2, 1:3, 2:3, 4:5, 4:5, 6L), sizes = c(2L, 3L, 2L, 2L, 2L, 1L))
  )
})

test_that("cliques add their edges and no others", {
  graph <- add_cliques(as_graph(small_adjacency(), small_adjacency()), list(c(6L, 1L, 2L), 3L, 3:4))
  expected <- small_adjacency()
  expected[c(1, 2, 6), c(1, 2, 6)] <- expected[3:4, 3:4] <- 1
  diag(expected) <- 0
  expect_identical(as.matrix(graph), expected)
})

test_that("nodes are matched by name, in any order", {
  order <- c(4, 6, 1, 3, 5, 2)
  expect_small_graph(small_adjacency()[order, order])
  expect_small_graph(small_adjacency()[order, ])
  expect_small_graph(small_adjacency()[1:5, 1:5])
  expect_small_graph(`rownames<-`(small_adjacency()[order, order], NULL))
  expect_small_graph(as_graph(small_adjacency(), small_adjacency()[, order]))
  expect_message(kept <- read_on(small_adjacency(), c("c", "b", "e")), "Dropped 3 names")
  expect_identical(kept, small_adjacency()[c(3, 2, 5), c(3, 2, 5)])
})

test_that("names that nearly match get a hint", {
  expect_error(read_on(small_adjacency(), LETTERS[1:6]), "None of the names.*only in case")
  expect_error(read_on(small_adjacency(), paste(letters[1:6], "")), "only in spaces")
  expect_error(read_on(small_adjacency(), letters[11:16]), "same identifiers")
  names <- c("HLA-A", letters[2:6])
  expect_message(read_on(small_adjacency(names), make.names(names)), "make.names", fixed = TRUE)
})

test_that("names are text, whatever they hold and however they are encoded", {
  names <- c("100%s", "{x}", "`q`\"", "caf\u00e9", "\u03b1-1", "\\1")
  encoded <- replace(names, 4, iconv(names[4], "UTF-8", "latin1"))
  expect_small_graph(small_adjacency(encoded)[6:1, 6:1], names)
  expect_message(read_on(small_adjacency(names), names[-(1:2)]), '"100%s" and "{x}"', fixed = TRUE)
  expect_error(
    read_on(small_adjacency(paste0("\u03b1", 1:6)), paste0("\u03b2", 1:6)), "same identifiers"
  )
})

test_that("duplicated names go by position, and cannot be matched", {
  names <- c("a", "a", letters[3:6])
  expect_small_graph(small_adjacency(names), names)
  expect_small_graph(unname(small_adjacency()), names)
  unused <- c(letters[1:5], "z", "z")
  expect_equal(read_on(small_adjacency()[1:5, 1:5], unused)[1:5, 1:5], small_adjacency()[1:5, 1:5])
  expect_error(read_on(small_adjacency(), names), "duplicated column names: \"a\"")
  expect_error(read_on(small_adjacency(names)), "duplicated node names: \"a\"")
})

test_that("a faulty matrix gets an error that says what is wrong", {
  expect_error(read_on(diag(5)), "5 nodes, but `x` has 6 columns")
  expect_error(read_on(diag(3)), "3 nodes, but `x` has 6 columns")
  expect_error(read_on(matrix(0, 6, 5)), "6 rows and 5 columns")
  missing <- replace(small_adjacency(), 9, NA)
  expect_error(read_on(missing), "1 missing value.*row 3, column 2")
  expect_error(read_on(Matrix::Matrix(missing, sparse = TRUE)), "row 3, column 2")
  expect_error(read_on(`colnames<-`(small_adjacency(), LETTERS[1:6])), "same nodes")
  expect_error(read_on(list(1:2)), "`groups`")
  expect_error(read_on("edges.csv"), "read_graph")
  for (family in list("binomial", binomial, poisson())) expect_error(read_on(family), "`family =`")
  expect_error(read_on(function(x) NULL), "returned NULL")
})

test_that("a graph that is too large is refused before it is built", {
  empty <- graph_from_edges(integer(), integer(), 100000L)
  expect_error(add_cliques(empty, list(1:100000)), "4,999,950,000 edges.*limit is 25,000,000")
  expect_error(as.matrix(empty), "limit for a dense matrix is 20,000")
})

test_that("a graph from a newer version is refused", {
  graph <- as_graph(small_adjacency(), small_adjacency())
  graph$format <- 99L
  expect_error(read_on(graph), "newer version")
})

test_that("an igraph is read by name or by position", {
  skip_if_not_installed("igraph")
  expect_small_graph(igraph::make_graph(c("e", "d", "b", "a", "b", "c", "c", "b", "f", "f")))
  expect_small_graph(igraph::make_graph(c(1, 2, 3, 2, 4, 5), n = 6))
  expect_error(read_on(igraph::make_ring(4)), "4 nodes")
})

test_that("the output of huge is a graph", {
  skip_on_cran()
  skip_if_not_installed("huge")
  x <- `colnames<-`(chain_columns(60, 6), letters[1:6])
  path <- huge::huge(x, lambda = c(0.9, 0.3), verbose = FALSE)
  expected <- `dimnames<-`(as.matrix(path$path[[2]]), list(letters[1:6], letters[1:6]))
  expect_error(read_on(path), "path of 2 graphs.*huge.select")
  expect_identical(read_on(huge::huge(x[, 6:1], lambda = 0.3, verbose = FALSE)), expected)
  selected <- structure(c(unclass(path), list(refit = path$path[[2]])), class = "select")
  expect_identical(read_on(selected), expected)
})

test_that("an igraph's labels and numbered vertices are heeded", {
  skip_if_not_installed("igraph")
  labelled <- igraph::make_graph(c(6, 5, 4, 5, 3, 2), directed = FALSE)
  labelled <- igraph::set_vertex_attr(labelled, "label", value = letters[6:1])
  expect_message(expect_small_graph(labelled), "attribute \"label\"", class = "sglig_guess")
  numbered <- igraph::graph_from_data_frame(data.frame(c(4, 3, 1), c(5, 2, 2)))
  expect_identical(read_on(numbered, NULL, p = 6), unname(small_adjacency()))
  expect_warning(read_on(numbered, NULL, p = 5), "position", class = "sglig_by_position")
})

test_that("a graphNEL and the result of glasso() are graphs", {
  skip_if_not_installed("glasso")
  estimate <- glasso::glasso(solve(diag(6) - 0.4 * small_adjacency()), rho = 0.2)
  expect_small_graph(estimate)
  expect_error(read_on(glasso::glassopath(estimate$w, 1:2 / 10, trace = 0)), "Choose one")
  skip_if_not_installed("graph")
  ends <- cbind(c("e", "c", "a"), c("d", "b", "b"))
  for (mode in c("directed", "undirected")) {
    expect_small_graph(graph::ftM2graphNEL(ends, edgemode = mode))
  }
})

test_that("a graph that is complete, empty or full of rounding error is reported", {
  correlation <- stats::cor(chain_columns(30, 6))
  expect_message(read_on(correlation), "complete.*threshold", class = "sglig_trivial_graph")
  expect_message(read_on(correlation > 0.99), "no edges", class = "sglig_trivial_graph")
  expect_silent(read_on(diag(6)))
  rounded <- replace(diag(6) - 0.4 * small_adjacency(), 31, 1e-17)
  for (form in list(rounded, Matrix::Matrix(rounded, sparse = TRUE))) {
    expect_warning(read_on(form), "1 tiny value.*zapsmall", class = "sglig_rounding")
  }
})
