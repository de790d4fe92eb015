# Turns measurements into figures.csv and the tables of the two README files.

titles <- c(
  "adelie" = "SRIG against adelie",
  "sparsegl" = "SGLIG against sparsegl",
  "glmnet" = "SGLIG against glmnet's lasso at `thresh = 1e-10`",
  "glmnet-loose" = "SGLIG against glmnet's lasso at its loosest accurate `thresh`",
  "glmnet-grouped" = "Several responses: SGLIG against glmnet's grouped lasso, as accurate",
  "glmnet-family" = "Family objects: SGLIG against glmnet's lasso, as accurate",
  "duplication" = "SGLIG against `algorithm = \"duplication\"`",
  "huge" = "`estimate_graph()` against huge",
  "threads" = "Two threads against one",
  "growth" = "Growth"
)

#' One row of figures.csv
#' @param row Data frame: one of `rows`.
#' @param ours,peer Lists: what `measure()` returns; `peer` is NULL where there is none.
row_figures <- function(row, ours, peer) {
  has_edges <- !is.null(ours$edges)
  figures <- c(
    row[c("table", "workload")], ours[c("seconds", "megabytes", "excess", "x_megabytes")],
    lapply(c(
      peer_seconds = "seconds", peer_megabytes = "megabytes", peer_excess = "excess",
      peer_setting = "setting", peer_tolerance = "tolerance"
    ), function(field) if (is.null(peer)) NA else peer[[field]]),
    edges = if (has_edges) length(ours$edges) else NA,
    unshared_edges = if (has_edges) sum(table(c(ours$edges, peer$edges)) == 1) else NA
  )
  data.frame(lapply(figures, function(value) if (is.double(value)) signif(value, 4) else value))
}

#' Numbers to some significant digits, without exponents
#' @param values Numeric vector.
#' @param digits Integer.
format_number <- function(values, digits = 3) {
  vapply(signif(values, digits), format, "", big.mark = ",", scientific = FALSE)
}

#' Times with their unit
#' @param seconds Numeric vector.
format_seconds <- function(seconds) {
  paste(format_number(ifelse(seconds < 1, 1000, 1) * seconds), ifelse(seconds < 1, "ms", "s"))
}

#' Excess objectives, down to the accuracy of the reference
#' @param excess Numeric vector.
format_excess <- function(excess) {
  ifelse(excess < 1e-10, "< 1e-10", sprintf("%.1e", excess))
}

#' Figures with their contestants and speed-ups, in the order of `rows`
#' @param figures Data frame: rows of figures.csv.
with_speedups <- function(figures) {
  figures <- merge(cbind(rows, position = seq_len(nrow(rows))), figures)
  figures$speedup <- figures$peer_seconds / figures$seconds
  figures[order(figures$position), ]
}

#' The table of one comparison, without the columns that do not apply to it
#' @param part Data frame: what `with_speedups()` returns, for one table.
comparison_table <- function(part) {
  setting <- trimws(paste(sub("default", "", part$peer_setting), part$peer_tolerance))
  gave_up <- peer_gave_up(part)
  is_threads <- part$table == "threads"
  columns <- data.frame(
    "workload" = ifelse(is_threads, paste(part$peer, "on", part$workload), part$workload),
    "our time" = format_seconds(part$seconds),
    "peer's time" = format_seconds(part$peer_seconds),
    "speed-up" = paste0(ifelse(gave_up, "> ", ""), format_number(part$speedup)),
    "our MB" = round(part$megabytes),
    "peer's MB" = round(part$peer_megabytes),
    "our excess" = format_excess(part$excess),
    "peer's excess" = format_excess(part$peer_excess),
    "peer's setting" = ifelse(is.na(part$peer_tolerance), NA, setting),
    "edges" = part$edges,
    "not shared" = part$unshared_edges,
    check.names = FALSE
  )
  if (all(is_threads)) names(columns)[c(2, 3, 5, 6)] <- c("two", "one", "MB, two", "MB, one")
  Filter(function(column) !all(is.na(column)), columns)
}

#' Time and memory beside those of workload B
#' @inheritParams comparison_table
growth_table <- function(part) {
  base <- part[match("B", part$workload), ]
  data.frame(
    "workload" = part$workload,
    "time" = format_seconds(part$seconds),
    "times B's" = format_number(part$seconds / base$seconds),
    "MB" = round(part$megabytes),
    "MB of x" = format_number(part$x_megabytes),
    "excess" = format_excess(part$excess),
    check.names = FALSE
  )
}

#' The extra peak memory of our largest fit on each workload, beside the size of x
#' @param figures Data frame: what `with_speedups()` returns.
memory_table <- function(figures) {
  fits <- figures[figures$ours %in% c("sglig", "srig"), ]
  fits <- fits[order(match(fits$workload, c(names(workloads), external_sets)), -fits$megabytes), ]
  fits <- fits[!duplicated(fits$workload), ]
  data.frame(
    "workload" = fits$workload,
    "extra peak MB" = round(fits$megabytes),
    "MB of x" = format_number(fits$x_megabytes),
    check.names = FALSE
  )
}

#' A data frame as lines of Markdown
#' @param table Data frame.
markdown <- function(table) {
  table[is.na(table)] <- ""
  knitr::kable(table, "pipe", row.names = FALSE, align = c("l", rep("r", ncol(table) - 1)))
}

#' All tables, as lines of Markdown
#' @inheritParams with_speedups
figure_tables <- function(figures) {
  figures <- with_speedups(figures)
  section <- function(title, table) c(paste("###", title), "", markdown(table), "")
  sections <- lapply(unique(figures$table), function(name) {
    part <- figures[figures$table == name, ]
    section(titles[[name]], if (name == "growth") growth_table(part) else comparison_table(part))
  })
  has_fits <- any(figures$ours %in% c("sglig", "srig"))
  c(unlist(sections), if (has_fits) section("Memory of one fit", memory_table(figures)))
}

#' Which rows' peers stopped short of the accuracy, so that their speed-up is a lower bound?
#' @inheritParams with_speedups
peer_gave_up <- function(figures) {
  (figures$peer_excess > accuracy & figures$table != "glmnet") %in% TRUE
}

#' The median and the least of each comparison's speed-ups, without the two small sets
#' @inheritParams with_speedups
headline_table <- function(figures) {
  figures <- with_speedups(figures)
  has_peer <- !figures$table %in% c("threads", "growth")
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
    check.names = FALSE
  ))
}

#' The date, the hardware and the versions, as lines of text
describe_run <- function() {
  cpu_lines <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- c(sub(".*: ", "", grep("^model name", cpu_lines, value = TRUE)), R.version$arch)[[1]]
  packages <- intersect(c("sglig", "glmnet", "huge", "sparsegl"), .packages(TRUE))
  versions <- paste(packages, vapply(packages, function(name) format(packageVersion(name)), ""))
  adelie <- if (adelie_path()$available()) {
    python(c("-c", "import adelie; print('adelie', adelie.__version__)"), stdout = TRUE)
  }
  strwrap(width = 100, sprintf(
    "Measured on %s with %d cores of an %s, under %s: R %s, %s.", Sys.Date(),
    parallelly::availableCores(), cpu, osVersion, getRversion(), toString(c(versions, adelie))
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
  replace_figures(file.path(directory, "..", "..", "README.md"), c(headline_table(figures), ""))
}
