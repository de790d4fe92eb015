# The columns for which numbers stand: as positions, or as names such as Entrez identifiers. Numbers
# that could all be either are refused if `strict`, and are otherwise positions.
match_numbers <- function(numbers, columns, argument, strict = FALSE) {
  if (length(numbers) == 0L) {
    return(integer())
  }
  valid <- is_index(numbers, columns$count)
  numeric_names <- any(grepl("^X?[0-9]+$", columns$names, perl = TRUE, useBytes = TRUE))
  if (numeric_names && !anyNA(numbers) && !are_default_names(columns$names)) {
    distinct <- unique(numbers)
    labels <- as_labels(distinct)
    named <- match(labels, sub("^X", "", columns$names, useBytes = TRUE))
    if (!all(valid) && !all(is.na(named))) {
      return(match_names(labels, columns, argument)[match(numbers, distinct)])
    }
    if (any(named != distinct, na.rm = TRUE)) {
      report_ambiguous_numbers(argument, refuse = all(strict, !is.na(named)))
    }
  }
  if (!all(valid)) refuse_indices(unique(numbers[!valid]), columns, argument)
  as.integer(numbers)
}

# Find the columns for names that were read as text, and so may be positions.
match_text <- function(wanted, columns, argument, announce = TRUE) {
  distinct <- unique(wanted)
  if (length(wanted) == 0L || any(distinct %in% columns$names) || !all(is_digits(distinct))) {
    return(match_names(wanted, columns, argument))
  }
  found <- match_numbers(as.numeric(wanted), columns, argument, strict = TRUE)
  if (announce && !are_default_names(as.character(columns$names))) {
    inform_guess(
      "The names in `", argument, "` are numbers that name no column of `x`, so they are taken as ",
      "positions. If they are identifiers, such as Entrez's, `x` needs them as its column names."
    )
  }
  found
}

report_ambiguous_numbers <- function(argument, refuse) {
  (if (refuse) abort else warn)(
    "The numbers in `", argument, "` could be the names of columns of `x` or their positions, and ",
    "the two differ.", if (!refuse) " They are taken as positions.", " Give them as text: with ",
    "`as.character()` if they are names, or by indexing `colnames(x)` if they are positions.",
    class = "sglig_by_position"
  )
}

refuse_indices <- function(bad, columns, argument) {
  abort(
    "`", argument, "` must hold whole numbers as column indices from 1 to ", columns$count,
    ", but has ", name_some(bad), ".",
    if (0 %in% bad) {
      " Indices start at 1: add 1 to indices that count from 0."
    } else if (all(is_index(bad))) {
      paste0(
        " That is out of range. If they are identifiers, such as Entrez's, `x` needs them as its ",
        "column names", if (!is.null(columns$names)) paste(", not", name_some(columns$names, 2L)),
        ".", transposed_hint(as_labels(bad), columns$across)
      )
    }
  )
}
