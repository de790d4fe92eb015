# How much test loss gaps cost, when column means fill them and when graph_imputer() does.
# Each figure is the loss of cv.sglig() over that with complete data. ?graph_imputer quotes them.
usage <- "Rscript inst/prediction/gaps.R FOLDER [SPLITS]"

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (file in c("methods.R", "measure.R")) source(file.path(dirname(script), file))
library(sglig)

#' Blank a tenth of the cells, at random
#' @param x Matrix.
blank_cells <- function(x) replace(x, sample(length(x), length(x) / 10), NA)

#' Measure one split
#' @param seed Integer.
#' @param set List from `read_set()`.
#' @return Named doubles: the loss with complete data, then with each kind of gap and filling.
measure_gaps <- function(seed, set) {
  split <- split_set(set, seed)
  train <- split$train
  test <- split$test
  p <- ncol(test$x)
  # Much depends on which columns are lost, so the gaps are drawn several times.
  absent <- lapply(1:5, function(draw) replace(test$x, col(test$x) %in% sample(p, p / 4), NA))
  cells <- lapply(1:5, function(draw) blank_cells(test$x))
  gappy <- blank_cells(train$x)
  tune <- function(x) {
    set.seed(seed)
    cv.sglig(x, train$y, family = train$family)
  }
  loss <- function(fit, x) {
    # Some sets have test rows far outside the training rows, with or without gaps.
    link <- suppressWarnings(predict(fit, x, s = "lambda.min"), classes = "sglig_extrapolation")
    test_loss(link, test$y, test$family)
  }
  filled_loss <- function(fit, imputer, draws) {
    mean(vapply(draws, function(x) loss(fit, predict(imputer, x)), 0))
  }
  fit <- tune(train$x)
  # Without edges, an imputer gives the column means.
  losses <- lapply(list(means = Matrix::Diagonal(p), graph = NULL), function(graph) {
    imputer <- graph_imputer(train$x, graph)
    from_gaps <- graph_imputer(gappy, graph)
    c(
      absent = filled_loss(fit, imputer, absent), cells = filled_loss(fit, imputer, cells),
      learnt = filled_loss(fit, from_gaps, absent),
      both = filled_loss(tune(predict(from_gaps, gappy)), from_gaps, cells)
    )
  })
  c(complete = loss(fit, test$x), unlist(losses))
}

arguments <- commandArgs(trailingOnly = TRUE)
files <- list.files(arguments[1], "[.]rds$", full.names = TRUE)
if (length(files) == 0) stop("Usage: ", usage, call. = FALSE)
names(files) <- tools::file_path_sans_ext(basename(files))
seeds <- seq_len(as.integer(c(arguments[-1], 5)[1]))
ratios <- t(sapply(files, function(file) {
  losses <- rowMeans(suppressMessages(sapply(seeds, measure_gaps, read_set(file))))
  losses[-1] / losses[1]
}))
writeLines(c(
  "absent: test rows lack a quarter of the columns; cells: they lack a tenth of their cells;",
  "learnt: as absent, with an imputer learnt from training rows that lack a tenth of their cells;",
  "both: training and test rows lack a tenth of their cells, and the model is tuned after filling."
))
print(round(rbind(ratios, "geometric mean" = exp(colMeans(log(ratios)))), 3), width = 150)
