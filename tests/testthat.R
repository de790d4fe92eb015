library(testthat)
library(sglig)

# A check may use two cores at most.
options(sglig.threads = min(2L, parallelly::availableCores()))

test_check("sglig")
