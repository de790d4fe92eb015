# Compares test loss and model size with the lasso's, where the user supplies a graph or groups.
# structure.md has the method.
usage <- "Rscript inst/prediction/structure.R [--splits=8] [--save] [FOLDER ...]"

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("methods.R", "measure.R", "report.R", "scenarios.R")) source(file.path(here, file))

#' Tune every method on one study, on the same folds, and score it
#' @param study List from `draw_scenario()`.
#' @param seed Integer: for the folds.
#' @return A data frame with a row per method.
measure_structure <- function(study, seed) {
  train <- study$train
  set.seed(seed)
  folds <- sample(rep_len(1:10, nrow(train$x)))
  ours <- function(fit, ...) {
    set.seed(seed)
    suppressMessages(do.call(fit, c(train, study$structure, threads = 1, list(...))))
  }
  fits <- list(
    lasso = best_glmnet(train, 1, folds), net = best_glmnet(train, net_alphas, folds),
    paper = ours(sglig::cv.sglig, foldid = folds, penalty = "sglig"),
    cv.sglig = ours(sglig::cv.sglig, foldid = folds), ensemble = ours(sglig::ensemble_sglig)
  )
  do.call(rbind, Map(function(fit, method) {
    point <- if (method != "ensemble") list(s = "lambda.min")
    at_best <- function(generic, ...) do.call(generic, c(list(fit, ...), point))
    link <- suppressWarnings(at_best(predict, study$test$x), classes = "sglig_extrapolation")
    data.frame(
      method = method, loss = signif(test_loss(link, study$test$y, train$family), 5),
      size = sum(at_best(coef)[-1] != 0), chosen = if (method == "cv.sglig") fit$structure else ""
    )
  }, fits, names(fits)))
}

#' Split a real set, and take its graph, or else its groups
#' @inheritParams read_set
#' @inheritParams split_set
split_structured <- function(file, seed) {
  set <- read_set(file)
  stopifnot("the structure counts all the columns" = ncol(set$x) <= max_columns)
  c(split_set(set, seed), list(structure = set[if (is.null(set$graph)) "groups" else "graph"]))
}

#' Make the tables of one kind of study
#' @param figures Data frame of its measurements.
#' @return Lines of Markdown.
structure_tables <- function(figures) {
  chosen <- table(figures$chosen[figures$method == "cv.sglig"])
  c(
    paste("###", figures$kind[1], "studies: test loss"), "", ratio_table(figures, "loss"),
    paste0("`cv.sglig()` chose ", toString(sprintf("\"%s\" %d times", names(chosen), chosen)), "."),
    "", paste("###", figures$kind[1], "studies: predictors in the model"), "",
    ratio_table(figures[figures$method != "ensemble", ], "size")
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
options <- startsWith(arguments, "--")
if (!all(grepl("^--(save|splits=[0-9]+)$", arguments[options]))) stop("Usage: ", usage)
seeds <- seq_len(as.integer(c(sub(".*=", "", grep("^--splits", arguments, value = TRUE)), 8)[1]))
files <- list.files(arguments[!options], "[.]rds$", full.names = TRUE)
studies <- data.frame(
  kind = rep(c("Simulated", "Real"), c(length(scenarios), length(files))),
  set = c(names(scenarios), tools::file_path_sans_ext(basename(files))),
  source = c(names(scenarios), files)
)
runs <- merge(studies, data.frame(split = seeds))
figures <- do.call(rbind, parallel::mclapply(split(runs, seq_len(nrow(runs))), function(run) {
  study <- (if (run$kind == "Real") split_structured else draw_scenario)(run$source, run$split)
  data.frame(run[c("kind", "set", "split")], measure_structure(study, run$split), row.names = NULL)
}))
tables <- c(
  unlist(lapply(split(figures, factor(figures$kind, unique(figures$kind))), structure_tables)),
  if (length(files) > 0) sets_table(do.call(rbind, lapply(files, describe_set)))
)
if ("--save" %in% arguments) {
  write.csv(figures, file.path(here, "structure.csv"), row.names = FALSE)
  write_figures(here, "structure.md", tables)
} else {
  writeLines(tables)
}
