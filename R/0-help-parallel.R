#' Threads, clusters, progress and interrupts
#'
#' How [cv.sglig()], [ensemble_sglig()], [compare_graphs()], [split_inference()],
#' [stability_selection()], [simulation_study()] and [permutation_study()] spread their work.
#' Results never depend on it: after the same [set.seed()], they are identical on any number of
#' threads and on any plan whose machines have the same kind of processor.
#'
#' @section Threads:
#' `threads` defaults to the option `sglig.threads`, else to [parallelly::availableCores()], which
#' respects the limits of containers and job schedulers. Threads live for one call only, so
#' [parallel::mclapply()] is safe afterwards. Inside it, pass `threads = 1`.
#'
#' @section More than one machine:
#' With `parallel = TRUE` the folds, half-samples, splits or simulations run on the current
#' [future::plan()]. The workers need the same version of sglig. A `graph` function takes the
#' variables and packages that it uses with it.
#'
#' ```r
#' future::plan(future::cluster, workers = rep(c("node1", "node2"), each = 8))
#' cv <- cv.sglig(x, y, parallel = TRUE)
#' ```
#'
#' Cores are not oversubscribed. A worker uses the cores that it sees divided by the number of
#' workers, at least one and at most `threads`. So start one worker per core. Each worker gets its
#' own copy of `x`; above 500 MB, raise the option `future.globals.maxSize`, or keep `x` in a file
#' (see [sglig-large]).
#'
#' If a worker dies during a task, the call stops with an error. future 1.40 and later replace a
#' dead worker; with an older one, set the plan again before you retry.
#'
#' @section Slurm:
#' The future.batchtools package submits each future as a job. A scheduler gives a job its own
#' cores, so the job uses them all, up to `threads`.
#'
#' ```r
#' future::plan(
#'   future.batchtools::batchtools_slurm,
#'   template = system.file("slurm.tmpl", package = "sglig"), workers = 20,
#'   resources = list(cpus = 4, memory = "8G", time = "01:00:00")
#' )
#' stable <- stability_selection(x, y, parallel = TRUE, threads = 4)
#' ```
#'
#' The template turns `resources` into a job script. Copy it to add what your site asks for, such as
#' a partition, an account or `module load R`.
#'
#' * The working directory, where batchtools keeps its files in `.future`, and your R library must
#'   be on a file system that the nodes share.
#' * The environment variable `USER` must be set, which in a container it may not be. batchtools
#'   otherwise finds none of its jobs, and reports them all as expired.
#' * Give `threads`, since its default is the cores of the machine that submits.
#' * `workers` is the most jobs that are queued or running at once. Each round of work is cut into
#'   up to four jobs per worker, and a job takes seconds to start, so a cluster pays only for long
#'   fits.
#' * The default search of `cv.sglig()`, the ensemble and `compare_graphs()` take several rounds,
#'   and wait in the queue for each. A fixed grid of `alpha` and `lambda` needs one.
#' * A job that is cancelled, or runs out of time or memory, stops the call with an error. The jobs
#'   that are already submitted run on.
#'
#' @section Progress:
#' At the console, work that takes over two seconds shows a progress bar. Scripts and knitr are
#' silent unless you pass `trace.it = TRUE`. `options(sglig.progress = TRUE)` asks for bars
#' everywhere, and `FALSE` hides those that `trace.it` did not ask for.
#'
#' @section Interrupts:
#' Ctrl-C and [setTimeLimit()] stop the threads and return to the prompt within a second. Workers
#' of a plan finish the task that they hold, and get no more.
#'
#' @name sglig-parallel
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' x <- as.matrix(mtcars[-1])
#' set.seed(1)
#' on_threads <- cv.sglig(x, mtcars$mpg, nlambda = 20, threads = 2)
#'
#' previous <- future::plan(future::sequential) # or multisession, cluster, ...
#' set.seed(1)
#' on_plan <- cv.sglig(x, mtcars$mpg, nlambda = 20, threads = 1, parallel = TRUE)
#' future::plan(previous)
#'
#' identical(on_threads$grid, on_plan$grid)
NULL
