# Reads an adjacency table, an edge list or SIF. The `columns` of x, if given, settle only what the
# sheet leaves open. `choice` has the arguments of `read_graph()` that name columns, and
# `min.score`.
sheet_edges <- function(sheet, columns, choice = list()) {
  if (!is.null(c(choice$from, choice$to, choice$score))) {
    return(edge_list_edges(sheet, columns, choice))
  }
  if (is_sif(sheet, columns)) {
    if (!is.null(choice$min.score)) abort("`min.score` was given, but SIF has no scores.")
    return(sif_edges(sheet))
  }
  cells <- adjacency_cells(sheet, columns)
  if (is.null(cells)) {
    return(edge_list_edges(sheet, columns, choice))
  }
  if (!is.null(choice$min.score)) cells[which(cells < choice$min.score)] <- 0
  adjacency_edges(cells, columns$names, sheet$name)
}

# Is this the simple interaction format, in which a row is a source, a relation and its targets?
is_sif <- function(sheet, columns) {
  if (sheet$titled || ncol(sheet$top) == 2L) {
    return(FALSE)
  }
  sheet$extension == "sif" ||
    (ncol(sheet$top) > 2L && has_relations(utils::head(sheet$top, 1000L), columns$names))
}

# Does the second column hold relations between the first and those after it?
has_relations <- function(top, names) {
  relations <- unique(top[[2L]][!is_blank(top[[2L]])])
  # Further columns of numbers beside names are scores, which SIF does not have.
  is_numeric <- vapply(top, holds_numbers, NA)
  if (any(is_numeric[2L], is_numeric[-2L] != is_numeric[1L], relations %in% c(top[[1L]], names))) {
    return(FALSE)
  }
  known <- "^(p[pdrm]|rc|cr|gl|mp)$|interact|activat|inhibit|bind|control|regulat|complex|react"
  targets <- unlist(lapply(top[-(1:2)], as_labels), use.names = FALSE)
  is_ragged <- any(is_blank(top[[ncol(top)]]))
  all(grepl(known, relations, TRUE, useBytes = TRUE)) ||
    (any(top[[1L]] %in% targets) && (ncol(top) == 3L || is_ragged))
}

sif_edges <- function(sheet) {
  rows <- sheet$rows()
  filled <- rows$cells > 1L
  row <- rep.int(seq_along(rows$widths), rows$widths)[filled]
  cells <- rows$cells[filled]
  place <- sequence(rows$widths)[filled]
  counts <- tabulate(row, length(rows$widths))
  broken <- which(counts == 2L | !seq_along(counts) %in% row[place == 1L])
  if (length(broken) > 0L) {
    abort(
      "`", sheet$name, "` is in SIF, but row ", big_number(broken[1L]), " has ",
      name_some(rows$text[cells[row == broken[1L]]]), ". A row holds a node alone, or a source, ",
      "a relation and its targets."
    )
  }
  place <- sequence(counts)
  nodes <- unique(cells[place != 2L])
  from <- cells[place == 1L][row[place > 2L]]
  new_edges(match(from, nodes), match(cells[place > 2L], nodes), names = rows$text[nodes])
}

# The cells of an adjacency table, with its row labels as row names; `NULL` for an edge list.
adjacency_cells <- function(sheet, columns) {
  table <- sheet$top
  if (nrow(table) == 0L) {
    return(if (all(ncol(table) > 3L, mostly_in(names(table), columns$names))) as.matrix(table))
  }
  # A long file is loaded only if it is wide enough to be square.
  if (ncol(table) < if (sheet$is_whole) 2L else nrow(table)) {
    return(NULL)
  }
  if (!sheet$is_whole) table <- whole_table(sheet)
  text <- !vapply(table, function(cells) any(holds_numbers(cells), all(is_blank(cells))), NA)
  place <- if (sum(text) == 1L) which(text) else 1L
  if (is_labelled_adjacency(table, place, text)) {
    return(numeric_cells(table[-place], as_utf8(as_labels(table[[place]])), sheet))
  }
  if (all(!text, is.null(titled_ends(names(table))))) unlabelled_cells(table, sheet, columns)
}

unlabelled_cells <- function(table, sheet, columns) {
  labels <- value_names(table)
  if (has_label_column(table)) {
    labels <- as_labels(table[[1L]])
    table <- table[-1L]
  }
  if (ncol(table) < 2L) {
    return(NULL)
  }
  ends <- c(as_numbers(table[[1L]]), as_numbers(table[[2L]]))
  # A wide table that cannot be an edge list is best reported as an adjacency of the wrong shape.
  known <- ends[!is.na(ends)]
  misshapen <- ncol(table) > 3L && any(known %% 1 != 0, known < 0, all(known <= 1))
  # The nodes of a file may count from 0.
  ends <- ends + all(sheet$is_file, any(known > 1))
  if (misshapen || is_adjacency(dim(table), ends, names(table), labels, columns)) {
    cells <- numeric_cells(table, labels, sheet)
    if (sheet$is_file && !sheet$titled) unname(cells) else cells
  }
}

# Is a table of numbers an adjacency matrix? A square table is one, except that 2 x 2 and 3 x 3
# could also be a short edge list.
is_adjacency <- function(size, ends, header, labels, columns) {
  if (size[1L] != size[2L] || !size[1L] %in% 2:3) {
    return(size[1L] == size[2L])
  }
  if (!all(is_index(ends)) || any(header %in% c(columns$names, labels))) {
    return(TRUE)
  }
  are_default_names(as.character(header)) && identical(size[1L], columns$count)
}

# Is this an adjacency table, sound or faulty, with its row labels in the given column?
is_labelled_adjacency <- function(table, place, text) {
  header <- names(table)[-place]
  labels <- as_utf8(as_labels(utils::head(table[[place]], 2L * length(header) + 1000L)))
  is_square <- length(header) == nrow(table)
  if (is_square && !is.null(pair_header(header, labels))) {
    return(TRUE)
  }
  if (length(header) < 3L || !text[place]) {
    return(FALSE)
  }
  all(is_square, length(header) > 3L, place == 1L, sum(text) == 1L) || mostly_in(header, labels)
}

mostly_in <- function(header, labels) {
  mean(make.names(trimws(header)) %in% make.names(trimws(labels))) > 0.5
}

# Is this a matrix that can be read as it is, without the care that a table needs?
is_adjacency_matrix <- function(graph, columns) {
  if (!is_number_matrix(graph)) {
    return(isS4(graph) && inherits(graph, "Matrix"))
  }
  if (is.logical(graph) || ncol(graph) < 2L) {
    return(TRUE)
  }
  titles <- as.character(colnames(graph))
  titles <- titles[!titles %in% c(rownames(graph), columns$names)]
  is.null(titled_ends(as_utf8(titles))) &&
    is_adjacency(dim(graph), c(graph[, 1:2]), colnames(graph), rownames(graph), columns)
}
