# The layout of a plain table: where the data start, below any title, and which row is the header.
guess_layout <- function(source) {
  cells <- cell_matrix(split_cells(source$bytes, source$sep, limit = 100L))
  header <- source$header
  wanted <- source$wanted
  cells <- cells[, colSums(cells != "") > 0L, drop = FALSE]
  widths <- max.col(cbind(TRUE, cells != ""), "last") - 1L
  usual <- usual_width(widths)
  if (all(isFALSE(header), widths[1L] == usual, usual > 1L)) {
    return(list(skip = 0L, header = FALSE))
  }
  kinds <- leading_kinds(cells, wanted, widths == usual)
  first <- c(which(kinds != "title"), 1L)[1L]
  last <- max(0L, which(kinds == "header"))
  if (!is.null(header)) {
    return(list(skip = (if (last > 0L) last else first) - !header, header = header))
  }
  # Where rows end in empty cells, a header is as wide as the widest.
  fits <- function(row) widths[row] %in% c(usual, max(0L, widths[-seq_len(row)]))
  if (last > 0L) {
    # A title may hold the separator. A header has a cell for each column, but for the row names.
    is_short <- all(widths[last] == usual - 1L, widths[-seq_len(last)] <= usual)
    is_wide <- widths[last] > usual && is_titled_row(cells, last, wanted)
    return(list(skip = last, header = any(is_wide, is_short, fits(last))))
  }
  # No row shows a sure sign of a header, so the guess is said aloud.
  last <- max(0L, which(kinds == "words"))
  if (last > 0L || kinds[first] == "odd") inform_heading(cells[max(last, first), ], last > 0L)
  list(skip = max(last, first - 1L), header = last > 0L && fits(last))
}

leading_kinds <- function(cells, wanted, is_full) {
  rows <- seq_len(min(nrow(cells), 30L))
  titled <- Filter(function(row) is_titled_row(cells, row, wanted), rows)
  header <- c(titled[is_full[titled]], titled)[1L]
  above <- which(is_full & seq_along(is_full) < header)
  # Nodes may be called ID and name, and then the rows above them share names with the rest.
  is_data <- any(setdiff(cells[above, ], "") %in% cells[-above, ]) &&
    !is_usual_header(cells[header, ], wanted)
  if (!is.na(header) && !is_data) {
    if (length(above) > 0L) inform_heading(cells[max(above), ])
    return(c(rep("title", header - 1L), "header"))
  }
  kinds <- character()
  for (row in rows) {
    kinds[row] <- row_kind(cells, row)
    is_complete <- all(kinds[row] == "header", is_full[row], nzchar(cells[row, -1L]))
    if (is_complete || kinds[row] %in% c("data", "odd")) break
  }
  kinds
}

# Does a row hold a title that the user has named, or a pair that leaves no doubt?
is_usual_header <- function(row, wanted) {
  keys <- title_key(row)
  pairs <- list(c("from", "to"), c("source", "target"), c("set", "gene"), c("set", "member"))
  # SET is a gene.
  any(title_key(wanted) %in% keys) ||
    (any(vapply(pairs, setequal, NA, utils::head(keys, 2L))) && !"SET" %in% row)
}

inform_heading <- function(row, is_heading = TRUE) {
  inform_guess(
    "The row of `source` that holds ", name_some(row[nzchar(row)]), " is taken as ",
    if (is_heading) "a heading" else "data", ". If it is not, give `header = ", !is_heading, "`."
  )
}

# Does a row hold such titles, or two that networks and sets are known to have?
is_titled_row <- function(cells, row, wanted, least = 2L) {
  own <- utils::head(cells[row, nzchar(cells[row, ])], 100L)
  if (length(own) > 1L && is_usual_header(own, wanted)) {
    return(TRUE)
  }
  known <- own[is_known_title(own)]
  if (length(known) < least) {
    return(FALSE)
  }
  # gene1 and gene2 are no titles above gene3.
  others <- cells[colSums(t(cells) != cells[row, ]) > 0L, ]
  sum(!stem_of(known) %in% stem_of(unique(c(others)))) >= least
}

