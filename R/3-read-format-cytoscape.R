# Cytoscape's edge table names each edge by its ends, as in "A (interacts with) B".

edge_name <- "^(.+) [(](.*)[)] (.+)$"

has_name_title <- function(keys) {
  any(c("sharedname", "name") %in% keys)
}

is_cytoscape <- function(source) {
  row <- titled_row(source, has_name_title)
  keys <- if (!is.na(row)) source$keys[row, ]
  is_marked <- any(c("suid", "sharedname", "interaction", "sharedinteraction") %in% keys)
  lacks_ends <- length(paired_columns(keys)) == 0L
  names_edges <- function(j) {
    names <- source$head[-seq_len(row), j]
    is_related <- is_marked | (lacks_ends & is_relation(sub(edge_name, "\\2", names)))
    isTRUE(mean(grepl(edge_name, names) & is_related) > 0.5)
  }
  any(vapply(which(keys %in% c("sharedname", "name")), names_edges, NA))
}

cytoscape_edges <- function(sheet, columns, choice) {
  keys <- title_key(names(sheet$top))
  is_named <- function(j) any(grepl(edge_name, sheet$top[[j]]))
  name <- Find(is_named, match(intersect(c("sharedname", "name"), keys), keys))
  if (is.null(name)) refuse_titles(sheet, "Cytoscape's edge table")
  parts <- c(name, utils::head(grep("^(shared)?interaction$", keys), 1L))
  own <- titled_ends(names(sheet$top))
  sheet <- derive_column(sheet, "first in name", parts, function(...) named_end(1L, ...))
  sheet <- derive_column(sheet, "second in name", parts, function(...) named_end(3L, ...))
  pairs <- c(own, list(ncol(sheet$top) - 1:0))
  sheet$pairs <- pairs[!duplicated(lapply(pairs, function(pair) unname(as.list(sheet$top[pair]))))]
  edge_list_edges(sheet, columns, choice)
}

# Nodes may have brackets in their names, so the edge's own interaction marks where they end.
named_end <- function(part, names, interactions = "") {
  ends <- ifelse(grepl(edge_name, names), sub(edge_name, paste0("\\", part), names), "")
  marks <- rep_len(paste0(" (", interactions, ") "), length(names))
  for (rows in split(seq_along(names), marks)) {
    mark <- marks[rows[1L]]
    at <- regexpr(mark, names[rows], fixed = TRUE)
    span <- if (part == 1L) list(1L, at - 1L) else list(at + nchar(mark), 1e6)
    ends[rows[which(at > 0L)]] <- substring(names[rows], span[[1L]], span[[2L]])[which(at > 0L)]
  }
  trimws(ends)
}
