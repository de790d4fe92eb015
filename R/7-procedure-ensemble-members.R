# Fits every member on every split, and chooses its `lambda`. A member also has its scores `cvm` and
# `guide`; its pooled held-out `link`; `a0` and `beta`, with a column per split; `gap` and `status`.
tune_members <- function(model, splits, scorer) {
  model <- with_store(model)
  kind <- model$penalty$kind
  own <- new_contender(model, penalties[[kind]]$member, splits)
  first <- search_members(splits = splits, scorer = scorer, c(
    list(
      lasso = new_contender(as_lasso(model), 1, splits),
      `weighted lasso` = new_contender(as_lasso(model, "correlation"), 1, splits),
      `elastic net` = new_contender(as_elastic_net(model), 0.5, splits)
    ),
    if (kind != "srig") stats::setNames(list(own), toupper(kind)),
    list(SRIG = reweigh(own, function(penalty, split) penalty$tau)),
    # Large groups are cheap under either of these, so they pool predictors.
    if (model$penalty$is_open) {
      list(`chance SRIG` = new_contender(with_rule(model, "chance"), 1, splits))
    } else {
      list(`even SRIG` = reweigh(own, function(penalty, split) rep(1, length(penalty$sizes))))
    }
  ))
  members <- pluck(first, "best")
  pilot <- mix_members(members, "beta", weigh_members(members, scorer))
  scale <- if (model$penalty$standardize) first[[1L]]$sd else 1
  squares <- (coefficient_lengths(pilot, response_count(model$data)) * scale)^2
  adaptive <- reweigh(own, function(penalty, split) {
    adaptive_tau(penalty, if (is.null(split)) Matrix::rowMeans(squares) else squares[, split])
  })
  second <- search_members(list(`adaptive SRIG` = adaptive), splits, scorer)
  warn_unconverged(status_by_split(c(first, second)))
  report_stop(c(first, second))
  c(members, pluck(second, "best"))
}

# The first search is the larger: it has five members, and the user's penalty unless that is SRIG.
check_members_size <- function(model, splits) {
  check_held_predictions(
    as.double(length(attr(splits, "foldid"))) * response_count(model$data),
    (5 + (model$penalty$kind != "srig")) * (first_depth * coarse_density + 1),
    "Use fewer `repeats`."
  )
}

search_members <- function(contenders, splits, scorer) {
  data <- scorer$data
  floats <- !family_of(data)$intercept
  trails <- search_lambda(
    contenders, splits, if (floats) "all" else "test", coarse_density,
    digest = function(path, split) {
      if (floats) path$link <- anchor_link(path$link, data)[splits[[split]]$test, , drop = FALSE]
      path[c("link", "a0", "beta", "gap", "status")]
    },
    absorb = function(trail, paths) absorb_member(trail, paths, splits, scorer)
  )
  stats::setNames(trails, names(contenders))
}

# SRIG on the same groups, with the weights `tau(penalty, split)`. For all rows, `split` is `NULL`.
reweigh <- function(contender, tau) {
  change <- function(model, split) revise(model, kind = "srig", tau = tau(model$penalty, split))
  list(
    model = change(contender$model, NULL), mixes = 1,
    by_split = Map(change, contender$by_split, seq_along(contender$by_split))
  )
}

# Weigh groups so that those with large coefficients in a first fit are cheap. A group's weight is
# the root of its size, as usual, times a factor from about 1 for the strongest group to 10 for one
# that the first fit left out. So no group is lost for good.
adaptive_tau <- function(penalty, squares) {
  squares[penalty$penalty_factor == 0] <- 0
  totals <- diff(c(0, cumsum(squares[penalty$members]))[c(0L, cumsum(penalty$sizes)) + 1L])
  strength <- sqrt(pmax(totals, 0) / pmax(penalty$sizes, 1L))
  sqrt(penalty$sizes / (strength / max(strength, .Machine$double.xmin) + 0.01))
}

# The noise in a ratio of two losses falls with the square root of the sample's size.
weigh_members <- function(members, scorer) {
  loss <- vapply(members, `[[`, 1, "guide", USE.NAMES = FALSE)
  # A partial likelihood has no natural 0, and classes that are nearly separable have a deviance
  # close to it. Ratios then mislead, and differences of log likelihood do not.
  is_absolute <- scorer$guide$is_joint ||
    (names(scorer$guide$measure) == "deviance" && !is.null(family_of(scorer$data)$classify))
  excess <- if (is_absolute) loss - min(loss) else log(loss / min(loss))
  excess[loss == min(loss)] <- 0
  weight <- exp(-sqrt(sum(row_information(scorer$data) > 0)) * excess)
  weight / sum(weight)
}

mix_members <- function(members, field, weight) {
  Reduce(`+`, Map(`*`, lapply(members, `[[`, field), weight))
}

# Centre links that have no intercept, so that those of different fits can be compared.
anchor_link <- function(link, data) {
  link - rep(colMeans(link[counted_rows(data), , drop = FALSE]), each = nrow(link))
}

# Scores a further stretch of a member's path, and keeps the fits at its `best` point only. The
# guide chooses it: an error rate or a rank is blind to overconfidence, which averaging would carry
# on.
absorb_member <- function(trail, paths, splits, scorer) {
  data <- scorer$data
  link <- pool_links(pluck(paths, "link"), splits, data)
  rows <- seq_len(nrow(data$x))
  scores <- score_link(scorer, link, rows)
  guided <- if (scorer$is_smooth) scores else score_link(scorer$guide, link, rows)
  earlier <- NROW(trail$loss)
  trail$loss <- rbind(trail$loss, cbind(guided))
  best <- which_least(trail$loss)
  point <- best - earlier
  if (point < 1L) {
    return(trail)
  }
  count <- response_count(data)
  at_point <- function(field) bind_field(paths, field, rbind)[, point]
  trail$best <- list(
    lambda = trail$lambda[best], cvm = scores[point], guide = guided[point],
    link = link[, point, drop = FALSE],
    a0 = do.call(cbind, lapply(paths, function(path) matrix(path$a0, count)[, point])),
    beta = gather_point(pluck(paths, "beta"), point, count * ncol(data$x)),
    gap = max(at_point("gap")), status = joint_status(at_point("status"))
  )
  trail
}
