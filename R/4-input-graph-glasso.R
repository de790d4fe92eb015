graphical_lasso <- function(x, lambda, standardize, reach, threads) {
  need_package("glasso", "for `method = \"glasso\"`")
  p <- ncol(x)
  limit <- 5000L
  if (p > limit) {
    abort(
      "`x` has ", count_of(p, "column"), ", and the limit for `method = \"glasso\"` is ",
      big_number(limit), ", since it needs dense p x p matrices. Use `method = \"mb\"`."
    )
  }
  covariance <- call_rust(wrap__covariance, x, standardize, threads = threads)
  dim(covariance) <- c(p, p)
  if (!all(is.finite(covariance))) {
    abort("The covariances of `x` overflow. Rescale `x`, or use `standardize = TRUE`.")
  }
  varying <- which(diag(covariance) > 0)
  covariance <- covariance[varying, varying, drop = FALSE]
  if (lambda == 0 && qr(covariance)$rank < length(varying)) {
    abort("`lambda` is 0, but the columns of `x` are collinear. Use a positive `lambda`.")
  }
  apart <- if (reach < p - 1) which(outer(varying, varying, `-`) > reach, arr.ind = TRUE)
  estimate <- if (length(varying) < 2L) {
    list(pairs = matrix(0L, 0L, 2L), converged = TRUE)
  } else if (length(varying) < 50L) {
    run_glasso(covariance, lambda, apart)
  } else {
    interruptibly(run_glasso(covariance, lambda, apart))
  }
  pairs <- estimate$pairs
  adjacency <- graph_from_edges(varying[pairs[, 1L]], varying[pairs[, 2L]], p)$adjacency
  list(i = adjacency@i, p = adjacency@p, converged = rep(estimate$converged, p))
}

run_glasso <- function(covariance, lambda, apart) {
  maxit <- 10000L
  # Its only warning is about lambda = 0 with collinear columns, which is refused before this.
  fit <- suppressWarnings(glasso::glasso(
    covariance, lambda,
    zero = if (NROW(apart) > 0L) apart, thr = 1e-6, maxit = maxit
  ))
  list(
    pairs = which(fit$wi != 0, arr.ind = TRUE),
    converged = fit$errflag == 0 && fit$niter < maxit && all(is.finite(fit$wi))
  )
}

# Evaluate compiled code that ignores interrupts in a child process, which an interrupt ends. Where
# R cannot fork safely, the code runs in this process.
interruptibly <- function(code) {
  if (!parallelly::supportsMulticore()) {
    return(code)
  }
  child <- parallel::mcparallel(code, mc.set.seed = FALSE)
  answer <- NULL
  on.exit(if (is.null(answer)) {
    tools::pskill(child$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(child))
  })
  while (is.null(answer)) {
    answer <- suppressWarnings(parallel::mccollect(child, wait = FALSE, timeout = 0.05))
    # R does not check its time limit while it waits.
    check_interrupts()
  }
  value <- answer[[1L]]
  if (inherits(value, "try-error")) {
    stop(attr(value, "condition"))
  }
  if (is.null(value)) {
    abort("The process that ran the graphical lasso died. It may have run out of memory.")
  }
  value
}
