# A table in memory, which is its own sheet.
table_source <- function(table, name) {
  top <- tidy_table(table, name)
  # GMT's descriptions keep their place among the cells, even if all are empty.
  has_gap <- identical(names(top)[1:2], c("V1", "V3")) && identical(colnames(table)[2L], "V2")
  titled <- !has_gap && !are_default_names(names(top))
  as_cells <- function(table) {
    cells <- matrix(as.character(unlist(lapply(table, as_labels))), nrow(table), ncol(table))
    if (has_gap) cells <- cbind(cells[, 1L], "", cells[, -1L, drop = FALSE])
    replace(cells, is_blank(cells), "")
  }
  first <- list2DF(lapply(utils::head(as.list(top), head_columns), utils::head, 100L))
  list(
    name = name, extension = "", is_file = FALSE, header = titled, ledger = new.env(), start = "",
    head = as_utf8(rbind(if (titled) names(first), as_cells(first))),
    keys = rbind(title_key(names(first))),
    titled = titled, top = top, is_whole = TRUE, columns = function(j) as.list(top)[j],
    rows = function() {
      cells <- t(as_cells(top))
      text <- unique(c("", cells))
      list(text = as_utf8(text), cells = match(cells, text), widths = rep(nrow(cells), nrow(top)))
    }
  )
}

# The tests of formats look no further to the right.
head_columns <- 60L

# A plain data frame of numbers and text, without the blank rows and columns of spreadsheets.
tidy_table <- function(table, name) {
  if (isS4(table)) table <- from_s4(table)
  if (is.matrix(table)) table <- unclass(plain_labels(table, paste0("`", name, "`")))
  table <- convert_columns(as.data.frame(table, stringsAsFactors = FALSE), plain_labels)
  names(table) <- if (is.null(names(table))) default_names(ncol(table)) else as_utf8(names(table))
  if (!all(vapply(table, function(cells) is.atomic(cells) && is.null(dim(cells)), NA))) {
    abort("`", name, "` has a list or a matrix as a column. Give one name or number in each cell.")
  }
  text <- !vapply(table, is_number_like, NA)
  table[text] <- lapply(table[text], as.character)
  if (any(dim(table) == 0L)) {
    return(table)
  }
  check_separator(table, name)
  blank <- lapply(table, is_blank)
  untitled <- grepl("^(X|X\\.[0-9]+|V[0-9]+|\\.\\.\\.[0-9]+|)$", names(table))
  empty_rows <- Reduce(`&`, blank, is.null(value_names(table)) || are_row_numbers(rownames(table)))
  empty_columns <- untitled & vapply(blank, all, NA)
  if (any(empty_rows)) {
    inform(
      "Skipped ", count_of(sum(empty_rows), "empty row"), " (all blank or NA) in `", name, "`.",
      class = "sglig_unmatched"
    )
  }
  if (any(empty_rows) || any(empty_columns)) {
    numbered <- .row_names_info(table) < 0L
    table <- table[!empty_rows, !empty_columns, drop = FALSE]
    if (numbered) rownames(table) <- NULL
  }
  promote_header(table)
}

# Make titles of the first row, where `fread()` has taken a header of numbers for data.
promote_header <- function(table) {
  if (min(dim(table)) < 3L || !are_default_names(names(table)) || !is_blank(table[[1L]][1L])) {
    return(table)
  }
  titles <- vapply(table[-1L], function(cells) as_labels(cells[1L]), "")
  if (any(is_blank(titles)) || anyDuplicated(titles) || any(is_blank(table[[1L]][-1L]))) {
    return(table)
  }
  stats::setNames(list2DF(lapply(table, `[`, -1L)), c("", titles))
}

check_separator <- function(table, name) {
  # With decimal commas, read.csv() takes all that precedes the first comma as a row name.
  first <- if (is.character(attr(table, "row.names"))) rownames(table) else table[[1L]]
  if (!is.character(first)) {
    return(invisible())
  }
  first <- as_utf8(utils::head(first, 1000L))
  readers <- c(
    ";" = "semicolons. Read the file with `read.csv2()`",
    "\t" = "tabs. Read the file with `read.delim()`",
    "|" = "bars. Read the file with `sep = \"|\"`",
    "," = "commas. Read the file with `read.csv()`",
    " " = "spaces. Read the file with `read.table()`"
  )
  # In a table that did split, only a mark that no name would hold is evidence.
  for (separator in names(readers)[if (ncol(table) == 1L) TRUE else 1:2]) {
    if (mean(grepl(separator, first, fixed = TRUE)) > 0.5) {
      abort(
        "`", name, "` was not split into columns: its rows, such as ",
        encodeString(first[length(first)], quote = "\""), ", are separated by ",
        readers[[separator]], ", or give its path to read_graph() or read_groups()."
      )
    }
  }
}

# Does the first column hold the row names that `write.csv()` or a spreadsheet put there?
has_label_column <- function(table) {
  # Such a column has no title, which readers replace in these ways; a byte-order mark may precede.
  untitled <- "^(|X|X\\.+|X\\.U\\.FEFF\\.+|\u00ef\\.+|\\.\\.\\.1|Unnamed.*0)$"
  if (ncol(table) < 2L || names(table)[2L] == "Y" || identical(names(table)[1:2], c("V1", "V2"))) {
    return(FALSE)
  }
  # fread() calls it V1, as it does the first column of a table without a header.
  counts_up <- function(cells) is.numeric(cells) && isTRUE(all(diff(cells) >= 1))
  (grepl(untitled, names(table)[1L]) && anyDuplicated(table[[1L]]) == 0L) ||
    (names(table)[1L] == "V1" && counts_up(table[[1L]]))
}

# The numbers of an adjacency or incidence table, without its column of `labels`.
numeric_cells <- function(table, labels, sheet) {
  if (!any(vapply(table, is.character, NA))) {
    return(`rownames<-`(as.matrix(table), labels))
  }
  text <- unlist(lapply(table, as_labels), use.names = FALSE)
  cells <- array(as_numbers(text), dim(table), list(labels, names(table)))
  odd <- which(is.na(cells) & !text %in% c(missing_marks, NA))[1L]
  if (!is.na(odd)) {
    abort(
      "`", sheet$name, "` is a table of numbers, but has ", name_some(text[odd]), " in column ",
      name_some(names(table)[col(cells)[odd]]), ". Its cells must be numbers, with 0 for none."
    )
  }
  if (sheet$is_file && !all(nzchar(text))) {
    inform_guess(
      "`source` has ", count_of(sum(!nzchar(text)), "empty cell"), ", taken as 0."
    )
    cells[!nzchar(text)] <- 0
  }
  cells
}
