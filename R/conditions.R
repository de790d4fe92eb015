#' Signal an error, a warning or a message
#'
#' The pieces are pasted and never read as a format, so they may hold any text of the user's.
#'
#' @param ... Atomic values, pasted together into the message.
#' @param class Character: classes to put before `sglig_error`, `sglig_warning` or `sglig_message`.
#' @noRd
abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "sglig_error")))
}

#' Signal a warning
#' @param ... Atomic values, pasted together into the message.
#' @param class Character: classes to put before `sglig_warning`.
#' @noRd
warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "sglig_warning")))
}

#' Signal a message
#' @param ... Atomic values, pasted together into the message.
#' @param class Character: classes to put before `sglig_message`.
#' @noRd
inform <- function(..., class = NULL) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c(class, "sglig_message", "message", "condition")
  message(condition)
}

#' Run some code, and change the text of the package's errors, warnings and messages in it
#' @param code An expression.
#' @param change Function from one string to another.
#' @return The value of `code`.
#' @noRd
reword <- function(code, change) {
  changed <- function(condition) {
    condition$message <- change(condition$message)
    condition
  }
  withCallingHandlers(
    code,
    sglig_error = function(error) stop(changed(error)),
    sglig_warning = function(caution) {
      warning(changed(caution))
      invokeRestart("muffleWarning")
    },
    sglig_message = function(note) {
      message(changed(note))
      invokeRestart("muffleMessage")
    }
  )
}

#' List the first few values in a sentence: `"a", "b" and 3 more`
#' @param values Atomic vector. Text is quoted and cut to 60 characters.
#' @param most Integer: how many to show.
#' @param last String: the word before the last item.
#' @return A string.
#' @noRd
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

#' Make text safe to measure, search and draw
#'
#' A file read in the wrong encoding leaves invalid bytes, on which most string functions fail.
#'
#' @param text Character vector.
#' @return `text` in UTF-8, with each invalid byte spelt out, as in `<e9>`.
#' @noRd
printable <- function(text) {
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}

#' Write a number in full, with thousands separated
#' @param value Numeric vector.
#' @noRd
big_number <- function(value) {
  format(value, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE)
}

#' Count things in words: "1 row", "2,000 rows"
#' @param count Number.
#' @param noun String: the singular.
#' @param plural String: the plural.
#' @noRd
count_of <- function(count, noun, plural = paste0(noun, "s")) {
  paste(big_number(count), if (count == 1) noun else plural)
}

#' Say in a few words what an argument was found to be
#' @param value Any object.
#' @return A string that can follow "not".
#' @noRd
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
