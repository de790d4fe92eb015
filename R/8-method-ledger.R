#' What was read from a file
#'
#' The result of [read_graph()] or [read_groups()] on a file says, when printed, which format it was
#' read as and what became of each line. The counts add up to the lines of the file.
#'
#' | count | lines |
#' |---|---|
#' | `data` | were used; self-loops and repeats are among them |
#' | `continued` | go on with a quoted cell of the line before |
#' | `header` | are titles, or stand above them |
#' | `comments`, `blank` | hold nothing to read |
#' | dropped | were left out, for the reason given |
#'
#' The attribute `"ledger"` holds this as a list: the `format` and its `title`, the `unit` that is
#' counted (edges in GraphML and GML, else lines), their `total`, the `counts`, and those `dropped`.
#'
#' Sets from a file are a named list of class `sglig_sets`. `[`, `c()`, `lapply()` and `as.list()`
#' give plain lists. [all.equal()] and testthat's comparisons ignore the class and the ledger, and
#' [identical()] does not.
#'
#' @param x,target Sets from [read_groups()], or for `all.equal()` also a graph.
#' @param current What to compare them with.
#' @param ... Passed to the method for lists.
#' @return `print()` returns `x`, `as.list()` the plain list, and `all.equal()` what it always does.
#' @examples
#' sets <- read_groups(textConnection(c("# Parts", "engine\tna\tcyl\thp", "speed\tna\thp\tqsec")))
#' sets
#' attr(sets, "ledger")$counts
#' @name sglig-ledger
NULL

# Bioconductor's functions for sets have S4 methods for "list".
methods::setOldClass(c("sglig_sets", "list"))

#' @rdname sglig-ledger
#' @export
print.sglig_sets <- function(x, ...) {
  print(without_ledger(x), ...)
  writeLines(c(count_of(length(x), "set"), describe_ledger(attr(x, "ledger"))))
  invisible(x)
}

#' @rdname sglig-ledger
#' @export
as.list.sglig_sets <- function(x, ...) {
  without_ledger(x)
}

#' @rdname sglig-ledger
#' @method all.equal sglig_sets
#' @export
all.equal.sglig_sets <- function(target, current, ...) {
  all.equal.list(without_ledger(target), without_ledger(current), ...)
}

#' @rdname sglig-ledger
#' @method all.equal sglig_graph
#' @export
all.equal.sglig_graph <- all.equal.sglig_sets

#' @exportS3Method waldo::compare_proxy
compare_proxy.sglig_sets <- function(x, path) { # nolint: object_name_linter.
  list(object = without_ledger(x), path = path)
}

#' @exportS3Method waldo::compare_proxy
compare_proxy.sglig_graph <- compare_proxy.sglig_sets # nolint: object_name_linter.

without_ledger <- function(x) {
  if (inherits(x, c("sglig_sets", "sglig_graph"))) attr(x, "ledger") <- NULL
  if (inherits(x, "sglig_sets")) unclass(x) else x
}

describe_ledger <- function(ledger) {
  if (is.null(ledger)) {
    return(character())
  }
  counts <- ledger$counts[ledger$counts > 0L | names(ledger$counts) == "data"]
  names(counts)[names(counts) == "comments" & counts == 1L] <- "comment"
  parts <- c(
    paste(big_number(counts), names(counts)),
    paste(big_number(ledger$dropped), "dropped", names(ledger$dropped), recycle0 = TRUE)
  )
  paste0(
    "Read as ", ledger$title, ", from ", count_of(ledger$total, ledger$unit), ": ", toString(parts)
  )
}
