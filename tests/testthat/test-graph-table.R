edges <- data.frame(from = c("a", "c", "d"), to = c("b", "b", "e"))
indices <- cbind(c(1, 3, 4), c(2, 2, 5))

test_that("an edge list may hold names or indices, in any container", {
  forms <- list(
    edges, as.matrix(edges), indices, as.data.frame(indices), data.frame(indices),
    data.frame(lapply(edges, factor)), data.frame(factor(indices[, 1]), factor(indices[, 2])),
    cbind(indices, c(0.5, 2, -1)), cbind(edges, weight = 3:1), cbind(weight = 3:1, edges),
    data.frame(indices, kind = "binds", score = 1, rank = 1:3),
    data.frame(node1 = edges$from, kind = "pp", node2 = edges$to),
    rbind(indices, indices[, 2:1], c(6, 6))
  )
  for (form in forms) expect_silent(expect_small_graph(form))
  expect_message(expect_equal(sum(read_on(edges[0, ])), 0), "no edges")
  expect_message(expect_equal(sum(read_on(indices[0, ])), 0), "no edges")
  skip_if_not_installed("tibble")
  expect_small_graph(tibble::as_tibble(edges))
})

test_that("a square table of two or three columns is told from a short edge list", {
  expect_equal(sum(read_on(indices[1:2, ])), 4)
  expect_equal(sum(read_on(matrix(1, 2, 2), NULL, p = 2)), 2)
  expect_equal(sum(read_on(diag(3) + 1, NULL, p = 3)), 6)
  expect_equal(sum(read_on(data.frame(i = 3:1, j = c(3, 1, 2), w = 1), NULL, p = 3)), 2)
})

test_that("numbers are names only where they cannot be positions", {
  ids <- c("7157", "100000", "672", "9", "1956", "25")
  expect_small_graph(matrix(as.numeric(ids[indices]), 3), ids)
  expect_small_graph(indices, ids)
  expect_error(read_on(indices, as.character(6:1)), "names of columns of `x` or their positions")
  expect_error(read_on(matrix(as.numeric(ids[indices]), 3), make.names(ids)), "make.names")
})

test_that("a faulty edge list gets an error that says what is wrong", {
  expect_error(read_on(indices - 1), "but has 0.*start at 1")
  expect_error(read_on(indices + 2), "but has 7.*out of range")
  expect_error(read_on(indices + 0.5), "whole numbers")
  expect_error(read_on(replace(indices, 5, NA)), "missing end.*row 2")
  expect_error(read_on(rbind(edges, c("a", " "))), "missing end.*row 4")
  expect_error(read_on(edges, NULL, p = 6), "no column names")
  expect_message(expect_small_graph(cbind(edges, w = 0:2)), "1 row with 0")
})

test_that("tables survive write.csv() and read.csv()", {
  adjacency <- small_adjacency()
  for (table in list(edges, cbind(edges, w = 1), indices, adjacency, unname(adjacency))) {
    expect_small_graph(round_trip(table))
    expect_small_graph(round_trip(table, names = FALSE))
    expect_small_graph(round_trip(table, row.names = 1))
    expect_small_graph(round_trip(table, stringsAsFactors = TRUE, check.names = FALSE))
  }
  expect_small_graph(round_trip(adjacency[6:1, ] != 0))
  expect_small_graph(data.frame(gene = letters[1:6], adjacency))
  expect_small_graph(data.frame(adjacency, gene = letters[1:6]))
  expect_identical(read_on(round_trip(adjacency[1:2, 1:2]), c("a", "b")), adjacency[1:2, 1:2])
})

test_that("an adjacency table matches x whether or not make.names() has changed x", {
  names <- c("HLA-A", "2x", "a b", "in", "50%", "f")
  expect_small_graph(round_trip(small_adjacency(names)), names)
  expect_small_graph(round_trip(small_adjacency(names)[6:1, ]), make.names(names))
  expect_small_graph(round_trip(small_adjacency(101:106)), 101:106)
})

