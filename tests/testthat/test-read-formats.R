test_that("the format is the argument, else the extension, else the signature", {
  lines <- c("a\tpp\tb", "c\tpp\td")
  format_of <- function(...) attr(suppressMessages(read_lines(lines, ...)), "ledger")$format
  expect_identical(format_of(), "sif")
  expect_identical(format_of(extension = ".edgelist"), "networkx")
  expect_identical(format_of(extension = ".sif", format = "EdgeList"), "edgelist")
  expect_identical(format_of(extension = ".sif", from = 1, to = 3), "edgelist")
  expect_error(format_of(format = "xlsx"), "`format` must be.*\"sif\"")
  expect_error(format_of(format = "string"), "lacks the columns of STRING")
  expect_error(format_of(format = "sif", from = 1, to = 3), "no columns to choose")
  expect_error(format_of(fromat = "sif"), "`fromat`")
  expect_error(read_graph(cbind("a", "b"), format = "gal"), "format of files")
  square <- cbind(c(1, 2, 3), c(2, 3, 1), 1)
  expect_identical(count_edges(read_graph(square, format = "adjacency")), 3L)
  expect_identical(colnames(read_graph(square, format = "edgelist")$adjacency), c("1", "2", "3"))
})

test_that("a file of another kind is named", {
  expect_error(read_lines("s\tna\ta", extension = ".gmt"), "looks like GMT.*read_groups")
  expect_error(read_groups(saved_lines("graph [ ]")), "looks like GML.*read_graph")
  starts <- c(
    Pajek = "*Vertices 2", XML = "<!DOCTYPE html>", JSON = "{\"nodes\": []}", DOT = "digraph G {"
  )
  for (kind in names(starts)) expect_error(read_lines(c(starts[[kind]], "1 2")), kind)
})

test_that("SIF has no header, and a guess at SIF is said aloud", {
  lines <- c("citrate\tmakes\tmalate", "G1\tpp\tG2", "G2\tpp\tG3")
  expect_length(edge_names(expect_silent(read_lines(lines, extension = ".sif"))), 3)
  for (above in c("source\tinteraction\ttarget", "Exported from the lab by hand")) {
    expect_message(graph <- read_lines(c(above, lines), extension = ".sif"), "header = FALSE")
    expect_identical(ledger_counts(graph), c(data = 3L, header = 1L))
  }
  alone <- read_lines(c("heat shock protein", lines), extension = ".sif")
  expect_identical(colnames(alone$adjacency)[1], "heat shock protein")
  resaved <- read_lines(c("a,pp,b", "b,pp,c"), extension = ".sif")
  expect_identical(edge_names(resaved), c("a b", "b c"))
  expect_message(read_lines(c("A1 X B1", "B1 X C1", "C1 X D1")), "taken as SIF")
  roles <- c("g6p\treaction1\tproduct", "g6p\treaction2\tsubstrate", "f6p\treaction2\tproduct")
  expect_match(edge_names(suppressMessages(read_lines(roles))), "reaction")
})

test_that("of two pairs of ends, the one that names the columns of x is taken", {
  table <- data.frame(
    source = c("Q1", "Q3", "Q4"), target = c("Q2", "Q2", "Q5"),
    source_genesymbol = c("a", "c", "d"), target_genesymbol = c("b", "b", "e")
  )
  expect_message(expect_small_graph(table), "columns \"source_genesymbol\"")
  expect_message(expect_small_graph(table, paste0("Q", 1:6)), "columns \"source\"")
  expect_message(read_graph(table), "columns \"source\".*source_genesymbol")
  plain <- stats::setNames(table, c("from", "to", "one", "other"))
  expect_message(expect_small_graph(plain), "columns \"one\" and \"other\"")
  expect_silent(expect_small_graph(plain, paste0("Q", 1:6)))
})

test_that("MITAB gives identifiers or gene names, without its negative results", {
  cells <- matrix("-", 4, 36)
  ends <- c(1, 3, 4, 1, 2, 2, 5, 6)
  cells[, 1:2] <- paste0("uniprotkb:Q", ends)
  cells[, 5:6] <- sprintf("psi-mi:x(display)|uniprotkb:%s(gene name)", letters[ends])
  cells[, 10] <- "taxid:9606(human)"
  cells[, 15] <- c("lpr:7|intact-miscore:0.9", "intact-miscore:0.2", "lpr:9", "intact-miscore:1")
  cells[, 36] <- c("false", "-", "false", "true")
  lines <- apply(cells, 1, paste, collapse = "\t")
  expect_message(graph <- read_lines(lines, "Gene name A", "Gene name B"), "1 row.*negative")
  expect_small_graph(graph)
  scored <- suppressMessages(read_lines(lines, min.score = 0.5))
  expect_identical(edge_names(scored), "uniprotkb:Q1 uniprotkb:Q2")
  expect_equal(unname(ledger_counts(scored)), c(1, 1, 1, 1))
  suppressMessages(expect_small_graph(as.data.frame(cells)))
  suppressMessages(expect_small_graph(as.data.frame(cells), paste0("Q", 1:6)))
})

