# What people type in a spreadsheet for "is a member" and "is not".
tick_marks <- list(member = c("x", "X", "+", "yes", "Yes"), other = c("no", "No", "-"))

# Turn ticks into ones and blanks into zeros, where two or more columns hold nothing else.
ticks_as_flags <- function(table) {
  is_ticked <- function(cells) {
    marked <- cells %in% unlist(tick_marks)
    any(marked) && all(marked | is_blank(cells))
  }
  ticked <- vapply(table, is_ticked, NA)
  if (sum(ticked) > 1L) {
    table[ticked] <- lapply(table[ticked], function(cells) as.double(cells %in% tick_marks$member))
  }
  table
}

# Is this a table of zeros and ones, sound or faulty, perhaps with a column of labels?
is_incidence <- function(table) {
  flags <- flag_shares(ticks_as_flags(table))
  others <- which(flags <= 0.5)
  if (length(others) > 0L && anyDuplicated(table[[others[1L]]])) {
    return(FALSE)
  }
  if (sum(flags > 0.5) > 1L) {
    return(length(others) <= 2L)
  }
  # One column beside the labels may as well number the sets from 0.
  ncol(table) == 2L && any(flags == 1 & !is_known_title(names(table)))
}

# The share of the cells in each column that are 0, 1 or empty.
flag_shares <- function(table) {
  vapply(table, function(cells) mean(as_numbers(cells) %in% 0:1 | is_blank(cells)), 0)
}

incidence_layout <- function(source) {
  first_row_layout(source, !all(as_numbers(setdiff(source$head[1L, -1L], "")) %in% 0:1))
}

incidence_sets <- function(sheet, columns, choice) {
  table <- ticks_as_flags(whole_table(sheet))
  labels <- value_names(table)
  corner <- ""
  place <- which(flag_shares(table) <= 0.5)[1L]
  if (!is.na(place)) {
    labels <- as_utf8(as_labels(table[[place]]))
    corner <- title_key(names(table)[place])
    table <- table[-place]
  }
  cells <- numeric_cells(table, labels, sheet)
  if (!sheet$titled) colnames(cells) <- NULL
  for (argument in names(Filter(length, choice))) {
    if (find_column(sheet, choice[[argument]], argument) != max(place, 1L, na.rm = TRUE)) {
      abort("`source` is an incidence table, so `", argument, "` can only be its column of labels.")
    }
    corner <- argument
  }
  matrix_sets(cells, columns, sheet$name, corner)
}

# The sets of an incidence matrix, whose members may be its rows or its columns. `corner` is the
# title of its column of labels.
matrix_sets <- function(cells, columns, name, corner = "") {
  if (!members_are_rows(cells, columns, name, corner)) cells <- Matrix::t(cells)
  if (!isS4(cells)) cells <- unclass(cells)
  cells <- Matrix::drop0(as_general_sparse(cells))
  if (!all(cells@x %in% 1)) {
    abort(
      "As an incidence matrix, `", name, "` must hold only 0 and 1, but has ",
      name_some(setdiff(cells@x, 1)), "."
    )
  }
  members <- rownames(cells)
  if (!is.null(columns) && nrow(cells) == columns$count && !names_tell(members, columns, name)) {
    members <- NULL
  } else if (!is.null(columns) && is.null(members)) {
    abort(
      "`", name, "` is an incidence matrix of ", paste(dim(cells), collapse = " by "), ", but `x` ",
      "has ", count_of(columns$count, "column"), ". Make the sizes agree, or name the members."
    )
  }
  rows <- cells@i + 1L
  sets <- split_runs(if (is.null(members)) rows else members[rows], diff(cells@p))
  structure(sets, names = colnames(cells), positions = if (is.null(members)) TRUE)
}

members_are_rows <- function(cells, columns, name, corner) {
  sides <- lapply(1:2, function(side) as_utf8(as.character(dimnames(cells)[[side]])))
  # Each piece of evidence is above 0 for rows, and below 0 for columns.
  evidence <- c(
    (corner == "member") - (corner == "group"),
    -diff(count_known(sides, columns$names)),
    -diff(dim(cells) %in% columns$count),
    grepl("gene$|genes$|symbol|feature|protein", corner) - are_set_names(corner),
    diff(vapply(sides, are_set_names, NA))
  )
  if (any(evidence != 0)) {
    return(evidence[evidence != 0][1L] > 0)
  }
  by_row <- nrow(cells) >= ncol(cells)
  inform_guess(
    "`", name, "` is an incidence table, and its ", if (by_row) "columns" else "rows", " are ",
    "taken as the sets. If they are the members, give `", if (by_row) "group" else "member",
    " = 1` to read_groups()."
  )
  by_row
}

is_incidence_matrix <- function(sets) {
  if (!is_number_matrix(sets)) {
    return(isS4(sets) && inherits(sets, "Matrix"))
  }
  ncol(sets) != 2L || any(sets == 0, na.rm = TRUE) || all(sets == 1, na.rm = TRUE)
}

are_set_names <- function(names) {
  # SET and SETD2 are genes.
  pattern <- "^(gene.?)?set($|[ _.0-9])|(?i)group|pathway|^term|module|hallmark|kegg|reactome|^go:"
  sum(grepl(pattern, names, perl = TRUE, useBytes = TRUE)) > length(names) / 2
}
