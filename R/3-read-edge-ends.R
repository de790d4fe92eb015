# The two columns that hold the ends. `pairs` are those that the format or the titles offer.
end_columns <- function(sheet, columns, choice, pairs) {
  if (!is.null(choice$from)) {
    ends <- c(find_column(sheet, choice$from, "from"), find_column(sheet, choice$to, "to"))
    if (ends[1L] == ends[2L]) abort("`from` and `to` are the same column. Name one for each end.")
    return(ends)
  }
  top <- sheet$top
  score <- if (!is.null(choice$score)) find_column(sheet, choice$score, "score")
  candidates <- setdiff(seq_along(top), score)
  if (length(pairs) > 0L) {
    guess <- ends_among_pairs(top, pairs, columns)
  } else if (length(candidates) <= 2L) {
    return(if (length(candidates) == 2L) candidates else 1:2)
  } else {
    guess <- guess_ends(top[candidates], columns)
    guess$ends <- candidates[guess$ends]
  }
  if (!guess$sure) {
    offered <- if (length(pairs) > 1L) union(unlist(pairs), guess$ends) else seq_along(top)
    inform_guess(
      "The ends of the edges in `", sheet$name, "` are taken from the columns ",
      name_some(names(top)[guess$ends]), ", out of ", name_some(names(top)[offered], 8L),
      ". To choose, give `from` and `to` to read_graph()."
    )
  }
  guess$ends
}

# The pair that names most columns of x, or the first. If none names any, two other columns may.
ends_among_pairs <- function(table, pairs, columns) {
  if (ncol(table) < 4L) {
    return(list(ends = pairs[[1L]], sure = TRUE))
  }
  known <- vapply(pairs, function(pair) sum(count_known(table[pair], columns$names)), 0L)
  if (max(known) == 0L && sum(count_known(table, columns$names) > 0L) >= 2L) {
    return(list(ends = ends_by_name(table, columns)$ends, sure = FALSE))
  }
  list(ends = pairs[[which.max(known)]], sure = length(pairs) == 1L)
}

# The pairs of columns that have these pairs of titles, given as by `title_key()`.
titled_ends <- function(titles, wanted = list(c("from", "to"), c("source", "target"))) {
  Filter(Negate(anyNA), lapply(wanted, match, title_key(titles)))
}

# The pairs of columns whose titles differ only in 1 and 2, or in A and B, the likeliest first.
paired_columns <- function(titles) {
  keys <- title_key(titles)
  first <- grep(".[1a]$", keys)
  second <- match(sub("1$", "2", sub("a$", "b", keys[first])), keys)
  found <- which(!is.na(second) & !grepl("^[vx]1$", keys[first]))
  preference <- order(!grepl("symbol", keys[first[found]]), !grepl(
    "^(gene|protein|node|interactor|participant|preferredname|name)", keys[first[found]]
  ))
  Map(c, first[found], second[found])[preference]
}

# The two `ends`, after any row names, and whether the guess is `sure`.
guess_ends <- function(table, columns) {
  if (!has_label_column(table) || (ncol(table) == 3L && holds_fractions(table[[3L]]))) {
    return(ends_by_name(table, columns))
  }
  guess <- list(ends = 1:2, sure = TRUE)
  if (ncol(table) > 3L) guess <- ends_by_name(table[-1L], columns)
  # V1 may be the title of an end, too.
  doubtful <- names(table)[1L] == "V1" && length(paired_columns(names(table))) == 0L
  list(ends = guess$ends + 1L, sure = guess$sure && !doubtful)
}

# The first two columns that name many columns of x, or else what the table itself suggests.
ends_by_name <- function(table, columns) {
  pairs <- paired_columns(names(table))
  known <- count_known(table, columns$names)
  if (sum(known > 0L) >= 2L) {
    # A column of aliases or of scores names a few columns by chance.
    ends <- which(known >= sort(known, decreasing = TRUE)[2L] / 2)[1:2]
    is_plain <- any(vapply(c(list(1:2), pairs), identical, NA, ends))
    return(list(ends = ends, sure = is_plain && sum(known > 0L) == 2L && length(pairs) < 2L))
  }
  ends_by_title(table, columns, pairs)
}

# The first pair of titles that could be the ends, or else what the cells suggest.
ends_by_title <- function(table, columns, pairs) {
  top <- utils::head(table[seq_len(min(ncol(table), 50L))], 1000L)
  # Text that names no column of x is no rival to two columns of indices.
  are_indices <- !is.null(columns) &&
    all(is_index(c(as_numbers(top[[1L]]), as_numbers(top[[2L]])), columns$count))
  could_be_end <- function(cells) !holds_fractions(cells) && (!are_indices || holds_numbers(cells))
  pairs <- Filter(function(pair) all(vapply(table[pair], could_be_end, NA)), pairs)
  if (length(pairs) > 0L && !(are_indices && !counts_rows(top))) {
    return(list(ends = pairs[[1L]], sure = length(pairs) == 1L))
  }
  text <- if (!are_indices) ends_among_text(top)
  if (is.null(text)) ends_among_numbers(top) else text
}

# The first two columns of text that draw on the same nodes.
ends_among_text <- function(table) {
  text <- which(!vapply(table, holds_numbers, NA, USE.NAMES = FALSE))
  if (length(text) < 2L) {
    return(NULL)
  }
  pairs <- utils::combn(text, 2L, simplify = FALSE)
  shared <- vapply(pairs, function(j) length(intersect(table[[j[1L]]], table[[j[2L]]])), 0L)
  if (max(shared) > 0L || text[1L] <= 2L || any(vapply(table[1:2], holds_fractions, NA))) {
    ends <- pairs[[which.max(shared >= max(shared) / 2)]]
    unrivalled <- length(text) == 2L || identical(which(shared > 0L), 1L)
    list(ends = ends, sure = identical(ends, 1:2) && unrivalled)
  }
}

# The first two columns, unless the first is called an identifier and numbers the rows.
ends_among_numbers <- function(table) {
  if (counts_rows(table)) {
    return(list(ends = 1:2 + is_identifier_name(names(table)[1L]), sure = FALSE))
  }
  is_number <- vapply(table, holds_numbers, NA)
  list(ends = 1:2, sure = all(is_number[1:2]) && (ncol(table) == 3L || !all(is_number)))
}

# Could the first column number the rows, and the next two be the ends?
counts_rows <- function(table) {
  numbers <- lapply(table[1:3], as_numbers)
  all(unlist(numbers) %% 1 %in% 0) && all(diff(numbers[[1L]]) == 1)
}
