# How a tuned result stands for its final fit.

final_fit <- function(object) {
  if (!inherits(object, "cv.sglig")) {
    return(object)
  }
  check_format(object)
  object$sglig.fit
}

# Turns the `s` of a method into values of lambda.
chosen_lambda <- function(cv, s) {
  check_format(cv)
  if (!is.character(s)) {
    return(s)
  }
  unlist(cv[check_choice(s, "s", c("lambda.1se", "lambda.min"))])
}

# glmnet's two words mean the same, since both choices of lambda lie on the best blend's curve.
chosen_gamma <- function(cv, gamma) {
  if (is.character(gamma)) check_choice(gamma, "gamma", c("gamma.1se", "gamma.min"))
  if (is.null(gamma) || is.character(gamma)) tuned_gamma(cv) else gamma
}

# For what only the penalised fit has.
note_unrelaxed <- function(object, subject) {
  if (tuned_gamma(object) < 1) {
    inform(
      subject, " of the penalised fit (gamma = 1), not of the relaxed one that was chosen ",
      "(gamma = ", tuned_gamma(object), ").",
      class = "sglig_unrelaxed"
    )
  }
}

tuned_name <- function(cv) {
  penalties[[cv$sglig.fit$penalty]]$parameter
}
