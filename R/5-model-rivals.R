# The models that ignore the graph, as special cases of the one objective. The ensemble averages
# them with the graph's models, and compare_graphs() measures a graph against them.

# Groups of these `sizes` take the columns in order.
regroup <- function(model, sizes, tau, kind) {
  p <- ncol(model$data$x)
  revise(
    model,
    kind = kind, members = seq_len(p), sizes = sizes, centred = length(sizes) == p, tau = tau,
    group_names = NULL, graph_function = NULL
  )
}

# Its mix is 1. `tau = "correlation"` weighs each predictor as the graph's models do.
as_lasso <- function(model, tau = "size") {
  regroup(model, rep(1L, ncol(model$data$x)), tau, "srig")
}

# The penalty `||beta||_2 + xi ||beta||_1` has the elastic net's solutions, and unlike the squared
# norm it does not depend on the units of y. Its mix is xi: about `1 / xi^2` predictors enter at
# once.
as_elastic_net <- function(model) {
  regroup(model, ncol(model$data$x), 1, "dsrig")
}
