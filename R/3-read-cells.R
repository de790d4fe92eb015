# Cut text into cells. Gives a list of the distinct `text`, of which the first is ""; the `cells`,
# row after row, as positions in it; the `widths` of the rows, up to their last cell that is not
# empty; and the counts of other lines that were `passed`.
split_cells <- function(bytes, sep, skip = 0L, limit = .Machine$integer.max, columns = NULL,
                        comment = NULL) {
  call_rust(wrap__split_table, bytes, list(
    separator = utf8ToInt(sep), comment = if (!is.null(comment)) utf8ToInt(comment), skip = skip,
    limit = limit, columns = columns
  ))
}

cell_matrix <- function(rows) {
  cells <- matrix("", length(rows$widths), max(0L, rows$widths))
  cells[cbind(rep.int(seq_along(rows$widths), rows$widths), sequence(rows$widths))] <-
    rows$text[rows$cells]
  cells
}

detect_separator <- function(bytes) {
  separators <- stats::setNames(nm = c("\t", ";", ",", "|", " "))
  trials <- lapply(separators, split_cells, bytes = bytes, limit = 100L)
  cells <- lapply(trials, function(rows) rows$text[rows$cells])
  width <- vapply(trials, function(rows) usual_width(rows$widths), 0L)
  split <- vapply(trials, function(rows) sum(rows$widths > 1L), 0L)
  # The wrong separator leaves quotes on the cells.
  quoted <- vapply(cells, function(text) sum(startsWith(text, "\"")), 0L)
  split[quoted > min(quoted) + split / 2] <- 0L
  has_decimals <- function(other) {
    marked <- grep(",", cells[[other]], fixed = TRUE, value = TRUE)
    # Spaces in the titles alone do not make 672,7157 a number.
    width[[other]] > 2L && split[[other]] > split[[","]] / 2 &&
      isTRUE(mean(is_number_text(marked)) > 0.5)
  }
  if (has_decimals("|") || has_decimals(" ")) split[[","]] <- 0L
  # Identifiers such as TP53|7157 have a bar in every word.
  barred <- sum(grepl("^[^|]+[|][^|]+$", cells[[" "]]))
  if (split[[" "]] >= split[["|"]] && barred >= 2L * split[["|"]]) split[["|"]] <- 0L
  # Names hold spaces often, the other marks at times, and tabs never.
  score <- split * c(4, 2, 2, 2, 0.99)
  separators[[order(-score, separators == "|", -width)[1L]]]
}

# The commonest width among the rows that have several cells, the widest if there is a tie.
usual_width <- function(widths) {
  counts <- tabulate(widths[widths > 1L])
  max(which(counts == max(counts)))
}

# What the cells of a table hold.

# What databases and spreadsheets write for a number that is not known.
missing_marks <- c("", "-", "NA", "NaN", "nan", "N/A", "n/a", "#N/A", "NULL", ".", "?")

flag_values <- c(`TRUE` = 1, True = 1, true = 1, `FALSE` = 0, False = 0, false = 0)

# Which cells are numbers, with a decimal point or a decimal comma?
is_number_text <- function(text) {
  sign <- "([-+]|\\xe2\\x88\\x92)?"
  pattern <- paste0("^\\s*", sign, "(([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?|[Ii]nf)\\s*$")
  grepl(pattern, text, perl = TRUE, useBytes = TRUE)
}

# Does a column hold numbers or logicals, and nothing else but marks for missing ones?
holds_numbers <- function(cells) {
  if (!is.character(cells)) {
    return(TRUE)
  }
  cells <- setdiff(utils::head(cells, 1000L), c(missing_marks, NA))
  length(cells) > 0L && !anyNA(as_numbers(cells))
}

holds_fractions <- function(cells) {
  holds_numbers(cells) && any(as_numbers(utils::head(cells, 1000L)) %% 1 != 0, na.rm = TRUE)
}

# The pattern of letters, digits and marks in a cell, and the cell but for its numbers.
shape_of <- function(text) stem_of(gsub("[a-z]+", "a", gsub("[A-Z]+", "A", text)))
stem_of <- function(text) gsub("[0-9]+", "0", text)

# `NA` for a cell that is neither a number nor a logical.
as_numbers <- function(cells) {
  if (is_number_like(cells)) {
    return(as.double(cells))
  }
  distinct <- distinct_cells(list(cells))
  text <- distinct$values
  numbers <- unname(flag_values[text])
  plain <- is_number_text(text)
  numbers[plain] <- as.numeric(sub("\u2212", "-", chartr(",", ".", text[plain]), fixed = TRUE))
  numbers[distinct$codes[[1L]]]
}

# Number the distinct cells of some columns. Gives a list of the distinct `values`, and for each
# column its `codes`.
distinct_cells <- function(columns) {
  columns <- unname(columns)
  if (all(vapply(columns, is.factor, NA))) {
    used <- Reduce(`|`, lapply(columns, function(codes) tabulate(codes, nlevels(codes)) > 0L))
    cleaned <- plain_spelling(levels(columns[[1L]])[used])
    code <- replace(integer(length(used)), used, match(cleaned, unique(cleaned)))
    return(list(values = unique(cleaned), codes = lapply(columns, function(cells) code[cells])))
  }
  if (!all(vapply(columns, is.numeric, NA))) columns <- lapply(columns, as_labels)
  spellings <- unique(unlist(lapply(columns, unique)))
  cleaned <- if (is.character(spellings)) as_utf8(spellings) else spellings
  code <- match(cleaned, unique(cleaned))
  codes <- lapply(columns, function(cells) code[match(cells, spellings)])
  list(values = unique(cleaned), codes = codes)
}

# Undo what writers do to a name: a no-break space, or 7157.0 and 1e+05 for a whole number.
plain_spelling <- function(text) {
  floating <- which(grepl("^[0-9]+[.]0$|^[0-9]([.][0-9]+)?[eE][+]0[0-9]$", text, perl = TRUE))
  text[floating] <- as_labels(as.numeric(text[floating]))
  gsub("\u00a0", " ", text, fixed = TRUE)
}

# How many cells of each column name a column of x.
count_known <- function(table, names) {
  if (is.null(names)) {
    return(integer(length(table)))
  }
  names <- as_utf8(names)
  # Where the names count from 1, so do row numbers, ranks and scores.
  numbered <- are_default_names(names) || !any(is_number_text(names))
  vapply(table, function(cells) {
    if (!is.character(cells) && numbered) {
      return(0L)
    }
    distinct <- distinct_cells(list(cells))
    sum(!is.na(find_names(as_labels(distinct$values), names))[distinct$codes[[1L]]])
  }, 0L, USE.NAMES = FALSE)
}
