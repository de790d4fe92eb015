# What caret and tidymodels have in common.

# The form that caret and parsnip take: for each `s`, a vector, or for "prob" a data frame of all
# the `levels`. A class that the training rows lacked has probability 0.
predict_each <- function(fit, newx, s, gamma, type, levels = fit$classnames) {
  values <- predict.sglig(
    fit, newx, s = s, type = if (type == "class") "class" else "response", gamma = gamma
  )
  by_point <- matrix(values, ncol = length(s))
  lapply(seq_along(s), function(point) {
    if (type != "prob") {
      return(by_point[, point])
    }
    fitted <- matrix(by_point[, point], nrow(values))
    probabilities <- matrix(0, nrow(values), length(levels), dimnames = list(NULL, levels))
    probabilities[, fit$classnames] <- if (ncol(fitted) == 1L) c(1 - fitted, fitted) else fitted
    as.data.frame(probabilities)
  })
}

check_framework_settings <- function(settings, framework) {
  by_row <- intersect(c("x", "y", "weights", "offset"), names(settings))
  if (length(by_row) > 0L) {
    abort(
      "`", by_row[1L], "` cannot be a setting of the model, because ", framework, " resamples the ",
      "rows. Give it `x`, `y` and `weights` with the data. For an offset, use cv.sglig()."
    )
  }
  family <- if (!is.null(settings$family)) as_family(settings$family)$family
  if (!is.null(family) && !family_of(family)$one_value) {
    abort(
      framework, " tunes a model of one number or class per row, not `family = \"", family,
      "\"`. Use cv.sglig()."
    )
  }
}

# Numbers in `graph` or `groups` count the columns that reach the fit. Both frameworks may have
# removed some by then, and say so nowhere but in the frames that called the fit.
warn_shifted_numbers <- function(settings, columns) {
  given <- settings[intersect(c("graph", "groups"), names(settings))]
  by_number <- names(Filter(function(value) holds_positions(value, columns), given))
  removed <- if (length(by_number) > 0L) setdiff(columns_before_preprocessing(), columns)
  if (length(removed) > 0L) {
    warn_by_position(
      "Preprocessing removed ", count_of(length(removed), "column"), " (", name_some(removed),
      "), so the numbers in `", by_number[1L], "` are positions among those that are left. Give ",
      "the columns by name."
    )
  }
}

# Is this a list of sets, or a table of edges or members, that has numbers in place of names?
holds_positions <- function(value, columns) {
  is_table <- (is.matrix(value) || is.data.frame(value)) && nrow(value) != ncol(value)
  parts <- if (is_table) list(unlist(lapply(as.data.frame(value), as_labels))) else value
  is_sets(parts) && any(vapply(lapply(parts, as_labels), function(cells) {
    !any(cells %in% columns) && any(is_digits(cells)) && !(is_table && all(cells %in% 0:1))
  }, NA))
}

# The numeric predictors that went into caret's `preProcess` or into a recipe; `NULL` if none did.
columns_before_preprocessing <- function() {
  find <- function(name, class) {
    found <- tryCatch(dynGet(name, NULL), error = function(error) NULL)
    if (inherits(found, class)) found
  }
  workflow <- find("workflow", "workflow")
  about <- (find("trained_rec", "recipe") %||% workflow$pre$mold$blueprint$recipe)$var_info
  is_number <- vapply(about$type, function(type) "numeric" %in% type, NA)
  in_recipe <- about$variable[about$role %in% "predictor" & is_number]
  c(unlist(find("ppObj", "preProcess")$method), in_recipe)
}
