# Scores of held-out predictions that carry their own noise. Such a *reading* is a vector: the
# score, and then each row's influence on it, which is the row's share of its error to first order.
# Readings can be averaged and subtracted, and the influences give the standard error of the result.
#
# `data` has the held-out rows, all with a positive weight. `held` has one model's predictions of
# them: the stacked `link`; the same `centred`, without what sets the fit of one fold apart from
# another's; the `folds`; and for a Cox model `survival`, as rows by its `times`, and `deviance`.

assessed_measures <- function(data) {
  family <- family_of(data)
  offered <- names(family$measures)
  measures <- if (!is.null(family$classify)) {
    c("deviance", intersect("auc", offered), "brier", "class")
  } else {
    c(if (!family$least_squares) "deviance", intersect(c("mse", "mae", "C"), offered))
  }
  c(measures, if (offered[1L] == "mse") "r2", if (response_count(data) == 1L) "slope")
}

read_measure <- function(measure, time, held, data) {
  family <- family_of(data)
  weights <- row_weights(data)
  losses <- function(code, link = held$link) {
    drop(row_losses(cbind(link), data, seq_along(weights), stats::setNames("", code)))
  }
  is_survival <- !is.null(family$joint_deviance)
  switch(measure,
    auc = ,
    C = read_concordance(held$centred, data, held$folds),
    slope = read_slope(held$centred, data),
    brier = read_ratio(weights * if (is_survival) {
      survival_errors(held$survival[, match(time, held$times)], data, time)
    } else {
      class_errors(held$link, data)
    }, weights),
    r2 = {
      means <- rep(crossprod(weights / sum(weights), data$y), each = length(weights))
      c(1, 0 * weights) - read_ratio(weights * losses("mse"), weights * losses("mse", means))
    },
    if (is_survival) {
      c(held$deviance, cox_influence(held$centred, data))
    } else {
      read_ratio(weights * losses(measure), weights)
    }
  )
}

# The squared error of the probabilities, as the mean over the trials that a row stands for.
class_errors <- function(link, data) {
  chances <- family_of(data)$mean(cbind(link))
  shares <- as.vector(data$y)
  drop(sum_responses((shares - chances)^2 + shares * (1 - shares), response_count(data)))
}

# The coefficient of the link, when the response is regressed on it. There is none for a constant
# link, or one that separates the outcomes.
read_slope <- function(link, data) {
  none <- rep(NA_real_, length(link) + 1L)
  spread <- stats::sd(link)
  if (!is.finite(spread) || spread <= 1e-10 * max(abs(link))) {
    return(none)
  }
  read <- if (is.null(family_of(data)$joint_deviance)) read_glm_slope else read_cox_slope
  (read((link - mean(link)) / spread, data) %||% none) / spread
}

read_glm_slope <- function(link, data) {
  family <- switch(family_of(data)$core,
    gaussian = stats::gaussian(), gamma = stats::Gamma("log"), binomial = stats::quasibinomial(),
    probit = stats::quasibinomial("probit"), cloglog = stats::quasibinomial("cloglog"),
    stats::quasipoisson()
  )
  if (!is.null(data$theta)) {
    family$variance <- function(mean) mean + mean^2 / data$theta
    family$dev.resids <- function(y, mean, weights) weights * family_of(data)$deviance(log(mean), y)
  }
  design <- cbind(1, link)
  weights <- row_weights(data) / mean(row_weights(data))
  fit <- tryCatch(
    suppressWarnings(stats::glm.fit(design, data$y, weights, family = family)),
    error = function(error) NULL
  )
  separates <- !is.null(family_of(data)$classify) && isTRUE(fit$deviance < 1e-6)
  if (!isTRUE(fit$converged) || separates || fit$rank < 2L) {
    return(NULL)
  }
  pull <- design %*% chol2inv(qr.R(fit$qr)) * fit$weights
  # A row draws the line towards itself, so its residual is too small by its leverage.
  leverage <- pmin(rowSums(pull * design), 0.99)
  unname(c(fit$coefficients[2L], pull[, 2L] * fit$residuals / (1 - leverage)))
}
