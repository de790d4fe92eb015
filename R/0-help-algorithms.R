#' The four algorithms
#'
#' [sglig()] and [cv.sglig()] take an `algorithm`. The default is the one to use; the others are
#' there to reproduce the paper. They serve all three penalties, for a Gaussian response.
#'
#' | `algorithm` | method | minimises the stated objective | `gap` |
#' |---|---|---|---|
#' | `"exact"` | a second-order method | yes | at most `tol` |
#' | `"duplication"` | FISTA on copied columns | yes | at most `tol` |
#' | `"dykstra"` | Algorithm 1, with the exact projection | only for SRIG, or alpha 0 or 1 | `NA` |
#' | `"pocs"` | Algorithm 1, with one pass of projections | no | `NA` |
#'
#' @section Algorithm 1:
#' The doubly projected proximal algorithm is FISTA with step \eqn{1 / \sigma}, where
#' \eqn{\sigma = \|X^\top X\| / n}{sigma = ||X'X|| / n}. From the gradient step \eqn{h} it subtracts
#' the projection of \eqn{h} onto a ball of radius \eqn{2 \lambda A_i / \sigma} and a box of radius
#' \eqn{2 \lambda B_i / \sigma} on each group, where \eqn{A_i} and \eqn{B_i} weight the group's two
#' norms. If one weight is 0, its set is absent and the other radius loses its factor 2. Only the
#' active groups, in which \eqn{h} lies outside either set, take part.
#'
#' `"pocs"` goes once through the active groups in order, clipping each to its box and then scaling
#' it into its ball. Its fit therefore depends on the order of the columns. `"dykstra"` finds the
#' nearest point of all the sets by the parallel Dykstra-like algorithm, and is much slower.
#' `vignette("method", package = "sglig")` shows what each solves.
#'
#' The default path starts at the least lambda at which the algorithm selects nothing, which can be
#' above that of the exact solver. The latent vectors are what each group's sets took from \eqn{h}.
#' At `lambda = 0` every algorithm gives least squares, with its gap.
#'
#' @section Stopping:
#' The paper states no stopping rule. Here a point of Algorithm 1 has `converged` once a step is at
#' most `tol` times as long as the gradient step from the null model, \eqn{\|X^\top y\| / n\sigma}{
#' ||X'y|| / (n sigma)}. That marks a fixed point of the iteration and bounds no objective. With
#' correlated columns and a small lambda, POCS may never converge; the point then ends at `maxit`,
#' with a warning.
#'
#' Each point starts from the one before, and FISTA drops its momentum whenever that points against
#' the step or, with POCS, makes the steps grow. Neither changes the fixed points.
#'
#' @section Size:
#' `"duplication"` copies each column once for every group that holds it, and refuses to copy more
#' than 250 million numbers. A sparse `x` is read in place. Algorithm 1 keeps columns of
#' \eqn{X^\top X}{X'X} when there are at most 2,048 predictors.
#'
#' @inherit sglig-package references
#' @examples
#' set.seed(1)
#' sim <- simulate_sglig(80, 20, "band")
#' algorithms <- c("exact", "duplication", "dykstra", "pocs")
#' sapply(algorithms, function(algorithm) {
#'   fit <- sglig(sim$x, sim$y, graph = sim$graph, lambda = 0.5, algorithm = algorithm)
#'   c(nonzero = fit$df, explained = fit$dev.ratio, gap = fit$gap)
#' })
#' @name sglig-algorithms
NULL
