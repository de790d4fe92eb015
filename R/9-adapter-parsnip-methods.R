# Methods for a parsnip fit, at its own penalty or at others.

asked_penalty <- function(object, penalty, several = FALSE) {
  sort(check_number(penalty %||% object$fit$chosen$s, "penalty", min = 0, several = several))
}

# A parsnip fit as if it had been made for `s`. It takes the same steps down the path, since they
# decide where `dfmax` ends it. A fit without `engine` has only its path to read from.
at_penalty <- function(object, s) {
  fit <- object$fit
  kept <- fit$engine
  if (!is.null(kept) && !all(s %in% c(fit$lambda, fit$chosen$s))) {
    model <- revise(restore_model(fit, kept$x, threads = kept$threads), dfmax = kept$dfmax)
    path <- new_path(mix_of(fit), union(kept$path[kept$path > min(s)], s))
    object$fit <- fit_path(model, path, fit$call)
  }
  object$fit$chosen <- replace(fit$chosen, "s", list(s))
  object
}

# parsnip names the class of a fit by an underscore and the engine's class.
# nolint start: object_name_linter.

#' @rawNamespace S3method(predict, "_sglig")
predict._sglig <- function(object, new_data, type = NULL, opts = list(), penalty = NULL, ...) {
  object <- at_penalty(object, asked_penalty(object, penalty))
  parsnip::predict.model_fit(object, new_data, type, opts, ...)
}

#' @rawNamespace S3method(tidy, "_sglig")
tidy._sglig <- function(x, penalty = NULL, ...) {
  check_no_dots(...)
  fit <- at_penalty(x, asked_penalty(x, penalty))$fit
  chosen <- fit$chosen
  table <- tidy.sglig(fit, chosen$s, return_zeros = TRUE, gamma = chosen$gamma)
  kept <- intersect(c("class", "term", "estimate"), names(table))
  tibble::tibble(table[kept], penalty = chosen$s)
}

#' @rawNamespace S3method(parsnip::multi_predict, "_sglig")
multi_predict._sglig <- function(object, new_data, type = NULL, penalty = NULL, ...) {
  check_no_dots(...)
  types <- if (is.null(object$fit$classnames)) "numeric" else c("class", "prob")
  type <- check_choice(type %||% types, "type", types)
  penalty <- asked_penalty(object, penalty, several = TRUE)
  rows <- parsnip::prepare_data(object, new_data)
  predict_at <- function(s) engine_predictions(at_penalty(object, s), rows, s, type)
  # Where `dfmax` ends the path, one penalty must not become the end for the next.
  batches <- if (is.null(object$fit$engine$dfmax)) list(penalty) else penalty
  # tune calls this for every resample, which is not the place to hear of extrapolation.
  each <- suppressWarnings(do.call(c, lapply(batches, predict_at)), classes = "sglig_extrapolation")
  columns <- switch(type,
    numeric = list(.pred = unlist(each)),
    class = list(.pred_class = factor(unlist(each), object$lvl)),
    prob = stats::setNames(do.call(rbind, each), paste0(".pred_", object$lvl))
  )
  n <- NROW(each[[1L]])
  tibble::tibble(.pred = lapply(seq_len(n), function(row) {
    predicted <- lapply(columns, `[`, stacked_rows(row, n, length(penalty)))
    tibble::new_tibble(c(list(penalty = penalty), predicted), nrow = length(penalty))
  }))
}

# nolint end
