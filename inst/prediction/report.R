# Turns measurements into figures.csv, sets.csv and the tables of README.md.

method_titles <- c(
  lasso = "lasso", net = "elastic net", deep.net = "deep net", paper = "paper's weights",
  cv.sglig = "`cv.sglig()`", ensemble = "ensemble", no.graph = "no graph"
)

#' Describe one set
#' @param file String: its path.
#' @return A data frame of one row.
describe_set <- function(file) {
  set <- readRDS(file)
  # The object and the first citation of a note such as "package::object (how); Name 2002. More".
  note <- c(set$source, "")[1]
  cited <- regmatches(note, regexpr("(?<=; )[^;()]*? (19|20)[0-9]{2}", note, perl = TRUE))
  citation <- paste(c(sub(" *[(;].*", "", note), cited), collapse = "; ")
  data.frame(
    set = tools::file_path_sans_ext(basename(file)), family = set$family, rows = nrow(set$x),
    columns = ncol(set$x), source = citation
  )
}

#' Average one figure over the splits
#' @param figures Data frame from `measure_set()`.
#' @param figure String: a column.
#' @return A matrix, sets by methods.
mean_figure <- function(figures, figure) {
  method <- factor(figures$method, intersect(names(method_titles), figures$method))
  tapply(figures[[figure]], list(figures$set, method), mean)
}

#' Make the table of one figure: the first method's value, and the others' over it
#' @param figures Data frame from `measure_set()`.
#' @param figure String: "loss", "seconds" or "size".
#' @return Lines of Markdown.
ratio_table <- function(figures, figure) {
  means <- mean_figure(figures, figure)
  ratios <- means / means[, 1]
  ratios <- rbind(
    ratios, `**geometric mean**` = exp(colMeans(log(ratios))), `**worst**` = apply(ratios, 2, max)
  )
  shown <- formatC(ratios, digits = if (figure == "loss") 3 else 2, format = "f")
  shown[, 1] <- c(formatC(means[, 1], digits = 3, format = "fg"), "", "")
  table <- knitr::kable(shown, "pipe", col.names = method_titles[colnames(shown)], align = "r")
  c(as.character(table), "")
}

#' Make all the tables
#' @param figures Data frame from `measure_set()`.
#' @param sets Data frame from `describe_set()`.
#' @return Lines of Markdown.
report_tables <- function(figures, sets) {
  is_plain <- figures$set %in% sets$set[sets$family %in% c("gaussian", "binomial")]
  section <- function(title, rows, figure) {
    if (any(rows)) c(paste("###", title), "", ratio_table(figures[rows, ], figure))
  }
  covered <- figures[figures$method == "ensemble" & !is.na(figures$coverage), ]
  coverage <- if (nrow(covered) > 0) {
    shares <- 100 * mean_figure(covered, "coverage")
    c(sprintf(
      "The ensemble's 90%% intervals cover %.1f%% of test rows: from %.0f%% to %.0f%% by set.",
      mean(shares), min(shares), max(shares)
    ), "")
  }
  c(
    section("Test loss: regression and two classes", is_plain, "loss"), coverage,
    section("Seconds: regression and two classes", is_plain, "seconds"),
    section("Test loss: other outcomes", !is_plain, "loss"),
    section("Seconds: other outcomes", !is_plain, "seconds"),
    sets_table(sets)
  )
}

#' List the sets with their sources
#' @inheritParams report_tables
sets_table <- function(sets) {
  c(
    "### The sets", "", "| set | family | rows | columns | source |", "|---|---|--:|--:|---|",
    paste("|", do.call(paste, c(sets, sep = " | ")), "|"), ""
  )
}

#' Save new figures over the earlier ones, and rewrite the tables
#' @param figures,sets As for `report_tables()`.
#' @param directory String: the folder of README.md.
save_report <- function(figures, sets, directory) {
  merge_into <- function(name, table, keys) {
    path <- file.path(directory, name)
    if (file.exists(path)) table <- rbind(table, read.csv(path))
    table <- table[!duplicated(table[keys]), ]
    table <- table[do.call(order, unname(table[keys])), ]
    write.csv(table, path, row.names = FALSE)
    table
  }
  figures <- merge_into("figures.csv", figures, c("set", "split", "method"))
  sets <- merge_into("sets.csv", sets, "set")
  write_figures(directory, "README.md", report_tables(figures, sets))
}

#' Replace the figures of a page
#' @param directory,page Strings: its folder and its name.
#' @param lines Lines of Markdown.
write_figures <- function(directory, page, lines) {
  speed <- new.env()
  sys.source(file.path(directory, "..", "bench", "report.R"), speed)
  speed$replace_figures(file.path(directory, page), lines)
}