test_that("what a spreadsheet adds makes no difference", {
  expect_small_graph(read_saved("\ufefffrom,to\r\na,b\r\nc,b\r\n\r\nd,e\r\n"))
  expect_small_graph(read_saved(",from,to,\n,a,b,\n,c,b,\n,d,e,\n"))
  expect_message(expect_small_graph(read_saved("i,j\n1,2\n,\n3,2\n4,5\n,\n")), "2 empty rows")
})

test_that("a file that was read wrongly gets a message that names the cause", {
  expect_error(read_on(read_saved("from;to\na;b\nc;b\n")), "semicolons.*read.csv2")
  expect_error(read_on(read_saved("from;to;w\na;b;0,5\nc;b;1,5\n")), "semicolons")
  expect_error(read_on(read_saved("from\tto\na\tb\nc\tb\n")), "tabs")
  halves <- round_trip(small_adjacency() / 2, write = utils::write.csv2, sep = ";")
  expect_small_graph(halves)
  expect_warning(read_on(read_saved("a,b\nc,b\nd,e\n")), "header = FALSE")
  expect_warning(read_on(read_saved("3,2\n1,2\n4,5\n")), "header = FALSE")
  spaced <- read_saved("from, to\na, b\nc, b\n")
  expect_warning(said <- capture_messages(read_on(spaced)), "None of the edges")
  expect_match(said[1], "strip.white")
  expect_error(read_on(read_saved("Edges,\ni,j\n1,2\n3,2\n")), "apart from \"i\".*skip")
  expect_error(read_on(read_saved("gene,a,b,c,d\n")), "0 rows and 5 columns")
  skip_if_not(l10n_info()[["UTF-8"]])
  latin1 <- read_saved("from,to\na,b\ncaf\xe9,b\n")
  expect_message(read_on(latin1, c("a", "b", "caf\u00e9")), "fileEncoding")
  decomposed <- read_saved("from,to\na,b\ncafe\u0301,b\n")
  expect_message(read_on(decomposed, c("a", "b", "caf\u00e9")), "accents")
})

test_that("row numbers, aliases and scores are not taken for the ends", {
  numbered <- data.frame(V1 = 1:3, node1 = indices[, 1], node2 = indices[, 2])
  expect_silent(expect_small_graph(numbered))
  expect_message(expect_small_graph(setNames(numbered, c("V1", "i", "j"))), "V1")
  expect_small_graph(data.frame(V1 = indices[, 1], j = indices[, 2], w = 0.5))
  expect_small_graph(data.frame(indices, name1 = c("x", "y", "z"), name2 = c("y", "z", "q")))
  expect_message(expect_small_graph(setNames(numbered, c("id", "i", "j"))), "\"i\" and \"j\"")
  expect_message(read_on(unname(numbered)), "To choose")
  wide <- cbind(from = indices[, 1], to = indices[, 2], weight = 0.5, p = 0.01)
  expect_silent(expect_small_graph(wide))
  expect_silent(expect_small_graph(wide[c(1:3, 1), ]))
  aliased <- data.frame(no = 11:13, alias = c("p53", "f", "x"), one = edges$from, two = edges$to)
  expect_message(expect_small_graph(aliased), "\"one\" and \"two\"", class = "sglig_guess")
  ids <- as.character(7001:7006)
  both <- data.frame(id = 1:3, symbol_a = edges$from, symbol_b = edges$to, entrez = indices + 7000)
  expect_message(expect_small_graph(both), "columns \"symbol_a\" and", class = "sglig_guess")
  expect_message(expect_small_graph(both, ids), "columns \"entrez.1\" and", class = "sglig_guess")
  expect_silent(expect_small_graph(read.table(text = "b pp a c\nd pd e", fill = TRUE)))
})

test_that("a header of numbers that fread() took for data is a header", {
  skip_if_not_installed("data.table")
  ids <- c("7157", "1017", "672", "4609", "207", "5290")
  path <- withr::local_tempfile()
  utils::write.csv(small_adjacency(ids), path)
  expect_small_graph(data.table::fread(path), ids)
})

test_that("numbers that could be names or positions are reported", {
  ids <- c("5", "3", "1017", "1", "2", "7157")
  expect_warning(expect_small_graph(indices, ids), "positions", class = "sglig_by_position")
  expect_error(read_on(indices + 7000), "identifiers, such as Entrez")
})
