# What a fit takes from a SummarizedExperiment besides the predictors.

# The name of the assay that is read, if x is an experiment and it has one.
first_assay <- function(x) {
  if (is_experiment(x)) Find(nzchar, SummarizedExperiment::assayNames(x)[1L])
}

# Leaves an experiment with only the `assay` that was fitted.
with_fitted_assay <- function(x, assay, name) {
  if (is.null(assay) || !is_experiment(x)) {
    return(x)
  }
  assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
  if (assay %in% names(assays)) {
    SummarizedExperiment::assays(x, withDimnames = FALSE) <- assays[assay]
  } else if (length(assays) > 0L) {
    warn(
      "The model was fitted to the assay ", name_some(assay), ", which `", name, "` lacks, so its ",
      "first assay", if (!is.null(first_assay(x))) paste0(" (", name_some(first_assay(x)), ")"),
      " is used. Compute ", name_some(assay), " for these samples or, if that assay holds the ",
      "same kind of values, rename it with assayNames().",
      class = "sglig_other_assay"
    )
    SummarizedExperiment::assays(x, withDimnames = FALSE) <- assays[1L]
  }
  x
}

# A response that may be named among the column data.
experiment_response <- function(x, y) {
  samples <- bioconductor_frame(SummarizedExperiment::colData(x))
  if (!is.character(y) || (length(y) == ncol(x) && !all(y %in% names(samples)))) {
    return(y)
  }
  if (length(y) > length(samples) && !any(y %in% names(samples))) {
    check_one_per_row(length(y), "y", ncol(x))
  }
  if (!all(y %in% names(samples))) {
    abort(
      "`y` names ", name_some(setdiff(y, names(samples))), ", which the column data of `x` lack. ",
      "They have ", if (length(samples) == 0L) "no columns" else name_some(names(samples), 10L), "."
    )
  }
  if (length(y) == 1L) samples[[y]] else samples[y]
}
