# Inside the package, the coefficients and links of K responses are stacked, as Rust gives them, so
# that one code serves every family: the rows of the first response, then those of the second.

response_count <- function(object) {
  max(1L, length(object$responses))
}

# Where some `rows` stand when `count` blocks of `size` rows are stacked.
stacked_rows <- function(rows, size, count) {
  if (count == 1L) {
    return(rows)
  }
  rep.int(rows, count) + rep(size * (seq_len(count) - 1L), each = length(rows))
}

unstack_rows <- function(stacked, count) {
  if (count == 1L) {
    return(list(stacked))
  }
  size <- nrow(stacked) %/% count
  if (isS4(stacked)) {
    return(unstack_sparse(stacked, count, size))
  }
  lapply(seq_len(count) - 1L, function(k) stacked[k * size + seq_len(size), , drop = FALSE])
}

# Cut a sparse matrix into blocks of rows in one pass, where indexing would take one per block.
unstack_sparse <- function(stacked, count, size) {
  block <- stacked@i %/% size + 1L
  column <- rep.int(seq_len(ncol(stacked)), diff(stacked@p))
  labels <- list(rownames(stacked)[seq_len(size)], colnames(stacked))
  lapply(split_runs(order(block), tabulate(block, count)), function(entries) {
    starts <- c(0L, cumsum(tabulate(column[entries], ncol(stacked))))
    slots <- list(i = stacked@i[entries] %% size, p = starts, x = stacked@x[entries])
    new_sparse(slots, size, labels)
  })
}

sum_responses <- function(stacked, count) {
  Reduce(`+`, unstack_rows(stacked, count))
}

# The inverse of `shape_by_response()`.
stack_responses <- function(blocks) {
  if (!is.list(blocks)) {
    return(blocks)
  }
  first <- blocks[[1L]]
  gather <- function(part) unlist(Map(part, blocks, seq_along(blocks) - 1L), use.names = FALSE)
  column <- gather(function(block, k) rep.int(seq_len(ncol(first)), diff(block@p)))
  sorted <- order(column)
  slots <- list(
    i = gather(function(block, k) block@i + k * nrow(first))[sorted],
    p = c(0L, cumsum(tabulate(column, ncol(first)))), x = gather(function(block, k) block@x)[sorted]
  )
  labels <- list(rep(rownames(first), length(blocks)), colnames(first))
  new_sparse(slots, nrow(first) * length(blocks), labels)
}

# The predictors, out of `p`, in each column of stacked coefficients with the slots i = `rows` and p
# = `starts`.
predictors_by_column <- function(rows, starts, p) {
  selected <- split_runs(rows %% p + 1L, diff(starts))
  if (any(rows >= p)) lapply(selected, function(columns) sort(unique(columns))) else selected
}

# Reduce stacked coefficients to one row per predictor: its length over the responses.
coefficient_lengths <- function(beta, count) {
  if (count == 1L) abs(beta) else sqrt(sum_responses(beta^2, count))
}
