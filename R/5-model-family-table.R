# What a model's data or a result must hold for `family_of()` and the functions that shape its
# output.
outcome_fields <- c("family", "theta", "classnames", "responses")

outcome_of <- function(object) {
  take_fields(object, outcome_fields)
}

# The definition of the family of a model's data, of a result, or of a name. Objects keep the name
# only, so a saved one holds no code.
family_of <- function(object) {
  outcome <- if (is.character(object)) list(family = object) else object
  switch(outcome$family,
    gaussian = gaussian_family(),
    mgaussian = mgaussian_family(response_count(outcome)),
    gamma = gamma_family(),
    poisson = poisson_family(),
    quasipoisson = quasi_family(poisson_family()),
    negative_binomial = negative_binomial_family(outcome$theta),
    binomial = binomial_family(outcome$classnames),
    quasibinomial = quasi_family(binomial_family(outcome$classnames)),
    probit = probit_family(outcome$classnames),
    cloglog = cloglog_family(outcome$classnames),
    multinomial = multinomial_family(outcome$classnames),
    cox = cox_family(),
    abort("The family ", describe(outcome$family), " is unknown to this version. Update sglig.")
  )
}

as_response <- function(y, family, n) {
  definition <- family_of(family)
  if (inherits(y, "Surv") && is.null(definition$curves)) {
    abort("`y` holds survival times, but `family` is \"", family, "\". Use `family = \"cox\"`.")
  }
  definition$read(y, n)
}

# Give what each row adds to the size of the sample: its weight, or that of its event.
row_information <- function(data) {
  row_weights(data) * family_of(data)$information(data)
}
