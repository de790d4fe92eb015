# The form of assess_sglig() that scores finished fits on a test set.

# A list of fits of one response, with distinct names.
as_fit_list <- function(fits) {
  if (is.object(fits)) {
    fits <- if (inherits(fits, "sglig_ensemble")) list(ensemble = fits) else list(sglig = fits)
  }
  is_fit <- vapply(fits, inherits, NA, c("sglig", "cv.sglig", "sglig_ensemble"))
  if (length(fits) == 0L || !all(is_fit)) {
    abort(
      "A list to assess must hold results of sglig(), cv.sglig() or ensemble_sglig(), but it ",
      if (length(fits) == 0L) "is empty" else paste("has", describe(fits[!is_fit][[1L]])),
      ". For nested folds, give `x` as a matrix or a data frame."
    )
  }
  names(fits) <- fill_names(names(fits), length(fits), "model ")
  twin <- anyDuplicated(names(fits))
  if (twin > 0L) abort("Two fits have the name ", name_some(names(fits)[twin]), ". Rename one.")
  for (fit in fits) check_format(fit)
  outcomes <- lapply(fits, function(fit) {
    c(outcome_of(final_fit(fit)), is.null(final_fit(fit)$settings$strata))
  })
  odd <- !vapply(outcomes, identical, NA, outcomes[[1L]])
  if (any(odd)) {
    abort(
      name_some(names(fits)[c(1L, which(odd)[1L])]), " differ in their family, classes or strata, ",
      "so their scores cannot be compared. Assess them one at a time."
    )
  }
  fits
}

# The `s` of each fit. One value serves all the fits that have such a point to choose.
points_to_assess <- function(fits, s) {
  if (length(fits) > 1L && (is.list(s) || length(s) > 1L)) {
    if (length(s) == length(fits)) names(s) <- names(s) %||% names(fits)
    if (is.null(names(s)) || !all(names(s) %in% names(fits))) {
      abort("`s` must be one value, or be named by the fits: ", name_some(names(fits)), ".")
    }
    return(as.list(s)[names(fits)])
  }
  takes <- vapply(fits, inherits, NA, "cv.sglig") | lengths(pluck(fits, "lambda")) > 1L
  lapply(takes | !any(takes), function(is_taken) if (is_taken) s)
}

assess_fits <- function(fits, newx, newy, s, times, level, weights, id, newoffset, newstrata, call,
                        ...) {
  points <- points_to_assess(fits, s)
  finals <- lapply(fits, final_fit)
  # Each of several fits gets `newoffset` only if it has a use for it.
  takes_offset <- vapply(finals, function(fit) {
    fit$settings$formula$offset_argument %||% !is.null(fit$settings$offset)
  }, NA)
  predict_by <- function(k, ...) {
    offset <- if (takes_offset[k] || !any(takes_offset)) newoffset
    run <- function(...) stats::predict(fits[[k]], newx, newoffset = offset, ...)
    name <- if (length(fits) > 1L) paste0("For ", name_some(names(fits)[k]), ": ")
    reword(
      if (is.null(points[[k]])) run(...) else run(s = points[[k]], ...),
      function(text) paste0(name, text)
    )
  }
  links <- lapply(seq_along(fits), predict_by, ...)
  Map(check_test_link, links, names(fits))
  n <- nrow(links[[1L]])
  rows <- matrix(0, n, 0L, dimnames = list(rownames(links[[1L]]), NULL))
  data <- as_test_data(finals[[1L]], newx, newy, rows, weights, newstrata)
  times <- as_scored_times(times, data)
  held <- lapply(stats::setNames(seq_along(fits), names(fits)), function(k) {
    link <- as.vector(links[[k]])
    held <- list(link = link, centred = link, folds = rep(1L, n))
    joint <- family_of(data)$joint_deviance
    if (!is.null(joint)) {
      held$deviance <- joint(cbind(link), data, seq_len(n), 1L) / sum(row_information(data))
    }
    if (!is.null(times)) {
      in_formula <- length(finals[[k]]$settings$formula$strata) > 0L && is.null(newstrata)
      strata <- if (!in_formula) data$strata_names[data$strata]
      held$survival <- predict_by(k, type = "survival", times = times, newstrata = strata, ...)
    }
    held
  })
  new_assessment(list(held), data, as_units(id, data), times, level, call)
}

check_test_link <- function(link, name) {
  points <- utils::tail(dim(link), 1L)
  if (points != 1L) {
    abort(name_some(name), " is assessed at one point of its path, not ", points, ". Give one `s`.")
  }
  bad <- which(rowSums(!is.finite(link)) > 0L)
  if (length(bad) > 0L) {
    abort(
      name_some(name), " cannot predict ", count_of(length(bad), "row"), " of `newx` (",
      name_some(unname(bad)), "), where values that it needs are missing or infinite. Fill the ",
      "gaps with graph_imputer(), or remove those rows."
    )
  }
}
