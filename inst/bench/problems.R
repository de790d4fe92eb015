# The optimisation problems that the contestants solve, and the yardstick for their answers.
#
# A solution is a list of `a0` (one intercept per lambda) and `latent`, a sparse matrix with one
# column per lambda and one row per member of each group: the coefficients of the copied,
# standardised columns. Objectives are computed here in plain R, the same way for every contestant.

#' The arguments of `sglig()` for one penalty on one workload
#' @param data List: a workload.
#' @param penalty String: "sglig" (alpha 0.5), "srig" or "lasso".
model_arguments <- function(data, penalty) {
  switch(penalty,
    sglig = c(data, list(alpha = 0.5)),
    srig = c(data, list(penalty = "srig")),
    lasso = c(data[c("x", "y", "family")], list(groups = seq_len(ncol(data$x)), alpha = 0))
  )
}

#' Call `sglig()` without putting the data into the call that the fit keeps
#' @param arguments List: named arguments.
#' @param ... More arguments.
call_sglig <- function(arguments, ...) {
  symbols <- sapply(names(arguments), as.name)
  do.call(sglig::sglig, c(symbols, list(...)), envir = list2env(arguments))
}

#' A penalty's groups, weights, lambdas and optimal objectives on one workload
#' @inheritParams model_arguments
new_problem <- function(data, penalty) {
  arguments <- model_arguments(data, penalty)
  lambda <- call_sglig(arguments, nlambda = 1)$lambda * 0.01^seq(0, 1, length.out = 50)
  reference <- call_sglig(arguments, lambda = lambda, tol = 1e-10)

  centre <- Matrix::colMeans(data$x)
  spread <- sqrt(pmax(Matrix::colMeans(data$x^2) - centre^2, 0))
  members <- unlist(reference$groups, use.names = FALSE)
  group <- rep(seq_along(reference$groups), lengths(reference$groups))
  sizes <- tabulate(group[spread[members] > 0], length(reference$groups))
  alpha <- c(sglig = 0.5, srig = 1, lasso = 0)[[penalty]]
  problem <- list(
    penalty = penalty, lambda = lambda, centre = centre, spread = spread,
    members = members, group = group,
    l2_weights = if (alpha > 0) alpha * unname(reference$tau) else 0 * sizes,
    l1_weights = (1 - alpha) * sqrt(sizes),
    null_loss = null_loss(data)
  )
  problem$optimum <- objectives(data, problem, sglig_solution(reference, problem))
  problem
}

#' The solution in a fit of ours
#' @param fit An `sglig` object.
#' @param problem List: what `new_problem()` returns.
sglig_solution <- function(fit, problem) {
  entries <- do.call(rbind, lapply(seq_along(fit$lambda), function(point) {
    latent <- Matrix::mat2triplet(coef(fit, s = fit$lambda[point], latent = TRUE))
    cbind(latent$i, latent$j, rep(point, length(latent$x)), latent$x)
  }))
  key <- function(column, group) column + length(problem$spread) * (group - 1)
  rows <- match(key(entries[, 1], entries[, 2]), key(problem$members, problem$group))
  latent <- Matrix::sparseMatrix(
    rows, entries[, 3], x = entries[, 4] * problem$spread[entries[, 1]],
    dims = c(length(problem$members), length(fit$lambda))
  )
  list(a0 = fit$a0, latent = latent)
}

#' Half the mean deviance
#' @inheritParams model_arguments
#' @param eta Numeric vector: the linear predictor.
loss <- function(data, eta) {
  switch(data$family,
    gaussian = mean((data$y - eta)^2) / 2,
    binomial = -mean(plogis((2 * data$y - 1) * eta, log.p = TRUE)),
    cox = {
      # The simulated times have no ties.
      latest_first <- order(data$y[, 1], decreasing = TRUE)
      eta <- eta[latest_first] - max(eta)
      -mean(data$y[latest_first, 2] * (eta - log(cumsum(exp(eta)))))
    }
  )
}

#' The loss of the model without predictors
#' @inheritParams model_arguments
null_loss <- function(data) {
  intercept <- switch(data$family, gaussian = mean(data$y), binomial = qlogis(mean(data$y)), 0)
  loss(data, rep(intercept, nrow(data$x)))
}

#' The objective at each lambda
#' @inheritParams model_arguments
#' @inheritParams sglig_solution
#' @param solution List: `a0` and `latent`. Without `a0`, a Gaussian fit gets its best intercept.
objectives <- function(data, problem, solution) {
  entries <- Matrix::mat2triplet(solution$latent)
  points <- length(problem$lambda)
  add_up <- function(rows, values, size) {
    Matrix::sparseMatrix(rows, entries$j, x = values, dims = c(size, points))
  }
  columns <- problem$members[entries$i]
  groups <- problem$group[entries$i]

  eta <- as.matrix(data$x %*% add_up(columns, entries$x / problem$spread[columns], ncol(data$x)))
  a0 <- solution$a0
  if (is.null(a0)) a0 <- if (data$family == "cox") numeric(points) else mean(data$y) - colMeans(eta)
  losses <- vapply(seq_len(points), function(point) loss(data, a0[point] + eta[, point]), 0)

  l2_norms <- sqrt(add_up(groups, entries$x^2, length(problem$l2_weights)))
  l1_norms <- add_up(groups, abs(entries$x), length(problem$l1_weights))
  # A group with an infinite weight is never used, and Inf * 0 would spoil the sum.
  l2_weights <- pmin(problem$l2_weights, .Machine$double.xmax)
  losses + problem$lambda * as.vector(l2_weights %*% l2_norms + problem$l1_weights %*% l1_norms)
}

#' The worst excess over the optimum along the path, as a share of the null loss
#' @inheritParams objectives
excess_objective <- function(data, problem, solution) {
  if (ncol(solution$latent) < length(problem$lambda)) {
    return(Inf)
  }
  excess <- (objectives(data, problem, solution) - problem$optimum) / problem$null_loss
  if (min(excess) < -1e-9) {
    stop("A solution beats the reference by ", signif(-min(excess), 2), ": the reference is wrong.")
  }
  max(excess, 0)
}
