#' Print a fit
#'
#' Shows the model and a table of its path: the numbers of predictors (`Df`) and of groups in the
#' model, the percentage of the null deviance explained, the penalty and the duality gap.
#' With `relax = TRUE`, `%Dev R` is that of the unpenalised refit, or `NA` if it did not converge.
#'
#' @param x A fit from [sglig()].
#' @param digits Whole number: the significant digits of the penalty.
#' @param rows Whole number, or `Inf`: the most points to show. They are spread over the path.
#' @param ... Not used.
#' @return `x`, invisibly.
#' @examples
#' fit <- sglig(mtcars[-1], mtcars$mpg)
#' fit
#' print(fit, rows = 3)
#' @export
print.sglig <- function(x, digits = 4, rows = 15, ...) {
  check_format(x)
  digits <- check_digits(digits)
  count <- length(x$lambda)
  shown <- round(seq(1L, count, length.out = min(count, check_rows(rows))))
  # Adding 0 turns a rounded -0 into 0.
  percent <- function(share) sprintf("%.2f", round(100 * share, 2L) + 0)
  table <- data.frame(
    Df = x$df, Groups = lengths(active_groups(x)), `%Dev` = percent(x$dev.ratio),
    Lambda = format(signif(x$lambda, digits), digits = digits),
    check.names = FALSE
  )
  if (!is.null(x$relaxed)) {
    explained <- ifelse(x$relaxed$converged, x$relaxed$dev.ratio, NA)
    table <- cbind(table[1:3], `%Dev R` = percent(explained), table[4L])
  }
  if (x$along != "lambda") {
    table[[sub("^(.)", "\\U\\1", x$along, perl = TRUE)]] <- signif(x[[x$along]], digits)
  }
  if (!all(is.na(x$gap))) table$Gap <- sprintf("%.0e", x$gap)
  if (!all(x$converged)) table$Converged <- ifelse(x$converged, "yes", "NO")
  writeLines(c(describe_call(x$call), describe_fit(x), ""))
  print(table[shown, ])
  if (length(shown) < count) {
    writeLines(paste0("Showing ", length(shown), " of ", count, " points; `rows = Inf` shows all."))
  }
  if (!all(x$converged)) {
    reasons <- paste(unique(x$status[!x$converged]), collapse = ", ")
    writeLines(paste0(
      "The solver did not converge at ", count_of(sum(!x$converged), "point"),
      if (nzchar(reasons)) paste0(" (", reasons, ")"), "."
    ))
  }
  invisible(x)
}

#' Summarise one point of a fit
#'
#' Names the groups or neighbourhoods that are in the model at one point of the path, in the order
#' in which they entered, and the predictors with their coefficients.
#'
#' @inheritParams coef.sglig
#' @param s One number: a value of lambda or, for a path over alpha or xi, of that parameter. `NULL`
#'   takes the last point of the path.
#' @param x A summary.
#' @param digits Whole number: the significant digits to show.
#' @param rows Whole number, or `Inf`: the most rows of each table to show.
#' @param row.names,optional As in [as.data.frame()].
#' @param type String: which table `as.data.frame()` gives, in a form that [write.csv()] can save.
#' @return A list of class `summary.sglig`, with
#' * `s`, `gamma` and `dev.ratio`: the point, and the share of the null deviance explained there,
#'   which is interpolated between points and for a `gamma` between 0 and 1;
#' * `gap` and `converged`: the gap is `NA` between two points of the path, and for a relaxed fit;
#' * `groups`: a data frame of each selected `group`, its `size`, its number of `nonzero` latent
#'   values, the point at which it first `entered` the path, and the list of its selected `members`;
#' * `coefficients`: a data frame of each `term` that is not zero and its `estimate`, after its
#'   `response` or `class` if there are several;
#' * `effects`: those estimates per standard deviation. A print with too few `rows` for them all
#'   shows the largest;
#' * `forced`: the names of the predictors that have no penalty.
#'
#' With `tau = "chance"`, `groups` has the column `alone`, which marks the groups of one predictor,
#' and `coefficients` has `source`: the groups that brought it in, `"alone"` or `"forced"`.
#' @examples
#' fit <- sglig(mtcars[-1], mtcars$mpg)
#' summary(fit, s = 0.5)
#' summary(fit, s = 0.5)$groups$group
#' @export
summary.sglig <- function(object, s = NULL, exact = FALSE, ..., gamma = NULL) {
  check_format(object)
  points <- locate_points(object, s %||% last_point(object), exact, ..., gamma = gamma)
  check_one_point(points, "A summary")
  fit <- points$fit
  a0 <- if (fit$settings$intercept) intercepts_at(points)
  table <- tidy_coefficients(fit, a0, beta_at(points), zeros = TRUE)
  # An intercept is shown even if it is 0.
  shown <- table$estimate != 0 | is.na(table$column)
  coefficients <- list2DF(as.list(table[shown, !names(table) %in% c("step", "column")]))
  latent <- latent_at(points)
  between <- points$share > 0
  beside <- c(points$lower, if (between) points$upper)
  relaxed <- points$gamma < 1
  result <- list(
    call = object$call, model = describe_fit(object), along = object$along,
    s = values_at(points, fit[[fit$along]]), dev.ratio = relaxed_at(points, "dev.ratio"),
    gap = if (between || relaxed) NA_real_ else fit$gap[points$lower], interpolated = between,
    converged = all(fit$converged[beside], if (relaxed) fit$relaxed$converged[beside]),
    centred = object$settings$centred, groups = tabulate_groups(object, latent),
    df = length(nonzero_at(points)[[1L]]), coefficients = coefficients, gamma = points$gamma,
    effects = (table$estimate * training_sd(fit)[table$column])[shown],
    forced = predictor_names(fit)[fit$settings$penalty_factor == 0]
  )
  if (has_singletons(fit$settings$tau_rule)) {
    result$groups$alone <- result$groups$size == 1L
    result$coefficients$source <- term_sources(fit, latent)[table$column[shown]]
  }
  structure(result, class = "summary.sglig")
}

