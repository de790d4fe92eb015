# Reads a plain table as what it seems to be: SIF, an adjacency table or an edge list.
table_edges <- function(sheet, columns, choice) {
  is_open <- is.null(c(choice$from, choice$to, choice$score))
  if (is_open && seems_sif(sheet, columns$names)) {
    take_as(sheet, "sif", "SIF, with a relation between the ends of each edge", "edgelist")
    return(sif_edges(sheet, columns, choice))
  }
  cells <- if (is_open) adjacency_cells(sheet, columns)
  sheet$ledger$format <- if (is.null(cells)) "edgelist" else "adjacency"
  if (is.null(cells)) {
    return(edge_list_edges(sheet, columns, choice))
  }
  adjacency_table_edges(sheet, columns, choice, cells)
}

# Does the second column stand between two that draw on the same nodes, and hold none of them?
seems_sif <- function(sheet, names) {
  top <- utils::head(sheet$top, 1000L)
  if (sheet$titled || ncol(top) < 3L) {
    return(FALSE)
  }
  relations <- unique(top[[2L]][!is_blank(top[[2L]])])
  # Further columns of numbers beside names are scores, which SIF does not have.
  is_numeric <- vapply(top, holds_numbers, NA)
  if (any(is_numeric[2L], is_numeric[-2L] != is_numeric[1L], relations %in% c(top[[1L]], names))) {
    return(FALSE)
  }
  targets <- unlist(lapply(top[-(1:2)], as_labels), use.names = FALSE)
  all(is_relation(relations)) ||
    (any(top[[1L]] %in% targets) && (ncol(top) == 3L || any(is_blank(top[[ncol(top)]]))))
}

adjacency_table_edges <- function(sheet, columns, choice, cells = square_cells(sheet)) {
  adjacency_edges(passing_cells(cells, choice$min.score), columns$names, sheet$name)
}

# The cells of what the user calls an adjacency table. One column too many holds the labels.
square_cells <- function(sheet) {
  table <- whole_table(sheet)
  if (ncol(table) == nrow(table) + 1L) {
    return(numeric_cells(table[-1L], as_labels(table[[1L]]), sheet))
  }
  cells <- numeric_cells(table, value_names(table), sheet)
  if (sheet$titled) cells else unname(cells)
}

# Only a table without names has as many rows as columns.
adjacency_layout <- function(source) {
  widths <- split_cells(source$bytes, source$sep, columns = 1L)$widths
  is_bare <- all(widths == length(widths)) && holds_numbers(c(source$head))
  first_row_layout(source, !is_bare)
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
  table <- whole_table(sheet)
  text <- !vapply(table, function(cells) any(holds_numbers(cells), all(is_blank(cells))), NA)
  place <- if (sum(text) == 1L) which(text) else 1L
  if (is_labelled_adjacency(table, place, text)) {
    return(numeric_cells(table[-place], as_utf8(as_labels(table[[place]])), sheet))
  }
  if (all(!text, length(titled_ends(names(table))) == 0L)) unlabelled_cells(table, sheet, columns)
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
  length(titled_ends(as_utf8(titles))) == 0L &&
    is_adjacency(dim(graph), c(graph[, 1:2]), colnames(graph), rownames(graph), columns)
}
