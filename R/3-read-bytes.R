# A vector of R's holds more, but its rows and cells could no longer be counted in integers.
max_file_bytes <- 2^31 - 1

read_text <- function(source, encoding = NULL) {
  if (is.character(source) && !utils::file_test("-f", source)) {
    abort("`source` is ", name_some(source), ", but there is no such file.")
  }
  refuse <- function(condition) {
    if (inherits(condition, "sglig_error")) stop(condition)
    abort("`source` cannot be read, and may be damaged: ", printable(conditionMessage(condition)))
  }
  read <- if (is.character(source)) file_bytes else connection_bytes
  decode_text(tryCatch(read(source), error = refuse, warning = refuse), encoding)
}

file_bytes <- function(path) {
  path <- normalizePath(path)
  packing <- packing_of(readBin(path, "raw", 10L))
  if (is.null(packing)) {
    check_file_size(file.size(path))
    return(readBin(path, "raw", file.size(path)))
  }
  connection <- if (packing == "zip") unz(path, zipped_file(path), "rb") else gzfile(path, "rb")
  on.exit(close(connection))
  bytes <- drain(connection)
  if (!is_whole(path, packing, length(bytes))) {
    abort("`source` is a ", packing, " file that has been cut short. Download or write it again.")
  }
  bytes
}

# The bytes of a connection. One that was not open is closed afterwards, as by `read.table()`.
connection_bytes <- function(connection) {
  about <- summary(connection)
  if (!isOpen(connection)) {
    on.exit(close(connection))
    if (about$class %in% c("gzfile", "bzfile", "xzfile")) {
      return(file_bytes(about$description))
    }
    open(connection, "rb")
  } else if (about$text == "text") {
    lines <- readLines(connection, warn = FALSE)
    declared <- Encoding(lines) == "latin1"
    lines[declared] <- enc2utf8(lines[declared])
    Encoding(lines) <- "bytes"
    return(charToRaw(paste(lines, collapse = "\n")))
  }
  bytes <- drain(connection)
  if (is.null(packing_of(utils::head(bytes, 10L)))) {
    return(bytes)
  }
  path <- tempfile()
  on.exit(unlink(path), add = TRUE)
  writeBin(bytes, path)
  file_bytes(path)
}

drain <- function(connection) {
  pieces <- list(raw())
  repeat {
    piece <- readBin(connection, "raw", min(2^(14 + length(pieces)), 2^25))
    if (length(piece) == 0L) {
      return(unlist(pieces))
    }
    pieces[[length(pieces) + 1L]] <- piece
    check_file_size(sum(as.double(lengths(pieces))))
  }
}

check_file_size <- function(size) {
  if (size > max_file_bytes) {
    abort(
      "`source` holds more than the limit of 2 GB of text. Filter it first, as with ",
      "pipe(\"awk '$3 >= 700' links.txt\"), or give the columns that you need as a table."
    )
  }
}

packing_of <- function(start) {
  marks <- c(
    gzip = "^1f8b", bzip2 = "^425a683.(314159|177245)", xz = "^fd377a585a00", zip = "^504b0304"
  )
  first_match(marks, start)
}

first_match <- function(patterns, bytes) {
  Find(function(name) grepl(patterns[[name]], paste(bytes, collapse = "")), names(patterns))
}

# Does a compressed file end as it should? R reads the start of a cut one without complaint.
is_whole <- function(path, packing, size) {
  if (!packing %in% c("gzip", "bzip2")) {
    return(TRUE)
  }
  packed <- readBin(path, "raw", file.size(path))
  end <- packed[max(1L, length(packed) - 10L):length(packed)]
  if (packing == "bzip2") {
    bits <- function(bytes) paste(rev(as.integer(rawToBits(rev(bytes)))), collapse = "")
    return(grepl(bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90))), bits(end), fixed = TRUE))
  }
  # The last four bytes give the size of the last member, and bgzip or cat may have joined several.
  last <- sum(as.integer(utils::tail(end, 4L)) * 256^(0:3))
  joined <- function() length(grepRaw(packed[1:4], packed, offset = 5L, fixed = TRUE)) > 0L
  length(packed) >= 18L && (last == size || (last < size && joined()))
}

zipped_file <- function(path) {
  files <- utils::unzip(path, list = TRUE)$Name
  if (any(files %in% c("[Content_Types].xml", "content.xml"))) {
    abort("`source` is a workbook. Save the sheet as CSV, or read it and give the table.")
  }
  files <- files[!grepl("/$|^__MACOSX/", files, useBytes = TRUE)]
  if (length(files) != 1L) {
    abort(
      "`source` is a zip archive of ", count_of(length(files), "file"), ": ", name_some(files),
      ". Choose one with unz(path, file)."
    )
  }
  files
}

decode_text <- function(bytes, encoding) {
  if (is.null(encoding)) encoding <- wide_encoding(utils::head(bytes, 400L))
  if (!is.null(encoding)) bytes <- recode(bytes, encoding)
  kind <- if (length(bytes) > 0L) call_rust(wrap__text_kind, bytes) else "utf8"
  if (kind == "binary" || (kind == "other" && !is.null(encoding))) {
    abort(
      "`source` is not ", if (is.null(encoding)) "a text file" else paste("text in", encoding),
      ", or it is damaged. Give a table saved as text, such as CSV, and if need be its `encoding`."
    )
  }
  if (kind == "utf8") {
    return(bytes)
  }
  inform_guess(
    "`source` is not in UTF-8, so it is read as Windows-1252 (Latin-1). If names come out wrong, ",
    "give its `encoding`."
  )
  # Five bytes mean nothing in Windows-1252, and every byte means something in Latin-1.
  undefined <- any(tabulate(as.integer(bytes[bytes > 0x80]), 255L)[c(129, 141, 143, 144, 157)] > 0L)
  recode(bytes, if (undefined) "latin1" else "CP1252")
}

# Recognise UTF-16 and UTF-32 by their byte order mark, or by where their zero bytes fall.
wide_encoding <- function(start) {
  patterns <- c(
    "UTF-32LE" = "^fffe0000|^(..000000){2}", "UTF-32BE" = "^0000feff|^(000000..){2}",
    "UTF-16LE" = "^fffe|^(....){0,20}(..00){3}", "UTF-16BE" = "^feff|^(....){0,20}(00..){3}"
  )
  first_match(patterns, start)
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
