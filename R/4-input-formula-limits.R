# R's terms() holds a variables x terms matrix, and overflows its stack not far above this.
max_formula_variables <- 5000L

# The time of terms() grows as the square of the terms, and it cannot be interrupted.
max_formula_terms <- 250000

max_formula_cells <- 2.5e8

check_formula_expansion <- function(formula, data) {
  named <- all.vars(formula)
  dotted <- if ("." %in% named) setdiff(names(data), all.vars(formula[[2L]]))
  advice <- "Give the predictors as a matrix: sglig(x, y)."
  variables <- length(union(setdiff(named, "."), dotted))
  check_limit(
    variables - 1L, max_formula_variables, "`formula` has ", count_of(variables - 1L, "variable"),
    advice = advice
  )
  terms <- count_terms(formula[[3L]], length(dotted))
  check_limit(
    terms, max_formula_terms, "`formula` expands to about ",
    format(terms, digits = 2L, big.mark = ","), " terms",
    advice = paste("Use fewer interactions.", advice)
  )
  rows <- if (length(data) > 0L) NROW(data[[1L]]) else 0L
  # Terms that are removed again cost R a row of its table, but make no column.
  kept <- if (!"-" %in% all.names(formula)) rows
  check_limit(
    terms * max(variables, kept), max_formula_cells, "`formula` expands to about ",
    big_number(terms), " terms in ", count_of(variables, "variable"), " and ",
    count_of(rows, "row"), unit = " cells", advice = advice
  )
}

# Bound the number of terms that R makes while it expands some part of a formula.
count_terms <- function(code, dot) {
  total <- 0
  # A long sum nests too deeply to walk by recursion.
  while (operator_of(code) %in% c("+", "-") && length(code) == 3L) {
    part <- count_terms(code[[3L]], dot)
    if (operator_of(code) == "+" || part > max_formula_terms) total <- total + part
    code <- code[[2L]]
  }
  total + switch(operator_of(code),
    "(" = ,
    "+" = ,
    "-" = ,
    "%in%" = count_terms(code[[2L]], dot),
    ":" = ,
    "*" = ,
    "/" = count_product(code, dot),
    "^" = count_power(count_terms(code[[2L]], dot), code[[3L]]),
    if (identical(code, quote(.))) dot else as.double(!is.numeric(code))
  )
}

operator_of <- function(code) {
  if (is.call(code)) as.character(code[[1L]])[1L] else "none"
}

count_product <- function(code, dot) {
  left <- count_terms(code[[2L]], dot)
  right <- count_terms(code[[3L]], dot)
  pairs <- if (identical(code[[2L]], code[[3L]])) choose(left + 1, 2) else left * right
  switch(operator_of(code), ":" = pairs, "*" = left + right + pairs, "/" = left + right)
}

count_power <- function(terms, power) {
  power <- if (is.numeric(power)) max(power, 1, na.rm = TRUE) else 1
  made <- sum(choose(terms, seq_len(min(power, terms, 1000))))
  # R multiplies as often as it is asked to, even when nothing new can come of it.
  if (power > 1000) max(made, power * terms) else made
}

check_formula_size <- function(frame, uses) {
  widths <- vapply(frame, function(values) max(nlevels(values), NCOL(values)), 0)
  columns <- sum(round(exp(crossprod(uses, log(widths)))))
  check_limit(
    columns * nrow(frame), max_formula_cells, "`formula` makes about ", big_number(columns),
    " columns of ", count_of(nrow(frame), "row"), unit = " cells",
    advice = "Remove identifiers from the formula, or give `x` from Matrix::sparse.model.matrix()."
  )
}
