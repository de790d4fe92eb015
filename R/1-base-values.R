check_finite <- function(x, name, allow_na = FALSE) {
  if (is_file(x)) {
    return(check_file_finite(x, name, allow_na))
  }
  values <- if (isS4(x)) x@x else x
  # A sum allocates nothing, and is finite for nearly all clean input.
  if (is.finite(sum(values, na.rm = allow_na))) {
    return(invisible())
  }
  bad <- which(if (allow_na) is.infinite(values) else !is.finite(values))
  if (length(bad) == 0L) {
    return(invisible())
  }
  if (isS4(x)) {
    rows <- x@i[bad] + 1L
    columns <- findInterval(bad - 1L, x@p)
  } else {
    rows <- (bad - 1L) %% NROW(x) + 1L
    columns <- (bad - 1L) %/% NROW(x) + 1L
  }
  first <- which.min(rows)
  abort(
    "`", name, "` has ",
    count_of(length(bad), if (allow_na) "infinite value" else "missing or infinite value"),
    ". The first is ", values[bad[first]], " in row ", big_number(rows[first]),
    if (length(dim(x)) == 2L) paste0(", ", name_column(colnames(x), columns[first])), ". ",
    explain_empty_lines(x, rows, columns) %||% advise_imputing(x, name, values[bad[first]])
  )
}

advise_imputing <- function(x, name, value) {
  if (name != "x" || length(dim(x)) != 2L || !is.na(value)) {
    return("Remove those rows or impute the values.")
  }
  paste(
    "Remove those rows, or fill the gaps with predict(graph_imputer(x), x). It does not use `y`.",
    "Learn it on the training rows, and fill test rows with that same imputer."
  )
}

# Advice if the missing values at `rows` and `columns` fill a whole row or column, else `NULL`.
explain_empty_lines <- function(x, rows, columns, point = name_column) {
  empty_rows <- if (NCOL(x) > 1L) which(tabulate(rows) == ncol(x))
  empty_columns <- if (length(dim(x)) == 2L) which(tabulate(columns) == nrow(x))
  if (length(empty_rows) > 0L) {
    paste0(
      "The table has ", count_of(length(empty_rows), "empty row"), " (", name_some(empty_rows),
      "), which a spreadsheet may have saved. Remove empty rows."
    )
  } else if (length(empty_columns) > 0L) {
    paste0(
      "All of ", point(colnames(x), empty_columns[1L]),
      " is empty, as after a separator at the end of each line. Remove empty columns."
    )
  }
}

check_not_negative <- function(values, name, advice) {
  bad <- which(values < 0)
  if (length(bad) > 0L) {
    abort(
      "`", name, "` has ", count_of(length(bad), "negative value"), ". The first is ",
      name_some(values[bad[1L]]), " at position ", bad[1L], ". ", advice
    )
  }
}

check_file_finite <- function(x, name, allow_na) {
  can_be_infinite <- x$type %in% c("float", "double")
  if (x$type == "raw" || (allow_na && !can_be_infinite)) {
    return(invisible())
  }
  found <- call_rust(wrap__survey_columns, x, allow_na)
  if (any(found$faults > 0)) {
    column <- which.min(found$first)
    abort(
      "`", name, "` has ",
      count_of(sum(found$faults), if (allow_na) "infinite value" else "missing or infinite value"),
      ". The first is in row ", big_number(found$first[column]), ", ",
      name_column(colnames(x), column), ". Impute the values in the file."
    )
  }
}

# A sentence or two on why text stands where numbers were expected, or `NULL` if it looks like
# labels. `read.csv()` turns a whole column into text for one odd cell, or for a file in another
# dialect.
explain_text <- function(values) {
  text <- trim_text(values)
  filled <- which(!is.na(text) & nzchar(text))
  most <- function(found) sum(found) > length(filled) / 2
  first <- function(found) {
    row <- filled[found][1L]
    paste0(name_some(as.character(values[row])), " in row ", row)
  }
  cells <- text[filled]
  joined <- grepl("[0-9\"] ?[;\t|]|[;\t|] ?[-\"0-9]", cells)
  if (most(joined)) {
    return(paste0(
      "Its cells hold several values each, such as ", first(joined), ", so the file's separator ",
      "is a semicolon, a tab or a bar. Read it with read.csv2(), read.delim() or `sep =`."
    ))
  }
  plain <- !is.na(suppressWarnings(as.numeric(cells)))
  dressed <- !plain & grepl(number_pattern, cells, perl = TRUE)
  if (!most(plain | dressed)) {
    return(NULL)
  }
  paste0("It is text that looks like numbers", if (!all(plain | dressed)) {
    paste0(
      ", apart from ", first(!plain & !dressed), ". Correct that cell, skip a title, header or ",
      "total row, or name a code for missing values in `na.strings`."
    )
  } else if (any(grepl("^[-+]?[0-9]*,[0-9]+([eE].*)?$", cells))) {
    paste0(
      ", such as ", first(grepl(",", cells, fixed = TRUE)), ". For a decimal comma, read the ",
      "file with read.csv2() or `dec = \",\"`. Remove commas that separate thousands."
    )
  } else if (any(dressed)) {
    paste0(
      ", such as ", first(dressed), ". Remove thousands separators, units and typographic signs, ",
      "then convert it with as.numeric()."
    )
  } else {
    paste0(", such as ", first(plain), ". Convert it with as.numeric(as.character()).")
  })
}

# A number as spreadsheets show it: separators, a currency or percent sign, brackets, a long minus.
number_pattern <- paste0(
  "^[-+(<>'=\"\u2212\u2013$\u00a3\u20ac\\h]*[.,]?[0-9][0-9.,'\u2019\\h]*",
  "([eE][-+]?[0-9]+)?[-)%\"$\u00a3\u20ac\\h]*$"
)

# Refuse labels that are missing, blank, or the same but for stray spaces.
check_labels <- function(values, what) {
  labels <- unique(as.character(values))
  trimmed <- gsub("[\\h\\v]+", " ", gsub("[\u200b\ufeff]", "", trim_text(labels)), perl = TRUE)
  blank <- is.na(trimmed) | !nzchar(trimmed)
  if (any(blank)) {
    rows <- which(as.character(values) %in% labels[blank])
    abort(
      what, " has ", count_of(length(rows), "missing or empty value"), ". The first is in row ",
      rows[1L], ". Remove empty rows, or fill in the values."
    )
  }
  twin <- anyDuplicated(trimmed)
  if (twin > 0L) {
    abort(
      what, " has labels that differ only by stray spaces: ",
      name_some(labels[trimmed == trimmed[twin]]),
      ". Use trimws(), or read the file with `strip.white = TRUE`, and replace no-break spaces."
    )
  }
}
