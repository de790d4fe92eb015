check_flag <- function(value, name) {
  if (!(is.logical(value) || is.numeric(value)) || length(value) != 1L || !value %in% 0:1) {
    abort("`", name, "` must be TRUE or FALSE, not ", describe(value), ".")
  }
  as.logical(value)
}

# `open` says of the lower bound and of the upper whether it is itself refused.
check_number <- function(value, name, min = -Inf, max = Inf, open = FALSE, several = FALSE) {
  open <- rep_len(open, 2L)
  refuse <- function(found) {
    kind <- if (several) "finite numbers" else "one finite number"
    abort("`", name, "` must be ", kind, describe_bounds(min, max, open), ", not ", found, ".")
  }
  if (!is.numeric(value) || length(value) == 0L || (!several && length(value) > 1L)) {
    refuse(describe(value))
  }
  bad <- !is.finite(value) | value < min | value > max | value %in% c(min, max)[open]
  if (any(bad)) {
    refuse(name_some(value[bad]))
  }
  as.double(value)
}

describe_bounds <- function(min, max, open) {
  stated <- is.finite(c(min, max))
  if (all(stated) && !any(open)) {
    return(paste(" between", min, "and", max))
  }
  words <- paste(ifelse(open, c(" above", " below"), c(" not below", " not above")), c(min, max))
  paste(words[stated], collapse = " and")
}

check_count <- function(value, name, min = 1L, max = .Machine$integer.max) {
  whole <- is.numeric(value) && length(value) == 1L && isTRUE(value == round(value))
  if (!whole || value < min || value > max) {
    abort(
      "`", name, "` must be a whole number from ", big_number(min), " to the limit of ",
      big_number(max), ", not ", describe(value), "."
    )
  }
  as.integer(value)
}

# As `match.arg()`, but with the argument's name in the error.
check_choice <- function(value, name, choices) {
  if (identical(value, choices)) {
    return(choices[1L])
  }
  is_word <- (is.character(value) || is.factor(value)) && length(value) == 1L
  found <- if (is_word) pmatch(as.character(value), choices) else NA
  if (is.na(found)) {
    abort(
      "`", name, "` must be ", name_some(choices, most = length(choices), last = "or"),
      ", not ", describe(value), "."
    )
  }
  choices[found]
}

check_choices <- function(values, name, choices) {
  if (length(values) == 0L || !is.atomic(values)) check_choice(values, name, choices)
  unique(vapply(as.list(values), check_choice, "", name, choices, USE.NAMES = FALSE))
}

check_rows <- function(rows) {
  if (identical(rows, Inf)) rows else check_count(rows, "rows")
}

check_digits <- function(digits) {
  check_count(digits, "digits", max = 15L)
}

is_index <- function(numbers, last = .Machine$integer.max) {
  !is.na(numbers) & numbers >= 1 & numbers <= last & numbers == round(numbers)
}

# `why` completes "The package is needed ...".
need_package <- function(name, why) {
  if (!requireNamespace(name, quietly = TRUE)) {
    abort(
      "The package ", name, " is needed ", why, ". Install it with install.packages(\"", name,
      "\")."
    )
  }
}

# Refuses a request that is too large, before it takes any memory. `...` says what was found.
check_limit <- function(size, limit, ..., unit = NULL, advice) {
  if (size > limit) abort(..., ", over the limit of ", big_number(limit), unit, ". ", advice)
}
