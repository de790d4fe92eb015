# DAVID's chart has a row per term, with its genes in one cell. Many terms share a category.

are_david_titles <- function(keys) {
  all(c("category", "term", "genes") %in% keys) && any(c("count", "pvalue") %in% keys)
}

david_sets <- function(sheet, columns, choice) {
  titled <- match(c("term", "genes"), title_key(names(sheet$top)))
  if (anyNA(titled)) refuse_titles(sheet, "DAVID's chart")
  choice <- list(group = choice$group %||% titled[1L], member = choice$member %||% titled[2L])
  # A name may hold a comma, but not with a space after it.
  is_spaced <- any(grepl(", ", sheet$top[[titled[2L]]], fixed = TRUE))
  long_sets(sheet, columns, choice, packed = if (is_spaced) ", +|,$" else " *[,;/] *")
}
