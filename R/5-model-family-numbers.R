gaussian_family <- function() {
  new_family(
    core = "gaussian", read = as_number_response,
    describe = function(fit) "Gaussian response", mean = identity,
    measures = c(error_measures[1L], deviance = "Mean-squared Error", error_measures[2L]),
    deviance = function(link, y) (y - link)^2, free_scale = TRUE, least_squares = TRUE
  )
}

mgaussian_family <- function(count) {
  utils::modifyList(gaussian_family(), list(
    core = "mgaussian", read = as_matrix_response, least_squares = FALSE, one_value = FALSE,
    describe = function(fit) paste(count, "Gaussian responses")
  ))
}

gamma_family <- function() {
  new_family(
    core = "gamma", read = as_positive_response, mean = exp, free_scale = TRUE,
    describe = function(fit) "Gamma response with the log link",
    measures = c(deviance = "GLM Deviance", error_measures),
    deviance = function(link, y) 2 * (link - log(y) + y * exp(-link) - 1)
  )
}

poisson_family <- function() {
  new_family(
    core = "poisson", read = as_count_response, describe = function(fit) "Poisson response",
    mean = exp, measures = c(deviance = "Poisson Deviance", error_measures),
    deviance = function(link, y) 2 * (exp(link) + (self_log(y) - y) - y * link),
    kinds = function(data) as.integer(data$y > 0),
    needed = function(data) list(`count above 0` = data$y > 0)
  )
}

# The variance is `mean + mean^2 / theta`.
negative_binomial_family <- function(theta) {
  glm_family(
    poisson_family(),
    core = "negative_binomial",
    describe = function(fit) paste("negative binomial response with theta =", signif(theta, 4L)),
    deviance = function(link, y) {
      2 * (self_log(y) - y * link + (y + theta) * log1p((exp(link) - y) / (y + theta)))
    }
  )
}
