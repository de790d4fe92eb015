#' How input is matched, converted and checked
#'
#' Every function reads its data by the rules on this page. For the forms of a graph
#' see [sglig_graph]; for files, [read_graph()] and [read_groups()]; for data that exceed memory,
#' [sglig-large].
#'
#' @section Names along the columns:
#' `graph`, `groups`, `penalty.factor`, the limits and `newx` are matched to the columns of `x` by
#' name where both have names, and by position otherwise. Names may be `names()`, row names or a
#' vertex attribute. They must agree exactly, in whatever encoding, but for the backticks that
#' [stats::model.matrix()] adds. A duplicated column name is an error only if it has to be matched.
#' `newx` may lack the columns that the model does not use: see [predict.sglig()].
#'
#' Names that `x` lacks are dropped with a message, and it is an error if none matches. Both give
#' the likely cause: case, spaces, [make.names()], the encoding, a version suffix, STRING's prefix,
#' another kind of identifier, a transposed `x`, or dates that a spreadsheet made of gene names.
#' `print()` and `summary()` of a fit say how many columns the graph or the groups cover, and how
#' many of their names were not found.
#'
#' Numbers in `graph` or `groups` are positions, unless the columns have such numbers as names, as
#' with Entrez identifiers, and some cannot be positions. Numbers that could be either are taken as
#' positions with a warning, or refused if all those of a graph name columns too. Give them as text
#' to mean names.
#'
#' @section Names along the rows:
#' `y`, `weights`, `offset`, `foldid`, `id` and strata always go by position, so that `sample(y)`
#' is another response than `y`. If their names or row names are those of the rows of `x` in another
#' order, there is a warning: write `y[rownames(x)]` to go by name. Row numbers that R leaves after
#' sorting or subsetting count as no names.
#'
#' @section Groups and folds:
#' | `groups` | meaning |
#' |---|---|
#' | a list | each element is a group: names, indices, or one logical per column |
#' | one label per column | equal labels form a group, and `NA` or `""` is in none |
#' | a long table | a row per membership, as [read_groups()] reads it |
#' | an incidence matrix | 1 for each membership; the columns of `x` may run along either side |
#'
#' `foldid` is one label per row, a table with a column of them per repeat, or a list of the rows
#' that each fold holds out, as from `caret::createFolds()`. If the elements of a list overlap, they
#' are taken as the rows that each fold trains on, with a message.
#'
#' Rows that share a label of `foldid` always stay together. A function that cannot use the labels
#' as its folds treats them as `id`: [split_inference()] always, and [ensemble_sglig()] and
#' [compare_graphs()] if there are too many.
#'
#' @section Classed columns:
#' In `x`, formulas, responses and new data, a column means what its class says.
#'
#' | class | read as |
#' |---|---|
#' | `integer64` | its numbers; this needs the bit64 package |
#' | labelled, from haven | its codes, with those that SPSS declares missing as `NA` |
#' | `difftime`, `units` | numbers in its own units, to which new data are converted |
#' | dates and times | refused: convert them to numbers first |
#'
#' @section SummarizedExperiment:
#' It may be `x`, `data` or `newx`. The predictors are the rows of its first assay, and the
#' observations its columns. `y` is a response, the name of a column of its column data, or a
#' formula. In a formula, names are looked up in the column data and among the features, and `.`
#' stands for all the features, however many, which stay sparse if they are. This `.` can be added
#' to and subtracted from, as in `y ~ . - TP53 + age`, but not crossed.
#'
#' A delayed or on-disk matrix, as an assay or as `x`, is read into memory, and stays sparse if it
#' is.
#'
#' A fit remembers the name of its assay, and takes that assay from a new experiment. If there is
#' none of that name, it takes the first, with a warning.
#'
#' @section Messages and warnings:
#' Each has a class by which it can be silenced alone, as in
#' `suppressWarnings(code, classes = "sglig_total_row")`. Warnings of likely mistakes, marked
#' below, also have the classes `sglig_mistake` and `sglig_slip`. They change no result.
#'
#' | class | kind | says that |
#' |---|---|---|
#' | `sglig_guess` | message | the package chose a column, a header, an encoding or the like |
#' | `sglig_unmatched` | message | names or rows were dropped |
#' | `sglig_trivial_graph` | message | a graph is empty or complete |
#' | `sglig_group_zero` | message | the group labelled 0 is penalised, unlike in grpreg |
#' | `sglig_unrelaxed` | message | a result ignores the relaxation that was chosen |
#' | `sglig_by_position` | warning | values go by position although their names say otherwise |
#' | `sglig_row_dependent` | warning | a term such as `I(a - mean(a))` is recomputed on new rows |
#' | `sglig_other_assay` | warning | a new experiment lacks the assay that was fitted |
#' | `sglig_extrapolation` | warning | new rows lie far outside the training rows |
#' | `sglig_beyond_follow_up` | warning | survival is predicted after a stratum's last time |
#' | `sglig_response_column` | mistake | a predictor repeats the response, perhaps in other units |
#' | `sglig_identifier_column` | mistake | a predictor numbers or names the rows or the subjects |
#' | `sglig_argument_column` | mistake | a predictor is also the `foldid`, `weights` or `offset` |
#' | `sglig_total_row` | mistake | the last row is the sum of the others |
#' | `sglig_constant_column` | mistake | a column of ones does not replace the intercept |
#' | `sglig_covariance_as_x` | mistake | [estimate_graph()] was given a correlation matrix |
#' | `sglig_rounding` | mistake | an adjacency matrix has values that look like rounding error |
#' | `sglig_score_scale` | mistake | `min.score` is on another scale than the scores |
#' | `sglig_no_description` | mistake | a GMT or GMX file seems to lack its descriptions |
#' | `sglig_cut_short` | mistake | a file or a connection stops in the middle of a line |
#'
#' A column that is the `id` is left out of a formula's `.`, with a message.
#'
#' @examples
#' x <- as.matrix(mtcars[-1])
#' parts <- data.frame(set = c("engine", "engine", "size"), member = c("cyl", "HP", "wt"))
#' sglig(x, mtcars$mpg, groups = parts, nlambda = 3)
#'
#' mpg <- sort(setNames(mtcars$mpg, rownames(mtcars)))
#' tryCatch(sglig(x, mpg), sglig_by_position = conditionMessage)
#' fit <- sglig(x, mpg[rownames(x)])
#' @name sglig-input
NULL
