# Runs the benchmark. README.md in this directory gives the method and the current figures.

usage <- "Usage: Rscript run.R [--save] [--cpu] [--calibrate] [--rounds=N] [--data=FOLDER] [ROW ...]

A ROW is a table (tuning), a workload (B) or both (glmnet/B). A run of all rows saves its figures.
  --save       save the figures of the chosen rows too
  --cpu        count CPU time, which other work on the machine disturbs less; never saved
  --calibrate  search again for the peers' best settings and loosest tolerances
  --rounds     run the chosen rows in turn N times, and keep each one's median times
  --data       the folder with srbct.rds and the other external sets; without it they are skipped
"

directory <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
scripts <- c(
  "workloads", "chains", "problems", "contestants", "measure", "calibrate", "rows", "tables",
  "report"
)
for (script in scripts) source(file.path(directory, paste0(script, ".R")))

#' Whether a contestant is installed; says so when it is not
#' @param name String: the contestant.
is_available <- function(name) {
  found <- !is.na(contestant(name)$version())
  if (!found) message(name, " is not installed: skipping its rows.")
  found
}

#' Measure some contestants on one workload, solving each of their problems once
#' @param contestants Character vector.
#' @param name String: the workload.
#' @inheritParams measure_in_r
measure_workload <- function(contestants, name, config) {
  case <- list(name = name, data = workload(name, config$data), file = tempfile())
  on.exit(unlink(case$file))
  penalties <- vapply(contestants, function(name) contestant(name)$penalty, "")
  measured <- list()
  for (penalty in unique(penalties)) {
    case$problem <- if (nzchar(penalty)) new_problem(case$data, penalty)
    saveRDS(case, case$file, compress = FALSE)
    entrants <- contestants[penalties == penalty]
    measured[entrants] <- if (nzchar(penalty)) {
      lapply(entrants, measure_at_best, case, config)
    } else {
      measure_in_turn(lapply(entrants, function(name) list(name = name)), case, config)
    }
    for (entrant in entrants) {
      message(sprintf("%-20s %-16s %s", name, entrant, format_seconds(measured[[entrant]]$seconds)))
    }
  }
  lapply(measured, c, list(x_megabytes = as.numeric(object.size(case$data$x)) / 1e6))
}

#' The figures of some rows on one workload
#' @param chosen Data frame: rows that share a workload.
#' @inheritParams measure_in_r
run_rows <- function(chosen, config) {
  contestants <- setdiff(c(chosen$ours, chosen$peer), NA)
  measured <- measure_workload(contestants, chosen$workload[[1]], config)
  do.call(rbind, lapply(split(chosen, seq_len(nrow(chosen))), function(row) {
    row_figures(row, measured[[row$ours]], measured[[row$peer]])
  }))
}

#' The figures of some rows, with the median of each time over several rounds
#' @param chosen Data frame: rows.
#' @param rounds Integer.
#' @inheritParams measure_in_r
run_rounds <- function(chosen, rounds, config) {
  runs <- lapply(seq_len(rounds), function(round) {
    do.call(rbind, lapply(split(chosen, chosen$workload), run_rows, config))
  })
  figures <- runs[[1]]
  for (time in c("seconds", "peer_seconds")) {
    figures[[time]] <- apply(do.call(cbind, lapply(runs, `[[`, time)), 1, median)
  }
  figures
}

arguments <- commandArgs(trailingOnly = TRUE)
flags <- grep("^-", arguments, value = TRUE)
if (!all(grepl("^--(save|cpu|calibrate|rounds=[1-9][0-9]*|data=.*)$", flags))) {
  cat(usage)
  quit(status = if (identical(flags, "--help")) 0 else 2)
}
flag_value <- function(prefix) sub(prefix, "", flags[startsWith(flags, prefix)])
config <- list(
  directory = normalizePath(directory), budget = 1.5, data = flag_value("--data="),
  clock = if ("--cpu" %in% flags) "cpu" else "wall", calibrate = "--calibrate" %in% flags
)

wanted <- setdiff(arguments, flags)
chosen <- select_rows(wanted)
chosen <- chosen[chosen$peer %in% c(NA, Filter(is_available, setdiff(chosen$peer, NA))), ]
absent <- external_sets[!paste0(external_sets, ".rds") %in% list.files(config$data)]
absent <- intersect(absent, chosen$workload)
if (length(absent) > 0) message("`--data` does not hold ", toString(absent), ": skipping them.")
chosen <- chosen[!chosen$workload %in% absent, ]
if (nrow(chosen) == 0) stop("No row is left to run.", call. = FALSE)

figures <- run_rounds(chosen, as.integer(c(flag_value("--rounds="), 1)[[1]]), config)
writeLines(c("", figure_tables(figures)))
if (config$clock == "wall" && (length(wanted) == 0 || "--save" %in% flags)) {
  save_figures(figures, config$directory)
}
