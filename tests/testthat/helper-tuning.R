# Cross-validate a problem from make_problem() on a small grid and fixed folds. Arguments in `...`
# replace these; NULL removes one.
cv_problem <- function(problem, ...) {
  defaults <- list(
    alpha = c(0.3, 1), nlambda = 6, lambda.min.ratio = 0.1, threads = 1, tol = 1e-12,
    foldid = rep_len(1:4, nrow(problem$x))
  )
  changes <- list(...)
  arguments <- c(problem, defaults)
  arguments[names(changes)] <- changes
  arguments <- Filter(Negate(is.null), arguments)
  suppressMessages(do.call(cv.sglig, arguments), classes = "sglig_path_end")
}

# The same with the default search.
cv_following <- function(problem, ...) {
  defaults <- list(alpha = NULL, nlambda = NULL, lambda.min.ratio = NULL)
  do.call(cv_problem, c(list(problem), defaults[setdiff(names(defaults), ...names())], list(...)))
}

# Cliques of independent columns, with effects of 1 or -1 on the first three.
make_cliques <- function(n, cliques = 20, size = 6, seed = 1) {
  set.seed(seed)
  clique <- rep(seq_len(cliques), each = size)
  beta <- (clique <= 3) * sample(c(-1, 1), length(clique), replace = TRUE)
  x <- matrix(rnorm(n * length(clique)), n)
  list(x = x, y = drop(x %*% beta) + rnorm(n), graph = outer(clique, clique, "=="), beta = beta)
}

# The held-out linear predictors of a cross-validation, from separate calls of sglig().
held_out_links <- function(problem, cv, weights = NULL, offset = NULL, ...) {
  links <- matrix(NA_real_, nrow(problem$x), length(cv$lambda))
  for (fold in unique(cv$foldid)) {
    out <- cv$foldid == fold
    fit <- fit_problem(
      problem,
      x = problem$x[!out, , drop = FALSE], y = take_rows(problem$y, !out), weights = weights[!out],
      offset = offset[!out], alpha = cv$alpha.min, lambda = cv$lambda, tol = 1e-12, ...
    )
    links[out, ] <- predict(fit, problem$x[out, , drop = FALSE], newoffset = offset[out])
  }
  links
}

without_calls <- function(result) {
  result$call <- NULL
  if (!is.null(result$sglig.fit)) result$sglig.fit$call <- NULL
  result
}

# Other R processes can only load a package that is installed.
skip_if_no_child_process <- function() {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not(dir.exists(system.file("Meta", package = "sglig")), "sglig is not installed")
}

# The text that plotting code draws.
drawn_text <- function(code) {
  file <- withr::local_tempfile()
  withr::with_pdf(file, code, compress = FALSE, useKerning = FALSE)
  lines <- grep("\\) Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines, useBytes = TRUE)
}

# Where and how `run_items()` and its callers work.
run_control <- function(threads = 1L, parallel = FALSE, progress = FALSE) {
  list(threads = threads, parallel = parallel, progress = progress)
}

# The data of a model with one predictor, for tests of how rows are split.
data_with <- function(y, family = "gaussian", ...) {
  as_model_data(cbind(sin(seq_len(NROW(y)))), y, family, ...)
}
