# What to use in place of each argument that only glmnet has.
glmnet_hints <- c(
  thresh = "The accuracy is set by `tol`.",
  control = "The accuracy is set by `tol`, and the iterations by `maxit`.",
  exclude = "Exclude a column with a `penalty.factor` of Inf.",
  pmax = "Limit the size of the model with `dfmax`.",
  type.gaussian = "There is one solver, so leave it out. Its accuracy is set by `tol`.",
  type.logistic = "There is one solver, so leave it out. Its accuracy is set by `tol`.",
  type.multinomial = paste(
    "Use `alpha`: 1 selects a predictor for all classes together, as \"grouped\" does, and 0",
    "selects single coefficients, as \"ungrouped\" does."
  ),
  standardize.response = "Give `scale(y)` as the response.",
  cox.ties = "Use `ties`.",
  alignment = "Every fold is fitted at the same values of `lambda`, so leave it out.",
  grouped = "Errors are always averaged within folds. For groups of predictors, use `groups`.",
  gamma = "Fit with `relax = TRUE`, then give `gamma` to coef() or predict(), or to cv.sglig().",
  path = "`relax = TRUE` refits every point to the accuracy `tol`, so leave it out.",
  maxp = "`relax = TRUE` refits every point. Limit the size of the model with `dfmax`."
)

# `.known` are the names to suggest for a misspelt one: by default the caller's own.
check_no_dots <- function(..., .known = names(formals(sys.function(sys.parent())))) {
  if (...length() > 0L) refuse_arguments(dot_names(...), .known)
}

# With "" for each argument that has no name. None is evaluated.
dot_names <- function(...) {
  given <- ...names() %||% character(...length())
  replace(given, is.na(given), "")
}

refuse_arguments <- function(unknown, known) {
  if (length(unknown) == 0L) {
    return(invisible())
  }
  if (!any(nzchar(unknown))) {
    abort("Found ", count_of(length(unknown), "unnamed argument"), " too many. Name each argument.")
  }
  unknown <- printable(setdiff(unknown, ""))
  abort(
    "Unknown argument", if (length(unknown) > 1L) "s", ": ",
    paste0("`", unknown, "`", collapse = ", "), ". ",
    paste(unique(vapply(unknown, suggest_argument, "", known)), collapse = " ")
  )
}

suggest_argument <- function(unknown, known) {
  from_other_packages <- c(
    glmnet_hints,
    seed = "Call set.seed() first, which fixes the folds.",
    fold = "Give the folds as `foldid`.",
    subset = "Subset the data before fitting.",
    na.action = "No row is ever dropped: use na.omit() on the data first."
  )
  if (unknown %in% names(from_other_packages) && "penalty.factor" %in% known) {
    return(from_other_packages[[unknown]])
  }
  known <- setdiff(known, "...")
  distance <- utils::adist(unknown, known, ignore.case = TRUE)
  if (any(distance <= min(2, nchar(unknown) / 2))) {
    return(paste0("Did you mean `", known[which.min(distance)], "`?"))
  }
  "See the help page."
}
