# What is timed.

#' A contestant
#' @param prepare Function of data, problem, setting and tolerance: gives the function to time.
#' @param answer Function of that function's result and the problem: the solution or the edges.
#' @param penalty String: the problem that it solves, or "" for none.
#' @param tolerance Number: its tolerance, or where the search for it starts.
#' @param calibrated Logical: whether to search for the loosest accurate tolerance.
#' @param settings Function of the data: the variants to try, of which the fastest is kept.
#' @param available Function: whether it is installed.
#' @param measure Function like `measure_in_r()`, which uses `prepare` and `answer`.
new_contestant <- function(prepare = NULL, answer = NULL, penalty = "", tolerance = NA,
                           calibrated = FALSE, settings = function(data) "default",
                           available = function() TRUE, measure = measure_in_r) {
  as.list(environment())
}

#' A path fitted by `sglig()`
#' @param penalty String: "sglig" or "srig".
#' @param algorithm String: as in `sglig()`.
sglig_path <- function(penalty, algorithm = "exact") {
  is_exact <- algorithm == "exact"
  new_contestant(
    penalty = penalty, tolerance = if (is_exact) 1e-6 else 1e-2, calibrated = !is_exact,
    prepare = function(data, problem, setting, tolerance) {
      arguments <- model_arguments(data, penalty)
      function() {
        call_sglig(
          arguments, lambda = problem$lambda, algorithm = algorithm, tol = tolerance, threads = 1
        )
      }
    },
    answer = function(fit, problem) {
      if (is_exact && !all(fit$converged)) stop("sglig() did not converge.")
      sglig_solution(fit, problem)
    }
  )
}

#' glmnet's lasso path on the same x, grouped over any responses
#' @inheritParams new_contestant
glmnet_path <- function(calibrated) {
  new_contestant(
    penalty = "lasso", tolerance = 1e-10, calibrated = calibrated,
    settings = function(data) {
      c("naive", if (identical(data$family, "gaussian") && ncol(data$x) <= 2000) "covariance")
    },
    prepare = function(data, problem, setting, tolerance) {
      loadNamespace("glmnet")
      control <- list(thresh = tolerance, maxit = 1e8)
      if ("control" %in% names(formals(glmnet::glmnet))) {
        control <- list(control = control, cox.ties = "breslow")
      }
      fit <- function(...) {
        glmnet::glmnet(
          data$x, data$y, data$family, lambda = problem$lambda, type.multinomial = "grouped",
          type.gaussian = setting, ...
        )
      }
      function() do.call(fit, control)
    },
    answer = function(fit, problem) {
      beta <- do.call(rbind, as_list(fit$beta)) * problem$spread
      firsts <- length(problem$spread) * (seq_len(problem$responses) - 1)
      list(a0 = fit$a0, latent = beta[c(outer(firsts, problem$members, "+")), , drop = FALSE])
    }
  )
}

#' sparsegl on copied columns; it is given x standardised, and its time includes the copying
sparsegl_path <- function() {
  new_contestant(
    penalty = "sglig", tolerance = 3e-7, calibrated = TRUE,
    available = function() requireNamespace("sparsegl", quietly = TRUE),
    # Centred columns and a centred y need no intercept, which saves it an update in each pass.
    prepare = function(data, problem, setting, tolerance) {
      loadNamespace("sparsegl")
      x <- scale(data$x, problem$centre, problem$spread)
      # sparsegl rescales its l1 weights to a mean of 1, so their mean goes into lambda and asparse.
      l1_weights <- problem$l1_weights[problem$group]
      l1_mean <- mean(l1_weights)
      function() {
        sparsegl::sparsegl(
          x[, problem$members], data$y - mean(data$y), problem$group,
          lambda = problem$lambda * (1 + l1_mean), asparse = l1_mean / (1 + l1_mean),
          pf_group = problem$l2_weights, pf_sparse = l1_weights,
          intercept = FALSE, standardize = FALSE, eps = tolerance, maxit = 1e8
        )
      }
    },
    answer = function(fit, problem) list(latent = fit$beta)
  )
}

#' adelie, in Python, likewise; adelie_path.py describes the settings
adelie_path <- function() {
  new_contestant(
    penalty = "srig", tolerance = 3e-10, calibrated = TRUE,
    available = function() {
      nzchar(Sys.which("python3")) && python(c("-c", "import adelie"), stderr = FALSE) == 0
    },
    settings = function(data) {
      shape <- nrow(data$x) / ncol(data$x)
      is_tall <- shape > 1 && !is.matrix(data$y)
      c(if (is_tall) "covariance", if (shape < 10) c("copy", "strong", "view"))
    },
    measure = measure_adelie
  )
}

#' Neighbourhood selection at lambda = sqrt(log(p) / n), by the OR rule
#' @param estimate Function of x and lambda that returns an adjacency matrix.
#' @param package String: the package that it uses.
graph_estimate <- function(estimate, package) {
  new_contestant(
    prepare = function(data, ...) {
      loadNamespace(package)
      function() estimate(data$x, sqrt(log(ncol(data$x)) / nrow(data$x)))
    },
    answer = function(adjacency, problem) {
      edges <- Matrix::which(adjacency != 0, arr.ind = TRUE)
      list(edges = (edges[, 1] + nrow(adjacency) * (edges[, 2] - 1))[edges[, 1] < edges[, 2]])
    }
  )
}

#' `estimate_graph()`
#' @param threads Integer.
sglig_graph <- function(threads) {
  graph_estimate(function(x, lambda) {
    sglig::estimate_graph(x, lambda, threads = threads)$adjacency
  }, "sglig")
}

#' huge; its screening is lossy and would change the edges, so it stays off
huge_graph <- function() {
  graph_estimate(function(x, lambda) {
    huge::huge.mb(x, lambda, sym = "or", verbose = FALSE)$path[[1]]
  }, "huge")
}

#' `cv.sglig()` with its default four alphas and ten folds
#' @param threads Integer.
sglig_cv <- function(threads) {
  new_contestant(
    prepare = function(data, ...) {
      foldid <- rep_len(1:10, nrow(data$x))
      function() {
        sglig::cv.sglig(
          data$x, data$y, graph = data$graph, nlambda = 50, foldid = foldid, threads = threads
        )
      }
    },
    answer = function(cv, problem) list()
  )
}

#' One contestant
#' @param name String.
contestant <- function(name) {
  switch(name,
    "sglig" = sglig_path("sglig"),
    "srig" = sglig_path("srig"),
    "duplication" = sglig_path("sglig", "duplication"),
    "glmnet" = glmnet_path(calibrated = FALSE),
    "glmnet-loose" = glmnet_path(calibrated = TRUE),
    "sparsegl" = sparsegl_path(),
    "adelie" = adelie_path(),
    "huge" = huge_graph(),
    "graph" = sglig_graph(1),
    "graph-2-threads" = sglig_graph(2),
    "cv" = sglig_cv(1),
    "cv-2-threads" = sglig_cv(2),
    stop("There is no contestant called ", name, ".")
  )
}
