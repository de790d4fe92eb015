# The account of a file's lines. While the file is read it is an environment, `source$ledger`: the
# sheet enters what is no data, and the format's reader enters its `data` and what it has `dropped`.

# Count rows that are left out, and say so in a message of this `class`, if it has one.
drop_lines <- function(source, count, reason, noun = "row", detail = NULL,
                       class = "sglig_unmatched") {
  if (count == 0L) {
    return(invisible())
  }
  source$ledger$dropped <- c(source$ledger$dropped, stats::setNames(count, reason))
  if (!is.null(class)) {
    rows <- count_of(count, noun)
    inform("Skipped ", rows, " of `", source$name, "` ", reason, detail, ".", class = class)
  }
}

# The ledger as it is kept with the result. The lines were counted apart from any reading.
close_ledger <- function(ledger, title) {
  kinds <- c("data", "continued", "header", "comments", "blank")
  counts <- vapply(mget(kinds, ledger, ifnotfound = 0L), as.integer, 0L)
  dropped <- ledger$dropped %||% integer()
  if (sum(counts, dropped) != ledger$lines) {
    abort(
      "`source` has ", count_of(ledger$lines, "line"), ", but reading it as ", title,
      " accounts for ", big_number(sum(counts, dropped)), ". Check the file, or give its `format`."
    )
  }
  list(
    format = ledger$format, title = title, unit = ledger$unit %||% "line", total = ledger$lines,
    counts = counts, dropped = dropped
  )
}