# Judge a row by those below it. Gives `"title"` for one cell, `"header"`, `"data"`, or for a row
# unlike the others `"words"` or `"odd"`.
row_kind <- function(cells, row) {
  own <- cells[row, ]
  filled <- own[nzchar(own)]
  below <- cells[-seq_len(row), , drop = FALSE]
  recurs <- any(filled %in% below)
  if (length(filled) < 2L && !all(recurs, length(own) == 2L)) {
    return("title")
  }
  if (nrow(below) == 0L) {
    return(c("data", "header")[1L + all(is_known_title(own[1L]), !grepl("[0-9]", own[1L]))])
  }
  if (heads_columns(own, below) || (!recurs && is_titled_row(cells, row, NULL, 1L))) {
    return("header")
  }
  if (recurs) "data" else kind_by_shape(filled, unique(c(below)))
}

# Judge cells by whether others have their pattern of letters, digits and marks.
kind_by_shape <- function(own, others) {
  unlike <- !shape_of(own) %in% shape_of(others)
  is_word <- grepl("[[:lower:]]{3}|^[a-z]$", own)
  has_digits <- any(grepl("[0-9]", own))
  is_heading <- if (has_digits) all(unlike, mean(is_word) > 0.5) else any(unlike & is_word)
  if (is_heading) "words" else if (all(unlike)) "odd" else "data"
}

heads_columns <- function(own, below) {
  labels <- own[nzchar(own)]
  later <- below[seq(nrow(below) %/% 2L + 1L, nrow(below)), , drop = FALSE]
  if (any(is_number_text(labels))) {
    return(length(labels) > 2L && !anyDuplicated(labels) && heads_matrix(own, below, later))
  }
  text <- utils::head(which(!own %in% c(missing_marks, names(flag_values))), 50L)
  has_corner <- !nzchar(own[1L]) && all(nzchar(below[, 1L])) && length(own) > 2L
  has_corner || any(vapply(text, function(j) holds_numbers(later[, j]), NA))
}

# Are distinct numbers the identifiers above an adjacency or incidence table?
heads_matrix <- function(own, below, later) {
  labels <- own[nzchar(own)]
  # Only the first hundred rows are at hand.
  has_rows <- function(count) nrow(below) == count || min(nrow(below) + 30L, count) >= 100L
  names_rows <- all(below[, 1L] %in% labels) && has_rows(length(own) - 1L)
  is_square <- length(labels) > 3L && !any(labels %in% below) && has_rows(length(own)) &&
    anyDuplicated(below[nzchar(below)]) > 0L
  names_rows || is_square || (length(own) > 3L && all(later[, -1L] %in% c("0", "1")))
}

is_known_title <- function(titles) {
  pattern <- paste0(
    "^(from|to|source|target|weight|(combined)?score|(interaction|relation)(type)?|type|[vx][0-9]|",
    "(gene|protein|node|vertex|interactor|participant|symbol|name|id)s?(id|name|symbol)?[12ab]?|",
    "(gene)?(set|group|pathway|term|module|cluster|member|feature)s?(id|name)?|gs(name|id|cat)|",
    ".*interactor[ab])$"
  )
  # SET and ID1 are genes.
  grepl(pattern, title_key(titles)) & !grepl("^(SET|ID[12]|Id[12])$", titles)
}

# A title without what readers and writers change: case, punctuation, and the mark of a comment.
title_key <- function(titles) {
  tolower(gsub("^X[.]|[^[:alnum:]]", "", titles))
}

# Is this what a column of identifiers is called, or what a reader calls one without a title?
is_identifier_name <- function(names) {
  pattern <- paste0(
    "^(X|[.]{3}1|Unnamed.*0)$|[a-z]I[Dd]$|(?i)(^|[._ ])id$|^id[._ ]|",
    "^(row|record|obs|index|patient|subject|sample|case)[._ ]?(id|no|nr|num|number|names?)?$"
  )
  grepl(pattern, names, perl = TRUE, useBytes = TRUE)
}
