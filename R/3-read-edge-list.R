# Reads a row per edge. A format may have given the sheet its `pairs` of ends, its `score`, and a
# column whose rows that are not "-" are dropped, named in `omit` by the reason.
edge_list_edges <- function(sheet, columns, choice) {
  top <- sheet$top
  if (ncol(top) < 2L) {
    abort(
      "`", sheet$name, "` has ", count_of(ncol(top), "column"), ", but an edge list needs one for ",
      "each end of an edge. Check the separator and the encoding of its file."
    )
  }
  if (nrow(top) == 0L) {
    whole_table(sheet)
    return(new_edges(integer(), integer()))
  }
  pairs <- sheet$pairs %||% utils::head(titled_ends(names(top)), 1L)
  ends <- end_columns(sheet, columns, choice, pairs)
  score <- score_column(sheet, ends, choice)
  cells <- sheet$columns(c(ends, score, unname(sheet$omit)))
  check_last_row(sheet)
  check_edge_count(length(cells[[1L]]) %/% 2L, paste0("`", sheet$name, "`"))
  if (!is.null(sheet$omit)) {
    kept <- cells[[length(cells)]] == "-"
    drop_lines(sheet, sum(!kept), names(sheet$omit))
    cells <- lapply(cells, `[`, kept)
  }
  nodes <- distinct_cells(cells[1:2])
  check_ends(nodes, sheet$name)
  if (!sheet$is_file) check_header_is_no_edge(names(top)[ends], nodes$values, columns$names)
  edges <- new_edges(nodes$codes[[1L]], nodes$codes[[2L]], names = nodes$values)
  edges <- passing_edges(edges, cells[3L], choice$min.score, sheet)
  if (is.null(choice$min.score) && length(score) > 0L) {
    inform_guess(
      "`", sheet$name, "` has ", count_of(sum(as_numbers(cells[[3L]]) == 0, na.rm = TRUE), "row"),
      " with 0 in column ", name_some(names(cells)[3L]), ". Every row of an edge list is an edge: ",
      "remove those that are not, as read_graph() does with `score` and `min.score`."
    )
  }
  edges <- drop_unnamed_ends(edges, sheet)
  sheet$ledger$data <- length(edges$from)
  edges
}

# A program ends every line that it writes. Someone who types a table may not.
check_last_row <- function(sheet) {
  if (!isTRUE(sheet$ledger$last_is_short)) {
    return(invisible())
  }
  if (!sheet$ledger$format %in% c("edgelist", "networkx")) {
    abort("`source` stops in the middle of a row, so it has been cut short. Download it again.")
  }
  warn_cut_short()
}

check_ends <- function(nodes, name) {
  blank <- is_blank(nodes$values)
  if (any(blank)) {
    rows <- which(blank[nodes$codes[[1L]]] | blank[nodes$codes[[2L]]])
    abort(
      "`", name, "` has ", count_of(length(rows), "edge"), " with a missing end (NA or blank), ",
      "the first in row ", big_number(rows[1L]), ". Complete or remove such rows.",
      if (anyNA(nodes$values) && is.character(nodes$values)) {
        " For a gene that is called NA, give the path of the file to read_graph()."
      }
    )
  }
}

# Leave out the edges to "-", which BioGRID writes for a gene without such an identifier.
drop_unnamed_ends <- function(edges, sheet) {
  dash <- match("-", edges$names)
  if (is.na(dash)) {
    return(edges)
  }
  kept <- edges$from != dash & edges$to != dash
  drop_lines(sheet, sum(!kept), "with \"-\" for an end", "edge")
  edges <- keep_edges(edges, kept)
  renumber <- function(ends) ends - (ends > dash)
  new_edges(renumber(edges$from), renumber(edges$to), names = edges$names[-dash])
}

# Warn if the first edge of a file without a header has become the column titles.
check_header_is_no_edge <- function(titles, nodes, names) {
  # V1 and V2, or X1 and X2, are what R calls columns without titles.
  is_edge <- if (are_default_names(titles)) {
    FALSE
  } else if (is.character(nodes)) {
    known <- make.names(titles) %in% make.names(if (is.null(names)) nodes else as_utf8(names))
    if (is.null(names)) any(known) else all(known)
  } else {
    all(grepl("^X[0-9]+$", titles))
  }
  if (is_edge) {
    warn(
      "The column titles of the edge list, ", name_some(titles), ", look like an edge, which is ",
      "not used. If the file has no header, read it with `header = FALSE`."
    )
  }
}
