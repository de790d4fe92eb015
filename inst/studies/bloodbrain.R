# Runs the paper's real-data analysis under both settings, for vignette("bloodbrain").
#
#   Rscript inst/studies/bloodbrain.R inst/studies/bloodbrain.rds

library(sglig)
options(sglig.threads = 1)

file <- commandArgs(trailingOnly = TRUE)
if (length(file) != 1L) stop("Give the RDS file to write.")

data(BloodBrain, package = "caret")
x <- bbbDescr[setdiff(names(bbbDescr), c("negative", "alert"))]

set.seed(1)
default <- permutation_study(x, logBBB, models = c("srig", "sglig", "dsrig", "lasso", "ensemble"))
paper <- permutation_study(x, logBBB, lasso = TRUE, foldid = default$foldid, settings = "paper")
saveRDS(list(default = default, paper = paper), file, compress = "xz")
