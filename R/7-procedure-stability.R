#' Stability selection with complementary pairs
#'
#' Fits many random halves of the rows, and keeps the predictors that most of them select. This
#' bounds the expected number of false selections, which cross-validation does not.
#'
#' @section Method:
#' The rows are split `pairs` times into two disjoint halves, stratified like the folds of
#' [cv.sglig()]. Each half computes its own scaling, `tau` and path of `lambda`, and selects every
#' predictor that enters before more than `q` have entered. A predictor's frequency is the share of
#' the halves that select it. A graph estimated from `x` is estimated once, and a `graph` that is a
#' function runs on each half.
#'
#' If you supply `graph` or `groups`, and leave `penalty`, `tau`, `alpha` and the path alone, the
#' model has `tau = "chance"`, so that a lone predictor in a large group can be found. A group then
#' enters whole. If it would go over `q`, its largest effects take the places that are left.
#'
#' Unpenalised and excluded predictors are not candidates. They do not count toward `q` or `p`, and
#' their frequency is `NA`.
#'
#' @section The bound:
#' With `p` candidates, let a predictor be *unremarkable* if a half-sample selects it with
#' probability at most `q / p`. The expected number of unremarkable predictors that reach `cutoff`
#' is at most
#' \deqn{\frac{q^2}{(2 \cdot \mathrm{cutoff} - 1)\, p},}{q^2 / ((2 cutoff - 1) p),}
#' for any number of pairs. That is a bound on false selections as far as the predictors without an
#' effect are unremarkable. One that shares a group with a true predictor, or is correlated with
#' one, may not be. A small `alpha` lets the members of a group enter one by one, which makes this
#' less likely.
#'
#' @inheritParams cv.sglig
#' @param penalty,alpha,xi The model, with one value of `alpha` or `xi`, as in [sglig()].
#' @param q Whole number: the most predictors that one half may select. `NULL` takes the largest
#'   that keeps the bound at or under 1, and at least 1.
#' @param cutoff Number above 0.5, up to 1: the least frequency of a stable predictor.
#' @param pairs Whole number: the pairs of halves, at most 10,000.
#' @param nlambda,lambda.min.ratio The length of each half's path, and its end over its start.
#'   `NULL` is 100 and 0.01.
#' @param parallel Logical: run the halves on the current [future::plan()]? See [sglig-parallel].
#' @param ... Other arguments of [sglig()], such as `graph`, `groups`, `family` and `threads`.
#' @return A list of class `sglig_stability`.
#' \describe{
#'   \item{`frequency`}{The share of halves that selected each predictor, named.}
#'   \item{`selected`}{The column indices of the stable predictors, named, most frequent first.}
#'   \item{`groups`}{A data frame of each `group` or neighbourhood of several candidates: its
#'     `size`, the `frequency` with which it brought a predictor in, whether that reaches `cutoff`
#'     (`selected`), and its stable `members`. Groups that overlap compete, and the bound is not
#'     about them.}
#'   \item{`bound`}{The bound on the expected number of false selections.}
#'   \item{`sizes`, `converged`}{For each half: how many predictors it selected, and whether its
#'     fits converged.}
#'   \item{`q`, `cutoff`, `pairs`, `nobs`, `call`, `format`}{The settings, and the version of the
#'     saved format.}
#' }
#' @references Stability selection is due to Meinshausen and Buehlmann (2010),
#'   \doi{10.1111/j.1467-9868.2010.00740.x}, and complementary pairs to Shah and Samworth (2013),
#'   \doi{10.1111/j.1467-9868.2011.01034.x}.
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(120 * 60), 120)
#' y <- x[, 1] - x[, 2] + x[, 3] + rnorm(120)
#' stable <- stability_selection(x, y, pairs = 20)
#' stable
#' plot(stable)
#' @export
stability_selection <- function(x, ...) UseMethod("stability_selection", dispatch_on(x, ...))

