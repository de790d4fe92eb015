#' Prepare a call for keeping
#'
#' `do.call()` puts values where expressions would be, and a fit would then hold a copy of its data.
#'
#' @param call A call, from `match.call()`.
#' @param name String: the function that the user called.
#' @return The call, with a placeholder such as `<matrix>` for each large value.
#' @noRd
record_call <- function(call, name) {
  call[[1L]] <- if (is.call(call[[1L]]) && identical(call[[1L]][[1L]], quote(`::`))) {
    call[[1L]]
  } else {
    as.name(name)
  }
  for (argument in intersect(c("x", "data"), names(call))) {
    if (!is.language(call[[argument]]) && !is.null(call[[argument]])) {
      call[[argument]] <- placeholder(call[[argument]])
    }
  }
  drop_large_values(call)
}

#' Replace the large values in an expression, and the environments of its formulas
#' @param code Any part of a call.
#' @param bytes Number: the size of the largest value to keep.
#' @noRd
drop_large_values <- function(code, bytes = 2000) {
  if (is.call(code)) {
    attributes(code) <- NULL
    # A long formula nests too deeply to walk, and neither it nor a function's source holds values.
    if (is.name(code[[1L]]) && as.character(code[[1L]]) %in% c("~", "function")) {
      return(code)
    }
    return(as.call(lapply(code, drop_large_values, bytes)))
  }
  is_small <- !is.function(code) && !is.environment(code) && utils::object.size(code) <= bytes
  if (is.name(code) || is_small) code else placeholder(code)
}

#' The symbol that stands for a value that a call does not keep
#' @param value Any object.
#' @noRd
placeholder <- function(value) {
  as.name(paste0("<", class(value)[1L], ">"))
}
