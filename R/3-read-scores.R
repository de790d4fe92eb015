# The column of scores that has to be read: for `min.score`, or because it has zeros.
score_column <- function(sheet, ends, choice) {
  if (!is.null(choice$score) && !is.null(choice$min.score)) {
    return(find_column(sheet, choice$score, "score"))
  }
  top <- sheet$top
  others <- setdiff(seq_along(top), c(ends, sheet$omit, if (has_label_column(top)) 1L))
  numeric <- others[vapply(top[others], holds_numbers, NA)]
  if (is.null(choice$min.score)) {
    return(if (length(others) == 1L) Filter(function(j) 0 %in% as_numbers(top[[j]]), numeric))
  }
  keys <- title_key(names(top)[others])
  titled <- c(sheet$score, others[match(c("combinedscore", "score", "weight"), keys, 0L)])
  titled <- Filter(function(j) !is_flag(sheet, j, FALSE), titled)
  if (length(titled) > 0L) {
    return(titled[1L])
  }
  numeric <- Filter(function(j) !is_flag(sheet, j, sheet$titled), numeric)
  if (length(numeric) != 1L) {
    abort(
      "`min.score` was given, but it is not clear which column of `source` holds the scores. ",
      "Name one as `score`: the titles are ", name_some(names(top), 12L), "."
    )
  }
  if (sheet$titled) {
    inform_guess(
      "The scores in `source` are taken from column ", name_some(names(top)[numeric]),
      ". To choose, give `score`."
    )
  }
  numeric
}

# Does a column hold only true and false, or if `digits` count, 1 and 0?
is_flag <- function(sheet, j, digits) {
  flags <- c(names(flag_values), if (digits && nrow(sheet$top) > 1L) c("0", "1", "0.0", "1.0"))
  are_flags <- function(cells) {
    text <- setdiff(as.character(unique(cells)), c(missing_marks, NA))
    length(text) > 0L && all(text %in% flags)
  }
  are_flags(sheet$top[[j]]) && are_flags(sheet$columns(j)[[1L]])
}

# The edges whose score is at least `least`, if given. `column` is a list of one, under its title.
passing_edges <- function(edges, column, least, source) {
  if (is.null(least)) {
    return(edges)
  }
  title <- name_some(names(column))
  distinct <- distinct_cells(column)
  text <- distinct$values
  codes <- distinct$codes[[1L]]
  scores <- as_numbers(text)
  odd <- is.na(scores) & !text %in% c(missing_marks, NA, NaN)
  # Among whole numbers, 1,000 may be a thousand.
  commas <- if (is.character(text)) grep(",", text, fixed = TRUE)
  thousands <- length(commas) > 0L && all(grepl("^[1-9][0-9]{0,2},[0-9]{3}$", text[commas]))
  if (thousands && any(scores[-commas] > 99, na.rm = TRUE)) odd[commas] <- TRUE
  if (any(odd)) {
    row <- which(odd[codes])[1L]
    abort(
      "The scores in column ", title, " of `source` must be plain numbers, but row ",
      big_number(row), " has ", name_some(text[codes[row]]), ". Correct it, or give `score`."
    )
  }
  counts <- tabulate(codes, length(scores))
  drop_lines(source, sum(counts[is.na(scores)]), paste("without a score in column", title),
             class = "sglig_guess")
  drop_lines(source, sum(counts[which(scores < least)]), "below `min.score`", class = NULL)
  report_negative_scores(sum(counts[which(scores < min(least, 0))]))
  report_score_scale(scores[!is.na(scores)], least)
  keep_edges(edges, which((scores >= least)[codes]))
}

# An adjacency matrix without its cells below `least`, if that is given.
passing_cells <- function(cells, least) {
  if (is.null(least)) {
    return(cells)
  }
  report_negative_scores(sum(cells < min(least, 0), na.rm = TRUE))
  if (isS4(cells)) cells * (cells >= least) else replace(cells, which(cells < least), 0)
}

report_negative_scores <- function(count) {
  if (count > 0L) {
    inform(
      "`min.score` has dropped ", count_of(count, "negative score"), " of `source`. To keep ",
      "strong edges of either sign, give a table with the absolute values of the scores.",
      class = "sglig_unmatched"
    )
  }
}

refuse_scores <- function(choice, format) {
  if (!is.null(choice$min.score)) abort("`min.score` was given, but ", format, " has no scores.")
}

# Warn of a threshold on another scale than the scores: STRING's files have 700 for its site's 0.7.
report_score_scale <- function(scores, least) {
  too_low <- least > 0 && least < 1 && all(scores >= 1) && any(scores > 100)
  too_high <- least > 1 && length(scores) > 0L && all(scores <= 1)
  if (too_low || too_high) {
    warn_mistake(
      "`min.score` is ", least, ", but the scores run from ", min(scores), " to ", max(scores),
      ", so ", if (too_low) "every" else "no", " edge is kept. Give it on the scale of the scores.",
      class = "sglig_score_scale"
    )
  }
}
