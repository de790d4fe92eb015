#' Choose the best point, and shape an object of class `cv.sglig`
#'
#' @param model List from `new_model()`.
#' @param tune String.
#' @param full The result on all rows.
#' @param scored List from `score_folds()`.
#' @param folds Integer vector.
#' @param fold_weights Double vector from `weigh_folds()`.
#' @param measure String from `resolve_measure()`.
#' @param call The user's call.
#' @noRd
new_cv <- function(model, tune, full, scored, folds, fold_weights, measure, call) {
  grid <- tabulate_grid(model$penalty, full, scored, fold_weights)
  mix <- along_paths(full, "mix")
  loss <- as_loss(grid$cvm, measure)
  best <- best_point(loss, mix, grid$nzero)
  chosen <- which(mix == mix[best])
  if (tune == "both") {
    path <- match(mix[best], unique(mix))
    columns <- seq_along(chosen)
    fit <- new_fit(model, full, path)
    warn_unconverged(c(list(full), scored))
  } else {
    path <- 1L
    columns <- chosen
    job <- model_job(model, list(new_path(mix[best], grid$lambda[best])), keep_latent = TRUE)
    refit <- fit_jobs(list(job), model$threads)
    fit <- new_fit(model, refit[[1L]])
    warn_unconverged(c(list(full), scored, refit))
  }

  cvm <- grid$cvm[chosen]
  cvsd <- grid$cvsd[chosen]
  index <- c(match(best, chosen), which.max(loss[chosen] <= loss[best] + grid$cvsd[best]))
  cv <- list(
    lambda = fit$lambda, cvm = cvm, cvsd = cvsd, cvup = cvm + cvsd, cvlo = cvm - cvsd,
    nzero = stats::setNames(fit$df, colnames(fit$beta)), converged = grid$converged[chosen],
    name = measure, lambda.min = fit$lambda[index[1L]], lambda.1se = fit$lambda[index[2L]],
    index = matrix(index, dimnames = list(c("min", "1se"), "Lambda")),
    alpha.min = grid$alpha[best], xi.min = grid$xi[best], tune = tune, grid = grid,
    foldid = folds, sglig.fit = fit, format = object_format
  )
  links <- lapply(scored, function(fold) fold$paths[[path]]$link)
  if (!is.null(links[[1L]])) {
    cv$fit.preval <- do.call(rbind, links)[order(order(folds)), columns, drop = FALSE]
    dimnames(cv$fit.preval) <- list(rownames(model$x), colnames(fit$beta))
  }
  record_cv_call(structure(cv, class = "cv.sglig"), call)
}

#' Join one field of all the paths of a result
#'
#' @param result List with `paths`.
#' @param field String.
#' @return A vector with one value per point.
#' @noRd
along_paths <- function(result, field) {
  unlist(lapply(result$paths, `[[`, field))
}

#' Average the folds' scores at every point
#'
#' @param penalty String.
#' @param full The result on all rows.
#' @param scored List from `score_folds()`.
#' @param fold_weights Double vector from `weigh_folds()`.
#' @return The data frame `grid` of [cv.sglig()].
#' @noRd
tabulate_grid <- function(penalty, full, scored, fold_weights) {
  counted <- fold_weights > 0
  shares <- fold_weights[counted] / sum(fold_weights)
  scores <- do.call(cbind, lapply(scored[counted], along_paths, "score"))
  # rowSums() adds in the same order at every point, so equal scores stay exactly tied.
  weigh <- function(values) rowSums(values * rep(shares, each = nrow(values)))
  cvm <- weigh(scores)
  cvsd <- sqrt(weigh((scores - cvm)^2) / (length(shares) - 1L))
  mix <- along_paths(full, "mix")
  none <- rep(NA_real_, length(mix))
  list2DF(list(
    alpha = if (penalty == "dsrig") none else mix, xi = if (penalty == "dsrig") mix else none,
    lambda = along_paths(full, "lambda"), cvm = cvm, cvsd = replace(cvsd, is.infinite(cvm), Inf),
    nzero = unlist(lapply(full$paths, function(path) diff(path$beta$p))),
    converged = Reduce(`&`, lapply(c(list(full), scored), along_paths, "converged"))
  ))
}

#' Find the best point for each alpha or xi; of equal ones, that with the largest lambda
#'
#' @param loss,mix Double vectors, one value per point, with lambda decreasing within each mix.
#' @return An integer vector of positions, by increasing mix.
#' @noRd
best_of_each <- function(loss, mix) {
  ranked <- order(mix, loss)
  ranked[!duplicated(mix[ranked])]
}

#' Find the best point of the grid; of equal ones on different paths, the sparsest
#'
#' @param loss,mix Double vectors, as in `best_of_each()`.
#' @param nzero Integer vector.
#' @return A position.
#' @noRd
best_point <- function(loss, mix, nzero) {
  leaders <- best_of_each(loss, mix)
  leaders[order(loss[leaders], nzero[leaders])[1L]]
}

#' Record the user's call, and give the final fit the call that would repeat it
#'
#' @param cv A `cv.sglig` object.
#' @param call A call, from `match.call()`.
#' @return `cv`.
#' @noRd
record_cv_call <- function(cv, call) {
  cv$call <- record_call(call, "cv.sglig")
  tuning <- setdiff(names(formals(cv.sglig.default)), names(formals(sglig.default)))
  refit <- cv$call[!names(cv$call) %in% c(tuning, "alpha", "xi")]
  refit[[1L]] <- if (is.name(refit[[1L]])) quote(sglig) else quote(sglig::sglig)
  if (cv$sglig.fit$penalty == "sglig") refit$alpha <- cv$alpha.min
  if (cv$sglig.fit$penalty == "dsrig") refit$xi <- cv$xi.min
  if (cv$tune == "alpha") refit$lambda <- cv$lambda.min
  cv$sglig.fit$call <- refit
  cv
}

#' Turn the `s` of a method into values of lambda
#'
#' @param cv A `cv.sglig` object.
#' @param s `"lambda.1se"`, `"lambda.min"`, or what the method for a fit takes.
#' @return A number named by the choice, or `s` unchanged.
#' @noRd
chosen_lambda <- function(cv, s) {
  check_format(cv)
  if (!is.character(s)) {
    return(s)
  }
  unlist(cv[check_choice(s, "s", c("lambda.1se", "lambda.min"))])
}
