# Turns measurements into figures.csv, and writes the tables into the two README files.

#' A peer's package and version; NA if it is a part of ours
#' @param peer List: a contestant.
peer_version <- function(peer) {
  if (peer$package == "sglig") NA else paste(peer$package, peer$version())
}

#' One row of figures.csv
#' @param row Data frame: one of `rows`.
#' @param ours,peer Lists: what `measure()` returns; `peer` is NULL where there is none.
row_figures <- function(row, ours, peer) {
  fields <- function(measured, names) {
    sapply(names, function(name) c(measured[[name]], NA)[[1]], simplify = FALSE)
  }
  shared <- c("seconds", "megabytes", "excess", "points")
  theirs <- fields(peer, c(shared, "setting", "tolerance"))
  theirs$version <- if (is.null(peer)) NA else peer_version(contestant(row$peer))
  figures <- c(
    row[c("table", "workload")], fields(ours, c(shared, "x_megabytes")),
    setNames(theirs, paste0("peer_", names(theirs))),
    edges = if (is.null(ours$edges)) NA else length(ours$edges),
    unshared_edges = if (is.null(peer$edges)) NA else sum(table(c(ours$edges, peer$edges)) == 1)
  )
  data.frame(lapply(figures, function(value) if (is.double(value)) signif(value, 4) else value))
}

#' The median and the least of each comparison's speed-ups, without the two small sets
#' @inheritParams with_speedups
headline_table <- function(figures) {
  figures <- with_speedups(figures)
  has_peer <- !is.na(figures$peer) & !figures$table %in% c("tuning", "threads", "crossprod")
  figures <- figures[has_peer & !figures$workload %in% small_sets, ]
  parts <- split(figures, factor(figures$table, unique(figures$table)))
  summarise <- function(part, summary) {
    paste0(if (all(peer_gave_up(part))) "over ", format_number(summary(part$speedup), 2))
  }
  markdown(data.frame(
    "comparison" = titles[names(parts)],
    "workloads" = vapply(parts, nrow, 0L),
    "times as fast, median" = vapply(parts, summarise, "", median),
    "at worst" = vapply(parts, summarise, "", min),
    "peer" = vapply(parts, function(part) toString(setdiff(part$peer_version, NA)), ""),
    check.names = FALSE
  ))
}

#' The tables of the package's README: tuning, then the rest in brief
#' @inheritParams with_speedups
readme_tables <- function(figures) {
  tuning <- tuning_table(with_speedups(figures[figures$table == "tuning", ]))
  shown <- tuning[c("workload", "our time", "peer's time", "ratio", "peer")]
  c(if (nrow(shown) > 0) c(markdown(shown), ""), headline_table(figures), "")
}

#' The date, the hardware and R's version, as lines of text
describe_run <- function() {
  cpu_lines <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- c(sub(".*: ", "", grep("^model name", cpu_lines, value = TRUE)), R.version$arch)[[1]]
  strwrap(width = 100, sprintf(
    "Last measured on %s with %d cores of an %s, under %s: R %s, sglig %s.", Sys.Date(),
    parallelly::availableCores(), cpu, osVersion, getRversion(), r_version("sglig")
  ))
}

#' Replace what stands between a file's two figure markers, if it has them
#' @param path String: a Markdown file.
#' @param lines Character vector.
replace_figures <- function(path, lines) {
  text <- if (file.exists(path)) readLines(path)
  markers <- grep("^<!-- (end of )?figures", text)
  if (length(markers) == 2) {
    writeLines(c(text[seq_len(markers[1])], "", lines, text[markers[2]:length(text)]), path)
    message("Updated ", normalizePath(path))
  }
}

#' Save figures over the earlier ones of the same rows, and write the tables again
#' @inheritParams with_speedups
#' @param directory String: the directory of these scripts.
#' @param run Character vector: the lines that say when and where the figures were measured.
save_figures <- function(figures, directory, run = describe_run()) {
  path <- file.path(directory, "figures.csv")
  if (file.exists(path)) figures <- rbind(figures, read.csv(path))
  figures <- with_speedups(figures[!duplicated(figures[c("table", "workload")]), ])[names(figures)]
  write.csv(figures, path, quote = FALSE, row.names = FALSE)
  replace_figures(file.path(directory, "README.md"), c(run, "", figure_tables(figures)))
  replace_figures(file.path(directory, "..", "..", "README.md"), readme_tables(figures))
}
