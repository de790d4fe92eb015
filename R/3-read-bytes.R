# A vector of R's holds more, but its rows and cells could no longer be counted in integers.
max_file_bytes <- 2^31 - 1

packed_ending <- "[.](gz|bz2|xz|zip)$"

# `member` is a file in a zip archive.
file_bytes <- function(path, member = NULL) {
  path <- normalizePath(path)
  packing <- packing_of(readBin(path, "raw", 10L))
  if (is.null(packing) && is.null(member)) {
    check_file_size(file.size(path))
    return(readBin(path, "raw", file.size(path)))
  }
  is_zip <- !is.null(member) || packing == "zip"
  if (is_zip) member <- zipped_file(path, member)
  unpack <- function(room) {
    connection <- if (is_zip) unz(path, member, "rb") else gzfile(path, "rb")
    on.exit(close(connection))
    drain(connection, room = room)
  }
  # A file that may well pass the limit is measured before it is kept. Tables seldom shrink 32-fold.
  is_large <- file.size(path) > 2^28 || (packing == "gzip" && gzip_size(path) > max_file_bytes)
  found <- unpack(if (is_large) 0 else min(2^25 + 32 * file.size(path), 2^30))
  if (!is_whole(path, packing, found$size)) {
    abort("`source` is a ", packing, " file that has been cut short. Download or write it again.")
  }
  found$bytes %||% unpack(Inf)$bytes
}

# Read to the end. Gives the `size`, and the `bytes` if there is `room` for them.
drain <- function(connection, next_piece = next_bytes, room = Inf) {
  pieces <- list(raw())
  size <- 0
  while (length(piece <- next_piece(connection)) > 0L) {
    size <- size + length(piece)
    check_file_size(size)
    pieces <- if (size <= room) c(pieces, list(piece))
  }
  list(size = size, bytes = unlist(pieces))
}

next_bytes <- function(connection) {
  readBin(connection, "raw", 2^22)
}

check_file_size <- function(size) {
  if (size > max_file_bytes) {
    abort(
      "`source` holds more than the limit of 2 GB of text. Filter it first, as with ",
      "pipe(\"awk '$3 >= 700' links.txt\"), or give the columns that you need as a table."
    )
  }
}

packing_of <- function(bytes) {
  marks <- c(
    gzip = "^1f8b", bzip2 = "^425a683.(314159|177245)", xz = "^fd377a585a00", zip = "^504b0304"
  )
  first_match(marks, bytes)
}

first_match <- function(patterns, bytes) {
  start <- paste(utils::head(bytes, 400L), collapse = "")
  Find(function(name) grepl(patterns[[name]], start), names(patterns))
}

# Does a compressed file end as it should? R reads the start of a cut one without complaint.
is_whole <- function(path, packing, size) {
  if (packing == "bzip2") {
    bits <- function(bytes) paste(rev(as.integer(rawToBits(rev(bytes)))), collapse = "")
    # The mark of the end, a checksum, and what fills the last byte.
    end <- paste0(bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90))), ".{32,39}$")
    return(grepl(end, bits(last_bytes(path, 11L))))
  }
  # bgzip or cat may have joined several members.
  is_joined <- function() {
    packed <- readBin(path, "raw", file.size(path))
    gzip_size(path) < size && length(grepRaw(packed[1:4], packed, offset = 5L, fixed = TRUE)) > 0L
  }
  packing != "gzip" || (file.size(path) >= 18L && (gzip_size(path) == size || is_joined()))
}

# The size of the last member of a gzip file, but for multiples of 4 GB.
gzip_size <- function(path) {
  sum(as.integer(last_bytes(path, 4L))[1:4] * 256^(0:3), na.rm = TRUE)
}

last_bytes <- function(path, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(0, file.size(path) - count))
  readBin(connection, "raw", count)
}

zipped_file <- function(path, member) {
  listing <- utils::unzip(path, list = TRUE)
  files <- member %||% listing$Name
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
  check_file_size(sum(listing$Length[listing$Name == files]))
  files
}
