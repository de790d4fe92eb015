#' Fit again with some changes
#'
#' Repeats the call that made a result, with some arguments or the formula changed. Random folds and
#' splits are drawn anew, unless the call has `foldid`.
#'
#' A result made with [do.call()], or through the `...` of another function, does not keep the data
#' that came that way. Give them to `update()` again.
#'
#' @param object A result of [sglig()], of [cv.sglig()], or of any other function that fits.
#' @param ... A formula such as `. ~ . - age`, arguments of that function to change, and
#'   `evaluate = FALSE` to get the call.
#' @return A new result of the same kind.
#' @examples
#' fit <- sglig(mpg ~ ., mtcars, nlambda = 5)
#' update(fit, . ~ . - wt, penalty = "srig")
#' @importFrom stats update
#' @export
update.sglig <- function(object, ...) {
  check_format(object)
  caller <- parent.frame()
  given <- as.list(substitute(list(...)))[-1L]
  evaluate <- is.null(given$evaluate) || check_flag(eval(given$evaluate, caller), "evaluate")
  given$evaluate <- FALSE
  call <- object$call
  at <- which(names(given) %in% c("", "formula", "formula."))[1L]
  if (!is.na(at)) {
    call <- with_changed_formula(object, eval(given[[at]], caller), caller)
    given <- given[-at]
  }
  call <- eval(as.call(c(stats::update.default, list(list(call = call)), given)), caller)
  if (!evaluate) {
    return(call)
  }
  # A wrapper's dots are recorded as ..1 and so on, which mean something only inside it.
  unkept <- if (exists("...", caller)) "^<.*>$" else "^<.*>$|^[.][.][0-9]+$"
  lost <- vapply(as.list(call), function(code) is.name(code) && grepl(unkept, code), NA)
  if (any(lost)) {
    abort(
      "The fit did not keep the value of ", paste0("`", names(call)[lost], "`", collapse = ", "),
      ", which came through do.call() or a wrapper's `...`. Give it to update() again."
    )
  }
  eval(call, caller)
}

#' @rdname update.sglig
#' @export
update.cv.sglig <- update.sglig

# A result's call, with its formula changed. With a SummarizedExperiment, `y` may be the formula.
with_changed_formula <- function(object, change, caller) {
  call <- object$call
  argument <- if (is.null(call[["formula"]])) "y" else "formula"
  settings <- final_fit(object)$settings
  old <- if (is.list(settings)) settings$formula$formula else eval(call[[argument]], caller)
  if (!inherits(old, "formula")) refuse_formula()
  if (length(old) == 2L) old[[3L]] <- quote(.)
  change <- stats::as.formula(change)
  # update.formula() would refuse a `.` that is not written out, and drop `- gene` as removing
  # nothing.
  call[[argument]] <- if ("." %in% all.vars(old)) {
    side <- function(code, part) do.call(substitute, list(code, list(. = old[[part]])))
    response <- if (length(change) == 3L) side(change[[2L]], 2L) else old[[2L]]
    call("~", response, side(change[[length(change)]], 3L))
  } else {
    # The kept formula has lost the variables of its environment, so it is made anew.
    drop_large_values(stats::update.formula(old, change))
  }
  call
}

refuse_formula <- function() {
  abort("The fit was made from `x` and `y`, so it has no formula.")
}
