#' Figures of one model
#'
#' `plot(x, type = )` draws four figures alike for a fit, a tuned fit and an ensemble. They show
#' effects: each coefficient times its predictor's standard deviation. Positive ones are vermilion
#' and negative ones blue. Predictors that were forced in, by a `penalty.factor` of 0, are never
#' counted or coloured as selected.
#'
#' * `"effects"` ranks the largest. Forced predictors are hollow and grey.
#' * `"groups"` ranks the selected groups or neighbourhoods by the length of their members' effects,
#'   with the number of members in the model. Hollow ones follow, which owe them to other groups.
#' * `"graph"` draws the selected predictors and the edges between them. A node's area follows its
#'   effect. Those with no selected neighbour are listed below. A chain or a grid is drawn whole.
#' * `"profile"` draws the effects along a [chain_graph()] with its breaks, as an image on a
#'   [grid_graph()] with a tile for each slice, and otherwise in the order of the columns of `x`.
#'
#' `s` and `gamma` say which model. By default it is the last point of a fit's path, and
#' `"lambda.1se"` of a tuned fit. With several responses or classes, a predictor's effect is the
#' length of its effects over them, which has no sign and is green; `type.coef = "coef"` draws a
#' figure for each instead.
#'
#' `"graph"` takes these arguments of [plot.sglig_graph()]: `labels`, `cex`, `layout`, which draws
#' every node in the place given, and `isolated`. `max.nodes` is the most connected predictors to
#' draw, by default the largest 1,000. `col` is two colours, for positive and negative effects.
#'
#' @section The data of a figure:
#' `"effects"`, `"groups"` and `"profile"` return their data, invisibly. The other types return `x`,
#' and their data with `return.data = TRUE`.
#'
#' * `"effects"`: a row per predictor in the model, largest first, with its `term`, `column`,
#'   `estimate` and `effect`, and whether it is `forced` and `shown`.
#' * `"groups"`: what `tidy(x, type = "groups")` gives, and whether each group is `shown`.
#' * `"graph"`: a list of `nodes`, with their effects, `degree` and position `x` and `y` (`NA` for
#'   those set aside), and of `edges`, each `from` one term `to` another.
#' * `"profile"`: a row per column of `x`, with its effect and `position`, and its `segment` between
#'   breaks or its `grid.row`, `grid.column` and `grid.slice`.
#' * `"coefficients"`: a row per path and point, with `term`, `x` and the `value` drawn.
#' * `"cv"`: the `grid` of scores. An ensemble's own types: the two tables of its `summary()`.
#'
#' A figure for each response gives a list of these, named by response.
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(80 * 36), 80)
#' y <- rowSums(x[, c(8, 9, 14)]) - x[, 29] + rnorm(80)
#' fit <- sglig(x, y, graph = grid_graph(c(6, 6)), threads = 1)
#' plot(fit, type = "profile", s = 0.2)
#' effects <- plot(fit, type = "effects", s = 0.2)
#' head(effects)
#' @name sglig-plots
NULL

model_plots <- c("graph", "effects", "groups", "profile")

# The types that a method has of its `own` come first, so that "g" stays short for "graph".
check_plot_type <- function(type, own) {
  is_own <- identical(type, own) || (is.character(type) && isTRUE(pmatch(type, own) > 0L))
  check_choice(type, "type", if (is_own) own else union(own, model_plots))
}

plot_result <- function(x, data, type, return.data) {
  wanted <- check_flag(return.data, "return.data") || type %in% setdiff(model_plots, "graph")
  invisible(if (wanted) data else x)
}

# Draws one of the `model_plots`, and gives its data.
plot_model <- function(object, type, ..., s = NULL, gamma = NULL, rows = 15,
                       type.coef = "2norm") {
  rows <- check_rows(rows)
  each <- check_choice(type.coef, "type.coef", c("2norm", "coef")) == "coef"
  if (type == "groups") {
    return(draw_groups(group_table(object, s, gamma), rows, ...))
  }
  fit <- model_at(object, s, gamma)$fit
  if (type == "graph" && is.null(fit$graph)) {
    abort("The fit has `groups` and no graph to draw. Use `type = \"groups\"`.")
  }
  draw <- function(effects, title, signed = TRUE) {
    effects <- effects[order(-abs(effects$effect)), ]
    effects <- list2DF(as.list(effects[c("term", "column", "estimate", "effect", "forced")]))
    key <- list(title = title, signed = signed)
    switch(type,
      effects = draw_effects(effects, rows, key, ...),
      graph = draw_network(effects, fit$graph, key, ...),
      profile = draw_profile(effects, predictor_names(fit), fit$graph$shape, key, ...)
    )
  }
  effects <- effect_table(object, s, gamma)
  if (response_count(fit) == 1L) {
    draw(effects, "Effect per SD")
  } else if (each) {
    panels <- split(effects, factor(effects[["response"]] %||% effects[["class"]], fit$responses))
    Map(draw, panels, paste("Effect per SD for", short_labels(fit$responses)))
  } else {
    draw(effect_lengths(effects), "Effects per SD (2-norm)", signed = FALSE)
  }
}

effect_lengths <- function(effects) {
  lengths <- effects[!duplicated(effects$column), ]
  for (field in c("estimate", "effect")) {
    lengths[[field]] <- sqrt(as.vector(rowsum(effects[[field]]^2, effects$column, reorder = FALSE)))
  }
  lengths
}

draw_effects <- function(effects, rows, key, ...) {
  effects$shown <- seq_len(nrow(effects)) <= rows
  top <- effects[effects$shown, ]
  forced <- sum(effects$forced)
  draw_ranking(
    top$effect, paste0(short_labels(top$term, 31L), ifelse(top$forced, " (forced)", "")),
    hollow = top$forced, signed = key$signed, title = key$title, total = nrow(effects),
    note = paste0(
      big_number(nrow(effects) - forced), " selected",
      if (forced > 0L) paste0(", ", big_number(forced), " forced in")
    ),
    empty = "No predictor is selected.", graphical = list(...)
  )
  effects
}

draw_groups <- function(groups, rows, ...) {
  groups$shown <- seq_len(nrow(groups)) <= rows
  top <- groups[groups$shown, ]
  hollow <- top$selected %in% FALSE
  draw_ranking(
    top$strength, sprintf("%s (%d/%d)", short_labels(top$group, 30L), top$nonzero, top$size),
    hollow = hollow, signed = FALSE, title = "Effects per SD (2-norm)",
    note = paste0(
      count_of(nrow(groups), "group"), " (members in the model / all)",
      if (any(hollow)) "; hollow: not selected"
    ),
    total = nrow(groups), empty = "No group has a member in the model.", graphical = list(...)
  )
  groups[names(groups) != "index"]
}

# Draws the first few `values` of a `total` as bars from 0.
draw_ranking <- function(values, labels, hollow, signed, title, note, total, empty, graphical) {
  if (total == 0L) {
    return(do.call(draw_nothing, c(empty, graphical), quote = TRUE))
  }
  if (length(values) < total) note <- paste0(note, "; top ", length(values), " shown")
  settings <- list(
    values = values, labels = labels, from = 0, to = values, line = 0, title = title, note = note,
    colours = ifelse(hollow, "grey45", sign_colours(values, signed)), pch = ifelse(hollow, 1L, 19L)
  )
  check_graphical(names(graphical))
  do.call(draw_rows, utils::modifyList(settings, graphical), quote = TRUE)
}
