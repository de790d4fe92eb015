# Reads a plain table as what it seems to be: incidence, a column or a row per set, or a long table.
table_sets <- function(sheet, columns, choice) {
  check_set_table(sheet)
  named <- sum(lengths(choice) > 0L)
  if (named < 2L && is_incidence(sheet$top)) {
    sheet$ledger$format <- "incidence"
    return(incidence_sets(sheet, columns, choice))
  }
  if (all(named == 0L, has_unique_rows(sheet))) {
    if (!stands_in_columns(sheet)) {
      take_as(sheet, "gmt", "GMT, with a set and its description at the start of each row", "wide")
      return(gmt_sets(sheet))
    }
    take_as(sheet, "wide", "a header of sets, each above a column of its members", "gmt")
    layout <- list(skip = sheet$layout$skip + 1L, header = TRUE, titles_recur = TRUE)
    return(wide_sets(as_sheet(sheet, layout)))
  }
  if (named == 0L && has_set_columns(sheet, columns)) {
    take_as(sheet, "wide", "a header of sets, each above a column of its members", "long")
    return(wide_sets(sheet))
  }
  sheet$ledger$format <- "long"
  long_sets(sheet, columns, choice)
}

check_set_table <- function(sheet) {
  top <- sheet$top
  if (any(dim(top) < 1:2)) {
    abort(
      "`", sheet$name, "` has ", count_of(nrow(top), "row"), " and ", count_of(ncol(top), "column"),
      ", but a table of sets needs a row, and a column each for the sets and their members."
    )
  }
}

# Is this too wide or too varied for a long table, in which a set takes several rows of one length?
has_unique_rows <- function(sheet) {
  top <- sheet$top
  if (sheet$titled || ncol(top) < 3L) {
    return(FALSE)
  }
  is_numbered <- nrow(top) > 1L && isTRUE(all(diff(as_numbers(top[[1L]])) == 1))
  first <- top[[1L]][!is_blank(top[[1L]])]
  (!anyDuplicated(first) && !is_numbered) ||
    (ncol(top) > 4L && mean(is_blank(top[[ncol(top) - 1L]])) > 0.5)
}

# Is every column filled from the top, and the second with members, where GMT has descriptions?
stands_in_columns <- function(sheet) {
  cells <- as.matrix(sheet$top)
  sheet$is_file && nrow(cells) > 2L && all(cells[1L, ] != "") &&
    all(diff(cells == "") >= 0L) && look_like_members(cells[-1L, 2L], cells[-1L, -2L])
}

# Is this a table with a set in each column, whose cells all name columns of x or are blank?
has_set_columns <- function(sheet, columns) {
  top <- sheet$top
  if (!sheet$titled || any(is_known_title(names(top)) & !grepl("[0-9]$", names(top)))) {
    return(FALSE)
  }
  if (any(vapply(top, function(cells) anyDuplicated(cells[!is_blank(cells)]) > 0L, NA))) {
    return(FALSE)
  }
  is.null(columns$names) && ncol(top) > 2L || all(count_known(top, columns$names) > 0L)
}

set_columns <- function(sheet, columns, choice) {
  top <- sheet$top
  group <- if (!is.null(choice$group)) find_column(sheet, choice$group, "group")
  member <- if (!is.null(choice$member)) find_column(sheet, choice$member, "member")
  if (!is.null(group) && identical(group, member)) {
    abort("`group` and `member` are the same column. Name one for each.")
  }
  free <- setdiff(seq_along(top), c(group, member, if (ncol(top) > 2L && has_label_column(top)) 1L))
  roles <- rank_set_columns(top, free, columns)
  sure <- TRUE
  if (is.null(member)) {
    left <- setdiff(roles$members, if (is.null(group)) roles$titled_sets[1L])
    member <- left[1L]
    sure <- length(left) == 1L ||
      member %in% c(roles$titled_members[1L], roles$matching[length(roles$matching) == 1L])
  }
  if (is.null(group)) {
    left <- setdiff(roles$sets, member)
    group <- left[1L]
    is_titled <- all(group %in% roles$titled_sets[1L], title_key(names(top)[left]) != "category")
    sure <- sure && any(length(left) == 1L, is_titled)
  }
  if (!sure) {
    inform_guess(
      "The sets in `", sheet$name, "` are taken from column ", name_some(names(top)[group]),
      " and their members from ", name_some(names(top)[member]),
      ". To choose, give `group` and `member` to read_groups()."
    )
  }
  c(group, member)
}

rank_set_columns <- function(table, free, columns) {
  keys <- title_key(names(table))[free]
  titled <- function(...) free[unique(unlist(lapply(c(...), grep, keys)))]
  set <- "(gene)?(set|group|pathway|term|module|cluster|gs|go)s?"
  member <- "(gene|member|feature|protein|node|variable|column|predictor)s?"
  sets <- titled("^gsname$", paste0("^", set, c("(name)?$", "id$")), "^category(name|id)?$")
  members <- titled("^(gene)?symbol$", paste0("^", member, "(name|id)?$"), "entrez|ensembl|ncbi")
  table <- table[free]
  known <- count_known(table, columns$names)
  matching <- free[known > 0L & known == max(0L, known)]
  some <- utils::head(table, 1000L)
  distinct <- vapply(some, function(cells) length(unique(cells)), 0L)
  is_score <- vapply(some, holds_fractions, NA)
  set_like <- vapply(some, are_set_names, NA)
  by_size <- free[order(is_score, set_like, -distinct, -free)]
  list(
    sets = unique(c(sets, free[order(!set_like, is_score, distinct == 1L)])),
    members = unique(c(intersect(members, matching), matching, members, by_size)),
    titled_sets = sets, titled_members = members, matching = matching
  )
}

# The sets of a table with a row for each membership, in the order in which they first occur. A
# format may say at what pattern its cells of members are `packed`.
long_sets <- function(sheet, columns, choice, packed = NULL) {
  check_set_table(sheet)
  chosen <- set_columns(sheet, columns, choice)
  cells <- lapply(sheet$columns(chosen), function(column) distinct_cells(list(column)))
  blank <- lapply(cells, function(column) is_blank(column$values)[column$codes[[1L]]])
  kept <- !blank[[1L]] & !blank[[2L]]
  first <- paste(", the first being row", big_number(which.min(kept)))
  drop_lines(sheet, sum(!kept), "without a set or a member", detail = first)
  sheet$ledger$data <- sum(kept)
  set <- cells[[1L]]$codes[[1L]][kept]
  member <- cells[[2L]]$codes[[1L]][kept]
  sets <- gather_sets(
    as_labels(cells[[1L]]$values)[unique(set)], match(set, unique(set)), member,
    cells[[2L]]$values, sheet$name
  )
  packed <- packed %||% guess_packing(sets, names(sheet$top)[chosen[2L]], sheet$name)
  if (is.null(packed)) {
    return(sets)
  }
  lapply(sets, function(cells) setdiff(unlist(strsplit(as_labels(cells), packed)), ""))
}

# An enrichment table lists all the members of a set in one cell. Under Enrichr's and
# clusterProfiler's `title` for these, most cells may hold just one.
guess_packing <- function(sets, title, name) {
  share <- if (title %in% c("Genes", "geneID")) 0 else 0.5
  if (all(lengths(sets) == 1L) && sum(grepl(".[,;/].", sets)) > share * length(sets)) {
    inform_guess(
      "Each set in `", name, "` has one cell of members, which is split at commas, semicolons and ",
      "slashes. To keep such a cell whole, give the sets as a list."
    )
    " *[,;/] *"
  }
}
