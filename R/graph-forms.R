#' Graphs over the predictors, and the forms they may take
#'
#' The `graph` argument of [sglig()] and [cv.sglig()] takes a graph in any of the forms below. Each
#' is read as an undirected simple graph on the columns of `x`: self-loops, repeated edges,
#' directions and weights make no difference. The fit's `graph` field shows how it was read.
#'
#' @section Forms:
#' | form | edges |
#' |---|---|
#' | `NULL` | estimated from `x` by [estimate_graph()] |
#' | an `sglig_graph` | from [estimate_graph()], [consensus_graph()] or an earlier fit |
#' | a matrix or Matrix | each non-zero of an adjacency or precision matrix, or of a triangle |
#' | an adjacency table | the same as a data frame; names are row names or the first column |
#' | an edge list | each row of a data frame or matrix, as two names or two column indices |
#' | an igraph | its edges, matched by the vertex attribute `name` if it has one |
#' | the output of huge | of `huge.select()`, `huge.generator()`, or `huge()` with one `lambda` |
#' | a function of `x` | whichever of these it returns; cross-validation calls it in every fold |
#'
#' @section Matching nodes to columns:
#' If both the graph and `x` have names, nodes are matched by name, in any order. A column that the
#' graph lacks is an isolated node. Nodes that `x` lacks are dropped, with a message that counts
#' them, and it is an error if none matches. Names must agree exactly, in whatever encoding; the
#' message gives a hint where only case, spaces or [make.names()] differ.
#'
#' Otherwise nodes are matched by position, and the sizes must agree. So are nodes with the made-up
#' names `V1`, `V2`, ... that `x` does not use. Duplicated column names can be matched only by
#' position, or by a graph with the same names in the same order.
#'
#' @section Edge lists:
#' The ends are the columns titled `from` and `to`, or `source` and `target`; else the first two
#' that name columns of `x`; else the first two. Other columns are not used, so a row with weight 0
#' is still an edge. Indices count from 1. Numbers are taken as names when `x` has such names (gene
#' identifiers, say) and they cannot be indices; if they could be either, it is an error.
#'
#' A table of numbers that is 2 x 2 or 3 x 3 could be either form. It is an edge list if its first
#' two columns hold whole numbers from 1, and it has neither the names of the columns of `x` nor,
#' being unnamed, their number.
#'
#' @section Tables from files:
#' Pass what [utils::read.csv()] returns. Factors, the column of row names that
#' [utils::write.csv()] adds, a header changed by `make.names()`, and blank rows and columns are all
#' understood. The wrong separator, decimal mark or encoding, or a missing header, gets a message
#' that names the cause. A missing value in an adjacency matrix, or an edge with one end missing, is
#' an error.
#'
#' @section The graph object:
#' An `sglig_graph` is a plain list, with these fields and any that [estimate_graph()] or
#' [consensus_graph()] adds:
#'
#' * `adjacency`: a symmetric `dgCMatrix` of ones, with an empty diagonal, and the node names as its
#'   row and column names.
#' * `method`: `"supplied"`, `"mb"`, `"glasso"`, `"correlation"` or `"consensus"`.
#' * `format`: the version of this layout.
#'
#' A graph may have up to 25 million edges.
#'
#' @seealso [plot.sglig_graph()], and [sglig_graph-methods] for summaries and conversions.
#' @examples
#' x <- mtcars[c("cyl", "disp", "hp", "wt", "qsec")]
#'
#' edges <- read.csv(text = "from,to,score
#' cyl,disp,0.9
#' disp,wt,0.8
#' hp,qsec,0.7")
#' fit <- sglig(x, mtcars$mpg, graph = edges)
#' as.matrix(fit$graph)
#'
#' # The same edges by index, then an adjacency matrix, then a function of x
#' sglig(x, mtcars$mpg, graph = rbind(c(1, 2), c(2, 4), c(3, 5)))$graph
#' sglig(x, mtcars$mpg, graph = abs(cor(x)) > 0.8)$graph
#' sglig(x, mtcars$mpg, graph = function(x) estimate_graph(x, lambda = 0.5))$graph
#' @name sglig_graph
NULL
