is_big_matrix <- function(x) {
  # inherits() would load the package that an S4 class is from.
  isS4(x) && identical(attr(class(x), "package"), "bigmemory")
}

# The file behind a `big.matrix`, as Rust reads it; a double matrix if there is no file.
as_file <- function(x, name) {
  need_package("bigmemory", "to read a big.matrix")
  is_attached <- methods::is(x, "big.matrix")
  if (is_attached && bigmemory::is.nil(x@address)) {
    abort(
      "`", name, "` is a big.matrix from another R session, which has lost its data. ",
      "Attach it again with bigmemory::attach.big.matrix()."
    )
  }
  if (is_attached && !bigmemory::is.filebacked(x)) {
    return(matrix(as.double(x[, ]), nrow(x), ncol(x), dimnames = dimnames(x)))
  }
  about <- (if (is_attached) bigmemory::describe(x) else x)@description
  if (about$sharedType != "FileBacked") {
    return(as_file(bigmemory::attach.big.matrix(x), name))
  }
  file <- explain_relative(new_file(about, name), about)
  # Other machines see what was assigned to the matrix only once it has reached the file.
  if (is_attached && !bigmemory::is.readonly(x)) bigmemory::flush(x)
  file$state <- file_state(file$path)
  if (is_attached) explain_relative(check_same_file(file, x, name), about)
  file
}

# bigmemory keeps a relative path as it was given, so after setwd() it leads elsewhere.
explain_relative <- function(code, about) {
  if (grepl("^([/\\\\~]|[A-Za-z]:)", about$dirname, useBytes = TRUE)) {
    return(code)
  }
  reword(code, function(text) {
    paste(
      text, "Its path is relative: if the working directory has changed since it was attached,",
      "setwd() back, or attach it by its full path."
    )
  })
}

new_file <- function(about, name) {
  if (about$separated) {
    abort(
      "`", name, "` has a file for each column. Copy it into one file with ",
      "bigmemory::deepcopy(", name, ", separated = FALSE, backingfile = )."
    )
  }
  in_view <- function(offset, total) {
    if (offset[2L] < total) as.integer(offset[1L] + seq_len(offset[2L]))
  }
  file <- structure(class = "sglig_file", list(
    path = enc2native(normalizePath(paste0(about$dirname, about$filename), mustWork = FALSE)),
    type = about$type, shape = as.double(c(about$totalRows, about$totalCols)),
    rows = in_view(about$rowOffset, about$totalRows),
    columns = in_view(about$colOffset, about$totalCols),
    dimnames = list(about$rowNames, about$colNames)
  ))
  check_file_length(file, name)
  file
}

check_file_length <- function(file, name) {
  width <- c(char = 1, raw = 1, short = 2, integer = 4, float = 4, double = 8)[[file$type]]
  expected <- prod(file$shape) * width
  size <- file.size(file$path)
  subject <- paste0("The file of `", name, "`, \"", file$path, "\", ")
  if (is.na(size)) {
    abort(subject, "does not exist. If it has moved, attach it again from its new folder.")
  }
  # Old versions of bigmemory wrote one byte more.
  if (size < expected || size > expected + 1) {
    abort(
      subject, "is too ", if (size < expected) "short" else "long", ": it has ",
      count_of(size, "byte"), ", but ", paste(big_number(file$shape), collapse = " x "),
      " values of type ", file$type, " take ", big_number(expected),
      ". It has changed since it was described."
    )
  }
}

check_same_file <- function(file, x, name) {
  some <- lapply(dim(file), function(count) unique(round(seq(1, count, length.out = 32L))))
  mapped <- as.double(x[some[[1L]], some[[2L]]])
  read <- c(file[some[[1L]], some[[2L]]])
  if (any(is.na(mapped) != is.na(read), mapped != read, na.rm = TRUE)) {
    abort(
      "The file of `", name, "`, \"", file$path, "\", has changed since it was attached, and no ",
      "longer holds its values. Attach it again with bigmemory::attach.big.matrix()."
    )
  }
}
