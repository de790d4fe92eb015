# Survival probabilities from a saved Cox fit or ensemble. The baseline hazard needs the link of
# the training rows at the very coefficients that are asked for, so that link is kept.

# The link of the training rows, with the offset: at some `points` of a fit, or of an ensemble.
# `x` is `NULL`, or the fitted predictors.
training_link <- function(object, points = NULL, x = NULL) {
  kept <- (points$fit %||% object)$training
  beta <- if (is.null(points)) object$beta else beta_at(points)
  link <- if (!is.null(x)) {
    times(x, beta)
  } else if (length(kept) == 0L) {
    abort(
      "The baseline hazard needs the linear predictor of the training rows, which this object ",
      "lacks: ", if (is.null(kept)) "an older version of sglig saved it" else "it was too large",
      ". ", if (is.null(kept)) "Fit again, or give" else "Give", " the fitted predictors as `x =`",
      if (is.null(points)) " to survfit()", "."
    )
  } else if (is.null(kept$link)) {
    times(kept$x, beta[kept$columns, , drop = FALSE])
  } else {
    if (is.null(points)) kept$link else times(kept$link, blended_shares(points))
  }
  link + (object$settings$offset %||% 0)
}

# The share of each point of the path, and then of each refit, in some `points`.
blended_shares <- function(points) {
  shares <- point_shares(points)
  if (is.null(points$fit$relaxed)) {
    return(shares)
  }
  rbind(points$gamma * shares, (1 - points$gamma) * shares)
}

# The chance to outlive each of the `times`, as rows by times by points. `link` and `fitted`, that
# of the training rows, have a column per point. `strata` are from `as_new_strata()`. A curve stays
# level after its last time: see `check_times()`.
survival_probabilities <- function(object, link, strata, times, fitted = training_link(object)) {
  link <- as.matrix(link)
  strata <- if (is.null(strata)) integer(nrow(link)) else as.integer(strata)
  chances <- vapply(seq_len(ncol(link)), function(point) {
    baselines <- baseline_hazards(object$settings, as.matrix(fitted)[, point])
    at_times <- do.call(rbind, lapply(baselines, function(baseline) {
      c(-Inf, baseline$log_hazard)[findInterval(times, baseline$time) + 1L]
    }))
    exp(-exp(at_times[match(strata, names(baselines)), , drop = FALSE] + link[, point]))
  }, numeric(nrow(link) * length(times)))
  labels <- list(rownames(link), as.character(times), colnames(link))
  array(chances, c(nrow(link), length(times), ncol(link)), labels)
}

check_has_curves <- function(object) {
  if (is.null(family_of(object)$curves)) {
    abort(
      "Survival curves need a fit with `family = \"cox\"`, but this one is ", object$family, "."
    )
  }
}

# `data` is a model's, or the `settings` of a fit. `strata` are those of the rows to predict.
check_times <- function(times, data, strata = NULL) {
  if (is.null(times)) {
    abort("`times` is missing. Give the times at which to predict survival, in the unit of `y`.")
  }
  times <- check_number(times, "times", min = min(0, data$start), several = TRUE)
  counted <- counted_rows(data)
  if (max(times) > max(data$y[counted])) {
    abort(
      "`times` has ", name_some(times[times > max(data$y[counted])]), ", beyond the follow-up of ",
      "the training rows, which ends at ", name_some(max(data$y[counted])), ". Give earlier ",
      "times, in the unit of `y`."
    )
  }
  short <- setdiff(as.integer(strata), c(NA, data$strata[counted & data$y >= max(times)]))
  if (length(short) > 0L) {
    warn(
      "Follow-up ends before time ", name_some(max(times)), " in ",
      count_of(length(short), "stratum", "strata"), " (", name_some(data$strata_names[short]),
      "). Survival is held at its last value there, which is too high. Give earlier `times`.",
      class = "sglig_beyond_follow_up"
    )
  }
  times
}

# The stratum of each of the rows in `new_data`, as a factor with the fitted levels.
as_new_strata <- function(data, new_data, newstrata) {
  needed <- !is.null(data$strata) && is.null(new_data$strata)
  if (needed == is.null(newstrata)) {
    abort(
      if (needed) "The fit is stratified, so give `newstrata`: one label per row of `newx`.",
      if (!needed) "`newstrata` was given, but the fit has no strata, or has them in its formula."
    )
  }
  if (is.null(data$strata)) {
    return(NULL)
  }
  strata <- if (needed) as_row_labels(newstrata, "newstrata", new_data$x, "newx")
  strata <- strata %||% new_data$strata
  check_known_levels(strata, data$strata_names, "strata", "newstrata")
  strata <- factor(as.character(strata), data$strata_names)
  unfitted <- strata[!as.integer(strata) %in% c(NA, data$strata[counted_rows(data)])]
  if (length(unfitted) > 0L) {
    abort(
      "The stratum ", name_some(as.character(unfitted[1L])), " has no baseline hazard, since all ",
      "its rows had weight 0 in the fit. Leave its rows out of `newx`."
    )
  }
  strata
}

# `times` and `newstrata` go with one `type` of prediction only.
check_survival_request <- function(object, type, times, newstrata) {
  if (type == "survival") {
    check_has_curves(object)
  } else if (!is.null(times) || !is.null(newstrata)) {
    abort("`times` and `newstrata` need `type = \"survival\"`. Ask for that, or leave them out.")
  }
}

# What `predict(type = "survival")` gives: a matrix for one point.
predict_survival <- function(object, fitted, link, new_data, newstrata, times) {
  strata <- as_new_strata(object$settings, new_data, newstrata)
  times <- check_times(times, object$settings, strata)
  chances <- survival_probabilities(object, link, strata, times, fitted)
  if (ncol(link) > 1L) chances else array(chances, dim(chances)[1:2], dimnames(chances)[1:2])
}
