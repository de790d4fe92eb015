# The families that a string may name, in the order of the signature of sglig().
named_families <- c("gaussian", "binomial", "poisson", "cox", "multinomial", "mgaussian")

# The families of R's family objects, by the object's name and link.
object_families <- c(
  `gaussian identity` = "gaussian", `binomial logit` = "binomial", `poisson log` = "poisson",
  `Gamma log` = "gamma", `binomial probit` = "probit", `binomial cloglog` = "cloglog",
  `Negative Binomial log` = "negative_binomial", `quasibinomial logit` = "quasibinomial",
  `quasipoisson log` = "quasipoisson"
)

# Normalise the family. Gives a list of `family`, a name that `family_of()` knows, and `theta` or
# `NULL`.
as_family <- function(family) {
  if (is.function(family)) {
    family <- tryCatch(family(), error = function(error) family)
  }
  if (inherits(family, "family")) {
    return(read_family_object(family))
  }
  # A caller's untouched default lists the choices, or the first few of them.
  if (length(family) > 1L && identical(family, named_families[seq_along(family)])) {
    family <- family[1L]
  }
  choices <- c(named_families, "quasibinomial", "quasipoisson")
  is_word <- (is.character(family) || is.factor(family)) && length(family) == 1L
  found <- if (is_word) pmatch(as.character(family), choices) else NA
  if (is.na(found)) refuse_family(describe(family), is_word)
  list(family = choices[found], theta = NULL)
}

read_family_object <- function(family) {
  name <- unname(object_families[paste(sub("[(].*", "", family$family), family$link)])
  if (length(name) != 1L || is.na(name)) {
    refuse_family(paste(family$family, "with the", family$link, "link"))
  }
  # The object's name holds theta rounded, and its variance function the exact value.
  theta <- if (name == "negative_binomial") {
    check_number(environment(family$variance)$.Theta, "theta", min = 0, open = TRUE)
  }
  list(family = name, theta = theta)
}

refuse_family <- function(found, is_named = TRUE) {
  abort(
    "`family` must be Gamma(\"log\"), binomial(\"probit\"), binomial(\"cloglog\"), ",
    "MASS::negative.binomial(theta), quasibinomial(), quasipoisson(), or one of the strings ",
    "\"gaussian\", \"mgaussian\", \"binomial\", \"multinomial\", \"poisson\" or \"cox\", not ",
    found, ".", if (!is_named) " If this is a graph or groups, name it: `graph =` or `groups =`."
  )
}
