#' Estimate a graph over the predictors
#'
#' Estimates which columns of `x` depend on each other. It uses no response, so the graph can be
#' estimated once and used in every fold of a cross-validation. [sglig()] and [cv.sglig()] call it
#' with these defaults when they are given no graph.
#'
#' @section Methods:
#' * `"mb"`, Meinshausen and Bühlmann's neighbourhood selection, fits a lasso of each column on all
#'   the others, minimising \eqn{\|x_j - X\beta\|^2 / 2n + \lambda \|\beta\|_1}{
#'   ||x_j - X b||^2 / 2n + lambda ||b||_1}. Each lasso is solved exactly, by an active-set method
#'   that collinear columns do not slow down. On very sparse columns, coordinate descent runs until
#'   it is sure to select the same ones. `lambda` means what it does in `huge::huge()`.
#' * `"glasso"`, the graphical lasso, joins the pairs with a non-zero in the penalised estimate of
#'   the precision matrix. It needs the glasso package, whose `rho` is `lambda`.
#' * `"correlation"` joins the pairs whose absolute correlation is above `lambda`.
#'
#' A constant column is an isolated node. Where columns are duplicated, a lasso could select either
#' copy; `"mb"` joins a node to every column that ties with a selected one, so that the graph does
#' not depend on the order of the columns.
#'
#' @section Ordered columns:
#' Where columns follow an order, as markers along a chromosome or the wavelengths of a spectrum do,
#' `window = k` lets each column consider only those at most `k` places away. With `"mb"` its lasso
#' is on those columns alone. Time is then linear in \eqn{p}, and only a stretch of about `4 * k`
#' columns is held at a time, so this suits a million markers in a file (see [sglig-large]).
#'
#' @section Size:
#' A sparse `x` is never made dense. `"mb"` and `"correlation"` work on a standardised copy of `x`,
#' and hold a \eqn{p \times p}{p x p} matrix only within these limits:
#'
#' | `x` | columns | what is held |
#' |---|---|---|
#' | dense | up to `max(n, 256)` | the correlations: at most the size of `x`, or 0.5 MB |
#' | dense | up to 12,000 | one byte a pair: at most 144 MB |
#' | sparse | up to 2,048 | the correlations: at most 34 MB |
#'
#' Their time grows as \eqn{np^2}{n p^2} for dense `x`. `"glasso"` holds several
#' \eqn{p \times p}{p x p} matrices, is much slower, and takes at most 5,000 columns. It can be
#' interrupted only where R can fork (see [parallelly::supportsMulticore()]). An estimate stops with
#' an error once it passes 25 million edges. One that is likely to take over an hour says so before
#' it starts, in a message of class `sglig_slow_estimate`. For a file-backed `x` that is an error,
#' and so is a copy of more than 4 GB.
#'
#' @param x A numeric matrix, a data frame of numeric columns, a sparse Matrix or a file-backed
#'   `big.matrix`, with `n` rows and `p` columns.
#' @param lambda One number, 0 or more: the penalty, or the threshold. A larger one gives fewer
#'   edges. `NULL` takes `sqrt(log(p) / n)`. The two lassos accept 0 only when `n > p`.
#' @param rule `"or"` joins two columns when either selects the other, and `"and"` when both do. It
#'   makes no difference to the other methods, whose estimates are symmetric.
#' @param method `"mb"`, `"glasso"` or `"correlation"`.
#' @param standardize Logical: scale the columns to variance 1? If `FALSE` they are only centred,
#'   `lambda` has the units of a covariance, and `"correlation"` thresholds the covariance.
#'   Variances divide by `n`.
#' @param threads The number of threads. The default is the option `sglig.threads`, or else the
#'   cores that the job may use. It never changes the graph.
#' @param window A whole number: the furthest apart that joined columns may be. `NULL` for no limit.
#' @return An [sglig_graph]. Beside `adjacency` it has `method`, `lambda`, `rule`, `standardize`,
#'   `window` if one was given, and `converged`, which has one value a node. If any is `FALSE` there
#'   is a warning.
#' @references
#' Meinshausen, N. and Bühlmann, P. (2006). High-dimensional graphs and variable selection with the
#' lasso. *The Annals of Statistics*.
#'
#' `?glasso::glasso` gives the sources of the graphical lasso.
#' @seealso [plot.sglig_graph()], [summary.sglig_graph()], [consensus_graph()].
#' @examples
#' graph <- estimate_graph(mtcars)
#' graph
#' plot(graph)
#'
#' estimate_graph(mtcars, lambda = 0.5, rule = "and")
#' estimate_graph(mtcars, lambda = 0.8, method = "correlation")
#' estimate_graph(volcano, window = 3)
#' @export
estimate_graph <- function(x, lambda = NULL, rule = c("or", "and"),
                           method = c("mb", "glasso", "correlation"), standardize = TRUE,
                           threads = NULL, window = NULL) {
  x <- as_number_table(x)
  n <- nrow(x)
  p <- ncol(x)
  lambda <- check_number(lambda %||% sqrt(log(p) / n), "lambda", min = 0)
  rule <- check_choice(rule, "rule", c("or", "and"))
  method <- check_choice(method, "method", c("mb", "glasso", "correlation"))
  standardize <- check_flag(standardize, "standardize")
  threads <- resolve_threads(threads)
  if (!is.null(window)) window <- check_count(window, "window")
  reach <- min(window, p - 1)
  if (method != "glasso") check_estimate_cost(x, reach, method, threads)
  check_finite(x, "x")
  warn_estimation_mistakes(x)
  if (lambda == 0 && method != "correlation" && n <= min(p, 2 * reach + 1)) {
    abort(
      "`lambda` is 0, which has no unique estimate when `x` has ", count_of(n, "row"), " and ",
      count_of(p, "column"), ". Use a positive `lambda`."
    )
  }

  settings <- list(method = method, lambda = lambda, rule = rule, standardize = standardize)
  estimate <- if (method == "glasso") {
    graphical_lasso(x, lambda, standardize, reach, threads)
  } else {
    limits <- list(window = reach, max_edges = max_edges)
    call_rust(wrap__estimate_edges, x, c(settings, limits), threads = threads)
  }
  if (is.null(estimate)) {
    abort(
      "The estimated graph passed the limit of ", big_number(max_edges), " edges at `lambda` = ",
      format(lambda, digits = 3L), ". Use a larger `lambda`."
    )
  }
  graph <- new_graph(estimate, colnames(x), method)
  graph[names(settings)] <- settings
  graph$window <- window
  graph$converged <- estimate$converged
  if (!all(graph$converged)) {
    failed <- node_labels(colnames(x), p)[!graph$converged]
    warn(
      "The graph estimate did not converge at ", count_of(length(failed), "node"), " (",
      name_some(failed), "), whose edges may be wrong. Use a larger `lambda`."
    )
  }
  graph
}

