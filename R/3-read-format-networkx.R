# networkx's edge list: two nodes, then perhaps a weight, or a dictionary such as {'weight': 0.5}.

is_networkx <- function(source) {
  line <- "[^\r\n{\t]+(\t[^\r\n{\t]+)?[ \t,;|][{]('[^\r\n]*)?[}][ \t]*"
  !isTRUE(source$header) && starts_like(source, paste0("(#[^\r\n]*\\R|\\s)*+", line, "(\\R|$)"))
}

networkx_layout <- function(source) {
  sep <- if (is_networkx(source) && !source$is_sep_given) {
    # The dictionary has commas and spaces of its own, so only what stands before it tells.
    sub("(?s)^.*?([ \t,;|])[{]['}].*", "\\1", source$start, perl = TRUE, useBytes = TRUE)
  } else {
    list_separator(source, 2L)
  }
  titles <- "^(from to|source target|(\\w+)[1a] \\2[2b]) "
  separators <- c("\t", " ", if (is_networkx(source)) sep)
  list_layout(source, sep, titles, separators = separators, comment = "#")
}

networkx_edges <- function(sheet, columns, choice) {
  sheet$pairs <- list(1:2)
  if (!is_networkx(sheet)) {
    # Without dictionaries this is any edge list, whose titles may name its columns.
    skip <- sheet$layout$skip
    sheet$layout$header <- skip > 0L && sheet$widths[skip] >= ncol(sheet$top)
    return(edge_list_edges(as_sheet(sheet, sheet$layout), columns, choice))
  }
  cells <- sheet$columns(seq_len(min(3L, ncol(sheet$top))))
  odd <- which(!startsWith(as.character(cells[[length(cells)]]), "{"))
  if (length(odd) > 0L || !ends_with(sheet$bytes, "} \t\r\n")) {
    abort(
      "`source` is networkx's edge list, but row ", big_number(c(odd, length(cells[[1L]]))[1L]),
      " is not two nodes and their attributes. It may be cut short. If names hold spaces, write ",
      "it with a tab as `delimiter`."
    )
  }
  key <- if (is.character(choice$score)) choice$score[1L] else "weight"
  if (!is.null(choice$min.score)) {
    lines <- split_cells(sheet$bytes, "\n", columns = 1L, comment = "#")
    pattern <- paste0("'\\Q", key, "\\E': *(?:np[.]\\w+[(])?'?([^,})']+)")
    cells[[3L]] <- extract(lines$text, pattern)[lines$cells]
    if (all(cells[[3L]] == "-")) {
      abort("No edge in `source` has the attribute ", name_some(key), ". Name another as `score`.")
    }
  }
  cells <- stats::setNames(cells, c("V1", "V2", key))
  sheet$top <- list2DF(lapply(cells, function(column) as.character(utils::head(column, 1000L))))
  sheet$columns <- function(j) cells[j]
  sheet$score <- 3L
  edge_list_edges(sheet, columns, choice)
}
