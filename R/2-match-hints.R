# The likely cause of names that do not match. Every hint is "", or starts with a space.
mismatch_hint <- function(unmatched, available, across = NULL, table = "x") {
  cause <- transposed_hint(unmatched, across, table)
  if (!nzchar(cause)) cause <- near_miss_hint(unmatched, available)
  if (!nzchar(cause)) cause <- identifier_hint(unmatched, available)
  paste0(cause, if (length(available) > 0L) date_hint(c(unmatched, available)))
}

transposed_hint <- function(unmatched, across, table = "x") {
  if (is.null(across) || length(unmatched) == 0L || are_row_numbers(across)) {
    return("")
  }
  if (sum(unmatched %in% as_utf8(across)) < min(length(unmatched), length(across)) / 4) {
    return("")
  }
  paste0(
    " They name rows of `", table, "`, which may be transposed. It needs a row for each ",
    "observation: use t(", table, ")."
  )
}

near_miss_hint <- function(unmatched, available) {
  for (difference in names(name_differences)) {
    simplify <- name_differences[[difference]]$simplify
    twin <- available[match(simplify(unmatched), simplify(available), incomparables = NA)]
    near <- which(!is.na(twin))
    sign <- c(name_differences[[difference]]$sign, "")[1L]
    first <- near[grepl(sign, paste(unmatched[near], twin[near]), perl = TRUE)][1L]
    if (!is.na(first)) {
      return(paste0(
        " ", name_some(unmatched[first]), " and the column ", name_some(twin[first]),
        " differ only in ", difference, "."
      ))
    }
  }
  ""
}

# The ways in which two spellings of a name differ. Each has a function that removes the difference,
# and perhaps a `sign` that one of the two must show, since unrelated names could then look alike.
name_differences <- local({
  replacing <- function(pattern, by = "") function(names) gsub(pattern, by, names, perl = TRUE)
  squeeze <- replacing("[\\h\\v]")
  unversion <- replacing("(?<=[0-9]{3})[.][0-9]+(_PAR_Y)?$")
  unprefix <- replacing("^X?[0-9]+[.](?=[A-Za-z])")
  list(
    "spaces; remove them with `trimws()`, or read with `strip.white = TRUE`" =
      list(simplify = squeeze),
    "case; see `toupper()`" = list(simplify = tolower),
    "a version suffix; remove it with `sub(\"[.][0-9]+$\", \"\", names)`" =
      list(simplify = unversion),
    "STRING's prefix for the species; remove it with `sub(\"^[0-9]+[.]\", \"\", names)`" =
      list(simplify = function(names) unversion(unprefix(names))),
    "encoding; give `read.csv()` the file's `fileEncoding`, such as \"latin1\"" = list(
      sign = "<[0-9a-f]{2}>|[\u00c2\u00c3\ufffd]",
      simplify = replacing("(<[0-9a-f]{2}>|[^ -~])+", "?")
    ),
    "how accents are stored; see `utf8::utf8_normalize()`" =
      list(sign = "[\u0300-\u036f]", simplify = replacing(".[\u0300-\u036f]+|[^ -~]", "?")),
    "what `make.names()` changes; read with `check.names = FALSE`" =
      list(simplify = function(names) make.names(names)),
    "a second identifier after a bar; remove it with `sub(\"[|].*\", \"\", names)`" =
      list(simplify = replacing("(?<=.)[|].*")),
    "case, spaces and `make.names()`" =
      list(simplify = function(names) tolower(make.names(squeeze(names))))
  )
})

identifier_hint <- function(unmatched, available) {
  kinds <- c(identifier_kind(unmatched), identifier_kind(available))
  if (length(kinds) < 2L || kinds[1L] == kinds[2L]) {
    return("")
  }
  paste0(
    " They look like ", kinds[1L], ", and the columns like ", kinds[2L],
    ": map one kind of identifier to the other."
  )
}

identifier_kind <- function(names) {
  patterns <- c(
    "Ensembl gene identifiers" = "^ENS[A-Z]*G[0-9]{6}",
    "Ensembl transcript identifiers" = "^ENS[A-Z]*T[0-9]{6}",
    "Ensembl protein identifiers" = "^([0-9]+[.])?ENS[A-Z]*P[0-9]{6}",
    "RefSeq accessions" = "^[NX][MRP]_[0-9]+",
    "UniProt accessions" = "^[A-Z][0-9][A-Z0-9]{3}[0-9]([A-Z][A-Z0-9]{2}[0-9])?$",
    "microarray probes" = "_at$|^ILMN_[0-9]|^A_[0-9]+_P",
    "numbers, such as Entrez identifiers" = "^X?[0-9]+$",
    "gene symbols or other names" = ""
  )
  some <- utils::head(names, 1000L)
  Find(function(kind) mean(grepl(patterns[[kind]], some)) > 0.5, names(patterns)[length(some) > 0L])
}

# Point to the dates that a spreadsheet makes of genes such as SEPT2 and MARCH1.
date_hint <- function(names) {
  month <- "(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
  pattern <- paste0(
    "^X?([0-9]{1,2}[-. ]", month, "([-. ][0-9]{2,4})?|", month, "[-. ][0-9]{1,2}|",
    "[0-9]{4}[-.][0-9]{2}[-.][0-9]{2}( [0:]+)?|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{2,4})$"
  )
  dates <- names[grepl(pattern, names, ignore.case = TRUE, perl = TRUE)]
  if (length(dates) == 0L) {
    return("")
  }
  paste0(
    " Names such as ", name_some(dates[1L]), " look like dates that a spreadsheet made of gene ",
    "names (SEPT2, MARCH1): restore them from the source."
  )
}