test_that("a flag is no score, and negative scores are counted", {
  edges <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "d"))
  for (flag in list(c(TRUE, FALSE, TRUE), c("true", "false", "true"), c(1, 0, 1))) {
    expect_error(read_graph(cbind(edges, directed = flag), min.score = 0.5), "`score`")
    both <- cbind(edges, directed = flag, support = c(0.1, 0.9, 0.2))
    expect_message(graph <- read_graph(both, min.score = 0.5), "column \"support\"")
    expect_identical(edge_names(graph), "b c")
  }
  expect_error(read_graph(cbind(edges[1, ], directed = TRUE), min.score = 0.5), "`score`")
  signed <- cbind(edges, weight = c(0.9, -0.95, 0.01))
  expect_message(read_graph(signed, min.score = 0.7), "1 negative score")
  expect_silent(read_graph(signed, min.score = -1))
  cells <- rbind(c(0, 0.9, -0.9), 0, 0)
  for (source in list(cells, Matrix::Matrix(cells, sparse = TRUE), as.data.frame(cells))) {
    expect_message(read_graph(source, min.score = 0.7), "1 negative score")
  }
})

test_that("GAL keeps regions without neighbours, and must be whole", {
  lines <- c("3", "1 1", "3", "2 0", "", "3 1", "1")
  for (extension in c(".gal", ".txt")) {
    graph <- read_lines(lines, extension = extension)
    expect_identical(colnames(graph$adjacency), c("1", "2", "3"))
    expect_identical(edge_names(graph), "1 3")
  }
  for (last in 1:6) expect_error(read_lines(lines[1:last], extension = ".gal"), "GAL.*cut short")
  expect_error(read_lines(replace(lines, 3, "9"), extension = ".gal"), "not among its regions")
  expect_identical(edge_names(read_lines(c("9", "1 2", "2 3"))), c("1 2", "2 3"))
})

test_that("Matrix Market must have the entries that it announces", {
  lines <- c("%%MatrixMarket matrix coordinate real skew-symmetric", "%c", "4 4 3", "2 1 5",
             "3 1 0", "4 3 2")
  graph <- read_lines(lines, min.score = 3)
  expect_identical(edge_names(graph), "1 2")
  expect_equal(unname(ledger_counts(graph)), c(1, 2, 1, 1, 1))
  for (faulty in list(lines[-6], c(lines, "4 1 1"), replace(lines, 6, "4 3"))) {
    expect_error(read_lines(faulty), "Matrix Market.*3 real entries")
  }
  expect_error(read_lines(replace(lines, 6, "9 3 1")), "as Matrix Market")
  expect_error(read_lines(replace(lines, 3, "4 5 3")), "not square")
  expect_error(read_lines(replace(lines, 3, "2000000000 2000000000 3")), "limit")
})

test_that("networkx's attributes are read by name, and names with spaces need tabs", {
  lines <- c("#note", "a b {'w': np.float64(0.5)}", "b c {}", "c d {'x': 1, 'w': 0.1}")
  expect_message(graph <- read_lines(lines, score = "w", min.score = 0.3), "1 row.*without a score")
  expect_identical(edge_names(graph), "a b")
  expect_error(read_lines(lines, min.score = 0.3), "attribute \"weight\"")
  expect_error(read_lines(c(lines, "New York b {}")), "row 4.*tab")
  spaced <- read_lines("New York\tb\t{'w': 1, 'x': 2}")
  expect_identical(colnames(spaced$adjacency), c("New York", "b"))
})

