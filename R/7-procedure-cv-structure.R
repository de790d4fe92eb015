# How cv.sglig() chooses what to make of a graph or groups that the user supplied.

candidate_models <- function(model, grid) {
  if (!model$penalty$is_open || !grid$is_default || model$control$algorithm != "exact") {
    rule <- model$penalty$tau
    return(stats::setNames(list(model), if (has_singletons(rule)) rule else "paper"))
  }
  list(chance = with_rule(model, "chance"), paper = model, none = with_rule(model, "none"))
}

# Gives the `name` of the chosen one of the models that were `tried`, and the `table` that compares
# the best point of each with that one's, fold by fold. To displace the first, a model must lead it
# by a standard error. With no margin, noise wins too often on real data. With two, models are
# larger, and the paper's is passed over where it is right.
choose_structure <- function(tried, scorer) {
  if (length(tried) == 1L) {
    return(list(name = names(tried)))
  }
  scores <- bind_field(tried, "by_fold", rbind)
  at_best <- function(field) vapply(unname(tried), function(one) one$grid[[field]][one$best], 1)
  loss <- as_loss(at_best("cvm"), scorer$measure)
  difference <- average_differences(scores, 1L, scorer$weights)
  lead <- -as_loss(difference$mean, scorer$measure)
  rivals <- which(lead == Inf | lead > difference$se)
  chosen <- c(rivals[order(loss[rivals])], 1L)[1L]
  difference <- average_differences(scores, chosen, scorer$weights)
  list(name = names(tried)[chosen], table = data.frame(
    structure = names(tried), cvm = at_best("cvm"), difference = difference$mean,
    se = difference$se, nzero = as.integer(at_best("nzero"))
  ))
}
