#' Read gene sets, or other groups of predictors
#'
#' Reads sets as a database or a spreadsheet wrote them. The result needs no `x`, and goes to the
#' `groups` argument of [sglig()] and every other function, where it is matched to the columns.
#'
#' @section Formats:
#' The format is `format`, else that of the extension, else one whose signature the file has.
#' Printing the result shows it, and what became of each line: see [sglig-ledger].
#'
#' | `format` | known by | layout |
#' |---|---|---|
#' | `"gmt"` | `.gmt`, its rows | a row per set: its name, a description, and its members |
#' | `"gmx"` | `.gmx`, a row of `na` | the same with a column per set |
#' | `"david"` | its titles | DAVID's chart: a row per `Term`, with its `Genes` in one cell |
#' | `"long"` | | a row per membership, such as msigdbr's `gs_name` and `gene_symbol` |
#' | `"incidence"` | | zeros and ones, with the members along one side and the sets the other |
#' | `"wide"` | | a column of members under the name of each set |
#' | `"table"` | | whichever of the last three fits, or else GMT |
#'
#' Descriptions are not used, nor are the weights that Enrichr puts after members, as in `TP53,1.0`.
#'
#' Where the titles do not tell which columns of a long table to take, or which side of an incidence
#' table holds the sets, a message says what was chosen. Rows of a long table that lack a set or a
#' member are skipped, with a message. If each set has one row, a cell such as `CDK1/RB1` is split.
#'
#' @inheritSection read_graph Files
#' @inheritParams read_graph
#' @param group,member The columns of a long table that hold the sets and their members, by title or
#'   by position. For an incidence table, `group = 1` says that its rows are the sets, and
#'   `member = 1` that they are the members. `NULL` finds them.
#' @return A named list of character vectors without repeats, in the order of `source`. From a file
#'   it has the class `sglig_sets`, which `as.list()` removes.
#' @seealso [read_graph()] for networks, and [sglig-input] for how names are matched.
#' @examples
#' path <- tempfile(fileext = ".gmt")
#' writeLines(c("engine\tna\tcyl\tdisp\thp", "speed\tna\thp\tqsec"), path)
#' parts <- read_groups(path)
#' parts
#' sglig(mtcars[-1], mtcars$mpg, groups = parts, nlambda = 5)
#'
#' read_groups(data.frame(set = c("engine", "engine", "speed"), member = c("cyl", "hp", "hp")))
#' @export
read_groups <- function(source, group = NULL, member = NULL, header = NULL, sep = NULL,
                        encoding = NULL, format = NULL) {
  format <- check_file_format(format, "groups")
  choice <- list(group = group, member = member)
  may_be_incidence <- (is.null(group) || is.null(member)) && all(format == "incidence")
  sets <- if (may_be_incidence && is_incidence_matrix(source)) {
    matrix_sets(source, NULL, "source", c(names(Filter(length, choice)), "")[1L])
  } else {
    read_source(as_source(source, choice, header, sep, encoding), "groups", NULL, choice, format)
  }
  if (sum(lengths(sets)) == 0L) {
    abort("No set in `source` has a member. Check its separator, and see `?read_groups`.")
  }
  names <- if (is.null(names(sets))) paste0("G", seq_along(sets)) else names(sets)
  ledger <- attr(sets, "ledger")
  structure(
    lapply(sets, as_labels),
    names = names, ledger = ledger, class = if (!is.null(ledger)) c("sglig_sets", "list")
  )
}