tabulate_groups <- function(fit, latent) {
  nonzero <- diff(latent@p)
  selected <- which(nonzero > 0L)
  active <- active_groups(fit)
  entry <- rep.int(seq_along(active), lengths(active))[match(selected, unlist(active))]
  table <- data.frame(
    group = colnames(latent)[selected], size = lengths(fit$groups[selected], use.names = FALSE),
    nonzero = nonzero[selected], entered = fit[[fit$along]][entry]
  )
  terms <- predictor_names(fit)
  members <- predictors_by_column(latent@i, latent@p, length(terms))[selected]
  table$members <- lapply(members, function(columns) terms[columns])
  table <- table[order(entry), ]
  row.names(table) <- NULL
  table
}

#' @rdname summary.sglig
#' @export
print.summary.sglig <- function(x, digits = 4, rows = 20, ...) {
  digits <- check_digits(digits)
  rows <- check_rows(rows)
  # A forced predictor has a group to itself, which was not selected.
  is_forced <- x$groups$size == 1L & vapply(x$groups$members, `[`, "", 1L) %in% x$forced
  groups <- x$groups[!is_forced, ]
  alone <- groups$alone
  kind <- if (x$centred) "neighbourhood" else "group"
  writeLines(c(describe_call(x$call), x$model, "", paste0(
    "At ", x$along, " = ", signif(x$s, digits), if (x$interpolated) " (interpolated)",
    if (isTRUE(x$gamma < 1)) paste(" and gamma =", x$gamma), ": ",
    count_of(x$df - sum(is_forced), "predictor"), if (is.null(alone)) " in " else ", from ",
    count_of(nrow(groups) - sum(alone), kind),
    if (!is.null(alone)) paste(" and", big_number(sum(alone)), "alone"), ", ",
    if (any(is_forced)) paste(big_number(sum(is_forced)), "more forced in, "),
    sprintf("%.1f", 100 * x$dev.ratio), "% of deviance explained"
  )))
  if (!is.na(x$gap)) writeLines(paste("Duality gap:", sprintf("%.0e", x$gap)))
  if (!x$converged) writeLines("The solver did not converge here.")
  if (!is.null(alone)) groups <- groups[!alone, names(groups) != "alone"]
  members <- vapply(groups$members, function(names) paste(printable(names), collapse = ", "), "")
  groups$members <- ifelse(nchar(members) > 40L, paste0(substr(members, 1L, 37L), "..."), members)
  print_section(paste0("Selected ", kind, "s, in order of entry:"), groups, rows, "groups", digits)
  print_coefficients(x, rows, digits)
  invisible(x)
}

# If some must be left out, they are those that move the prediction least.
print_coefficients <- function(summary, rows, digits) {
  table <- summary$coefficients
  title <- "Coefficients:"
  if (nrow(table) > rows) {
    table <- table[order(-abs(summary$effects %||% table$estimate), na.last = FALSE), ]
    title <- "Coefficients, largest effect first:"
  }
  print_section(title, table, rows, "coefficients", digits)
}

#' @rdname summary.sglig
#' @export
as.data.frame.summary.sglig <- function(x, row.names = NULL, optional = FALSE, ...,
                                        type = c("coefficients", "groups")) {
  table <- x[[check_choice(type, "type", c("coefficients", "groups"))]]
  if (!is.null(table$members)) table$members <- vapply(table$members, paste, "", collapse = ", ")
  data.frame(table, row.names = row.names)
}
