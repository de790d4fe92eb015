# Measures how often the 95% intervals of assess_sglig() cover the fitted model's true score, and
# what the scores average, for ?assess_sglig.
#
#   Rscript inst/studies/assess.R inst/studies/assess.csv [REPLICATES]
#   Rscript inst/studies/assess.R inst/studies/assess-wide.csv 30 wide
#
# A study has 120 rows of 30 predictors on a chain, of which none or the first five have an effect.
# The true score is that of the fit to all its rows, on 3,000 new ones. Replicate r has the seed r.
# Its nested form has 5 folds, and its test set has 120 more rows. A short grid keeps it quick.
# A wide study has 100 rows of 400 independent predictors, 2,000 new ones, and the default search.

library(sglig)
options(sglig.threads = 1)

given <- commandArgs(trailingOnly = TRUE)
if (!length(given) %in% 1:3) stop("Give the CSV file to write.")
replicates <- as.integer(c(given, 50L)[2L])
is_wide <- identical(given[3L], "wide")
size <- if (is_wide) 100L else 120L
p <- if (is_wide) 400L else 30L

draw <- function(n, family, effect) {
  x <- matrix(rnorm(n * p), n)
  if (!is_wide) x <- x %*% chol(0.5^abs(outer(1:p, 1:p, `-`)))
  link <- effect * rowSums(x[, 1:5])
  time <- rexp(n, exp(link))
  end <- rexp(n, 0.4)
  list(x = x, y = switch(family,
    gaussian = link + rnorm(n), binomial = rbinom(n, 1, plogis(link)),
    cox = cbind(time = pmin(time, end), status = time <= end)
  ))
}

# The scores of the chain's model and its differences from the lasso, and the null model's ranking.
rows_of <- function(assessed) {
  table <- assessed$table
  differences <- assessed$differences
  differences <- differences[differences$model == "sglig" & differences$versus == "lasso", ]
  rbind(
    data.frame(of = "score", table[table$model == "sglig", -1L]),
    data.frame(of = "difference", differences[-(1:2)]),
    data.frame(of = "null", table[table$model == "null", -1L])
  )[c("of", "measure", "estimate", "conf.low", "conf.high")]
}

replicate_once <- function(seed, family, effect) {
  set.seed(seed)
  study <- draw(size, family, effect)
  times <- if (family == "cox") 0.7
  settings <- c(study, family = family, if (!is_wide) list(nlambda = 10, lambda.min.ratio = 0.08))
  chain <- list(graph = cbind(1:(p - 1), 2:p), alpha = if (!is_wide) 1)
  folds <- list(foldid = sample(rep_len(1:10, size)))
  fits <- list(
    null = sglig(study$x, study$y, groups = 1:p, family = family, lambda = 1e3),
    lasso = do.call(cv.sglig, c(settings, folds, list(groups = 1:p, penalty = "srig"))),
    sglig = do.call(cv.sglig, c(settings, folds, chain))
  )
  on_new <- function(n) {
    new <- draw(n, family, effect)
    rows_of(assess_sglig(fits, new$x, new$y, s = "lambda.min", times = times))
  }
  truth <- on_new(if (is_wide) 2000L else 3000L)$estimate
  nested <- rows_of(do.call(assess_sglig, c(settings, chain, list(times = times))))
  found <- rbind(cbind(form = "nested", nested, truth), cbind(form = "test", on_new(size), truth))
  # Without an effect, any fit ranks at chance and has no slope.
  if (effect == 0) {
    ranks <- found$measure %in% c("auc", "C")
    found$truth[ranks] <- ifelse(found$of[ranks] == "difference", 0, 0.5)
    found$truth[found$measure == "slope"] <- 0
  }
  # A Cox deviance grows with the number of rows, so only its differences have a true value.
  found[!(family == "cox" & found$measure == "deviance" & found$of != "difference"), ]
}

summarise <- function(rows) {
  covered <- rows$conf.low - 1e-8 <= rows$truth & rows$truth <= rows$conf.high + 1e-8
  data.frame(
    rows[1L, c("form", "of", "measure")], replicates = sum(!is.na(covered)),
    estimate = signif(mean(rows$estimate, na.rm = TRUE), 3L),
    truth = signif(mean(rows$truth, na.rm = TRUE), 3L),
    coverage = round(mean(covered, na.rm = TRUE), 2L)
  )
}

figures <- NULL
for (family in c("gaussian", "binomial", "cox")) {
  for (effect in if (is_wide) 0.6 else c(0, 0.3)) {
    found <- suppressMessages(do.call(rbind, lapply(1:replicates, replicate_once, family, effect)))
    found <- found[found$of != "null" | found$measure %in% c("auc", "C"), ]
    cells <- split(found, found[c("measure", "of", "form")], drop = TRUE)
    figures <- rbind(figures, cbind(family, effect, do.call(rbind, lapply(cells, summarise))))
    write.csv(figures, given[1L], row.names = FALSE)
  }
}