# Say at once if an estimate would take hours, or a copy of a file would not fit in memory.
check_estimate_cost <- function(x, reach, method, threads) {
  width <- min(ncol(x), 4 * reach + 48)
  hours <- ncol(x) * node_seconds(x, width, method) / threads / 3600
  gigabytes <- if (is_file(x)) 12e-9 * nrow(x) * width else 0
  if (hours < 1 && gigabytes < 4) {
    return(invisible())
  }
  costs <- c(
    if (hours >= 1) paste("take about", count_of(signif(round(hours), 1L), "hour")),
    if (gigabytes >= 4) paste("need", big_number(round(gigabytes)), "GB of memory")
  )
  signal <- if (is_file(x)) abort else inform
  signal(
    "Estimating a graph over ", count_of(ncol(x), "column"), " would ",
    paste(costs, collapse = " and "), ". ",
    if (width < ncol(x)) {
      "Use a smaller `window`."
    } else {
      paste(
        "If the columns are in order, as markers or wavelengths are, use",
        "`graph = estimate_graph(x, window = 50)`. Otherwise give a known `graph` or `groups`."
      )
    },
    class = "sglig_slow_estimate"
  )
}

# Roughly how long one thread takes over a node: a few screens, each of which computes the node's
# products with the other columns and then looks through them.
node_seconds <- function(x, width, method) {
  entries <- if (isS4(x)) length(x@x) / ncol(x) else nrow(x)
  product <- if (isS4(x)) 1e-9 * entries * min(1, 50 * entries / nrow(x)) else 3e-11 * entries
  keeps_products <- !isS4(x) && width <= max(12000, nrow(x))
  screens <- if (method == "mb" && !keeps_products) 3 else 1
  screens * width * (product + 3e-10)
}
