# Measures the error rate, power and coverage of split_inference(), for vignette("trust").
#
#   Rscript inst/studies/inference.R FOLDER inst/studies/inference.csv [PATTERN]
#
# FOLDER holds real predictors: .rds files, each a list with a matrix `x`. PATTERN is a regular
# expression that picks cells by their names, such as "gaussian sglig band". Each cell is appended
# as it finishes, and cells that the file holds are skipped. Replicate r has the seed r, so all
# methods see the same data. The cells of hdi run only if it is installed.

library(sglig)
options(sglig.threads = 1)

given <- commandArgs(trailingOnly = TRUE)
if (!length(given) %in% 2:3) stop("Give the folder of sets, and the CSV file to write.")
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "inference-data.R"))

real <- sub("[.]rds$", "", list.files(given[1L], "[.]rds$"))
compared <- c("band", "random", intersect(c("aquatic_tox", "gdsc_mek", "wheat"), real))
small <- c("random", intersect(c("bloodbrain", "chem_yield"), real))
planted <- c("scattered", "connected")
lay_out <- function(variant, design, pattern, replicates, method = "sglig") {
  expand.grid(
    pattern = pattern, design = design, method = method, variant = variant,
    replicates = replicates, stringsAsFactors = FALSE
  )[c(4:1, 5L)]
}
cells <- rbind(
  lay_out("gaussian", union(compared, c(paper_graphs, real)), c(planted, "absent"), 200L),
  lay_out(
    c("binomial", "poisson", "cox", "weights", "subjects"), small, c("scattered", "absent"), 50L
  ),
  lay_out(c("nested", "overlapping"), union(compared[1L], small), planted, 50L),
  lay_out("skewed", "random", c("scattered", "absent"), 50L),
  lay_out("many", union(compared[1L], small), "scattered", 100L),
  if (requireNamespace("hdi", quietly = TRUE)) {
    rbind(
      lay_out("gaussian", compared, planted, 10L, "hdi"),
      lay_out("gaussian", compared, "scattered", 1L, "hdi-default")
    )
  }
)
name_cells <- function(table) do.call(paste, table[c("variant", "method", "design", "pattern")])
cells <- cells[grep(c(given, "")[3L], name_cells(cells)), ]

# hdi's own t tests stop at a column that is collinear on a half. These give it p = 1.
t_tests <- function(x, y, ...) {
  fit <- stats::lm(y ~ x)
  replace(rep(1, ncol(x)), !is.na(stats::coef(fit)[-1L]), stats::coef(summary(fit))[-1L, 4L])
}

# hdi selects the lasso's first n / 6 predictors or, by default, those of a cross-validated lasso.
run_hdi <- function(x, y, method) {
  selector <- if (method == "hdi") {
    list(model.selector = hdi::lasso.firstq, args.model.selector = list(q = nrow(x) %/% 6L))
  }
  arguments <- list(x, y, B = 50, ci = FALSE, classical.fit = t_tests)
  fit <- do.call(hdi::multi.split, c(arguments, selector))
  list(predictors = data.frame(p.value = fit$pval.corr, conf.low = NA, conf.high = NA))
}

score <- function(found, beta) {
  table <- found$predictors
  is_true <- beta != 0
  is_found <- table$p.value <= 0.05
  covers <- table$conf.low <= beta & beta <= table$conf.high
  is_finite <- is.finite(table$conf.high - table$conf.low)
  set_is_true <- vapply(found$members, function(set) any(is_true[set]), NA)
  set_is_found <- found$sets$p.value <= 0.05
  # At q = 0.1. Of nested clusters, the smallest that are kept count.
  is_kept <- table$q.value <= 0.1
  set_is_kept <- found$sets$q.value <= 0.1
  set_is_kept <- set_is_kept & !found$sets$set %in% found$sets$parent[set_is_kept]
  false_share <- function(kept, true) sum(kept & !true) / max(1, sum(kept))
  c(
    false = any(is_found & !is_true), power = mean(is_found[is_true]),
    sets.false = any(set_is_found & !set_is_true), sets.power = mean(set_is_found[set_is_true]),
    coverage = mean(covers[is_true]), finite = mean(is_finite[is_true]),
    unbounded.findings = sum(is_found & !is_finite), fdr = false_share(is_kept, is_true),
    sets.fdr = false_share(set_is_kept, set_is_true), q.power = mean(is_kept[is_true]),
    p.power = mean(table$p.value[is_true] <= 0.1)
  )
}

run_replicate <- function(seed, cell, design) {
  set.seed(seed)
  data <- draw_replicate(design, cell$pattern, cell$variant)
  time <- system.time(gcFirst = FALSE, found <- suppressWarnings(if (cell$method == "sglig") {
    do.call(split_inference, data$arguments)
  } else {
    run_hdi(data$arguments$x, data$arguments$y, cell$method)
  }))
  scores <- score(found, data$beta)
  if (cell$method != "sglig") scores[-(1:2)] <- NA
  c(scores, seconds = sum(time[1:2]))
}

designs <- list()
for (row in seq_len(nrow(cells))) {
  cell <- cells[row, ]
  saved <- if (file.exists(given[2L])) utils::read.csv(given[2L])
  if (!is.null(saved) && name_cells(cell) %in% name_cells(saved)) next

  if (is.null(designs[[cell$design]])) designs[[cell$design]] <- make_design(cell$design, given[1L])
  design <- designs[[cell$design]]
  runs <- sapply(seq_len(cell$replicates), run_replicate, cell, design)
  figures <- data.frame(cell, n = nrow(design$x), p = ncol(design$x), t(round(rowMeans(runs), 4L)))
  utils::write.csv(rbind(saved, figures), given[2L], row.names = FALSE, quote = FALSE)
  message("Finished ", name_cells(cell), ".")
}
