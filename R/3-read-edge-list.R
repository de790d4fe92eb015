edge_list_edges <- function(sheet, columns, choice) {
  top <- sheet$top
  if (ncol(top) < 2L) {
    abort(
      "`", sheet$name, "` has ", count_of(ncol(top), "column"), ", but an edge list needs one for ",
      "each end of an edge. Check the separator and the encoding of its file."
    )
  }
  if (nrow(top) == 0L) {
    return(new_edges(integer(), integer()))
  }
  ends <- end_columns(sheet, columns, choice)
  score <- score_column(sheet, ends, choice)
  cells <- sheet$columns(c(ends, score))
  check_edge_count(length(cells[[1L]]) %/% 2L, paste0("`", sheet$name, "`"))
  nodes <- distinct_cells(cells[1:2])
  check_ends(nodes, sheet$name)
  if (!sheet$is_file) check_header_is_no_edge(names(top)[ends], nodes$values, columns$names)
  edges <- new_edges(nodes$codes[[1L]], nodes$codes[[2L]], names = nodes$values)
  if (!is.null(choice$min.score)) {
    edges <- keep_edges(edges, passing_rows(cells[[3L]], names(cells)[3L], choice$min.score))
  } else if (length(score) > 0L) {
    inform_guess(
      "`", sheet$name, "` has ", count_of(sum(as_numbers(cells[[3L]]) == 0, na.rm = TRUE), "row"),
      " with 0 in column ", name_some(names(cells)[3L]), ". Every row of an edge list is an edge: ",
      "remove those that are not, as read_graph() does with `min.score`."
    )
  }
  drop_unnamed_ends(edges, sheet$name)
}

keep_edges <- function(edges, kept) {
  edges[c("from", "to")] <- list(edges$from[kept], edges$to[kept])
  edges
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
drop_unnamed_ends <- function(edges, name) {
  dash <- match("-", edges$names)
  if (is.na(dash)) {
    return(edges)
  }
  kept <- edges$from != dash & edges$to != dash
  inform(
    "Skipped ", count_of(sum(!kept), "edge"), " in `", name, "` with \"-\" for an end.",
    class = "sglig_unmatched"
  )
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

# The column of scores that has to be read: for `min.score`, or because it has zeros.
score_column <- function(sheet, ends, choice) {
  if (!is.null(choice$score) && !is.null(choice$min.score)) {
    return(find_column(sheet, choice$score, "score"))
  }
  top <- sheet$top
  others <- setdiff(seq_along(top), c(ends, if (has_label_column(top)) 1L))
  numeric <- others[vapply(top[others], holds_numbers, NA)]
  if (is.null(choice$min.score)) {
    return(if (length(others) == 1L) Filter(function(j) 0 %in% as_numbers(top[[j]]), numeric))
  }
  titled <- others[match(c("combinedscore", "score", "weight"), title_key(names(top)[others]), 0L)]
  if (length(titled) == 0L && length(numeric) != 1L) {
    abort(
      "`min.score` was given, but it is not clear which column of `source` holds the scores. ",
      "Name one as `score`: the titles are ", name_some(names(top), 12L), "."
    )
  }
  c(titled, numeric)[1L]
}

passing_rows <- function(cells, title, least) {
  distinct <- distinct_cells(list(cells))
  text <- distinct$values
  codes <- distinct$codes[[1L]]
  scores <- as_numbers(text)
  odd <- is.na(scores) & !text %in% c(missing_marks, NA, NaN)
  # Among whole numbers, 1,000 may be a thousand.
  commas <- grepl(",", text, fixed = TRUE)
  thousands <- all(grepl("^[1-9][0-9]{0,2},[0-9]{3}$", text[commas]))
  if (thousands && any(scores[!commas] > 99, na.rm = TRUE)) odd <- odd | commas
  if (any(odd)) {
    row <- which(odd[codes])[1L]
    abort(
      "The scores in column ", name_some(title), " of `source` must be plain numbers, but row ",
      big_number(row), " has ", name_some(text[codes[row]]), ". Correct it, or give `score`."
    )
  }
  if (anyNA(scores)) {
    inform_guess(
      "Skipped ", count_of(sum(is.na(scores)[codes]), "row"), " of `source` without a score in ",
      "column ", name_some(title), "."
    )
  }
  report_score_scale(scores[!is.na(scores)], least)
  which((scores >= least)[codes])
}

# Warn of a threshold on another scale than the scores: STRING's files have 700 for its site's 0.7.
report_score_scale <- function(scores, least) {
  too_low <- least > 0 && least < 1 && all(scores >= 1) && any(scores > 100)
  too_high <- least > 1 && length(scores) > 0L && all(scores <= 1)
  if (too_low || too_high) {
    warn_mistake(
      "`min.score` is ", least, ", but the scores run from ", min(scores), " to ", max(scores),
      ", so ", if (too_low) "every" else "no", " edge is kept. Give it on the scale of the scores.",
      class = "sglig_score_scale"
    )
  }
}
