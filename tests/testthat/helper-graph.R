# The path a - b - c, the edge d - e and the isolated node f.
small_adjacency <- function(names = letters[1:6]) {
  adjacency <- matrix(0, 6, 6, dimnames = list(names, names))
  adjacency[cbind(c(1, 2, 4), c(2, 3, 5))] <- 1
  adjacency + t(adjacency)
}

# The dense adjacency matrix that a graph becomes on columns with these names.
read_on <- function(graph, names = letters[1:6], p = length(names)) {
  as.matrix(as_graph(graph, matrix(0, 2, p, dimnames = list(NULL, names))))
}

expect_small_graph <- function(graph, names = letters[1:6]) {
  testthat::expect_identical(read_on(graph, names), small_adjacency(names))
}

# What read.csv() makes of a file with these bytes.
read_saved <- function(text, ...) {
  path <- withr::local_tempfile()
  writeBin(charToRaw(text), path)
  utils::read.csv(path, ...)
}

# Columns that are each correlated with the one before.
chain_columns <- function(n, p, seed = 1) {
  z <- withr::with_seed(seed, matrix(stats::rnorm(n * (p + 1)), n))
  z[, -1] + 0.7 * z[, -(p + 1)]
}

# A table after write.csv() and read.csv().
round_trip <- function(table, ..., write = utils::write.csv, names = TRUE) {
  lines <- utils::capture.output(write(table, row.names = names))
  read_saved(paste0(lines, "\n", collapse = ""), ...)
}
