# GSEA's formats. In GMT a row is the name of a set, a description and the members. GMX has the same
# in columns.

# What stands for a description where there is nothing to say.
is_placeholder <- function(text) {
  grepl("^(na|https?://.*)$", text)
}

# Enrichr puts a weight after its members, as in "TP53,1.0".
member_weight <- "(.),-?[0-9]+([.][0-9]*)?([eE][-+]?[0-9]+)?$"

are_weighted <- function(members) {
  sum(grepl(member_weight, members)) > length(members) / 2
}

# Each row has such a description, or the rows are of many lengths and have no gaps.
is_gmt <- function(source) {
  kept <- if (ncol(source$head) > 2L) !is_caption(source$head)
  head <- source$head[kept, , drop = FALSE]
  if (isTRUE(source$header) || nrow(head) == 0L || anyDuplicated(head[, 1L])) {
    return(FALSE)
  }
  filled <- head[, -(1:2), drop = FALSE] != ""
  sizes <- (source$widths %||% rowSums(source$head != ""))[kept]
  is_described <- is_placeholder(head[, 2L]) |
    ((head[, 2L] == "" | head[, 2L] == head[, 1L]) & (max(sizes) > 3L | are_weighted(head[, 3L])))
  is_ragged <- all(
    source$sep == "\t", max(tabulate(sizes)) < nrow(head) / 2, sizes[1L] > 2L,
    sizes[1L] < max(sizes), diff(t(filled)) <= 0L, length(unique(c(head[, -(1:2)]))) > 4L
  )
  all(is_placeholder(head[, 2L])) && any(filled) ||
    ((all(is_described) || is_ragged) && !is_titled_row(head, 1L, NULL))
}

gmt_layout <- function(source) {
  titles <- "^(gene)?(set|name|term|pathway|id)\\w* desc\\w* (gene|member)"
  list_layout(source, list_separator(source, 3L), titles, separators = "\t")
}

gmt_sets <- function(sheet, ...) {
  rows <- sheet$rows()
  place <- sequence(rows$widths)
  set <- rep.int(seq_along(rows$widths), rows$widths)
  is_member <- place > 2L & rows$cells > 1L
  members <- rows$cells[is_member]
  names <- rows$text[rows$cells[place == 1L]]
  descriptions <- rows$text[rows$cells[place == 2L]]
  text <- rows$text
  listed <- unique(members)
  check_descriptions(descriptions[descriptions != names[set[place == 2L]]], text[listed], sheet)
  if (are_weighted(text[listed])) text <- sub(member_weight, "\\1", text)
  sheet$ledger$data <- length(names)
  gather_sets(names, set[is_member], match(text, text)[members], text, sheet$name)
}

is_gmx <- function(source) {
  head <- source$head
  !isFALSE(source$header) && nrow(head) > 2L && any(head[1L, ] != "") &&
    all(is_placeholder(head[2L, head[1L, ] != ""])) && !any(is_placeholder(head[-2L, ]))
}

gmx_sets <- function(sheet, ...) {
  descriptions <- vapply(sheet$top, function(cells) as_labels(cells[1L]), "")
  blank_before <- function(row) split_cells(sheet$bytes, sheet$sep, limit = row)$passed$blank
  # A row of empty descriptions is a blank line, which the sheet has passed.
  is_empty <- sheet$is_file && blank_before(2L) > blank_before(1L) &&
    !any(is_placeholder(descriptions) | grepl(" ", descriptions))
  if (is_empty) {
    return(wide_sets(sheet))
  }
  sets <- wide_sets(sheet, skip = 1L)
  check_descriptions(setdiff(descriptions, names(sets)), unlist(sets, use.names = FALSE), sheet)
  sets
}

# A single set has no separator, whatever its name and its description hold.
wide_layout <- function(source) {
  widths <- source$widths
  is_single <- length(widths) > 2L && !source$is_sep_given && all(widths[-(1:2)] == 1L) &&
    (source$sep == " " || widths[1L] == 1L)
  c(first_row_layout(source), sep = if (is_single) "\t")
}

# The sets of a table with a column for each, below `skip` further rows of header.
wide_sets <- function(sheet, ..., skip = 0L) {
  table <- whole_table(sheet)
  skip <- min(skip, nrow(table))
  sheet$ledger$header <- sheet$ledger$header + skip
  sheet$ledger$data <- nrow(table) - skip
  lapply(table, function(cells) unique(cells[!is_blank(cells) & seq_along(cells) > skip]))
}

check_descriptions <- function(descriptions, members, sheet) {
  if (look_like_members(descriptions, members)) {
    warn_mistake(
      "In GMT and GMX a description follows each name, and is not used, but those in `",
      sheet$name, "` look like members. Put a description, such as \"na\", after each name.",
      class = "sglig_no_description"
    )
  }
}

# Are most of these cells members elsewhere, or symbols that are spelt as the members are?
look_like_members <- function(cells, members) {
  cells <- cells[!is_blank(cells)]
  distinct <- unique(cells)
  members <- unique(as_labels(c(members)))
  most <- function(found) sum(found) > length(found) / 2
  if (length(distinct) > 1L && most(cells %in% members)) {
    return(TRUE)
  }
  if (length(distinct) <= length(cells) / 2 || !any(grepl("[0-9]", distinct))) {
    return(FALSE)
  }
  # Accessions of sets, such as WP23, share one stem, and few members have their digits and stem.
  spelling <- function(text) gsub("[0-9]", "0", text)
  is_symbol <- grepl("^[A-Z][[:alnum:]-]*$", distinct) & shape_of(distinct) %in% shape_of(members)
  most(spelling(members) %in% spelling(distinct)) ||
    (length(unique(stem_of(distinct))) > 1L && most(is_symbol))
}

# A named list without repeats, from each member's `set` and its position among the `values`.
gather_sets <- function(names, set, member, values, name) {
  check_labels(names, paste0("The column of sets in `", name, "`"))
  first <- !duplicated(as.double(set) * length(values) + member)
  members <- values[member[first]][order(set[first])]
  stats::setNames(split_runs(members, tabulate(set[first], length(names))), names)
}
