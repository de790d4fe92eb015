# What is timed.

#' A contestant
#' @param prepare Function of data, problem, setting and tolerance: gives the function to time.
#' @param answer Function of that function's result and the problem: the solution, or else
#'   any `edges` and `points`.
#' @param penalty String: the problem that it solves, or "" for none.
#' @param tolerance Number: its tolerance, or where the search for it starts.
#' @param calibrated Logical: whether to search for the loosest accurate tolerance.
#' @param settings Function of the data: the variants to try, of which the fastest is kept.
#' @param package String: where it comes from.
#' @param version Function: the version of that package, or NA if it is not installed.
#' @param measure Function like `measure_in_r()`, which uses `prepare` and `answer`.
new_contestant <- function(prepare = NULL, answer = NULL, penalty = "", tolerance = NA,
                           calibrated = FALSE, settings = function(data) "default",
                           package = "sglig", version = function() r_version(package),
                           measure = measure_in_r) {
  as.list(environment())
}

#' The version of an R package, or NA
#' @inheritParams new_contestant
r_version <- function(package) {
  if (nzchar(system.file(package = package))) format(packageVersion(package)) else NA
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
    package = "glmnet", penalty = "lasso", tolerance = 1e-10, calibrated = calibrated,
    settings = function(data) {
      c("naive", if (identical(data$family, "gaussian") && ncol(data$x) <= 2000) "covariance")
    },
    prepare = function(data, problem, setting, tolerance) {
      control <- list(thresh = tolerance, maxit = 1e8)
      if ("control" %in% names(formals(glmnet::glmnet))) {
        # From 5.0, a Cox path near saturation runs on for many minutes unless `maxit` stops it.
        if (identical(data$family, "cox")) control$maxit <- 1e5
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
    package = "sparsegl", penalty = "sglig", tolerance = 3e-7, calibrated = TRUE,
    # Centred columns and a centred y need no intercept, which saves it an update in each pass.
    prepare = function(data, problem, setting, tolerance) {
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
    package = "adelie", penalty = "srig", tolerance = 3e-10, calibrated = TRUE,
    version = function() {
      code <- c("-c", "import adelie; print(adelie.__version__)")
      tryCatch(python(code, stdout = TRUE, stderr = FALSE), condition = function(failure) NA)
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
    package = package,
    prepare = function(data, ...) {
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

#' A contestant that only has to finish
#' @param call Function of the data: what is timed.
#' @param points Function of its result: how many points it tried.
#' @inheritParams new_contestant
plain_call <- function(call, package, points = function(result) NULL) {
  new_contestant(
    package = package, prepare = function(data, ...) function() call(data),
    answer = function(result, problem) list(points = points(result))
  )
}

#' The folds of every cross-validation
#' @param data List: a workload.
ten_folds <- function(data) {
  rep_len(1:10, nrow(data$x))
}

#' `cv.sglig()` with its defaults
#' @param threads Integer.
sglig_cv <- function(threads) {
  plain_call(function(data) {
    sglig::cv.sglig(
      data$x, data$y,
      graph = data$graph, family = data$family, foldid = ten_folds(data), threads = threads
    )
  }, "sglig", function(cv) nrow(cv$grid))
}

#' `cv.glmnet()` with its defaults
glmnet_cv <- function() {
  plain_call(function(data) {
    glmnet::cv.glmnet(data$x, data$y, family = data$family, foldid = ten_folds(data))
  }, "glmnet", function(cv) length(cv$lambda))
}

#' Prediction intervals for one half of the rows, from an ensemble that has learnt the other
ensemble_intervals <- function() {
  new_contestant(
    prepare = function(data, ...) {
      train <- seq_len(nrow(data$x) / 2)
      # Fitted here, it would leave a heap that hides what the intervals allocate.
      ensemble <- callr::r(
        function(x, y, graph) sglig::ensemble_sglig(x, y, graph = graph),
        list(data$x[train, ], data$y[train], data$graph)
      )
      newx <- data$x[-train, ]
      function() predict(ensemble, newx, interval = "prediction")
    },
    answer = function(intervals, problem) list()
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
    "cv.glmnet" = glmnet_cv(),
    "crossprod" = plain_call(function(data) Matrix::crossprod(data$x), "Matrix"),
    "intervals" = ensemble_intervals(),
    stop("There is no contestant called ", name, ".")
  )
}
