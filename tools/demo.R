# Fits, tunes and predicts on BloodBrain, and saves the plots: `Rscript tools/demo.R DIRECTORY`.

directory <- commandArgs(trailingOnly = TRUE)[[1]]
dir.create(directory, recursive = TRUE, showWarnings = FALSE)

#' Save a plot as a PNG file
#' @param name String: the file's name.
#' @param drawing Code that draws the plot.
save_plot <- function(name, drawing) {
  path <- file.path(directory, name)
  png(path, width = 8, height = 6, units = "in", res = 150)
  on.exit(dev.off())
  force(drawing)
  cat("Saved ", path, "\n", sep = "")
}

withAutoprint(spaced = TRUE, {
  library(sglig)
  data(BloodBrain, package = "caret")
  set.seed(1)
  cv <- cv.sglig(bbbDescr, logBBB)
  cv
  beta <- coef(cv, s = "lambda.min")
  beta[beta[, 1] != 0, , drop = FALSE]
  predict(cv, bbbDescr[1:5, ])
})

cat("\n")
save_plot("cross-validation.png", plot(cv))
save_plot("coefficients.png", plot(cv$sglig.fit))
save_plot("graph.png", plot(cv$sglig.fit, type = "graph", s = cv$lambda.1se))
