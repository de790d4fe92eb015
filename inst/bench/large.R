# Times paths on a file-backed x, and graph estimates: `make bench-large`. See docs/large-data.md.
# Needs Linux, and 3 GB in the temporary directory.

for (script in c("workloads", "chains")) source(sprintf("inst/bench/%s.R", script))
library(sglig)

#' Write genotypes to a file, and describe it
#'
#' Each marker repeats 70% of the one before. Drawing two billion values would take minutes, so the
#' stretches of 5,000 markers are one draw, each shifted by another number of rows.
#' @param n,p Integers: the size, with `p` a multiple of 5,000 and at most `5000 * n`.
#' @param type String: "char" or "double".
genotype_file <- function(n, p, type) {
  set.seed(1)
  pool <- matrix(rbinom(n * 5001, 2, 0.3), n)
  for (j in 2:5001) pool[, j] <- ifelse(runif(n) < 0.7, pool[, j - 1], pool[, j])
  name <- basename(tempfile())
  big <- bigmemory::filebacked.big.matrix(
    n, p, type,
    backingpath = tempdir(), backingfile = name, descriptorfile = paste0(name, ".desc")
  )
  file <- file(file.path(tempdir(), name), "r+b")
  on.exit(close(file))
  pool <- if (type == "char") as.raw(pool) else as.double(pool)
  source <- rawConnection(writeBin(pool, raw()))
  on.exit(close(source), add = TRUE)
  width <- if (type == "char") 1 else 8
  for (shift in sample.int(n, p / 5000)) {
    seek(source, width * shift)
    writeBin(readBin(source, "raw", width * n * 5000), file)
  }
  bigmemory::describe(big)
}

#' A problem with a chain graph, and a response driven by ten runs of five markers
#' @inheritParams genotype_file
genotype_problem <- function(n, p, type) {
  x <- bigmemory::attach.big.matrix(genotype_file(n, p, type))
  signal <- rowSums(x[, c(outer(0:4, sample.int(p - 4, 10), `+`))])
  y <- signal + rnorm(n, sd = sd(signal) / 2)
  list(x = x, y = y, graph = adjacency(seq_len(p - 1), 2:p, p))
}

#' A path of 50 lambdas, to biglasso's default end of 5% of the largest, on one thread
#' @param problem List from `genotype_problem()`.
#' @param x The predictors.
fit_path <- function(problem, x = problem$x) {
  sglig(x, problem$y, graph = problem$graph, nlambda = 50, lambda.min.ratio = 0.05, threads = 1)
}

#' The processor time that some code takes, in seconds
#' @param code An expression.
seconds <- function(code) {
  sum(system.time(code)[1:2])
}

#' Let some contestants take turns, and print each one's median time and the first one's over it
#' @param title String.
#' @param contestants Named list of functions that return their time.
#' @param rounds Integer.
take_turns <- function(title, contestants, rounds) {
  times <- matrix(replicate(rounds, vapply(contestants, function(run) run(), 1)), ncol = rounds)
  middle <- apply(times, 1, median)
  writeLines(c(title, sprintf(
    "  %-36s %6.2f s (%.2f to %.2f)   first / this %.2f", names(contestants), middle,
    apply(times, 1, min), apply(times, 1, max), middle[1] / middle
  )))
}

#' The time of `estimate_graph()` in the sglig of some library, in a process of its own
#' @param x The predictors.
#' @param libraries Character vector: where to look for sglig.
time_estimate <- function(x, libraries) {
  callr::r(args = list(x), libpath = libraries, function(x) {
    sum(system.time(sglig::estimate_graph(x, threads = 1))[1:2])
  })
}

#' The most memory, in MB, that a forked process gains while it runs some code. Mapped files do not
#' count, and Linux keeps no peak of the rest, so it is sampled.
#' @param code An expression.
peak_own_memory <- function(code) {
  own <- function(process) {
    line <- grep("RssAnon", readLines(sprintf("/proc/%d/status", process)), value = TRUE)
    # A process that has just ended has no such line.
    sum(as.numeric(gsub("[^0-9]", "", line))) * 1024 / 1e6
  }
  gc()
  before <- peak <- own(Sys.getpid())
  child <- parallel::mcparallel(code)
  while (is.null(parallel::mccollect(child, wait = FALSE, timeout = 0.02))) {
    peak <- max(peak, own(child$pid))
  }
  peak - before
}

benchmarks <- list(
  bytes = function() {
    problem <- genotype_problem(2000, 1e6, "char")
    path <- list(`on the file` = function() seconds(fit_path(problem)))
    megabytes <- peak_own_memory(take_turns("A path on 2,000 x 1,000,000 bytes", path, 1))
    cat(sprintf("  %.0f MB beyond the file\n", megabytes))
  },
  doubles = function() {
    problem <- genotype_problem(2000, 5e4, "double")
    x <- problem$x[, ]
    stopifnot(all.equal(fit_path(problem)$beta, fit_path(problem, x)$beta, tolerance = 1e-6))
    screens <- if (nzchar(system.file(package = "biglasso"))) c("Adaptive", "Hybrid", "SSR")
    lassos <- lapply(screens, function(screen) {
      lasso <- getExportedValue("biglasso", "biglasso")
      function() {
        seconds(lasso(problem$x, problem$y, screen = screen, nlambda = 50, lambda.min = 0.05))
      }
    })
    names(lassos) <- sprintf("biglasso, screen %s", screens)
    take_turns("A path on 2,000 x 50,000 doubles", rounds = 5, c(
      `on the file` = function() seconds(fit_path(problem)),
      `in memory` = function() seconds(fit_path(problem, x)), lassos
    ))
  },
  window = function() {
    estimates <- lapply(c(`200,000 columns` = 2e5, `20,000 columns` = 2e4), function(p) {
      x <- bigmemory::attach.big.matrix(genotype_file(2000, p, "char"))
      function() seconds(estimate_graph(x, window = 20, threads = 1))
    })
    take_turns("estimate_graph(window = 20) on 2,000 rows of bytes", estimates, 3)
  },
  sparse = function() {
    x <- workload("E")$x
    baseline <- Sys.getenv("BASELINE")
    take_turns("estimate_graph() on workload E", rounds = 3, c(
      baseline = if (nzchar(baseline)) function() time_estimate(x, c(baseline, .libPaths())),
      `this version` = function() time_estimate(x, .libPaths())
    ))
  }
)

wanted <- commandArgs(trailingOnly = TRUE)
if (length(wanted) == 0) wanted <- names(benchmarks)
for (name in match.arg(wanted, names(benchmarks), several.ok = TRUE)) benchmarks[[name]]()
