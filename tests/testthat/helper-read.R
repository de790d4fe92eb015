read_lines <- function(lines, ..., extension = ".txt") {
  read_graph(saved_lines(lines, extension), ...)
}

tabbed <- function(...) paste(..., sep = "\t")

# Names that look like titles, numbers, relations or several cells.
confusing_names <- function(count, spaces = TRUE) {
  names <- c(
    "ID", "name", "from", "to", "source", "target", "gene", "score", "NA", "TRUE", "0", "1", "2",
    "007", "7157", "0.5", "1,3-BPG", "a;b", "x|y", "5'", "caf\u00e9", "HLA-A", "V1", "pp",
    if (spaces) c("heat shock", "Wnt, canonical", "PI3K (p85) alpha")
  )
  sample(names, count)
}

# The counts of a result's ledger that are not 0.
ledger_counts <- function(result) {
  ledger <- attr(result, "ledger")
  c(ledger$counts[ledger$counts > 0], ledger$dropped)
}
