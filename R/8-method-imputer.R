#' Fill the gaps in some rows
#'
#' Fills the missing cells of `newx`, and adds the columns that it lacks. Observed values never
#' change, and each row is filled on its own. A message of class `sglig_filled` says how much was
#' filled. If a column seems to be absent only because it is spelt otherwise, that is a warning.
#'
#' @param object A result of [graph_imputer()].
#' @param newx Rows in any form that [graph_imputer()] takes, or a vector for one row. Columns are
#'   matched by name, and extra ones are left out. Without names they go by position, and none may
#'   be absent.
#' @param newdata Another name for `newx`.
#' @param ... Not used.
#' @return A matrix with the columns of `x`, in their order, and no `NA`. It is sparse if `newx` is.
#' @examples
#' imputer <- graph_imputer(mtcars)
#' predict(imputer, c(mpg = 30, wt = 1.8, hp = NA))
#' @export
predict.sglig_imputer <- function(object, newx = NULL, newdata = NULL, ...) {
  check_method(object, ...)
  if (is.null(newx) && is.null(newdata)) abort("`newx` is missing. Give the rows to fill.")
  terms <- object$columns$term
  newx <- with_fitted_assay(one_newx(newx, newdata), object$assay, "newx")
  newx <- in_fitted_units(newx, object$units, "newx")
  if (!is.list(newx)) newx <- plain_table(newx, "newx")
  if (is.null(dim(newx))) newx <- vector_as_rows(newx, length(terms))
  if (is.data.frame(newx)) newx <- flatten_frame(newx)
  present <- present_columns(object, newx)
  if (object$named) newx <- select_columns(newx, terms[present], "newx")
  x <- with_absent_columns(as_rows_with_gaps(newx, "newx"), present)
  if (object$named) colnames(x) <- terms
  gaps <- find_gaps(x)
  if (nrow(gaps) > 0L) {
    report_filled(object, gaps, present, nrow(x))
    x[gaps] <- fill_gaps(object, x, gaps)
  }
  x
}

# Which of an imputer's columns does `newx` have?
present_columns <- function(imputer, newx) {
  terms <- as_utf8(imputer$columns$term)
  if (length(dim(newx)) != 2L) newx <- as_predictors(newx, "newx", new_rows = TRUE)
  given <- if (length(colnames(newx)) > 0L) as_utf8(colnames(newx))
  if (!imputer$named || is.null(given) || identical(given, terms)) {
    if (ncol(newx) != length(terms)) {
      abort(
        "`newx` has ", count_of(ncol(newx), "column"), ", but the imputer has ",
        big_number(length(terms)), ". Name the columns of both `x` and `newx`, or give absent ",
        "ones as NA."
      )
    }
    if (!imputer$named) warn_reordered_defaults(given, "newx")
    return(rep(TRUE, length(terms)))
  }
  found <- find_names(terms, given)
  absent <- terms[is.na(found)]
  spare <- given[!seq_along(given) %in% found]
  if (all(is.na(found))) {
    abort(
      "None of the columns of `newx` (", name_some(given), ") is one of the imputer's (",
      name_some(terms), "), so there is nothing to fill from.",
      mismatch_hint(absent, spare, rownames(newx), "newx")
    )
  }
  hint <- near_miss_hint(absent, spare)
  if (nzchar(hint)) {
    warn_mistake(
      "A column is filled as absent, although `newx` may have it.", hint,
      class = "sglig_near_miss"
    )
  }
  !is.na(found)
}

with_absent_columns <- function(x, present) {
  if (all(present)) {
    return(x)
  }
  absent <- matrix(NA_real_, nrow(x), sum(!present))
  cbind(x, absent)[, order(c(which(present), which(!present))), drop = FALSE]
}

report_filled <- function(imputer, gaps, present, n) {
  terms <- imputer$columns$term
  p <- length(terms)
  cells <- sum(present[gaps[, "column"]])
  alone <- tabulate(gaps[, "column"], p) > 0L & imputer$columns$neighbours == 0L
  empty <- which(tabulate(gaps[, "row"], n) == p)
  amounts <- c(
    if (!all(present)) {
      paste0(count_of(sum(!present), "absent column"), " (", name_some(terms[!present]), ")")
    },
    if (cells > 0L) count_of(cells, "missing cell")
  )
  inform(
    "Filled ", paste(amounts, collapse = " and "), ": ", percent(signif(nrow(gaps) / n / p, 3L)),
    " of all values.",
    if (any(alone)) {
      paste0(
        " The mean was used in ", count_of(sum(alone), "column"), " without neighbours (",
        name_some(terms[alone]), ")."
      )
    },
    if (length(empty) > 0L) {
      paste0(
        " Nothing was observed in ", count_of(length(empty), "row"), " (", name_some(empty), ")."
      )
    },
    class = "sglig_filled"
  )
}

#' Print, summarise, plot or tidy an imputer
#'
#' These show how closely each column follows its neighbours, and so which can be filled well.
#' `plot()` draws the histogram of `r.squared`.
#'
#' @param x,object A result of [graph_imputer()].
#' @param ... For `plot()`, graphical parameters such as `main`.
#' @return `tidy()` gives a data frame with a row per column: its name `term`; the count of its
#'   `missing` cells in training; the `mean`, `sd` (dividing by their number), `min` and `max` of
#'   the others; its number of `neighbours`; and `r.squared`, the share of its variance that they
#'   explain. That share is of the training rows, so it flatters, most where they are few.
#'
#'   `summary()` gives the same with the lowest `r.squared` first, and `plot()` returns it
#'   invisibly. `print()` returns `x`, invisibly.
#' @examples
#' imputer <- graph_imputer(mtcars)
#' summary(imputer)
#' plot(imputer)
#' @method tidy sglig_imputer
#' @export
tidy.sglig_imputer <- function(x, ...) {
  check_method(x, ...)
  x$columns
}

#' @rdname tidy.sglig_imputer
#' @export
summary.sglig_imputer <- function(object, ...) {
  table <- tidy.sglig_imputer(object, ...)
  data.frame(table[order(table$r.squared), ], row.names = NULL)
}

#' @rdname tidy.sglig_imputer
#' @export
print.sglig_imputer <- function(x, ...) {
  check_format(x)
  columns <- x$columns
  joined <- columns$neighbours > 0L
  writeLines(c(
    describe_call(x$call),
    paste0(
      "An imputer of ", count_of(nrow(columns), "column"), ", learnt from ",
      count_of(x$nobs, "row"), " with ", count_of(sum(columns$missing), "missing cell")
    ),
    if (any(joined)) {
      paste0(
        "Filled from neighbours: ", count_of(sum(joined), "column"), " (medians: ",
        count_of(stats::median(columns$neighbours[joined]), "neighbour"), ", training R-squared ",
        sprintf("%.2f", stats::median(columns$r.squared[joined])), ")"
      )
    },
    if (!all(joined)) paste("Filled with the mean:", count_of(sum(!joined), "column"))
  ))
  invisible(x)
}

#' @rdname tidy.sglig_imputer
#' @export
plot.sglig_imputer <- function(x, ...) {
  table <- summary.sglig_imputer(x)
  bins <- graphics::hist(pmin(table$r.squared, 1), seq(0, 1, 0.05), plot = FALSE)
  settings <- with_graphical(list(
    main = "", xlab = "Share of training variance that the neighbours explain", ylab = "Columns",
    col = "grey45", border = "white"
  ), ...)
  do.call(graphics::plot, c(list(bins), settings), quote = TRUE)
  invisible(table)
}
