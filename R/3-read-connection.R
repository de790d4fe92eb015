# The bytes of a connection, in UTF-8 if it has an encoding of its own and is to be `decoded`. One
# that was not open is closed afterwards, as by `read.table()`.
connection_bytes <- function(connection, decoded) {
  about <- summary(connection)
  if (isOpen(connection)) {
    return(stream_bytes(connection))
  }
  on.exit(close(connection))
  bytes <- origin_bytes(about)
  if (is.null(bytes)) {
    open(connection, if (decoded && !grepl(packed_ending, about$description)) "rt" else "rb")
    return(stream_bytes(connection))
  }
  # R does not tell a connection's encoding, and applies it only to lines, which are slow to read.
  if (decoded && is.null(wide_encoding(bytes)) && survey_text(bytes)$kind == "other") {
    bytes <- line_bytes(readLines(connection, warn = FALSE))
  }
  bytes
}

# The bytes of the file or the command behind a connection; `NULL` if it has neither.
origin_bytes <- function(about) {
  origin <- about$description
  if (about$class == "unz") {
    unpacked(file_bytes(sub(":[^:]*$", "", origin), sub(".*:", "", origin)))
  } else if (about$class == "pipe") {
    command_bytes(origin)
  } else if (endsWith(about$class, "file") && isTRUE(file.size(origin) > 0)) {
    file_bytes(origin)
  }
}

command_bytes <- function(command) {
  connection <- pipe(command, "rb")
  bytes <- tryCatch(drain(connection)$bytes, finally = status <- close(connection))
  if (any(status != 0L)) {
    abort(
      "The command of `source`, ", name_some(command), ", failed, so its output may have been ",
      "cut short. Run it in a shell to see why."
    )
  }
  unpacked(bytes)
}

# What is left in an open connection.
stream_bytes <- function(connection) {
  about <- summary(connection)
  is_ended <- TRUE
  next_lines <- function(connection) {
    # A warning is all that readLines() tells of a last line without an end.
    unended <- sub("'%s'.*", "", gettext("incomplete final line found on '%s'", domain = "R"))
    line_bytes(withCallingHandlers(readLines(connection, 1e4), warning = function(caution) {
      if (startsWith(conditionMessage(caution), unended)) {
        is_ended <<- FALSE
        invokeRestart("muffleWarning")
      }
    }))
  }
  bytes <- drain(connection, if (about$text == "text") next_lines else next_bytes)$bytes
  if (about$text == "text" && isIncomplete(connection)) {
    # A connection that does not block holds such a line back.
    last <- scan(connection, "", sep = "\n", quote = "", na.strings = character(), quiet = TRUE)
    bytes <- c(bytes, line_bytes(last))
    is_ended <- FALSE
  }
  path <- sub("^gzcon[(](.*)[)]$", "\\1", about$description)
  if (grepl("^[gbx]z", about$class) && utils::file_test("-f", path)) {
    # Only the file itself can tell whether it is whole.
    file_bytes(path)
  } else if (grepl("^(pipe|url|gzcon|sock|fifo)", about$class) && is.null(packing_of(bytes))) {
    if (!is_ended || !ends_with(bytes, "\r\n")) warn_cut_short()
  }
  unpacked(bytes)
}

line_bytes <- function(lines) {
  declared <- Encoding(lines) == "latin1"
  lines[declared] <- enc2utf8(lines[declared])
  Encoding(lines) <- "bytes"
  charToRaw(paste(c(lines, ""), collapse = "\n"))
}

unpacked <- function(bytes) {
  if (is.null(packing_of(bytes))) {
    return(bytes)
  }
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(bytes, path)
  file_bytes(path)
}

# Is the last byte, if any, one of these characters?
ends_with <- function(bytes, characters) {
  all(bytes[length(bytes)] %in% charToRaw(characters))
}

warn_cut_short <- function() {
  warn_mistake(
    "`source` stops in the middle of a line, so it may have been cut short. Check its last line.",
    class = "sglig_cut_short"
  )
}
