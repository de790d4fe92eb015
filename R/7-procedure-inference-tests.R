# The most columns that the lasso screens on a half. The refits' cost grows with its cube.
max_screened <- 150L

# A screen only proposes, so a rough solution is as good as an exact one.
screening_tol <- 0.01

# What stops a test, in the order of Rust's `Obstacle`.
obstacles <- c("collinear", "too few rows", "separation")

# What all the splits share, as Rust takes it. `test_splits()` adds the `sets`.
new_inference_task <- function(model, neighbours, id) {
  data <- model$data
  weights <- row_weights(data)[counted_rows(data)]
  lasso <- revise(as_lasso(model), algorithm = "exact", tol = screening_tol)
  # A row with a single outcome cannot be overdispersed, and its weight is no count of trials.
  is_single <- data$family == "cox" || data$family == "binomial" && all(data$y %in% 0:1)
  dispersion <- if (is_single) "one" else "at_least_one"
  list(
    screen = new_job(lasso, list(screening_path(model, 1))),
    neighbourhoods = graph_neighbourhoods(neighbours),
    subjects = if (!is.null(id)) as_units(id, data),
    dispersion = if (family_of(data)$least_squares) "estimated" else dispersion,
    row_worth = row_worth(data),
    weight_scale = 1 / if (is_single) mean(weights) else min(1, mean(weights))
  )
}

# What a row is worth as a degree of freedom: the share of events, or twice that of the rarer class.
row_worth <- function(data) {
  needed <- needed_rows(data)
  min(1, length(needed) * vapply(needed, sum, 1L) / sum(counted_rows(data)))
}

# A short path that ends once it holds a predictor for every five rows of a half.
screening_path <- function(model, mix) {
  size <- (row_worth(model$data) * sum(counted_rows(model$data))) %/% 10
  new_path(mix, NULL, 13L, 1e-3, min(max_screened, max(2, size)) + count_unpenalised(model))
}

# Lets the user's graph or groups give each half its `proposed` columns.
propose_predictors <- function(model, halves, mix) {
  path <- screening_path(model, mix)
  model <- revise(model, tol = max(model$control$tol, screening_tol))
  fit_resamples(model, halves, list(path), "none", "Selecting", function(result, half) {
    entered <- unique(result$paths[[1L]]$beta$i) + 1L
    c(halves[[half]], list(proposed = utils::head(entered, 2 * path$max_nonzero)))
  })
}

# Selects on each half and tests on the other. Gives the tests of the `predictors` and of the `sets`
# in the first `count` splits.
test_splits <- function(task, sets, halves, count, control) {
  task$sets <- list(
    members = as.integer(unlist(sets, use.names = FALSE)), sizes = lengths(sets, use.names = FALSE)
  )
  pairs <- chunks(lapply(halves, take_fields, c("train", "proposed")), 2L)
  items <- lapply(pairs, function(pair) list(task = task, pair = pair))
  splits <- run_items(items, test_pairs, control, "Testing", units = lengths(pairs))
  lapply(c(predictors = "predictors", sets = "sets"), function(kind) {
    tabulate_tests(pluck(splits[seq_len(count)], kind))
  })
}

test_pairs <- function(items, threads, on_progress) {
  call_rust(
    wrap__test_splits, items[[1L]]$task, pluck(items, "pair"),
    threads = threads, on_progress = on_progress
  )
}

# A row per test, from the numbers that Rust writes for each split. `obstacle` is `NA` if the test
# was made.
tabulate_tests <- function(numbers) {
  fields <- c("index", "estimate", "std.error", "statistic", "df", "df.residual", "obstacle")
  values <- matrix(unlist(numbers), ncol = 7L, byrow = TRUE, dimnames = list(NULL, fields))
  tests <- data.frame(split = rep.int(seq_along(numbers), lengths(numbers) %/% 7L), values)
  tests$index <- as.integer(tests$index)
  tests$obstacle <- c(NA, obstacles)[tests$obstacle + 1]
  tests
}
