# A format of files. `read(sheet, columns, choice)` gives its edges or sets, where the `columns` of
# x, if given, settle only what the file leaves open, and `choice` has the user's columns and
# `min.score`. `layout(source)` is for `as_sheet()`; without one, `read` gets the source itself. A
# file is known by its `extension`, by a pattern at its `start`, or by `signature(source)`.
# `has_columns` says whether the user may choose among its columns.
file_format <- function(title, read, layout = NULL, extension = NULL, start = NULL,
                        signature = function(source) FALSE, has_columns = TRUE) {
  as.list(environment())
}

# A format that is known by its titles: `test` takes their keys.
titled_format <- function(title, read, test, is_ragged = NULL,
                          signature = function(source) !is.na(titled_row(source, test)), ...) {
  layout <- function(source) c(titled_layout(source, test), is_ragged = is_ragged)
  file_format(title, read, layout, signature = signature, ...)
}

# An edge list that is known by one of the titles in `marks`, and has some of the pairs of `ends`.
database_format <- function(title, marks, ends, prepare = identity, ...) {
  ends <- strsplit(ends, " ")
  read <- function(sheet, columns, choice) {
    sheet <- prepare(sheet)
    sheet$pairs <- titled_ends(names(sheet$top), ends)
    if (length(sheet$pairs) == 0L && is.null(choice$from)) refuse_titles(sheet, title)
    edge_list_edges(sheet, columns, choice)
  }
  is_paired <- function(keys) any(vapply(ends, function(pair) all(pair %in% keys), NA))
  titled_format(title, read, function(keys) any(marks %in% keys) && is_paired(keys), ...)
}

# The formats, in the order in which they are tried. "table" stands for whichever plain one fits.
file_formats <- function(kind) {
  a_and_b <- function(...) paste0(c(...), "a ", c(...), "b")
  switch(kind,
    graph = list(
      graphml = file_format("GraphML", igraph_file_edges, extension = "graphml",
                            start = graphml_start),
      gml = file_format("GML", igraph_file_edges, extension = "gml", start = gml_start),
      mtx = file_format("Matrix Market", mtx_edges, extension = "mtx", start = mtx_start),
      gal = file_format("GAL", gal_edges, extension = "gal", signature = is_gal,
                        has_columns = FALSE),
      gwt = file_format("GWT", gwt_edges, gwt_layout, extension = "gwt", signature = is_gwt),
      mitab = file_format("MITAB", mitab_edges, mitab_layout, extension = "mitab",
                          signature = is_mitab),
      string = database_format(
        "STRING", c("combinedscore", "stringida", "itemida"),
        c("protein1 protein2", "node1 node2", a_and_b("preferredname", "stringid", "itemid"),
          "node1stringid node2stringid", "node1externalid node2externalid")
      ),
      biogrid = database_format(
        "BioGRID", c("biogridinteractionid", "officialsymbolinteractora", "officialsymbolfora"),
        a_and_b("officialsymbolinteractor", "entrezgeneinteractor", "systematicnameinteractor",
                "swissprotaccessionsinteractor", "officialsymbolfor", "interactor")
      ),
      omnipath = database_format(
        "OmniPath", "sourcegenesymbol", c("source target", "sourcegenesymbol targetgenesymbol")
      ),
      sifnx = database_format(
        "extended SIF", "interactiontype", a_and_b("participant"), omit_node_table,
        is_ragged = TRUE, extension = "sif"
      ),
      cytoscape = titled_format("Cytoscape's edge table", cytoscape_edges, has_name_title,
                                signature = is_cytoscape),
      networkx = file_format("networkx's edge list", networkx_edges, networkx_layout,
                             extension = "edgelist", signature = is_networkx),
      sif = file_format("SIF", sif_edges, sif_layout, extension = "sif", signature = is_sif,
                        has_columns = FALSE),
      edgelist = file_format("an edge list", edge_list_edges, guess_layout),
      adjacency = file_format("an adjacency table", adjacency_table_edges, adjacency_layout,
                              has_columns = FALSE),
      table = file_format("a table", table_edges, guess_layout)
    ),
    groups = list(
      david = titled_format("DAVID's chart", david_sets, are_david_titles),
      gmx = file_format("GMX", gmx_sets, wide_layout, extension = "gmx", signature = is_gmx,
                        has_columns = FALSE),
      gmt = file_format("GMT", gmt_sets, gmt_layout, extension = "gmt", signature = is_gmt,
                        has_columns = FALSE),
      long = file_format("a long table", long_sets, guess_layout),
      wide = file_format("a column per set", wide_sets, wide_layout, has_columns = FALSE),
      incidence = file_format("an incidence table", incidence_sets, incidence_layout),
      table = file_format("a table", table_sets, guess_layout)
    )
  )
}

