# PSI-MI TAB, 2.5 to 2.8. The columns go by position, and a cell lists fields such as
# `database:value(note)` between bars. The header is optional.

are_mitab_titles <- function(keys) {
  grepl("^((ids?|uniqueidentifier(for)?)interactor|uniqueidentifier|uid)a$", keys[1L])
}

# Which rows of the head start with two identifiers such as uniprotkb:P04637?
has_interactors <- function(source) {
  grepl("^[^:]+:\\S", head_column(source, 1L)) & grepl("^-$|^[^:]+:\\S", head_column(source, 2L))
}

is_mitab <- function(source) {
  holds <- function(j, pattern) grepl(pattern, head_column(source, j))
  has_terms <- holds(7L, "MI:[0-9]{4}") | holds(10L, "^taxid:") | holds(12L, "MI:[0-9]{4}")
  any(has_interactors(source) & (has_terms | !is.na(titled_row(source, are_mitab_titles))))
}

mitab_layout <- function(source) {
  skip <- titled_row(source, are_mitab_titles)
  if (is.na(skip) && !is.null(source$header)) {
    return(first_row_layout(source))
  }
  if (is.na(skip)) {
    skip <- which.max(has_interactors(source)) - 1L
    if (skip > 0L) inform_heading(source$head[skip, ])
  }
  list(skip = skip, header = skip > 0L && source$widths[skip] >= max(source$widths))
}

mitab_edges <- function(sheet, columns, choice) {
  keys <- title_key(names(sheet$top))
  if (length(keys) < 2L) refuse_titles(sheet, "MITAB")
  # A sheet leaves out empty columns, and people leave out others.
  column <- function(place, title) {
    found <- c(grep(title, keys), which(keys == paste0("v", place)))
    c(found, if (sheet$titled && length(keys) >= max(15L, place)) place, NA)[1L]
  }
  check_mitab_order(sheet, choice)
  sheet$pairs <- list(1:2)
  add_pair <- function(sheet, title, from, pattern) {
    if (anyNA(from) || !any(grepl(pattern, sheet$top[[from[1L]]], perl = TRUE))) {
      return(sheet)
    }
    for (end in 1:2) {
      take <- function(cells) extract(cells, pattern)
      sheet <- derive_column(sheet, paste(title, LETTERS[end]), from[end], take)
    }
    replace(sheet, "pairs", list(c(sheet$pairs, list(ncol(sheet$top) - 1:0))))
  }
  sheet <- add_pair(sheet, "Accession", 1:2, ":\"?([^|\"(]+)")
  aliases <- c(column(5L, "^alias.*a$"), column(6L, "^alias.*b$"))
  sheet <- add_pair(sheet, "Gene name", aliases, ":\"?([^|\":]+)\"?[(]gene name[)]")
  score <- column(15L, "^confidence")
  if (!is.na(score)) {
    sheet <- derive_column(sheet, names(sheet$top)[score], score, mitab_scores)
    sheet$score <- score
  }
  negative <- column(36L, "^negative$")
  if (!is.na(negative)) {
    sheet <- derive_column(sheet, "is_negative", negative, function(cells) {
      c("-", "negative")[1L + tolower(cells) %in% "true"]
    })
    sheet$omit <- c("marked as a negative result" = ncol(sheet$top))
  }
  edge_list_edges(sheet, columns, choice)
}

# Publications, organisms and terms have their own columns, and without titles nothing else tells.
check_mitab_order <- function(sheet, choice) {
  if (sheet$titled || !is.null(choice$from)) {
    return(invisible())
  }
  holds <- function(pattern) names(Filter(function(cells) any(grepl(pattern, cells)), sheet$top))
  if (any(c("V1", "V2") %in% holds("^(pubmed|doi|imex|taxid):|MI:[0-9]{4}")) ||
        !all(holds("^taxid:") %in% c("V10", "V11", "V29"))) {
    warn(
      "`", sheet$name, "` has no titles, and its columns are not in MITAB's order, so the first ",
      "two may not be the ends. To choose, give `from` and `to` to read_graph()."
    )
  }
}

# Kinds of score have different scales, so one is taken: the miscore, or the first that is a number.
mitab_scores <- function(cells) {
  number <- "\"?([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\"?(?:$|[|(])"
  kinds <- setdiff(extract(unique(cells), paste0("([^|:]+):", number)), "-")
  if (length(kinds) == 0L) {
    return(ifelse(is_number_text(cells), cells, "-"))
  }
  kind <- if (any(grepl("miscore:", cells, fixed = TRUE))) "miscore" else kinds[1L]
  extract(cells, paste0("\\Q", kind, "\\E:", number))
}
