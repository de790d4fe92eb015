# Lays out the figures, a table for each comparison.

titles <- c(
  "tuning" = "Tuning: `cv.sglig()` against `cv.glmnet()`",
  "threads" = "Two threads against one",
  "tuning-growth" = "Growth of `cv.sglig()`",
  "crossprod" = "`estimate_graph()` on sparse x against one `crossprod()`",
  "intervals" = "The ensemble's prediction intervals",
  "adelie" = "SRIG against adelie",
  "sparsegl" = "SGLIG against sparsegl",
  "glmnet" = "SGLIG against glmnet's lasso at `thresh = 1e-10`",
  "glmnet-loose" = "SGLIG against glmnet's lasso at its loosest accurate `thresh`",
  "glmnet-grouped" = "Several responses: SGLIG against glmnet's grouped lasso, as accurate",
  "glmnet-family" = "Family objects: SGLIG against glmnet's lasso, as accurate",
  "duplication" = "SGLIG against `algorithm = \"duplication\"`",
  "huge" = "`estimate_graph()` against huge",
  "growth" = "Growth of one path"
)

#' Numbers to some significant digits, without exponents
#' @param values Numeric vector.
#' @param digits Integer.
format_number <- function(values, digits = 3) {
  text <- vapply(signif(values, digits), format, "", big.mark = ",", scientific = FALSE)
  replace(text, is.na(values), NA)
}

#' Times with their unit
#' @param seconds Numeric vector.
format_seconds <- function(seconds) {
  in_ms <- paste(format_number(1000 * seconds), "ms")
  ifelse(seconds < 1, in_ms, paste(format_number(seconds), "s"))
}

#' Excess objectives, down to the accuracy of the reference
#' @param excess Numeric vector.
format_excess <- function(excess) {
  text <- ifelse(excess < 1e-10, "< 1e-10", sprintf("%.1e", excess))
  replace(text, is.infinite(excess), "unfinished")
}

#' Figures with their contestants and speed-ups, in the order of `rows`
#' @param figures Data frame: rows of figures.csv.
with_speedups <- function(figures) {
  figures <- merge(cbind(rows, position = seq_len(nrow(rows))), figures)
  figures$speedup <- figures$peer_seconds / figures$seconds
  figures[order(figures$position), ]
}

#' The table of one comparison
#' @param part Data frame: what `with_speedups()` returns, for one table.
comparison_table <- function(part) {
  setting <- trimws(paste(sub("default", "", part$peer_setting), part$peer_tolerance))
  gave_up <- peer_gave_up(part)
  speedup <- format_number(part$speedup)
  is_threads <- part$table == "threads"
  columns <- data.frame(
    "workload" = ifelse(is_threads, paste(part$peer, "on", part$workload), part$workload),
    "our time" = format_seconds(part$seconds),
    "peer's time" = format_seconds(part$peer_seconds),
    "speed-up" = ifelse(gave_up, paste(">", speedup), speedup),
    "our MB" = round(part$megabytes),
    "peer's MB" = round(part$peer_megabytes),
    "our excess" = format_excess(part$excess),
    "peer's excess" = format_excess(part$peer_excess),
    "peer's setting" = ifelse(is.na(part$peer_tolerance), NA, setting),
    "edges" = part$edges,
    "not shared" = part$unshared_edges,
    "peer" = part$peer_version,
    check.names = FALSE
  )
  if (all(is_threads)) names(columns)[c(2, 3, 5, 6)] <- c("two", "one", "MB, two", "MB, one")
  columns
}

#' Our time over the peer's
#' @inheritParams comparison_table
ratio_table <- function(part) {
  data.frame(
    "workload" = part$workload,
    "our time" = format_seconds(part$seconds),
    "peer's time" = format_seconds(part$peer_seconds),
    "ratio" = format_number(1 / part$speedup, 2),
    "our MB" = round(part$megabytes),
    "peer's MB" = round(part$peer_megabytes),
    "our points" = part$points,
    "peer's points" = part$peer_points,
    "edges" = part$edges,
    "peer" = part$peer_version,
    check.names = FALSE
  )
}

#' The same, with the geometric mean
#'
#' On the row `cox` glmnet runs on towards a saturated model, which would flatter us.
#' @inheritParams comparison_table
tuning_table <- function(part) {
  table <- ratio_table(part)
  fair <- part[part$workload != "cox", ]
  if (nrow(fair) > 1) {
    table[nrow(table) + 1, c("workload", "ratio", "peer")] <- c(
      sprintf("geometric mean of %d, without cox", nrow(fair)),
      format_number(exp(-mean(log(fair$speedup))), 2), toString(unique(fair$peer_version))
    )
  }
  table
}

#' Time and memory beside those of the base, whose name lacks the "-10n", "-10p" or "-10k"
#' @inheritParams comparison_table
growth_table <- function(part) {
  base <- part[match(sub("-10.$", "", part$workload), part$workload), ]
  data.frame(
    "workload" = part$workload,
    "time" = format_seconds(part$seconds),
    "times the base's" = format_number(part$seconds / base$seconds),
    "MB" = round(part$megabytes),
    "MB, times the base's" = format_number(part$megabytes / base$megabytes),
    "points" = part$points,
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

#' A data frame as lines of Markdown, without its empty columns
#' @param table Data frame.
markdown <- function(table) {
  table <- Filter(function(column) !all(is.na(column)), table)
  table[is.na(table)] <- ""
  knitr::kable(table, "pipe", row.names = FALSE, align = c("l", rep("r", ncol(table) - 1)))
}

#' All tables, as lines of Markdown
#' @inheritParams with_speedups
figure_tables <- function(figures) {
  figures <- with_speedups(figures)
  # A call of under a second is too short to show what threads can gain.
  figures <- figures[figures$ours != "cv-2-threads" | figures$peer_seconds > 1, ]
  section <- function(title, table) c(paste("###", title), "", markdown(table), "")
  sections <- lapply(unique(figures$table), function(name) {
    part <- figures[figures$table == name, ]
    layout <- switch(name,
      "tuning" = tuning_table, "crossprod" = ratio_table,
      "growth" = , "tuning-growth" = growth_table, comparison_table
    )
    section(titles[[name]], layout(part))
  })
  has_fits <- any(figures$ours %in% c("sglig", "srig"))
  c(unlist(sections), if (has_fits) section("Memory of one fit", memory_table(figures)))
}

#' Which peers stopped short of the accuracy or the path's end? Their speed-up is a lower bound.
#' @inheritParams with_speedups
peer_gave_up <- function(figures) {
  is_short <- (figures$peer_excess > accuracy & figures$table != "glmnet") %in% TRUE
  is_short | is.infinite(figures$peer_excess)
}
