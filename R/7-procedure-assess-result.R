# From held-out predictions to scores, their intervals and their differences.

# `rounds` has for each round of folds a list of every model's `held`, as `read_measure()` takes
# them. Rows that share one of the `units` count as one observation.
new_assessment <- function(rounds, data, units, times, level, call, foldid = NULL) {
  counted <- which(counted_rows(data))
  data$x <- matrix(0, nrow(data$x), 0L, dimnames = list(rownames(data$x), NULL))
  scored <- take_rows(data, counted)
  stacked <- stacked_rows(counted, nrow(data$x), response_count(data))
  models <- names(rounds[[1L]])
  codes <- assessed_measures(data)
  measures <- data.frame(measure = c(codes, rep("brier", length(times))))
  if (!is.null(times)) measures$time <- c(rep(NA, length(codes)), times)
  readings <- lapply(seq_len(nrow(measures)), function(k) {
    mean_over_rounds(rounds, function(held) {
      read_measure(measures$measure[k], measures$time[k], data = scored, list(
        link = held$link[stacked], centred = held$centred[stacked], folds = held$folds[counted],
        survival = held$survival[counted, , drop = FALSE], times = times, deviance = held$deviance
      ))
    })
  })
  noise <- list(
    units = units[counted], level = level, is_nested = !is.null(foldid),
    rarest = min(vapply(needed_rows(data), function(rows) length(unique(units[rows])), 1L))
  )
  noise$least_noise <- unlist(Map(least_noise, measures$measure, readings, list(scored)))
  table <- tabulate_readings(data.frame(model = models), measures, readings, noise)
  check_scores(table)
  pairs <- which(upper.tri(diag(length(models))), arr.ind = TRUE)
  differences <- tabulate_readings(
    data.frame(model = models[pairs[, 2L]], versus = models[pairs[, 1L]]), measures,
    lapply(readings, subtract_readings, pairs[, 2L], pairs[, 1L]), noise
  )
  mean_of <- function(field) mean_over_rounds(rounds, function(held) as.vector(held[[field]]))
  link <- mean_of("link")
  dimnames(link) <- list(rep(rownames(data$x), response_count(data)), models)
  new_result("sglig_assessment", call = call, c(outcome_of(data), list(
    table = table, differences = differences, predictions = shape_link(data, link),
    survival = if (!is.null(times)) {
      labels <- list(rownames(data$x), as.character(times), models)
      array(mean_of("survival"), c(nrow(data$x), length(times), length(models)), labels)
    },
    times = times, level = level, foldid = foldid, nobs = nrow(data$x),
    centred = if (response_count(data) == 1L) mean_of("centred"),
    outcome = data[c("y", "status", "start", "weights")]
  )))
}

# A matrix with a column per model.
mean_over_rounds <- function(rounds, value) {
  Reduce(`+`, lapply(rounds, function(round) do.call(cbind, lapply(round, value)))) / length(rounds)
}

# Models that fit alike have no difference.
subtract_readings <- function(readings, first, second) {
  differences <- readings[, first, drop = FALSE] - readings[, second, drop = FALSE]
  size <- colSums(abs(readings))[first]
  differences[, which(colSums(abs(differences)) < solver_noise(size))] <- 0
  differences
}

check_scores <- function(table) {
  warn_infinite(stats::na.omit(table$estimate))
  ranked <- table[table$measure %in% c("auc", "C"), ]
  if (anyNA(ranked$estimate)) {
    warn(
      "No two held-out rows of one fold and stratum can be compared, so ",
      name_some(ranked$measure[1L]), " is NA. Hold out more rows at a time."
    )
  }
}

# Gives the `value` of some code, and the package's warnings and messages as `notes`.
hold_notes <- function(code) {
  notes <- list()
  hold <- function(note) {
    notes[[length(notes) + 1L]] <<- note
    invokeRestart(if (inherits(note, "warning")) "muffleWarning" else "muffleMessage")
  }
  value <- withCallingHandlers(code, sglig_warning = hold, sglig_message = hold)
  list(value = value, notes = notes)
}

# Signals the first of each kind. Notes that differ only in their numbers are of one kind.
release_notes <- function(notes) {
  kinds <- vapply(notes, function(note) gsub("[0-9.,]+", "", conditionMessage(note)), "")
  for (note in notes[!duplicated(kinds)]) {
    if (inherits(note, "warning")) warning(note) else message(note)
  }
}
