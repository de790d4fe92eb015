# Each writer follows its format's specification. It takes the `a` and `b` ends and a score `s`.
graph_writers <- list(
  string = function(a, b, s) c("protein1 protein2 combined_score", paste(a, b, s)),
  biogrid = function(a, b, s) {
    ends <- paste("Official Symbol Interactor", c("A", "B"), collapse = "\t")
    c(tabbed("#BioGRID Interaction ID", ends, "Score"), tabbed(seq_along(a), a, b, s))
  },
  omnipath = function(a, b, s) {
    c("source\ttarget\tsource_genesymbol\ttarget_genesymbol\teffort", tabbed(a, b, "u", "v", s))
  },
  mitab = function(a, b, s) {
    unused <- paste(rep("-", 12), collapse = "\t")
    tabbed(a, b, unused, paste0("author score:high|intact-miscore:", s))
  },
  sif = function(a, b, s) paste(a, "pd", b, sep = if (any(grepl(" ", c(a, b)))) "\t" else " "),
  sifnx = function(a, b, s) {
    c("PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B", tabbed(a, "in-complex-with", b), "",
      "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\tXREF", tabbed(a, "Protein", "other", "x"))
  },
  cytoscape = function(a, b, s) {
    c("interaction,name,selected,weight", sprintf("pd,\"%s (pd) %s\",false,%s", a, b, s))
  },
  networkx = function(a, b, s) sprintf("%s %s {'kind': 'a, b', 'weight': %s}", a, b, s),
  gal = function(a, b, s) {
    near <- split(c(b, a), c(a, b))
    lists <- vapply(near, paste, "", collapse = " ")
    c(paste(0, length(near), "map KEY"), rbind(paste(names(near), lengths(near)), lists))
  },
  gwt = function(a, b, s) c(paste(0, length(union(a, b)), "map KEY"), paste(a, b, "  ", s)),
  graphml = function(a, b, s) {
    c("<?xml version='1.0' encoding='UTF-8'?>",
      "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>",
      "<key id='w' for='edge' attr.name='weight' attr.type='double'/>",
      "<graph edgedefault='undirected'>", sprintf("<node id=\"%s\"/>", union(a, b)),
      sprintf("<edge source=\"%s\" target=\"%s\"><data key='w'>%s</data></edge>", a, b, s),
      "</graph></graphml>")
  },
  gml = function(a, b, s) {
    nodes <- union(a, b)
    c("graph [", sprintf("node [ id %d label \"%s\" ]", seq_along(nodes), nodes),
      sprintf("edge [ source %d target %d weight %s ]", match(a, nodes), match(b, nodes), s), "]")
  },
  edgelist = function(a, b, s) c("from,to,score", sprintf("\"%s\",\"%s\",%s", a, b, s)),
  adjacency = function(a, b, s) {
    nodes <- union(a, b)
    cells <- matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes))
    cells[cbind(a, b)] <- s
    c(paste(c("", nodes), collapse = "\t"), tabbed(nodes, apply(cells, 1, paste, collapse = "\t")))
  }
)

expect_graphs_return <- function(format, seeds = 1:12) {
  has_spaces <- !format %in% c("string", "networkx", "gal", "gwt")
  for (seed in seeds) {
    set.seed(seed)
    names <- confusing_names(7, has_spaces)
    if (format == "mitab") names <- paste0("db:", names)
    ends <- t(utils::combn(names, 2))[sample(21, 9), ]
    scores <- sample(c(2:4, 6:9), 9, TRUE) / 10
    lines <- graph_writers[[format]](ends[, 1], ends[, 2], scores)
    least <- if (seed %% 2 == 0 && !format %in% c("sif", "sifnx", "gal")) 0.5
    extension <- if (format %in% c("sif", "mitab")) paste0(".", format) else ".txt"
    path <- saved_lines(lines, extension, sample(c("\n", "\r\n"), 1))
    info <- paste(format, seed)
    for (given in list(format, NULL)[seq_len(2 - (format == "adjacency"))]) {
      graph <- suppressMessages(sglig::read_graph(path, min.score = least, format = given))
      kept <- ends[scores >= max(least, 0), , drop = FALSE]
      testthat::expect_identical(edge_names(graph), edge_names(kept), info = info)
      testthat::expect_identical(attr(graph, "ledger")$format, format, info = info)
      total <- if (format %in% c("graphml", "gml")) 9 else length(lines)
      testthat::expect_equal(sum(ledger_counts(graph)), total, info = info)
    }
  }
}

test_that("a graph with confusing names comes back from each format", {
  skip_on_cran()
  for (format in setdiff(names(graph_writers), c("graphml", "gml"))) expect_graphs_return(format)
  skip_if_not_installed("igraph")
  for (format in c("graphml", "gml")) expect_graphs_return(format)
})

test_that("a graph comes back from what Matrix writes", {
  path <- withr::local_tempfile()
  for (seed in 1:9) {
    set.seed(seed)
    cells <- Matrix::rsparsematrix(8, 8, 0.3, symmetric = seed %% 2 == 0)
    Matrix::writeMM(if (seed %% 3 == 0) methods::as(cells, "nMatrix") else cells, path)
    joined <- as.matrix(cells != 0 | Matrix::t(cells) != 0) & diag(8) == 0
    expect_equal(as.matrix(read_graph(path)), joined + 0, ignore_attr = TRUE)
  }
})

in_columns <- function(sets) {
  do.call(tabbed, unname(lapply(sets, function(set) c(set, character(12))[1:max(lengths(sets))])))
}

set_writers <- list(
  gmt = function(sets) tabbed(names(sets), "na", vapply(sets, paste, "", collapse = "\t")),
  gmt = function(sets) tabbed(names(sets), "", vapply(sets, paste0, "", ",1.0", collapse = "\t")),
  gmx = function(sets) in_columns(Map(c, names(sets), "na", sets)),
  wide = function(sets) in_columns(Map(c, names(sets), sets)),
  long = function(sets) c("set\tgene", tabbed(rep(names(sets), lengths(sets)), unlist(sets))),
  david = function(sets) {
    genes <- vapply(sets, toString, "")
    c("Category\tTerm\tCount\tGenes", tabbed("GOTERM", names(sets), lengths(sets), genes))
  },
  incidence = function(sets) {
    genes <- unique(unlist(sets))
    flags <- lapply(sets, function(set) as.integer(genes %in% set))
    in_columns(Map(c, c("gene", names(sets)), c(list(genes), flags)))
  }
)

test_that("sets with confusing names come back from each format", {
  skip_on_cran()
  for (writer in seq_along(set_writers)) {
    format <- names(set_writers)[writer]
    for (seed in 1:12) {
      set.seed(seed)
      genes <- confusing_names(12)
      if (format == "david") genes <- gsub(", |;", "_", genes)
      sets <- replicate(4, sample(genes, sample(2:6, 1)), simplify = FALSE)
      names(sets) <- confusing_names(4)
      lines <- set_writers[[writer]](sets)
      path <- saved_lines(lines, if (format == "gmt") ".gmt" else ".txt")
      for (given in list(format, NULL)[seq_len(2 - format %in% c("wide", "incidence"))]) {
        read <- read_groups(path, format = given)
        expect_identical(lapply(read, sort), lapply(sets, sort), info = paste(format, seed))
        expect_identical(attr(read, "ledger")$format, format)
        expect_equal(sum(ledger_counts(read)), length(lines))
      }
    }
  }
})