test_that("a script that calls igraph's read_graph() still gets an igraph", {
  skip_if_not_installed("igraph")
  path <- withr::local_tempfile()
  igraph::write_graph(igraph::make_ring(4), path, "pajek")
  expect_equal(igraph::ecount(read_graph(path, format = "pajek")), 4)
  igraph::write_graph(igraph::make_ring(4), path, "graphml")
  expect_null(colnames(read_graph(path)$adjacency))
  expect_error(read_lines(readLines(path)[1:9]), "as GraphML")
  suppressPackageStartupMessages(withr::local_package("igraph"))
  expect_s3_class(read_graph(path, format = "graphml"), "igraph")
  expect_s3_class(read_graph(path, "graphml"), "igraph")
  expect_s3_class(sglig::read_graph(path, format = "graphml"), "sglig_graph")
  expect_error(read_graph(path, min.score = 1, format = "graphml"), "`score`")
  listed <- saved_lines(c("0 1", "1 2"))
  undirected <- read_graph(file = listed, format = "edgelist", directed = FALSE)
  expect_false(igraph::is_directed(undirected))
})

test_that("every row of GMT is a set, whatever its members", {
  set.seed(1)
  sizes <- sample(10:250, 120, TRUE)
  sets <- split(as.character(sample(200000, sum(sizes))), rep(sprintf("chr%03d", 1:120), sizes))
  for (about in c("https://example.org/sets", "a band", "")) {
    lines <- tabbed(names(sets), about, vapply(sets, paste, "", collapse = "\t"))
    for (extension in c(".gmt", ".txt")) {
      expect_identical(as.list(expect_silent(read_groups(saved_lines(lines, extension)))), sets)
    }
  }
})

test_that("a lack of descriptions is told from accessions", {
  read <- function(second) read_groups(saved_lines(tabbed(1:2, second, c("CD19", "NKG7")), ".gmt"))
  expect_warning(read(c("PAX5", "KLRD1")), class = "sglig_no_description")
  expect_silent(read(c("WP231", "WP4")))
  expect_silent(read(c("5991954", "5991955")))
  sets <- list(s = c("CD19", "PAX5"), t = "NKG7")
  expect_identical(read_groups(saved_lines(c("s\tt", "\t", "CD19\tNKG7", "PAX5"), ".gmx")), sets)
})

test_that("a guess at the layout of sets is said aloud", {
  columns <- c("APOPTOSIS,HYPOXIA,REPAIR", "BAX,VEGFA,ATM", "CASP9,EPO,BRCA1", "FAS,CA9,")
  expect_message(sets <- read_groups(saved_lines(columns)), "column of its members")
  expect_identical(sets$REPAIR, c("ATM", "BRCA1"))
  rows <- c("S1,first set,A1,B1", "S2,second set,A1")
  expect_message(sets <- read_groups(saved_lines(rows)), "taken as GMT")
  expect_identical(sets, list(S1 = c("A1", "B1"), S2 = "A1"))
  terms <- data.frame(category = "GO", term = c("s", "t"), gene = c("a", "b"))
  expect_message(expect_named(read_groups(terms), c("s", "t")), "column \"term\"")
})

test_that("rows above nodes that are named like titles are not lost", {
  lines <- c("TP53,MDM2", "ID,name", "MDM2,CDK4")
  expect_length(edge_names(read_lines(lines)), 3)
  expect_length(edge_names(read_lines(replace(lines, 2, "from,to"), header = FALSE)), 3)
  sorted <- c("a b 900", "protein1 protein2 combined_score", "b c 800")
  expect_warning(read_lines(sorted), "1 row above its titles")
  expect_message(read_lines(c("Version,2", "from,to", "1,2")), "\"Version\".*heading")
})

test_that("Enrichr's weights go, and Cytoscape's names give the ends", {
  weighted <- saved_lines(c("s\t\ta,1.0\t", "t\t\tb,0.5", "u\t\tc"))
  expect_identical(read_groups(weighted), list(s = "a", t = "b", u = "c"))
  named <- read_lines(c("SUID,name", "1,a (pp) b", "2,b (pd) c"))
  expect_identical(edge_names(named), c("a b", "b c"))
})

test_that("Matrix Market gives one graph in each of its forms", {
  cells <- unname(small_adjacency())
  read <- function(kind, ...) read_lines(c(paste("%%MatrixMarket matrix", kind), ...))
  graphs <- list(
    read("array real general", "6 6", cells),
    read("array integer symmetric", "6 6", cells[lower.tri(cells, diag = TRUE)]),
    read("array real skew-symmetric", "6 6", -cells[lower.tri(cells)]),
    read("array complex general", "6 6", paste(0, cells)),
    read("coordinate complex hermitian", "6 6 3", "2 1 0 1", "% note", "3 2 1 0", "5 4 1 1")
  )
  for (graph in graphs) expect_identical(read_on(graph, NULL, p = 6), cells)
  expect_error(read("array real general", "6 6", cells[-1]), "36 real entries")
  expect_error(read("array real general", "2 3", 1:6), "not square")
  expect_error(read("array real general", "2 2", 1:3, "NaN"), "missing value")
  expect_error(read("array pattern general", "2 2"), "cut short")
  expect_error(read("coordinate real general", "3 3", "1 2 1"), "line of sizes")
})

