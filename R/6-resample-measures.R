# The measure's title, named by its code, as in glmnet's `name`.
resolve_measure <- function(type.measure, data) {
  offered <- family_of(data)$measures
  if (is.null(type.measure) || identical(type.measure, "default")) {
    return(offered[1L])
  }
  codes <- c("deviance", "mse", "mae", "class", "auc", "C")
  code <- check_choice(type.measure, "type.measure", codes)
  if (!code %in% names(offered)) {
    abort(
      "`type.measure = \"", code, "\"` does not apply to the ", family_of(data)$core,
      " family. Use ", name_some(names(offered), last = "or"), "."
    )
  }
  offered[code]
}

# Tell whether a measure is the share of pairs ranked rightly, so that more is better.
is_concordance <- function(measure) {
  names(measure) %in% c("auc", "C")
}

# Turn scores round if need be, so that less is better.
as_loss <- function(scores, measure) {
  if (is_concordance(measure)) -scores else scores
}

# The measure that steers a search. Error rates and ranks stay flat for long stretches of a path,
# and would end it too soon, so the family's default stands in for them.
smooth_measure <- function(measure, data) {
  is_coarse <- is_concordance(measure) || names(measure) == "class"
  if (is_coarse) resolve_measure(NULL, data) else measure
}

# The unweighted loss of each prediction, summed over the responses: a matrix of `rows` by points.
row_losses <- function(link, data, rows, measure) {
  family <- family_of(data)
  if (names(measure) == "class") {
    chosen <- family$classify(link)
    shares <- class_shares(data)[rows, , drop = FALSE]
    wrong <- lapply(seq_len(ncol(shares)), function(class) shares[, class] * (chosen != class))
    return(Reduce(`+`, wrong))
  }
  count <- response_count(data)
  y <- data$y[stacked_rows(rows, NROW(data$y), count)]
  losses <- switch(names(measure),
    deviance = family$deviance(link, y),
    mse = family$error_scale * (y - family$mean(link))^2,
    mae = family$error_scale * abs(y - family$mean(link))
  )
  sum_responses(losses, count)
}

# The weighted AUC or Harrell's C of each column; `NaN` if no pair of rows can be compared.
concordance <- function(link, data, rows, threads) {
  ranking <- family_of(data)$ranking(link, data, rows)
  call_rust(wrap__concordance, ranking$link, ranking$outcome, threads = threads)
}
