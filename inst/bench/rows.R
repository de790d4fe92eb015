# The rows of the benchmark. Each sets one of our contestants beside a peer on one workload.

#' The rows of one comparison
#' @param table String: the comparison.
#' @param ours,peer Strings: contestants; the peer may be NA.
#' @param workloads Character vector.
comparison <- function(table, ours, peer, workloads) {
  data.frame(table, workload = workloads, ours, peer)
}

small_sets <- c("BloodBrain", "tecator")

rows <- rbind(
  comparison("tuning", "cv", "cv.glmnet", names(tuning_workloads)),
  comparison("threads", "cv-2-threads", "cv", names(tuning_workloads)),
  comparison("threads", "graph-2-threads", "graph", "C"),
  comparison("tuning-growth", "cv", NA, names(growth_workloads)),
  comparison("crossprod", "graph", "crossprod", "sparser"),
  comparison("intervals", "intervals", NA, "halves"),
  comparison("adelie", "srig", "adelie", c("A", "B", "C", "D", external_sets, small_sets)),
  comparison("sparsegl", "sglig", "sparsegl", c("A", "B", small_sets)),
  comparison(
    "glmnet", "sglig", "glmnet", c("A", "B", "C", "D", "E", "B-cox", "B-binomial", small_sets)
  ),
  # B-cox is left out: glmnet needs an even tighter `thresh` there, and takes over a minute.
  comparison(
    "glmnet-loose", "sglig", "glmnet-loose", c("A", "B", "C", "D", "E", "B-binomial", small_sets)
  ),
  comparison("glmnet-grouped", "sglig", "glmnet-loose", external_sets),
  comparison("glmnet-family", "sglig", "glmnet-loose", paste0("B-", names(family_objects))),
  comparison("duplication", "sglig", "duplication", "A"),
  comparison("huge", "graph", "huge", c("B", "C")),
  comparison("growth", "sglig", NA, c("B", "B-10n", "B-10p", "B-10k", "C", "C-10p"))
)

#' The rows that the command line names
#' @param wanted Character vector of "table", "workload" or "table/workload"; empty for all rows.
select_rows <- function(wanted) {
  labels <- cbind(rows$table, rows$workload, paste(rows$table, rows$workload, sep = "/"))
  unknown <- setdiff(wanted, labels)
  if (length(unknown) > 0) {
    stop(
      "No row is called ", toString(unknown), ". The rows are: ", toString(labels[, 3]), ".",
      call. = FALSE
    )
  }
  rows[length(wanted) == 0 | apply(labels, 1, function(names) any(names %in% wanted)), ]
}
