# How the ensemble guards against wild values of x when it fits.

# Penalise the columns that one wild value dominates. Such a column is apt to hold a wilder value in
# new rows, and its coefficient rests on one row. A column of two values is exempt, however rare one
# is, since it has nowhere further to go. So is a constant one, whose wild value is only rounding.
distrust_wild_columns <- function(model, columns) {
  above <- columns$high - columns$mean
  below <- columns$mean - columns$low
  # The second bound is a value that holds a quarter of its column's variance.
  bound <- max(8, sqrt(sum(counted_rows(model$data))) / 2)
  has_two_values <- above * below <= columns$sd^2 * (1 + 1e-8)
  is_exempt <- has_two_values | is_constant_range(columns$low, columns$high)
  factors <- ifelse(is_exempt, 1, pmax(1, pmax(above, below) / (bound * columns$sd))^3)
  if (!any(factors > 1)) {
    return(model)
  }
  revise(model, penalty_factor = factors * (model$penalty$penalty_factor %||% 1))
}
