#' Graphs over the predictors, and the forms they may take
#'
#' The `graph` argument of [sglig()] and the other functions takes a graph in any of these forms.
#' Each is read as an undirected simple graph on the columns of `x`: self-loops, repeated edges,
#' directions and weights make no difference. The fit's `graph` field shows how it was read.
#'
#' @section Forms:
#' | form | edges |
#' |---|---|
#' | `NULL` | estimated from `x` by [estimate_graph()] |
#' | an `sglig_graph` | from [read_graph()], [estimate_graph()], [consensus_graph()] or a fit |
#' | a chain or a grid | from [chain_graph()] or [grid_graph()] |
#' | a matrix or Matrix | each non-zero of an adjacency or precision matrix, or of a triangle |
#' | an adjacency table | the same as a data frame; names are row names or the first column |
#' | an edge list | each row of a data frame or matrix, as two names or two column indices |
#' | a table in SIF | from the first cell of each row to each cell after the relation |
#' | an igraph | its edges, matched by the vertex attribute `name`, else by one that names columns |
#' | a graphNEL | its edges, as for any graph of Bioconductor's package graph |
#' | an nb or listw of spdep | from each region to its neighbours; `region.id` has the names |
#' | the output of glasso | each non-zero of its precision matrix, `wi` |
#' | the output of huge | of `huge.select()`, `huge.generator()`, or `huge()` with one `lambda` |
#' | a function of `x` | whichever of these it returns; cross-validation calls it in every fold |
#'
#' A graph that comes out empty or complete gets a message, except `diag(p)`, which is how to ask
#' for none. Non-zeros under 1e-12 of the largest, as `solve()` leaves, are edges and get a warning.
#'
#' @section Matching nodes to columns:
#' If both the graph and `x` have names, nodes are matched by name, as [sglig-input] describes. A
#' column that the graph lacks is an isolated node.
#'
#' Otherwise nodes are matched by position, and the sizes must agree. So are nodes with the made-up
#' names `V1`, `V2`, ... that `x` does not use. The named vertices of an igraph or a graphNEL may be
#' in any order, so taking them by position draws a warning. The names in an edge list have no
#' order at all, and need column names.
#'
#' The ids that spdep makes up (`"1"`, `"2"`, ..., the same from `"0"`, or `"1:1"`, `"2:1"`, ...) go
#' by position too, unless `x` uses them. To take other regions by position, set the attribute
#' `region.id` of the nb to `NULL`.
#'
#' @section Edge lists:
#' The ends are the first of these that the table has. Where another choice was open, a message says
#' which was made, and `from` and `to` in [read_graph()] make another.
#'
#' 1. A pair that its format has (see [read_graph()]), or that is titled `from` and `to`, or
#'    `source` and `target`: the one that names most columns of `x`, unless only others name any.
#' 2. The first two that name many columns of `x`.
#' 3. Two whose titles differ only in 1 and 2, or A and B; gene symbols if there are several pairs.
#' 4. Two columns of text that share nodes.
#' 5. The first two, after any row numbers.
#'
#' Other columns are not used, so a row with weight 0 is still an edge. Indices count from 1.
#'
#' A table of numbers that is 2 x 2 or 3 x 3 could be either form. It is an edge list if its first
#' two columns hold whole numbers from 1, and it has neither the names of the columns of `x` nor,
#' being unnamed, their number.
#'
#' @section Tables from files:
#' Give the path to [read_graph()], or pass what [utils::read.csv()] or `data.table::fread()`
#' returns. Factors, the column of row names that [utils::write.csv()] adds, a header changed by
#' `make.names()`, and blank rows and columns are all understood. A table that was read with the
#' wrong separator or encoding, or without its header, gets a message that names the cause. A
#' missing value in an adjacency matrix, or an edge with one end missing, is an error.
#'
#' @section The graph object:
#' An `sglig_graph` is a plain list, with these fields and any that [estimate_graph()] or
#' [consensus_graph()] adds:
#'
#' * `adjacency`: a symmetric `dgCMatrix` of ones, with an empty diagonal, and the node names as its
#'   row and column names.
#' * `method`: `"supplied"`, `"mb"`, `"glasso"`, `"correlation"` or `"consensus"`.
#' * `format`: the version of the saved format.
#' * `listed`: present if [read_graph()] took the nodes from a list of edges, so that their order
#'   means nothing.
#' * `shape`: where the nodes of a chain or a grid lie. See [chain_graph()].
#'
#' A graph from a file also has the attribute `"ledger"`: see [sglig-ledger].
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
