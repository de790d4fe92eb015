survey_text <- function(bytes) {
  if (length(bytes) == 0L) abort("`source` is empty.")
  call_rust(wrap__survey_text, bytes)
}

# The `bytes` in UTF-8, and the number of their `lines`.
decode_text <- function(bytes, encoding) {
  if (is.null(encoding)) encoding <- wide_encoding(bytes)
  if (!is.null(encoding)) bytes <- recode(bytes, encoding)
  found <- survey_text(bytes)
  if (found$kind == "binary" || (found$kind == "other" && !is.null(encoding))) {
    abort(
      "`source` is not ", if (is.null(encoding)) "a text file" else paste("text in", encoding),
      ", or it is damaged. Give a table saved as text, such as CSV, and if need be its `encoding`."
    )
  }
  if (found$kind == "utf8") {
    return(list(bytes = bytes, lines = found$lines))
  }
  inform_guess(
    "`source` is not in UTF-8, so it is read as Windows-1252 (Latin-1). If names come out wrong, ",
    "give its `encoding`."
  )
  # Five bytes mean nothing in Windows-1252, and every byte means something in Latin-1.
  undefined <- any(tabulate(as.integer(bytes[bytes > 0x80]), 255L)[c(129, 141, 143, 144, 157)] > 0L)
  decode_text(bytes, if (undefined) "latin1" else "CP1252")
}

# Recognise UTF-16 and UTF-32 by their byte order mark, or by where their zero bytes fall.
wide_encoding <- function(bytes) {
  patterns <- c(
    "UTF-32LE" = "^fffe0000|^(..000000){2}", "UTF-32BE" = "^0000feff|^(000000..){2}",
    "UTF-16LE" = "^fffe|^(....){0,20}(..00){3}", "UTF-16BE" = "^feff|^(....){0,20}(00..){3}"
  )
  first_match(patterns, bytes)
}

# The text in UTF-8, or a zero byte, which no text holds, if some of it is not valid.
recode <- function(bytes, encoding) {
  # For raw input iconv() hands back the input itself where it fails, so failures are marked.
  marker <- "\001invalid\001"
  recoded <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = marker, toRaw = TRUE)[[1L]],
    error = function(error) {
      abort("`encoding` must be one of iconvlist(), not ", describe(encoding), ".")
    }
  )
  if (length(grepRaw(marker, recoded, fixed = TRUE)) > 0L) as.raw(0L) else recoded
}
