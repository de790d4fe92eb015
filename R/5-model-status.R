# How the solver can fail at a point, as Rust names it, and what the user can do about that.
status_advice <- c(
  `out of iterations` = "it ran out of iterations: raise `maxit`, `tol` or `lambda`",
  stalled = paste(
    "it stalled: raise `tol`, or use a larger `lambda`, since a small one is hard where predictors",
    "are collinear or separate the outcomes"
  ),
  `no finite minimum` = paste(
    "there is no finite minimum: penalise or remove the predictors that separate the outcomes"
  )
)

is_solved <- function(status) {
  status == "solved"
}

# How far a score can differ between two models that fit alike, through the solver's tolerance.
solver_noise <- function(score) {
  1e-4 * abs(score)
}

# One status for several: the first that is not "solved".
joint_status <- function(status) {
  c(status[!is_solved(status)], "solved")[1L]
}

# One warning for all the points that were not solved, from a list with the status of each fit.
warn_unconverged <- function(statuses) {
  failed <- lapply(statuses, function(status) status[!is_solved(status)])
  if (sum(lengths(failed)) == 0L) {
    return(invisible())
  }
  counts <- c(table(unlist(failed)))
  fits <- paste0(", in ", sum(lengths(failed) > 0L), " of ", length(failed), " fits")
  warn(
    "The solver did not converge at ", big_number(sum(counts)), " of ",
    count_of(sum(lengths(statuses)), "point"), if (length(failed) > 1L) fits, " (see `converged`).",
    paste0(" At ", big_number(counts), ", ", status_advice[names(counts)], ".", collapse = ""),
    class = "sglig_unconverged"
  )
}
