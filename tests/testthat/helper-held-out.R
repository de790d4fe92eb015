# Losses and lasso paths from other packages, for tests of procedures that tune themselves.

# The deviance of some rows at each column of `links`, from stats or survival. A Cox response must
# have no ties, so that the saturated model gives each event its own risk set.
total_deviance <- function(problem, links, rows = TRUE) {
  y <- take_rows(problem$y, rows)
  w <- if (is.null(problem$weights)) rep(1, NROW(y)) else problem$weights[rows]
  apply(as.matrix(links)[rows, , drop = FALSE], 2, function(link) {
    if (problem$family != "cox") {
      family <- getExportedValue("stats", problem$family)()
      return(sum(family$dev.resids(y, family$linkinv(link), w)))
    }
    testthat::skip_if_not_installed("survival")
    cox <- survival::coxph.fit(
      cbind(link), survival::Surv(y[, "time"], y[, "status"]),
      strata = NULL, offset = NULL, init = 1, control = survival::coxph.control(iter.max = 0),
      weights = w, method = "breslow", rownames = NULL, resid = FALSE
    )
    -2 * (cox$loglik[1] + sum(y[, "status"] * w * log(w)))
  })
}

# What a deviance is divided by: the weight of the rows, or for Cox that of the events.
total_weight <- function(problem, rows = TRUE) {
  w <- if (is.null(problem$weights)) rep(1, nrow(problem$x)) else problem$weights
  sum((if (problem$family == "cox") w * problem$y[, "status"] else w)[rows])
}

# A problem on some of its rows.
on_rows <- function(problem, rows) {
  by_row <- intersect(c("x", "y", "weights", "offset"), names(problem))
  replace(problem, by_row, lapply(problem[by_row], take_rows, rows))
}

glmnet_lasso <- function(problem, ...) {
  testthat::skip_if_not_installed("glmnet")
  call_glmnet(
    glmnet::glmnet, problem$x, problem$y,
    family = problem$family, weights = problem$weights, ...
  )
}

# The grid of the ensemble and the comparison: six values to a decade, from the start of a path.
tuning_grid <- function(start, decades = 3) {
  start * 10^(-seq(0, decades, by = 1 / 6))
}
