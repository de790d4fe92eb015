# All that the R code knows of a penalty. Beside lambda it has one parameter, called the *mix* in
# this code. The weights themselves are in the core's `model/penalty.rs`.
new_penalty <- function(
    parameter, # the name under which the user gives the mix and results report it
    is_fixed = FALSE, # is the mix always 1?
    most = Inf, # its largest value
    default = 1, # for one path
    tuned = default, # the values that cv.sglig() and caret try
    tuned_alone = default, # those of the paper's scheme, at a fixed lambda
    compared = default, # those of compare_graphs()
    member = default, # that of the ensemble
    descends = FALSE, # may the default search leave the smaller values untried?
    has_bound = FALSE) { # does the paper's Theorem 3.1 cover it?
  as.list(environment())
}

penalties <- list(
  sglig = new_penalty(
    "alpha",
    most = 1, default = 0.5, tuned = c(0.1, 0.4, 0.7, 1),
    tuned_alone = 10^seq(-2, 0, length.out = 50L), compared = c(0.7, 1), member = 0.7,
    descends = TRUE, has_bound = TRUE
  ),
  srig = new_penalty("alpha", is_fixed = TRUE, has_bound = TRUE),
  dsrig = new_penalty(
    "xi",
    tuned = c(0, 0.5, 2, 5), tuned_alone = seq(0, 5, length.out = 50L), compared = c(0, 2)
  )
)

as_penalty <- function(penalty) {
  check_choice(penalty %||% "sglig", "penalty", names(penalties))
}

# The name of the parameter that can vary, or `NULL`.
free_parameter <- function(penalty) {
  if (!penalties[[penalty]]$is_fixed) penalties[[penalty]]$parameter
}

# The user's values of the mix, or else those in the column `otherwise` of the table.
resolve_mix <- function(penalty, alpha = NULL, xi = NULL, otherwise = "default", several = TRUE) {
  given <- list(alpha = alpha, xi = xi)
  free <- free_parameter(penalty)
  for (unused in names(given)[lengths(given) > 0L & !names(given) %in% free]) {
    # What a fit reports for an unused parameter may be passed back in silence.
    if (!all(given[[unused]] %in% c(NA, mix_fields(penalty, 1)[[unused]]))) {
      owner <- Find(function(other) identical(free_parameter(other), unused), names(penalties))
      warn(
        "`", unused, "` has no effect with `penalty = \"", penalty, "\"`. It belongs to \"", owner,
        "\"."
      )
    }
  }
  mix <- if (!is.null(free)) given[[free]]
  if (is.null(mix)) {
    return(penalties[[penalty]][[otherwise]])
  }
  check_path_values(mix, free, penalties[[penalty]]$most, several)
}

# The fields `alpha` and `xi` of a result. The one that the penalty lacks is `NA`.
mix_fields <- function(penalty, mix, none = NA_real_) {
  replace(list(alpha = none, xi = none), penalties[[penalty]]$parameter, list(mix))
}

# The inverse: the mix in a fit, a grid or anything else with those fields.
mix_of <- function(object, penalty = object$penalty) {
  object[[penalties[[penalty]]$parameter]]
}
