#' Predictors larger than memory
#'
#' Every function that takes `x` or `newx` also takes a file-backed [bigmemory::big.matrix()] of any
#' type, or its descriptor. The file is read in place through a memory map, and is never written.
#' The fit equals that of the same numbers in memory, to `tol`.
#'
#' @section The graph:
#' A full estimate of the graph takes time in \eqn{p^2}{p^2}, and a copy of `x`. For many columns,
#' give `graph` or `groups`. If the columns are in order, as markers along a chromosome are,
#' `estimate_graph(x, window = k)` reads a stretch of them at a time.
#'
#' A `graph` function is given a view of the file with the training rows. [estimate_graph()] takes
#' such a view, and so do `dim()`, `dimnames()`, `x[, columns]` and `as.matrix()`.
#'
#' @section Workers:
#' With `parallel = TRUE` (see [sglig-parallel]) workers are sent the file's path, never its
#' contents. They must find the file at the same path.
#'
#' @section What is checked:
#' The missing code of each type is a missing value: an error in `x`, and in `newx` a prediction of
#' `NA` where the value is needed. A file that is absent, has the wrong length or has been replaced
#' is an error. So is one whose time of modification changes during a call, and one whose numbers
#' are not those of the fit when you give it again, as to `coef(exact = TRUE)`. Do not change the
#' file while a call runs: if it is cut short just then, the system ends R.
#'
#' bigmemory remembers a relative path as it was given, so do not change the working directory
#' after attaching a matrix by one.
#'
#' A `big.matrix` without a file is copied into an ordinary matrix. One with a file for each column
#' (`separated = TRUE`) is refused.
#'
#' @name sglig-large
#' @examplesIf requireNamespace("bigmemory", quietly = TRUE)
#' set.seed(1)
#' counts <- matrix(rbinom(100 * 500, 2, 0.3), 100)
#' y <- counts[, 10] - counts[, 11] + rnorm(100)
#' x <- suppressWarnings(bigmemory::as.big.matrix(
#'   counts,
#'   type = "char", backingpath = tempdir(), backingfile = basename(tempfile()),
#'   descriptorfile = basename(tempfile())
#' ))
#'
#' fit <- sglig(x, y, graph = estimate_graph(x, window = 20), nlambda = 10)
#' head(predict(fit, x, s = 0.2))
NULL
