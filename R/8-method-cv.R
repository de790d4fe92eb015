#' Use the fit that cross-validation chose
#'
#' These methods pass `s` and everything else on to the method for the final fit,
#' `object$sglig.fit`, which has the chosen `alpha`.
#'
#' @param object,formula A result of [cv.sglig()].
#' @param s `"lambda.1se"`, `"lambda.min"`, or numbers: values of lambda.
#' @param gamma Number from 0 to 1: how far to relax the fit. `NULL` takes the tuned value.
#' @param newx The rows to predict, as in [predict.sglig()].
#' @param ... Passed to [predict.sglig()], [coef.sglig()] or [survfit.sglig()].
#' @return What the method for a fit returns.
#' @examples
#' set.seed(1)
#' cv <- cv.sglig(mtcars[-1], mtcars$mpg, nfolds = 5, nlambda = 30)
#' coef(cv)
#' predict(cv, mtcars[1:3, ], s = "lambda.min")
#' predict(cv, type = "groups")
#' @export
predict.cv.sglig <- function(object, newx = NULL, s = c("lambda.1se", "lambda.min"), ...,
                             gamma = NULL) {
  s <- chosen_lambda(object, s)
  predict.sglig(object$sglig.fit, newx, s = s, ..., gamma = chosen_gamma(object, gamma))
}

#' @rdname predict.cv.sglig
#' @export
coef.cv.sglig <- function(object, s = c("lambda.1se", "lambda.min"), ..., gamma = NULL) {
  s <- chosen_lambda(object, s)
  coef.sglig(object$sglig.fit, s = s, ..., gamma = chosen_gamma(object, gamma))
}

#' @rdname predict.cv.sglig
#' @exportS3Method survival::survfit
survfit.cv.sglig <- function(formula, s = c("lambda.1se", "lambda.min"), ..., gamma = NULL) {
  s <- chosen_lambda(formula, s)
  survfit.sglig(formula$sglig.fit, s = s, ..., gamma = chosen_gamma(formula, gamma))
}

#' Print or summarise a cross-validation
#'
#' `print()` shows the two chosen values of `lambda`. `summary()` adds the best score for each
#' `alpha`, and names the groups and predictors that the final fit selects.
#'
#' @inheritParams predict.cv.sglig
#' @param x,object A result of [cv.sglig()], or its summary.
#' @param digits Whole number: the significant digits to show.
#' @param rows Whole number, or `Inf`: the most rows of each table to show.
#' @param ... For `summary()`, passed to [summary.sglig()].
#' @return `summary()` gives what [summary.sglig()] does at `s`, with the class `summary.cv.sglig`
#'   and two more fields: `name`, the measure, and `tuning`, the best row of `grid` for each `alpha`
#'   or `xi`, best first. `print()` returns its argument, invisibly.
#' @examples
#' set.seed(1)
#' cv <- cv.sglig(mtcars[-1], mtcars$mpg, nfolds = 5, nlambda = 30)
#' cv
#' summary(cv, s = "lambda.min")
#' @export
summary.cv.sglig <- function(object, s = c("lambda.1se", "lambda.min"), ..., gamma = NULL) {
  s <- chosen_lambda(object, s)
  gamma <- chosen_gamma(object, gamma)
  result <- summary.sglig(object$sglig.fit, s = unname(s), ..., gamma = gamma)
  grid <- object$grid
  loss <- grid_loss(grid, object$name)
  result$tuning <- grid[ranked_leaders(loss, grid[[tuned_name(object)]], grid$nzero), ]
  row.names(result$tuning) <- NULL
  result$name <- object$name
  result$call <- object$call
  class(result) <- c("summary.cv.sglig", class(result))
  result
}

#' @rdname summary.cv.sglig
#' @export
print.summary.cv.sglig <- function(x, digits = 4, rows = 20, ...) {
  NextMethod()
  mix <- if (anyNA(x$tuning$xi)) "alpha" else "xi"
  print_section(
    paste0("Best cross-validated score (", x$name, ") for each ", mix, ":"),
    x$tuning[intersect(c(mix, "gamma", "lambda", "cvm", "cvsd", "nzero"), names(x$tuning))],
    rows, "tuning", digits
  )
  invisible(x)
}

#' @rdname summary.cv.sglig
#' @export
print.cv.sglig <- function(x, digits = 4, ...) {
  check_format(x)
  digits <- check_digits(digits)
  mix <- tuned_name(x)
  tried <- length(unique(x$grid[[mix]]))
  writeLines(c(
    describe_call(x$call), describe_fit(x$sglig.fit),
    paste0(
      "Measure: ", x$name, ", in ", max(x$foldid), " folds",
      if (tried > 1L) paste0("; ", mix, " is the best of ", tried),
      if (x$tune == "alpha") " at a fixed lambda",
      if (!is.null(x$gamma.min)) paste0("; relaxed at gamma = ", signif(x$gamma.min, 3L))
    ),
    describe_structure(x),
    ""
  ))
  index <- x$index[if (x$tune == "alpha") "min" else c("min", "1se"), ]
  print(digits = digits, data.frame(
    Lambda = x$lambda[index], Index = index, Measure = x$cvm[index], SE = x$cvsd[index],
    Nonzero = x$nzero[index], row.names = c("min", "1se")[seq_along(index)]
  ))
  failed <- sum(!x$grid$converged & is.finite(grid_loss(replace(x$grid, "cvm", 0), x$name)))
  writeLines(c(
    character(),
    if (failed > 0L) paste0("Some fits did not converge, at ", count_of(failed, "grid point"), "."),
    if (is.null(x$density) && ends_at_best(x)) path_end_note
  ))
  invisible(x)
}

# Which model the default search chose, and by how much.
describe_structure <- function(cv) {
  table <- cv$structures
  if (is.null(table)) {
    return(character())
  }
  nouns <- c(
    chance = "groups priced by chance", paper = "the paper's weights", none = "no structure"
  )
  others <- table[table$structure != cv$structure, ]
  gap <- as_loss(others$difference, cv$name)
  by <- paste0(
    ifelse(gap < 0, "better", "worse"), " by ", signif(abs(gap), 3L),
    " (SE ", signif(others$se, 2L), ")"
  )
  c(
    paste0("Chose ", nouns[[cv$structure]], if (cv$structure == "chance") {
      ", which no other model beats by a standard error"
    }, ":"),
    paste0("  with ", nouns[others$structure], " the score is ", ifelse(gap %in% 0, "the same", by))
  )
}
