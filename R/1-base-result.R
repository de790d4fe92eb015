# What all results share, so that they can be saved: a format, and a call without the data.

# The version of the layout of saved objects. Raise it when a field goes or changes its meaning.
object_format <- 1L

new_result <- function(class, fields, call = NULL) {
  fields$call <- call
  structure(c(fields, list(format = object_format)), class = class)
}

check_format <- function(object) {
  format <- if (is.list(object)) object[["format"]]
  if (!is.numeric(format) || length(format) != 1L || is.na(format)) {
    abort("The object has no format version, so it is damaged or was not made by sglig.")
  }
  if (format > object_format) {
    abort(
      "The object has format ", format, ", from a newer version of sglig. This version reads ",
      "formats up to ", object_format, ". Update the package."
    )
  }
}

# `do.call()` puts values where expressions would be, and a fit would then hold a copy of its data.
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

# Replace the large values in an expression, and the environments of its formulas.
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

placeholder <- function(value) {
  as.name(paste0("<", class(value)[1L], ">"))
}

# What a method checks first, if it takes no further arguments.
check_method <- function(.result, ...) {
  check_format(.result)
  if (inherits(.result, "sglig_ensemble") && "s" %in% ...names()) {
    abort("An ensemble has no `s`, since each member has chosen its own lambda. Leave it out.")
  }
  check_no_dots(..., .known = names(formals(sys.function(sys.parent()))))
}
