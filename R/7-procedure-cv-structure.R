# How cv.sglig() chooses what to make of a graph or groups that the user supplied.

# Another model must lead the chance-priced one by this many standard errors. Taking the best score
# of the three predicts worse, since each is a further chance for noise to win.
structure_margin <- 2

candidate_models <- function(model, grid) {
  if (!model$penalty$is_open || !grid$is_default || model$control$algorithm != "exact") {
    rule <- model$penalty$tau
    return(stats::setNames(list(model), if (has_singletons(rule)) rule else "paper"))
  }
  list(chance = with_rule(model, "chance"), paper = model, none = with_rule(model, "none"))
}

# Gives the `name` of the chosen one of the models that were `tried`, and the `table` that compares
# the best point of each with that one's, fold by fold.
choose_structure <- function(tried, scorer) {
  if (length(tried) == 1L) {
    return(list(name = names(tried)))
  }
  scores <- bind_field(tried, "by_fold", rbind)
  less <- function(row) {
    average_folds(scores - rep(scores[row, ], each = nrow(scores)), scorer$weights)
  }
  at_best <- function(field) vapply(unname(tried), function(one) one$grid[[field]][one$best], 1)
  loss <- as_loss(at_best("cvm"), scorer$measure)
  lead <- loss[1L] - loss
  # Models that fit alike differ by the solver's tolerance, steadily over the folds.
  is_clear <- lead == Inf | lead > pmax(structure_margin * less(1L)$se, 1e-4 * abs(loss[1L]))
  rivals <- which(is_clear)
  chosen <- c(rivals[order(loss[rivals])], 1L)[1L]
  difference <- less(chosen)
  list(name = names(tried)[chosen], table = data.frame(
    structure = names(tried), cvm = at_best("cvm"), difference = difference$mean,
    se = difference$se, nzero = as.integer(at_best("nzero"))
  ))
}
