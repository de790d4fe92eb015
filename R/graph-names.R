#' Names as valid UTF-8, so that equal text compares equal whatever its declared encoding
#'
#' Bytes of an unknown code page are not guessed at: they become "<e9>" and the like.
#'
#' @param names Character vector.
#' @noRd
as_utf8 <- function(names) {
  foreign <- grepl("[^\001-\177]", names, perl = TRUE, useBytes = TRUE)
  if (!any(foreign)) {
    return(names)
  }
  text <- names[foreign]
  undeclared <- Encoding(text) %in% c("unknown", "bytes") & validUTF8(text)
  Encoding(text[undeclared]) <- "UTF-8"
  text <- printable(text)
  names[foreign] <- sub("^\ufeff", "", text)
  names
}

#' Say how unmatched names nearly match
#'
#' @param unmatched,available Character vectors, from `as_utf8()`.
#' @return A sentence that starts with a space, or "" if no name is close.
#' @noRd
near_miss_hint <- function(unmatched, available) {
  squeeze <- function(names) gsub("[\\h\\v]", "", names, perl = TRUE)
  # Names in another alphabet would all look alike once masked, so `sign` must be in one of the two.
  masking <- function(sign, letter) {
    list(sign = sign, simplify = function(names) gsub(letter, "?", names, perl = TRUE))
  }
  differences <- list(
    "spaces; remove them with `trimws()`, or read with `strip.white = TRUE`" =
      list(simplify = squeeze),
    "case; see `toupper()`" = list(simplify = tolower),
    "encoding; give `read.csv()` the file's `fileEncoding`, such as \"latin1\"" =
      masking("<[0-9a-f]{2}>|[\u00c2\u00c3\ufffd]", "(<[0-9a-f]{2}>|[^ -~])+"),
    "how accents are stored; see `utf8::utf8_normalize()`" =
      masking("[\u0300-\u036f]", ".[\u0300-\u036f]+|[^ -~]"),
    "what `make.names()` changes; read with `check.names = FALSE`" = list(simplify = make.names),
    "case, spaces and `make.names()`" =
      list(simplify = function(names) tolower(make.names(squeeze(names))))
  )
  for (difference in names(differences)) {
    simplify <- differences[[difference]]$simplify
    twin <- available[match(simplify(unmatched), simplify(available))]
    sign <- c(differences[[difference]]$sign, "")[1L]
    first <- which(!is.na(twin) & grepl(sign, paste(unmatched, twin), perl = TRUE))[1L]
    if (!is.na(first)) {
      return(paste0(
        " ", name_some(unmatched[first]), " and the column ", name_some(twin[first]),
        " differ only in ", difference, "."
      ))
    }
  }
  ""
}

#' Find names among the columns of x
#'
#' Names that x lacks are counted in a message, and it is an error if none is found.
#'
#' @param wanted Character vector; it may hold repeats.
#' @param available Character vector of the column names of x, or `NULL`.
#' @param argument String: the name of the argument that `wanted` comes from.
#' @return Integer vector of column indices, with `NA` for a name that x lacks.
#' @noRd
match_names <- function(wanted, available, argument) {
  if (length(wanted) == 0L) {
    return(integer())
  }
  if (is.null(available)) {
    abort(
      "`", argument, "` uses names, but `x` has no column names. ",
      "Set `colnames(x)`, or give column indices."
    )
  }
  distinct <- unique(wanted)
  text <- as_utf8(distinct)
  available <- as_utf8(available)
  repeated <- duplicated(available, incomparables = c("", NA))
  if (any(repeated)) {
    abort(
      "`", argument, "` must be matched by name, but `x` has duplicated column names: ",
      name_some(unique(available[repeated])), ". Make them unique, or give `", argument,
      "` by position."
    )
  }
  found <- match(text, available, incomparables = c("", NA))
  if (anyNA(found)) {
    unmatched <- text[is.na(found)]
    hint <- near_miss_hint(unmatched, available)
    if (all(is.na(found))) {
      abort(
        "None of the names in `", argument, "` (", name_some(unmatched),
        ") matches a column of `x` (", name_some(available), ").",
        if (nzchar(hint)) hint else " Use the same identifiers in both."
      )
    }
    inform(
      "Dropped ", count_of(length(unmatched), "name"), " in `", argument, "` that `x` lacks: ",
      name_some(unmatched), ".", hint
    )
  }
  found[match(wanted, distinct)]
}

#' Are these the names that R makes up for unnamed columns: V1, V2, ... or X1, X2, ... or 1, 2, ...?
#'
#' @param names Character vector.
#' @noRd
are_default_names <- function(names) {
  all(sub("^[VX]", "", as_utf8(names)) == as.character(seq_along(names)))
}
