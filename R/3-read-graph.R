#' Read a network
#'
#' Reads a network as a database or a spreadsheet wrote it. The result needs no `x`, and goes to the
#' `graph` argument of [sglig()] and every other function, where its nodes are matched to the
#' columns.
#'
#' @section Formats:
#' The format is `format`, else that of the extension, else one whose signature the file has. What
#' is not recognised is a plain table, and a message tells of each guess about it. Printing the
#' result shows the format and what became of each line: see [sglig-ledger].
#'
#' | `format` | known by | ends of an edge | default `score` |
#' |---|---|---|---|
#' | `"string"` | its titles | `protein1`, `protein2`; `node1`, `node2` | `combined_score` |
#' | `"biogrid"` | its titles | `Official Symbol Interactor A` and `B` | `Score` |
#' | `"omnipath"` | its titles | `source`, `target` | |
#' | `"mitab"` | `.mitab`, its fields | the first two columns | the miscore, or the first score |
#' | `"sif"` | `.sif`, its relations | the first cell, and each after the relation | |
#' | `"sifnx"` | extended SIF's titles | `PARTICIPANT_A` and `B`, above the table of nodes | |
#' | `"cytoscape"` | its titles | those in a name such as `A (pp) B` | `score`, `weight` |
#' | `"networkx"` | `.edgelist`, `{...}` | the first two cells | `weight` |
#' | `"gal"` | `.gal`, its first lines | a region and each neighbour | |
#' | `"gwt"` | `.gwt`, its first lines | the first two cells | the third |
#' | `"mtx"` | `.mtx`, its banner | the row and the column of each non-zero | the cell |
#' | `"graphml"`, `"gml"` | extension, start | by `name`, `label` or `id` | `score`, `weight` |
#' | `"edgelist"` | | see [sglig_graph] | `score`, `weight`, or the one other column of numbers |
#' | `"adjacency"` | | the row and the column of each non-zero | the cell |
#' | `"table"` | | as a plain edge list, adjacency table or SIF, whichever fits | |
#'
#' * Where a table offers several pairs of ends, a message lists them and says which was taken.
#'   Given as `graph` to a fit, a table yields the pair that names the columns of `x`. MITAB also
#'   offers `"Accession A"` and `"Gene name A"`, with their `B`. Identifiers are never translated.
#' * A column of true and false, or a titled one of 1 and 0, is not taken for the score.
#' * `min.score` heeds the sign, and a message counts the negative scores that it drops. STRING's
#'   files score from 0 to 1000 and its site from 0 to 1, and the wrong scale gets a warning. Nodes
#'   whose edges all fall below `min.score` stay, isolated.
#' * Rows without a score, edges to `-`, and MITAB's negative results are skipped with a message.
#' * A complex cell of Matrix Market is scored by its modulus.
#' * GraphML and GML need the package igraph.
#'
#' @section Beside igraph:
#' igraph has a function of the same name. If igraph is attached, `read_graph(path, format = )`
#' with one of igraph's formats is handed to it, and gives an igraph, which serves as `graph` too.
#' So is a call with a format that only igraph has, such as `"pajek"`. For an `sglig_graph`, leave
#' out `format` or write `sglig::read_graph()`.
#'
#' @section Files:
#' * A file may be compressed with gzip, bzip2, xz or zip, and may hold up to 2 GB of text. One that
#'   was cut short is an error, and so is a `pipe()` whose command fails. Where only the last line
#'   hints at a cut, as in a pipe that is open already, there is a warning.
#' * The separator (tab, semicolon, comma, bar or spaces), the decimal mark and the line ends are
#'   detected. So are UTF-8, UTF-16 and UTF-32. Other text is read in the encoding of its
#'   connection, for which a pipe's command runs again, or else as Windows-1252, with a message.
#' * Empty rows and columns, lines that start with `# `, quotes, the spaces around a cell, and the
#'   row names of [utils::write.csv()] make no difference. Nor does a title above a plain table.
#' * A plain table's header is found by known titles, or by text above numbers. Where the first row
#'   could be either a header or data, a message says how it was taken.
#' * SIF and GMT have no header. A sentence above them, or titles such as `interaction` and
#'   `description` in the second cell, are passed over with a message.
#' * Names stay text: `NA` is a gene, and `007` keeps its zeros.
#' * An empty cell of an adjacency or incidence table is 0, with a message.
#'
#' @param source The path of a file, a connection, or a table that has been read already.
#' @param from,to The two columns that hold the ends of each edge, by title or by position. `NULL`
#'   finds them.
#' @param score The column of scores, by title or by position. `NULL` finds it.
#' @param min.score Number: keep the edges whose score is at least this. `NULL` keeps all.
#' @param header Logical: has the file a row of titles? `NULL` detects it.
#' @param sep String of one character: the separator, where `" "` is any run of spaces and tabs.
#'   `NULL` detects it.
#' @param encoding String: the encoding of the file, one of [iconvlist()]. `NULL` detects it.
#' @param ... Only for a call that is handed to igraph.
#' @param format String: one of the formats below. `NULL` recognises it.
#' @return An [sglig_graph] on the nodes of `source`.
#' @seealso [read_groups()] for sets, and [sglig-input] for how names are matched.
#'   `vignette("networks")` goes from files to a fitted model.
#' @examples
#' path <- tempfile(fileext = ".txt")
#' writeLines(c(
#'   "protein1 protein2 combined_score",
#'   "cyl disp 950", "disp wt 870", "hp qsec 720", "hp wt 310"
#' ), path)
#' network <- read_graph(path, min.score = 700)
#' network
#' as.data.frame(network)
#' sglig(mtcars[-1], mtcars$mpg, graph = network, nlambda = 5)
#'
#' read_graph(textConnection(c("cyl pp disp hp", "wt pp disp", "qsec")), format = "sif")
#' @export
read_graph <- function(source, from = NULL, to = NULL, score = NULL, min.score = NULL,
                       header = NULL, sep = NULL, encoding = NULL, ..., format = NULL) {
  # igraph's function of this name takes the format second.
  asked <- c(from, format)
  own <- c(to, score, min.score, header, sep, encoding)
  if (is.null(own) && is_igraph_call(sys.call(), asked)) {
    need_package("igraph", "to read this format")
    file <- if (!missing(source)) list(source)
    return(do.call(igraph::read_graph, c(file, format = asked, list(...))))
  }
  check_no_dots(...)
  if (is.null(from) != is.null(to)) {
    abort("Only one of `from` and `to` was given. Name both columns, or neither.")
  }
  if (!is.null(min.score)) {
    min.score <- check_number(min.score, "min.score")
  } else if (!is.null(score)) {
    warn("`score` has no effect without `min.score`: every row is an edge, and none has a weight.")
  }
  choice <- list(from = from, to = to, score = score, min.score = min.score)
  format <- check_file_format(format, "graph")
  may_be_square <- is.null(c(from, score)) && all(format == "adjacency")
  edges <- if (may_be_square && is_adjacency_matrix(source, NULL)) {
    adjacency_edges(passing_cells(source, min.score), NULL, "source")
  } else {
    read_source(as_source(source, choice, header, sep, encoding), "graph", NULL, choice, format)
  }
  graph <- graph_on_own_nodes(edges)
  report_trivial_graph(graph, "The graph in `source`")
  graph
}

graph_on_own_nodes <- function(edges) {
  is_listed <- is.na(edges$size)
  names <- if (is_listed || !is.null(edges$names)) as_labels(edges$names)
  size <- if (is_listed) length(names) else edges$size
  graph <- graph_from_edges(edges$from, edges$to, size, names)
  if (is_listed) graph$listed <- TRUE
  structure(graph, ledger = attr(edges, "ledger"))
}

report_trivial_graph <- function(graph, subject) {
  nodes <- ncol(graph$adjacency)
  edges <- count_edges(graph)
  if (edges == 0L && nodes != 1L) {
    inform(
      subject, " has no edges, so every node is isolated and none guides another. Check any ",
      "filter or threshold, and the names of the nodes.",
      class = "sglig_trivial_graph"
    )
  } else if (nodes > 3L && edges == choose(nodes, 2)) {
    inform(
      subject, " is complete: it joins every pair, so it guides nothing. Any non-zero is an edge, ",
      "so correlations or scores need a threshold, as in abs(cor(x)) > 0.5.",
      class = "sglig_trivial_graph"
    )
  }
}
