#' Read a network
#'
#' Reads a network as a database or a spreadsheet wrote it. The result needs no `x`, and goes to the
#' `graph` argument of [sglig()] and every other function, where its nodes are matched to the
#' columns.
#'
#' @section Formats:
#' | format | ends of an edge | default `score` |
#' |---|---|---|
#' | STRING's links | `protein1`, `protein2`; `node1`, `node2` in an export | `combined_score` |
#' | BioGRID's tab2 and tab3 | `Official Symbol Interactor A` and `B` | `Score` |
#' | SIF | the first cell of a row, and each one after the relation | |
#' | any edge list | see [sglig_graph] | `score`, `weight`, or the one other column of numbers |
#' | an adjacency table | the row and the column of each non-zero | the cell |
#'
#' Where a table offers several pairs of columns, a message says which were taken. STRING's files
#' score from 0 to 1000 and its site from 0 to 1, and a `min.score` on the wrong scale gets a
#' warning. Rows whose score is missing, and edges to BioGRID's `-`, are skipped with a message.
#' Nodes whose edges all fall below `min.score` stay, isolated. Identifiers are never translated.
#'
#' @section Files:
#' * A file may be compressed with gzip, bzip2, xz or zip, and may hold up to 2 GB of text. One that
#'   was cut short is an error.
#' * The separator (tab, semicolon, comma, bar or spaces), the decimal mark and the line ends are
#'   detected. So are UTF-8, UTF-16 and UTF-32. Other text is read as Windows-1252, with a message.
#' * A title above the table, empty rows and columns, lines that start with `# `, quotes, the spaces
#'   around a cell, and the row names of [utils::write.csv()] make no difference.
#' * The header is found by known titles, or by text above numbers. Where the first row could be
#'   either a header or data, a message says how it was taken.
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
#' as.data.frame(network)
#' sglig(mtcars[-1], mtcars$mpg, graph = network, nlambda = 5)
#'
#' read_graph(textConnection(c("cyl pp disp hp", "wt pp disp", "qsec")))
#' @export
read_graph <- function(source, from = NULL, to = NULL, score = NULL, min.score = NULL,
                       header = NULL, sep = NULL, encoding = NULL, ..., format = NULL) {
  # igraph's function of this name takes the format second.
  asked <- format %||% if (is.null(to)) from
  if (is_igraph_call(sys.call(), asked)) {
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
  is_listed <- is.na(edges$size)
  names <- if (is_listed || !is.null(edges$names)) as_labels(edges$names)
  size <- if (is_listed) length(names) else edges$size
  graph <- graph_from_edges(edges$from, edges$to, size, names)
  if (is_listed) graph$listed <- TRUE
  report_trivial_graph(graph, "The graph in `source`")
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
