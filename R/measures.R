#' Choose the measure of cross-validation
#'
#' @param type.measure `NULL`, `"default"`, or the name of a measure.
#' @param family String.
#' @return The measure's title, named by its code, as in glmnet's `name`.
#' @noRd
resolve_measure <- function(type.measure, family) {
  titles <- c(
    deviance = switch(family,
      gaussian = "Mean-squared Error", binomial = "Binomial Deviance",
      poisson = "Poisson Deviance", cox = "Partial Likelihood Deviance"
    ),
    mse = "Mean-Squared Error", mae = "Mean Absolute Error", class = "Misclassification Error",
    auc = "AUC", C = "C-index"
  )
  offered <- switch(family,
    gaussian = c("mse", "deviance", "mae"),
    binomial = c("deviance", "class", "auc", "mse", "mae"),
    poisson = c("deviance", "mse", "mae"),
    cox = c("deviance", "C")
  )
  if (is.null(type.measure) || identical(type.measure, "default")) {
    return(titles[offered[1L]])
  }
  code <- check_choice(type.measure, "type.measure", names(titles))
  if (!code %in% offered) {
    abort(
      "`type.measure = \"", code, "\"` does not apply to the ", family, " family. Use ",
      name_some(offered, last = "or"), "."
    )
  }
  titles[code]
}

#' Tell whether a measure is the share of pairs ranked rightly, so that more is better
#'
#' @param measure String from `resolve_measure()`.
#' @return A flag.
#' @noRd
is_concordance <- function(measure) {
  names(measure) %in% c("auc", "C")
}

#' Turn scores round if need be, so that less is better
#'
#' @param scores Double vector.
#' @param measure String from `resolve_measure()`.
#' @return A double vector.
#' @noRd
as_loss <- function(scores, measure) {
  if (is_concordance(measure)) -scores else scores
}

#' Tell whether a measure needs predictions for the training rows too
#'
#' @param measure String from `resolve_measure()`.
#' @param family String.
#' @return A flag.
#' @noRd
needs_all_rows <- function(measure, family) {
  family == "cox" && names(measure) == "deviance"
}

#' Weigh the folds, before anything is fitted
#'
#' @param model List from `new_model()`.
#' @param folds Integer vector.
#' @param measure String from `resolve_measure()`.
#' @return A double vector with one weight per fold; 0 where the measure is undefined.
#' @noRd
weigh_folds <- function(model, folds, measure) {
  weights <- as.vector(rowsum(row_weights(model), folds))
  if (needs_all_rows(measure, model$family)) {
    events <- as.vector(rowsum(row_weights(model) * model$status, folds))
    # A fold without events still changes the risk sets, so then the events go by the folds' sizes.
    return(if (all(events[weights > 0] > 0)) events else weights * sum(events) / sum(weights))
  }
  if (!is_concordance(measure)) {
    return(weights)
  }
  defined <- vapply(split(seq_along(folds), folds), function(rows) {
    !is.na(concordance(matrix(0, length(rows)), model, rows, 1L))
  }, NA)
  pair <- if (model$family == "cox") "an event and a longer time" else "both classes"
  if (sum(defined) < 2L) {
    abort(
      "`type.measure = \"", names(measure), "\"` needs two or more folds that hold ", pair,
      ", but found ", sum(defined), ". Use fewer folds, or `type.measure = \"deviance\"`."
    )
  }
  if (!all(defined[weights > 0])) {
    warn(
      "Only ", sum(defined), " of the ", length(defined), " folds hold ", pair, ", so the ",
      measure, " is their mean. Use fewer folds to let every row count."
    )
  }
  weights * unname(defined)
}

#' Score one fold at each point of a path
#'
#' @param path A path of the fold's result. Its `link` has the rows `held_out`, or all rows if
#'   `needs_all_rows()`.
#' @param held_out Integer vector of rows.
#' @param model List from `new_model()`.
#' @param measure String from `resolve_measure()`.
#' @param fold_weight Number from `weigh_folds()`.
#' @return A double vector.
#' @noRd
score_fold <- function(path, held_out, model, measure, fold_weight) {
  if (is_concordance(measure)) {
    return(concordance(path$link, model, held_out, model$threads))
  }
  if (needs_all_rows(measure, model$family)) {
    # A small fold has too few risk sets of its own, so it is scored by what it adds to the rest.
    all_rows <- call_rust(
      wrap__cox_deviance, path$link, survival_of(model), model$ties,
      threads = model$threads
    )
    return((all_rows - path$deviance) / fold_weight)
  }
  weights <- row_weights(model)[held_out]
  losses <- row_losses(path$link, model$y[held_out], model$family, names(measure))
  if (any(weights == 0)) losses[weights == 0, ] <- 0
  drop(crossprod(losses, weights / fold_weight))
}

#' Compute the loss of each prediction
#'
#' @param link Double matrix, rows by points.
#' @param y Double vector, one per row.
#' @param family String other than `"cox"`.
#' @param code String: `"deviance"`, `"mse"`, `"mae"` or `"class"`.
#' @return A matrix like `link`.
#' @noRd
row_losses <- function(link, y, family, code) {
  if (code == "class") {
    return(abs(y - (link > 0)))
  }
  if (code == "deviance" && family != "gaussian") {
    self_log <- function(value) ifelse(value > 0, value * log(value), 0)
    half <- if (family == "binomial") {
      size <- abs(link)
      (link + size) / 2 + log1p(exp(-size)) + (self_log(y) + self_log(1 - y))
    } else {
      exp(link) + (self_log(y) - y)
    }
    return(2 * (half - y * link))
  }
  error <- y - inverse_link(link, family)
  loss <- if (code == "mae") abs(error) else error^2
  # glmnet adds up the errors in both classes' probabilities.
  if (family == "binomial") 2 * loss else loss
}

#' Compute the weighted AUC or Harrell's C of each column of predictions
#'
#' @param link Double matrix, `rows` by points.
#' @param model List from `new_model()`, binomial or Cox.
#' @param rows Integer vector.
#' @param threads Count.
#' @return A double vector; `NaN` if no pair of rows can be compared.
#' @noRd
concordance <- function(link, model, rows, threads) {
  if (model$family == "cox") {
    outcome <- survival_of(model, rows)
  } else {
    # The AUC is C when the events fail first and the rest are censored later. A proportion is
    # partly each, so every row enters twice.
    status <- rep(c(1, 0), each = length(rows))
    outcome <- list(
      time = 1 - status, status = status, strata = integer(length(status)),
      weights = row_weights(model)[rows] * c(model$y[rows], 1 - model$y[rows])
    )
    link <- rbind(link, link)
  }
  call_rust(wrap__concordance, link, outcome, threads = threads)
}

#' Gather the survival outcome of some rows
#'
#' @param model List from `new_model()`.
#' @param rows Integer vector.
#' @return A list of `time`, `status`, `strata` and `weights`.
#' @noRd
survival_of <- function(model, rows = seq_along(model$y)) {
  list(
    time = model$y[rows], status = model$status[rows], weights = row_weights(model)[rows],
    strata = if (is.null(model$strata)) integer(length(rows)) else model$strata[rows]
  )
}