# Files that are not read, by how they start, so that none is taken for a table.
unread_formats <- c(
  "Pajek's format" = "(?i)(%.*\\R|\\s)*[*](vertices|network)\\s",
  "XML or HTML" = "(?i)\\s*<([?]xml|!doctype|html|graph|gexf)\\b",
  JSON = "\\s*(\\[\\s*)?[{]\\s*\"[^\"]*\"\\s*:",
  "Graphviz's DOT" = "(/[*/].*\\R|\\s)*(strict +)?(di)?graph( +\\S+)?\\s*[{]",
  "a pointer of Git LFS" = "version https://git-lfs"
)

check_file_format <- function(format, kind) {
  if (is_string(format)) format <- tolower(valid_text(format))
  if (!is.null(format)) check_choice(format, "format", names(file_formats(kind)))
}

# The edges or the sets of a source, with its closed "ledger" as an attribute if it is a file.
read_source <- function(source, kind, columns, choice = list(), format = NULL) {
  formats <- file_formats(kind)
  has_chosen <- length(unlist(choice[names(choice) != "min.score"])) > 0L
  name <- format %||% recognise(source, formats, kind, has_chosen)
  if (all(is.null(format), has_chosen, !formats[[name]]$has_columns)) name <- "table"
  source$ledger$format <- name
  source$is_declared <- !is.null(format) || source$extension == name
  chosen <- formats[[name]]
  if (has_chosen && !chosen$has_columns) {
    abort("`source` is read as ", chosen$title, ", which has no columns to choose. Name none.")
  }
  if (is.null(chosen$layout) && !source$is_file) {
    abort("`source` is a table, but ", chosen$title, " is a format of files. Give the path.")
  }
  if (!is.null(chosen$layout)) source <- as_sheet(source, chosen$layout(source))
  result <- chosen$read(source, columns, choice)
  if (source$is_file) {
    attr(result, "ledger") <- close_ledger(source$ledger, formats[[source$ledger$format]]$title)
  }
  result
}

# The name of a source's format: by its extension, else by its signature.
recognise <- function(source, formats, kind, has_chosen) {
  starts <- function(pattern) !is.null(pattern) && starts_like(source, pattern)
  is_named <- function(format) source$extension %in% format$extension
  is_signed <- function(format) starts(format$start) || format$signature(source)
  named <- Filter(is_named, formats)
  if (length(named) > 0L) {
    # Extended SIF shares an extension with SIF.
    return(names(named)[Position(is_signed, named, nomatch = length(named))])
  }
  other <- setdiff(c("graph", "groups"), kind)
  stray <- Find(function(format) is_named(format) || starts(format$start), file_formats(other))
  if (!is.null(stray) && !has_chosen) {
    abort("`source` looks like ", stray$title, ". Read it with read_", other, "().")
  }
  signed <- Position(is_signed, formats)
  unread <- Position(starts, unread_formats)
  if (is.na(signed) && !is.na(unread)) {
    abort(
      "`source` looks like ", names(unread_formats)[unread], ", which read_", kind, "() does not ",
      "read. See its help for the formats, or give `format = \"table\"`."
    )
  }
  if (is.na(signed)) "table" else names(formats)[signed]
}
