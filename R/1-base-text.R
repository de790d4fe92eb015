# A file read in the wrong encoding leaves invalid bytes, on which most string functions fail. They
# are spelt out, as in "<e9>".
valid_text <- function(text) {
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}

# The user's text as it is shown. A raw line break would split a row of a table, and a raw escape
# code would reach the terminal.
printable <- function(text) {
  text <- valid_text(text)
  odd <- grep("\\p{Cc}", text, perl = TRUE)
  if (length(odd) > 0L) {
    found <- gregexpr("\\p{Cc}", text[odd], perl = TRUE)
    regmatches(text[odd], found) <- lapply(regmatches(text[odd], found), encodeString)
  }
  text
}

# List the first few values in a sentence: `"a", "b" and 3 more`.
name_some <- function(values, most = 5L, last = "and") {
  shown <- utils::head(values, most)
  if (is.character(shown) || is.factor(shown)) {
    text <- printable(as.character(shown))
    long <- which(nchar(text) > 60L)
    text[long] <- paste0(substr(text[long], 1L, 57L), "...")
    shown <- ifelse(is.na(text), "NA", paste0("\"", text, "\""))
  } else {
    shown <- vapply(shown, format, "", digits = 7L)
  }
  if (length(values) > most) {
    shown <- c(shown, paste(big_number(length(values) - most), "more"))
  }
  if (length(shown) < 2L) {
    return(paste(shown, collapse = ""))
  }
  paste(paste(shown[-length(shown)], collapse = ", "), last, shown[length(shown)])
}

big_number <- function(value) {
  format(value, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE)
}

# Count things in words: "1 row", "2,000 rows".
count_of <- function(count, noun, plural = paste0(noun, "s")) {
  paste(big_number(count), if (count == 1) noun else plural)
}

percent <- function(share) {
  paste0(signif(100 * share, 6L), "%")
}

# A few words on what an argument was found to be, which can follow "not".
describe <- function(value) {
  if (is.null(value)) {
    return("NULL")
  }
  if (is.function(value)) {
    return("a function")
  }
  if (length(dim(value)) > 1L) {
    kind <- if (is.array(value)) paste(mode(value), class(value)[1L]) else class(value)[1L]
    return(paste("a", paste(dim(value), collapse = " x "), kind))
  }
  if (is.object(value)) {
    return(paste0("an object of class \"", class(value)[1L], "\""))
  }
  if (is.atomic(value) && length(value) == 1L) {
    return(name_some(value))
  }
  kind <- if (is.atomic(value)) paste(mode(value), "vector") else mode(value)
  paste("a", kind, "of length", length(value))
}

# Point to a column: `column 3 ("age")`.
name_column <- function(names, column) {
  paste0("column ", column, if (!is.null(names)) paste0(" (", name_some(names[column]), ")"))
}

# Names as valid UTF-8, so that equal text compares equal whatever its declared encoding. Bytes of
# an unknown code page are not guessed at: they become "<e9>" and the like.
as_utf8 <- function(names) {
  foreign <- grepl("[^\001-\177]", names, perl = TRUE, useBytes = TRUE)
  if (!any(foreign)) {
    return(names)
  }
  text <- names[foreign]
  undeclared <- Encoding(text) %in% c("unknown", "bytes") & validUTF8(text)
  Encoding(text[undeclared]) <- "UTF-8"
  text <- valid_text(text)
  names[foreign] <- sub("^\ufeff", "", text)
  names
}

trim_text <- function(values) {
  trimws(valid_text(as.character(values)), whitespace = "[\\h\\v]")
}

# Identifiers as text, with numbers written in full.
as_labels <- function(values) {
  if (!is.double(values) || is.object(values)) {
    return(as.character(values))
  }
  replace(sprintf("%.15g", values), is.na(values), NA)
}

is_string <- function(value) {
  is.character(value) && length(value) == 1L && is.null(dim(value)) && !is.na(value)
}

is_digits <- function(text) {
  grepl("^\\s*[0-9]+\\s*$", text, perl = TRUE, useBytes = TRUE)
}

is_blank <- function(cells) {
  if (!is.character(cells)) {
    return(is.na(cells))
  }
  blank <- is.na(cells) | !nzchar(cells)
  padded <- which(startsWith(cells, " "))
  replace(blank, padded, !grepl("\\S", cells[padded], useBytes = TRUE))
}
