# Reads GMT, an incidence table or a long table. The arguments are as for `sheet_edges()`.
sheet_sets <- function(sheet, columns, choice = list()) {
  top <- sheet$top
  if (any(dim(top) < 1:2)) {
    abort(
      "`", sheet$name, "` has ", count_of(nrow(top), "row"), " and ", count_of(ncol(top), "column"),
      ", but a table of sets needs a row, and a column each for the sets and their members."
    )
  }
  named <- sum(lengths(choice) > 0L)
  if (named < 2L && is_incidence(top)) {
    return(incidence_sets(sheet, columns, choice))
  }
  if (named == 0L && is_gmt(sheet, columns)) {
    return(gmt_sets(sheet))
  }
  if (named == 0L && has_set_columns(sheet, columns)) {
    inform_guess(
      "Each column of `", sheet$name, "` is taken as a set. If one holds the sets and another ",
      "their members, name them as `group` and `member` in read_groups()."
    )
    return(lapply(whole_table(sheet), function(cells) unique(cells[!is_blank(cells)])))
  }
  long_sets(sheet, set_columns(sheet, columns, choice))
}

# Is this GMT, in which a row is the name of a set, a description and the members?
is_gmt <- function(sheet, columns) {
  top <- sheet$top
  if (sheet$titled || sheet$extension == "gmt" || ncol(top) < 3L) {
    return(!sheet$titled && sheet$extension == "gmt")
  }
  # In a long table a set takes several rows, and no row stops short.
  is_numbered <- nrow(top) > 1L && isTRUE(all(diff(as_numbers(top[[1L]])) == 1))
  (!anyDuplicated(top[[1L]]) && !is_numbered) ||
    (ncol(top) > 4L && mean(is_blank(top[[ncol(top) - 1L]])) > 0.5)
}

gmt_sets <- function(sheet) {
  rows <- sheet$rows()
  place <- sequence(rows$widths)
  set <- rep.int(seq_along(rows$widths), rows$widths)
  is_member <- place > 2L & rows$cells > 1L
  is_member[is_member] <- !duplicated((as.double(set) * length(rows$text) + rows$cells)[is_member])
  described <- rows$cells[place == 2L & rows$cells > 1L]
  if (length(unique(described)) > 1L && mean(described %in% rows$cells[is_member]) > 0.5) {
    warn_mistake(
      "In GMT the second cell of a row is a description, so it is not used, but those in `",
      sheet$name, "` look like members. Put a description, such as \"na\", after each name.",
      class = "sglig_no_description"
    )
  }
  names <- rows$text[rows$cells[place == 1L]]
  check_labels(names, paste0("The column of sets in `", sheet$name, "`"))
  sizes <- tabulate(set[is_member], length(rows$widths))
  stats::setNames(split_runs(rows$text[rows$cells[is_member]], sizes), names)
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
    sure <- sure && any(length(left) == 1L, group %in% roles$titled_sets[1L])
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
  set <- "(gene)?(set|group|pathway|term|module|cluster|category|gs|go)s?"
  member <- "(gene|member|feature|protein|node|variable|column|predictor)s?"
  sets <- titled("^gsname$", paste0("^", set, c("(name)?$", "id$")))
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

# The sets of a table with a row for each membership, in the order in which they first occur.
long_sets <- function(sheet, chosen) {
  cells <- lapply(sheet$columns(chosen), function(column) distinct_cells(list(column)))
  blank <- lapply(cells, function(column) is_blank(column$values)[column$codes[[1L]]])
  kept <- !blank[[1L]] & !blank[[2L]]
  if (!all(kept)) {
    inform(
      "Skipped ", count_of(sum(!kept), "row"), " of `", sheet$name, "` without a set or a member ",
      "(NA or blank), the first being row ", big_number(which.min(kept)), ".",
      class = "sglig_unmatched"
    )
  }
  set <- cells[[1L]]$codes[[1L]][kept]
  member <- cells[[2L]]$codes[[1L]][kept]
  first <- !duplicated(as.double(set) * length(cells[[2L]]$values) + member)
  names <- as_labels(cells[[1L]]$values)[unique(set)]
  check_labels(names, paste0("The column of sets in `", sheet$name, "`"))
  set <- match(set, unique(set))[first]
  members <- cells[[2L]]$values[member[first]]
  sets <- split_runs(members[order(set)], tabulate(set, length(names)))
  stats::setNames(unpack_members(sets, sheet$name), names)
}

# Split the one cell in which an enrichment table lists all the members of a set.
unpack_members <- function(sets, name) {
  if (any(lengths(sets) != 1L) || sum(grepl(".[,;/].", sets)) <= length(sets) / 2) {
    return(sets)
  }
  inform_guess(
    "Each set in `", name, "` has one cell of members, which is split at commas, semicolons and ",
    "slashes. To keep such a cell whole, give the sets as a list."
  )
  lapply(strsplit(unlist(sets), " *[,;/] *"), setdiff, "")
}