test_that("a column per set may be a single one, or hold numbers under titles with spaces", {
  for (about in c("na", "genes of the cycle", "cycle, mitotic")) {
    for (name in c("CYCLE", "cell cycle")) {
      sets <- read_groups(saved_lines(c(name, about, "CDK1", "RB1", "E2F1"), ".gmx"))
      expect_identical(sets, stats::setNames(list(c("CDK1", "RB1", "E2F1")), name))
    }
  }
  path <- saved_lines(c("cell cycle,DNA repair", "983,672", "5925,7157", "1869,472"))
  expect_identical(read_groups(path, format = "wide")$`DNA repair`, c("672", "7157", "472"))
  expect_identical(edge_names(read_graph(path)), c("1869 472", "5925 7157", "672 983"))
})

test_that("GMT without descriptions is read from a data frame as from its file", {
  for (weight in c("", ",1.0")) {
    cells <- paste0(c("a", "b", "c"), weight)
    lines <- c(tabbed("s", "", cells[1], cells[2], cells[3], ""), tabbed("t", "", cells[2]))
    table <- utils::read.delim(text = lines, header = FALSE)
    expect_identical(expect_silent(read_groups(table)), list(s = c("a", "b", "c"), t = "b"))
  }
})

test_that("Cytoscape's names need no other titles, and MITAB out of order is reported", {
  named <- c("name,weight", "a (pp) b,0.5", "b (interacts with) c,0.7")
  expect_identical(edge_names(read_lines(named)), c("a b", "b c"))
  expect_identical(edge_names(read_lines(c("gene1,gene2,name", "a,b,x (pp) z"))), "a b")
  moved <- tabbed("intact:EBI-1", "pubmed:1", "db:a", "db:b", "-", "-", "psi-mi:MI:0018(x)")
  expect_warning(suppressMessages(read_lines(moved)), "not in MITAB's order")
  expect_identical(edge_names(expect_silent(read_lines(moved, 3, 4))), "db:a db:b")
})

test_that("marks within names and cells do not hide the format", {
  graph <- read_lines(c("1,3-BPG cr PGK1", "2,3-BPG cr BPGM"))
  expect_identical(colnames(graph$adjacency), c("1,3-BPG", "PGK1", "2,3-BPG", "BPGM"))
  barred <- c("a|b|{'weight': 2}", "b|c|{'weight': 1, 'sign': 2}")
  expect_identical(edge_names(read_lines(barred)), c("a b", "b c"))
  enriched <- saved_lines(tabbed(c("Term", "s", "t", "u"), c("Genes", "a;b", "c", "d")))
  expect_message(expect_identical(read_groups(enriched)$s, c("a", "b")), "split at")
  skip_if_not_installed("igraph")
  nodes <- sprintf("node [ id %d label \"%s\" ]", 0:1, c("caf&#233;", "b"))
  graph <- read_lines(c("graph [", nodes, "edge [ source 0 target 1 ]", "]"))
  expect_identical(colnames(graph$adjacency), c("caf\u00e9", "b"))
})

test_that("the header of a column per set is kept where most rows are shorter", {
  for (prefix in c("", "G")) {
    rows <- list(11:13, 14:16, c(12, 11), 17:18, 19:20, 21:22)
    lines <- vapply(rows, function(row) paste0(prefix, row, collapse = ","), "")
    sets <- suppressMessages(read_groups(saved_lines(c("Apoptosis,Hypoxia,Repair", lines))))
    expect_identical(lengths(sets), c(Apoptosis = 6L, Hypoxia = 6L, Repair = 2L))
  }
})

test_that("a table that only resembles its format is read as a plain one", {
  expect_read <- function(edges, ...) {
    expect_identical(edge_names(suppressMessages(read_lines(...))), edges)
  }
  expect_read(c("A1 B1", "C1 D1"), c("Exported by hand", "A1,pp,B1", "C1,pp,D1"))
  expect_read(c("A1 B1", "B1 C1"), c("Regulator,Link,Partner", "A1,X,B1", "B1,X,C1"),
              extension = ".sif")
  expect_read(c("a b", "b c"), c("a b", "b c"), extension = ".sif")
  expect_read("b c", c("from to trust", "a b 0.1", "b c 0.9"), score = "trust", min.score = 0.5,
              extension = ".edgelist")
})
