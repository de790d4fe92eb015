# Cytoscape's simple interaction format: a row is a node alone, or a source, a relation and its
# targets.

is_sif <- function(source) {
  if (has_sif_rows(source)) {
    return(TRUE)
  }
  # Names such as 1,3-BPG make another separator seem likely.
  spaced <- if (isFALSE(source$is_sep_given) && source$sep != "\t") with_separator(source, " ")
  !is.null(spaced) && all(grepl("^[a-z]{2}$", head_column(spaced, 2L))) && has_sif_rows(spaced)
}

has_sif_rows <- function(source) {
  head <- source$head[rowSums(source$head != "") > 1L, , drop = FALSE]
  if (isTRUE(source$header) || nrow(head) == 0L || ncol(head) < 3L) {
    return(FALSE)
  }
  # Numbers beside names are scores, which SIF does not have.
  has_scores <- function() any(apply(head, 2L, holds_numbers)) && !holds_numbers(head[, 1L])
  all(is_relation(head[, 2L]), head[, 3L] != "", !head[, 2L] %in% head[, -2L]) &&
    !is_titled_row(head, 1L, NULL) && !has_scores()
}

# The relations that Cytoscape and Pathway Commons use.
is_relation <- function(text) {
  verbs <- "interact|activat|inhibit|bind|control|regulat|complex|reacts|catalysis|used-to|neighbor"
  grepl(paste0("^(p[pdrm]|rc|cr|gl|mp)$|^[a-z _-]*(", verbs, ")[a-z _-]*$"), tolower(text))
}

sif_layout <- function(source) {
  titles <- "^\\w* (interaction|relation|edge|type|effect|sign|mode)(ship|type)? "
  # A node may stand alone, and have spaces in its name.
  list_layout(source, list_separator(source, 3L), titles, captions = !source$is_declared)
}

sif_edges <- function(sheet, columns, choice) {
  if (sheet$is_file && ncol(sheet$top) == 2L) {
    sheet$ledger$format <- "edgelist"
    inform_guess("`source` has two cells a row, not SIF's three, so it is taken as an edge list.")
    return(edge_list_edges(as_sheet(sheet, guess_layout(sheet)), columns, choice))
  }
  refuse_scores(choice, "SIF")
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
  sheet$ledger$data <- length(counts)
  place <- sequence(counts)
  nodes <- unique(cells[place != 2L])
  from <- cells[place == 1L][row[place > 2L]]
  new_edges(match(from, nodes), match(cells[place > 2L], nodes), names = rows$text[nodes])
}

# In Pathway Commons' extended SIF a table of the nodes follows the edges, under its own header.
omit_node_table <- function(sheet) {
  sheet <- derive_column(sheet, "is_node", seq_len(min(3L, ncol(sheet$top))), function(...) {
    is_header <- Reduce(`|`, lapply(list(...), `%in%`, "PARTICIPANT_TYPE"))
    c("-", "node")[1L + cummax(is_header)]
  })
  replace(sheet, "omit", list(c("in the table of nodes" = ncol(sheet$top))))
}