#' @rdname stability_selection
#' @export
stability_selection.default <- function(x, y, ..., penalty = NULL, alpha = NULL, xi = NULL,
                                        q = NULL, cutoff = 0.75, pairs = 50, nlambda = NULL,
                                        lambda.min.ratio = NULL, parallel = FALSE,
                                        trace.it = FALSE, id = NULL) {
  request <- new_request("stability_selection", chooses = "size")
  mix <- resolve_mix(as_penalty(penalty), alpha, xi, several = FALSE)
  path <- new_path(mix, NULL, nlambda %||% 100L, lambda.min.ratio %||% 0.01)
  cutoff <- check_number(cutoff, "cutoff", 0.5, 1, open = c(TRUE, FALSE))
  pairs <- check_count(pairs, "pairs", max = 10000L)
  model <- request_draft(request, x = x, y = y, ..., penalty = penalty)
  candidate <- is_penalised(model)
  q <- resolve_selection_size(q, sum(candidate), cutoff)
  splits <- plan_halves(model$data, pairs, id)
  model <- with_estimated_graph(model)
  model <- priced_if_open(model, is.null(c(alpha, xi, nlambda, lambda.min.ratio)))
  path$mix <- mix_for(model, mix, alpha)
  path$max_nonzero <- q + count_unpenalised(model)
  digest <- function(half, position) {
    scale <- if (identical(model$penalty$tau, "chance")) half$sd
    first_entries(half$paths[[1L]], candidate, q, scale)
  }
  halves <- fit_resamples(
    model, splits, list(path), "none", "Fitting halves", digest, keep_latent = TRUE
  )
  warn_unconverged(pluck(halves, "status"))
  warn_crowded_out(vapply(halves, `[[`, NA, "crowded"), q)

  chosen <- pluck(halves, "columns")
  frequency <- tabulate(unlist(chosen), length(candidate)) / length(halves)
  frequency <- stats::setNames(replace(frequency, !candidate, NA), column_names(model$data$x))
  stable <- which(frequency >= cutoff)
  new_result("sglig_stability", call = request$call, list(
    frequency = frequency, selected = stable[order(-frequency[stable])],
    bound = q^2 / ((2 * cutoff - 1) * sum(candidate)), sizes = lengths(chosen),
    converged = vapply(halves, function(half) all(is_solved(half$status)), NA),
    q = q, cutoff = cutoff, pairs = pairs, nobs = sum(counted_rows(model$data)),
    groups = stable_groups(model, pluck(halves, "groups"), frequency, cutoff)
  ))
}

#' @rdname stability_selection
#' @export
stability_selection.formula <- formula_method(stability_selection.default)

resolve_selection_size <- function(q, candidates, cutoff) {
  if (candidates == 0L) {
    abort("`penalty.factor` is 0 or Inf for every predictor, so there is none to select.")
  }
  if (is.null(q)) q <- max(1, floor(sqrt((2 * cutoff - 1) * candidates)))
  check_count(q, "q", max = candidates)
}

# The `columns` that enter a path before more than `q` have, and the `status` that far. A path is
# `crowded` if too many enter at its first step. Priced by chance, whole groups enter, so given the
# `scale` of each column, the largest effects of the step that goes over `q` fill the places left.
# The `groups` are those that hold a part of these columns' coefficients by then.
first_entries <- function(path, candidate, q, scale = NULL) {
  column <- path$beta$i %% length(candidate) + 1L
  point <- rep.int(seq_along(path$lambda), diff(path$beta$p))
  enters <- candidate[column] & !duplicated(column)
  too_far <- if (sum(enters) > q) point[enters][q + 1L] else Inf
  columns <- column[enters & point < too_far]
  if (!is.null(scale) && is.finite(too_far)) {
    last <- point == too_far & column %in% column[enters & point == too_far]
    squares <- rowsum((path$beta$x[last] * scale[column[last]])^2, column[last])
    columns <- utils::head(c(columns, sort(unique(column[last]))[order(-squares)]), q)
  }
  latent <- path$latent
  is_chosen <- ((latent$column - 1L) %% length(candidate) + 1L) %in% columns &
    rep.int(seq_along(path$lambda), diff(latent$p)) < too_far + !is.null(scale)
  list(
    groups = unique(latent$group[is_chosen]),
    columns = columns, crowded = is.finite(too_far) && length(columns) == 0L,
    status = path$status[seq_along(path$lambda) <= too_far]
  )
}

# A row for each group of several candidates, from the groups `chosen` by each half.
stable_groups <- function(model, chosen, frequency, cutoff) {
  groups <- penalised_groups(model)
  labels <- names(groups) %||%
    if (model$penalty$centred) names(frequency) else paste0("G", seq_along(groups))
  members <- lapply(unname(groups), function(columns) sort(frequency[columns], decreasing = TRUE))
  share <- tabulate(as.integer(unlist(chosen)), length(members)) / length(chosen)
  table <- data.frame(
    group = labels, size = lengths(members), frequency = share, selected = share >= cutoff,
    members = vapply(members, function(shares) toString(names(shares)[shares >= cutoff]), "")
  )
  data.frame(table[table$size > 1L, ], row.names = NULL)
}

warn_crowded_out <- function(crowded, q) {
  if (mean(crowded) > 0.5) {
    warn(
      "In ", sum(crowded), " of ", length(crowded), " halves more than `q` = ", q, " predictors ",
      "entered at once, so none was selected. Raise `q`, or lower `alpha` so that the members ",
      "of a group enter one by one."
    )
  }
}
