# From slots that are known to be valid: `Matrix::sparseMatrix()` sorts and validates, which costs
# as much as a small fit.
new_sparse <- function(slots, nrow, dimnames = list(NULL, NULL)) {
  matrix <- empty_sparse()
  slots <- c(slots[c("i", "p", "x")], list(
    Dim = c(as.integer(nrow), length(slots$p) - 1L), Dimnames = dimnames
  ))
  for (name in names(slots)) {
    attr(matrix, name) <- slots[[name]]
  }
  matrix
}

# An empty `dgCMatrix`, made once because Matrix's initialiser is slow.
empty_sparse <- local({
  empty <- NULL
  function() {
    if (is.null(empty)) empty <<- methods::new("dgCMatrix")
    empty
  }
})

# Put the same column of several sparse matrices side by side.
gather_point <- function(slots, point, rows) {
  entries <- lapply(slots, function(slot) slot$p[point] + seq_len(diff(slot$p[point + 0:1])))
  take <- function(name) unlist(Map(function(slot, entries) slot[[name]][entries], slots, entries))
  new_sparse(list(i = take("i"), p = c(0L, cumsum(lengths(entries))), x = take("x")), rows)
}

# Any sparse class of the Matrix package as a `dgCMatrix`.
as_general_sparse <- function(x) {
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}
