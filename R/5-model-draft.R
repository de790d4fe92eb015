# Estimating a graph can take minutes, and a refusal should not wait for that. So a procedure checks
# its own arguments against a draft of the model, and only then has the graph estimated. That draws
# no random numbers, so the order changes no seeded result.

# Stands in for a graph that is not needed yet.
no_edges <- function(x) graph_from_edges(integer(), integer(), ncol(x), colnames(x))

# As `request_model()`, but a graph that would be estimated is left to `with_estimated_graph()`.
request_draft <- function(.request, x, y, graph = NULL, groups = NULL, ...) {
  request_model(
    .request, x = x, y = y, graph = if (is.null(graph) && is.null(groups)) no_edges else graph,
    groups = groups, ...
  )
}

with_estimated_graph <- function(model) {
  if (identical(model$penalty$graph_function, no_edges)) with_graph(model, NULL) else model
}

with_graph <- function(model, graph) {
  penalty <- model$penalty
  revise(model, .fields = as_grouping(
    model$data, graph, NULL, penalty$tau, penalty$penalty_factor, model$control$threads
  ))
}
