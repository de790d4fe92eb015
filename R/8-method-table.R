# Every kind of result against every usual generic. A pair has a method of its own, or one of the
# `shared_methods`, or R's default `serves`. Any other gets an error with the `advice` for that
# generic, else the last one. R itself would give `NULL`, or an error about its own internals.

usual_generics <- c(
  "print", "summary", "plot", "coef", "confint", "predict", "fitted", "residuals", "deviance",
  "nobs", "update", "tidy", "glance", "augment"
)

shared_methods <- function() {
  list(nobs = nobs.sglig, update = update.sglig, tidy = function(x, ...) summary(x, ...))
}

result_kind <- function(noun, advice = NULL, shares = NULL, serves = NULL) {
  list(noun = noun, advice = advice, shares = shares, serves = serves)
}

# A result that is a table, and holds no model.
table_kind <- function(noun, shares = c("nobs", "update")) {
  advice <- "It holds no fitted model. Use tidy() for its table, or cv.sglig() for a model."
  result_kind(noun, advice, shares)
}

summary_kind <- function(serves = "summary") {
  result_kind("a summary", "Call it on the result that was summarised.", serves = serves)
}

result_kinds <- list(
  sglig = result_kind("a fit"),
  cv.sglig = result_kind("a result of cv.sglig()"),
  sglig_ensemble = result_kind("an ensemble", shares = c("nobs", "update"), advice = c(
    confint = paste(
      "For intervals of coefficients use split_inference(), and for those of new responses",
      "predict(interval = \"prediction\")."
    ),
    deviance = "Use glance() for its held-out score."
  )),
  sglig_inference = table_kind("a result of split_inference()"),
  sglig_stability = table_kind("a result of stability_selection()"),
  sglig_comparison = table_kind("a result of compare_graphs()"),
  sglig_assessment = table_kind("a result of assess_sglig()"),
  sglig_permutation_study = table_kind("a permutation study", c("nobs", "update", "tidy")),
  sglig_simulation_study = table_kind("a simulation study", c("update", "tidy")),
  sglig_imputer = result_kind(
    "an imputer", "Use predict() to fill rows, or tidy() for its table.", c("nobs", "update")
  ),
  sglig_error_bound = table_kind("an error bound", "tidy"),
  sglig_graph = result_kind("a graph", "Use summary() or tidy(), or fit with it as `graph`."),
  sglig_confint = result_kind("intervals", "They are a matrix: use `[`.", serves = "summary"),
  summary.sglig = summary_kind(serves = c("summary", "coef", "update")),
  summary.sglig_ensemble = summary_kind(),
  summary.sglig_graph = summary_kind()
)

register_methods <- function(namespace) {
  for (class in names(result_kinds)) {
    kind <- result_kinds[[class]]
    lacking <- usual_generics[!paste0(usual_generics, ".", class) %in% names(namespace)]
    for (generic in setdiff(lacking, kind$serves)) {
      method <- shared_methods()[kind$shares][[generic]] %||% refusal(generic, kind)
      registerS3method(generic, class, method, envir = environment())
    }
  }
}

refusal <- function(generic, kind) {
  advice <- kind$advice[[match(generic, names(kind$advice), nomatch = length(kind$advice))]]
  finding <- paste0(generic, "() does not apply to ", kind$noun, ". ")
  function(...) abort(finding, advice, " See ?`sglig-results`.")
}
