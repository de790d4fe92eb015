# Refuse missing values, and numbers that were read as text and would become categories.
check_formula_frame <- function(frame) {
  clean <- vapply(frame, function(values) is.numeric(values) && all(is.finite(values)), NA)
  if (anyNA(frame, recursive = TRUE)) check_no_empty_lines(Filter(is.atomic, frame))
  for (name in names(frame)[!clean]) {
    values <- frame[[name]]
    if (inherits(values, "Surv") && "start" %in% colnames(values)) {
      check_starts_first(is.na(values[, "start"]))
    }
    if (is_number_like(values)) {
      check_finite(unclass(values) + 0, printable(name))
    } else if (is.character(values) || is.factor(values)) {
      check_categories(values, name)
    } else {
      refuse_column(values, name_some(name), "data")
    }
  }
}

check_no_empty_lines <- function(frame) {
  gaps <- do.call(cbind, lapply(frame, function(values) {
    if (is_number_like(values)) !stats::complete.cases(values) else trim_text(values) %in% c(NA, "")
  }))
  # A variable's position in the model frame is not its position in `data`.
  by_name <- function(names, column) paste("column", name_some(names[column]))
  advice <- explain_empty_lines(gaps, row(gaps)[gaps], col(gaps)[gaps], by_name)
  if (!is.null(advice)) {
    abort("`data` has ", count_of(sum(gaps), "missing value"), ". ", advice)
  }
}

check_categories <- function(values, name) {
  check_labels(values, paste0("`", printable(name), "`"))
  labels <- trim_text(unique(values))
  # read.csv() never leaves plain whole numbers as text, so those are codes of categories.
  is_code <- all(grepl("^-?[0-9]+$", labels)) || is.ordered(values) ||
    (is.factor(values) && !any(grepl("^-?[0-9]*[,;][0-9]", labels)))
  cause <- if (!is_code) explain_text(values)
  if (!is.null(cause)) {
    abort(
      "In `data`, ", name_some(name), " is not numeric. ", cause,
      " If these are categories, make it a factor with labels that are not numbers."
    )
  }
}

# Refuse a term such as `(1 | id)`, which R would compute as a logical OR.
check_no_random_terms <- function(terms, data) {
  holds_flags <- function(code) {
    values <- tryCatch(eval(code, data, environment(terms)), error = function(error) NULL)
    !is.numeric(code) && is_number_like(values) && all(values %in% c(0, 1, NA))
  }
  for (code in Filter(is.call, as.list(attr(terms, "variables"))[-1L])) {
    is_bar <- is.name(code[[1L]]) && as.character(code[[1L]]) %in% c("|", "||")
    if (is_bar && !(holds_flags(code[[2L]]) && holds_flags(code[[3L]]))) {
      abort(
        "`formula` has the random effect (", printable(deparse1(code)), "), and sglig fits no ",
        "mixed models. Add the grouping as a factor, or give it as `id` when resampling. For a ",
        "logical OR, write I(a | b)."
      )
    }
  }
}
