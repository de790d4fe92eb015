# GraphML and GML, read by igraph. Their lines mean nothing, so the ledger counts their edges.

graphml_start <- "(?s)\\s*(<[?!].*)?<graphml"
gml_start <- "(\\s|#.*\\R|(Creator|Version)\\h.*\\R)*graph\\s*\\["

igraph_file_edges <- function(source, columns, choice) {
  format <- source$ledger$format
  title <- c(graphml = "GraphML", gml = "GML")[[format]]
  need_package("igraph", paste("to read", title))
  if (!is.null(choice$from)) abort("`from` and `to` name columns, but ", title, " has none.")
  # The text is in UTF-8 by now, whatever it declares.
  declaration <- "^(\\xef\\xbb\\xbf)?(\\s*<[?]xml[^>]*>)?"
  text <- sub(declaration, "", rawToChar(source$bytes), perl = TRUE, useBytes = TRUE)
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(charToRaw(text), path)
  # Its warnings are about attributes that it leaves out, such as those of a drawing.
  graph <- or_damaged(suppressWarnings(igraph::read_graph(path, format)), paste(" as", title))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  names <- file_vertex_names(igraph::vertex_attr(graph), format)
  if (format == "gml" && !is.null(names)) names <- without_entities(names)
  size <- if (is.null(names)) igraph::vcount(graph) else NA
  edges <- new_edges(ends[, 1L], ends[, 2L], size, names)
  if (!is.null(choice$min.score)) {
    attributes <- list(top = igraph::edge_attr(graph))
    score <- choice$score %||% intersect(c("score", "weight", "value"), names(attributes$top))[1L]
    scores <- attributes$top[find_column(attributes, score, "score")]
    edges <- passing_edges(edges, scores, choice$min.score, source)
  }
  list2env(list(unit = "edge", lines = nrow(ends), data = length(edges$from)), source$ledger)
  edges
}

# The first attribute that tells the vertices apart; `NULL` if igraph has only counted them.
file_vertex_names <- function(attributes, format) {
  offered <- lapply(attributes[intersect(c("name", "label", "id"), names(attributes))], as_labels)
  chosen <- Position(function(names) !any(is_blank(names), duplicated(names)), offered)
  if (!chosen %in% 1L && length(offered) > 0L) {
    inform_guess(
      "The attribute ", name_some(names(offered)[1L]), " in `source` does not give each vertex ",
      "its own name, so they go by ", c(names(offered)[chosen[!is.na(chosen)]], "position")[1L], "."
    )
  }
  names <- if (!is.na(chosen)) as_utf8(offered[[chosen]])
  counted <- paste0(if (format == "graphml") "n", seq_along(names) - 1L)
  if (!identical(names, counted) || names(offered)[chosen] != "id") names
}

# GML is in ASCII, and igraph leaves the codes of other letters, such as &#233;, as they are.
without_entities <- function(text) {
  found <- gregexpr("&#[0-9]{2,5};", text)
  regmatches(text, found) <- lapply(regmatches(text, found), function(codes) {
    letters <- intToUtf8(as.integer(gsub("[&#;]", "", codes)), multiple = TRUE)
    ifelse(is.na(letters), codes, letters)
  })
  text
}

# Is this call of `read_graph()` meant for igraph's, which ours masks? It is if only igraph has the
# format, or if igraph is attached and the call does not name this package.
is_igraph_call <- function(call, format) {
  shared <- c("edgelist", "graphml", "gml")
  own <- c("pajek", "ncol", "lgl", "dimacs", "graphdb", "dl")
  is_masked <- "package:igraph" %in% search() && !is.call(call[[1L]])
  is_string(format) && tolower(valid_text(format)) %in% c(own, if (is_masked) shared)
}
