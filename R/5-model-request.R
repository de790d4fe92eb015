# The front door of every procedure. Its generic dispatches on `dispatch_on()`, its default method
# starts with `new_request()` and `request_model()`, and `formula_method()` makes its other method.

# A formula decides the method even where `data` stands before it.
dispatch_on <- function(x, ...) {
  if (!missing(x)) x else if ("formula" %in% ...names()) ~. else if (...length() > 0L) ..1
}

# Reads what every procedure has from the frame of the default method that calls this: the call,
# `parallel`, `trace.it`, and the names in `...`, which must be among those that it `accepts`. A
# procedure that `chooses` its own "size" or "tuning" refuses the arguments that would set them.
new_request <- function(name, chooses = NULL, accepts = names(formals(as_model))) {
  frame <- parent.frame()
  method <- sys.function(sys.parent())
  given <- eval(quote(...names()), frame)
  tuned <- intersect(given, c("lambda", "nlambda", "lambda.min.ratio", "alpha", "xi", "gamma"))
  if ("tuning" %in% chooses && length(tuned) > 0L) {
    abort(name, "() chooses `", tuned[1L], "` itself. Leave it out, or use cv.sglig().")
  }
  check_passed_on(given, names(formals(method)), accepts)
  call <- get0(".formula_call", parent.frame(2L), inherits = FALSE) %||%
    match.call(method, sys.call(sys.parent()), envir = parent.frame(2L))
  list(
    name = name, chooses = chooses, call = record_call(call, name),
    parallel = "parallel" %in% names(frame) && check_flag(frame$parallel, "parallel"),
    progress = show_progress(frame$trace.it)
  )
}

# Refuses a name that matches none of those that `...` is passed on to.
check_passed_on <- function(given, own, accepts = names(formals(as_model))) {
  given <- given[!given %in% c("", NA)]
  refuse_arguments(given[is.na(pmatch(given, accepts))], c(accepts, own))
}

request_model <- function(.request, ...) {
  model <- as_model(...)
  control <- model$control
  sizing <- c(relax = control$relax, dfmax = !is.null(control$dfmax))
  if ("size" %in% .request$chooses && any(sizing)) {
    abort(
      "`", names(which(sizing))[1L], "` has no meaning in ", .request$name, "(), which chooses ",
      "the size of its own fits. Leave it out, or use cv.sglig()."
    )
  }
  if ("tuning" %in% .request$chooses && control$algorithm != "exact") {
    abort(
      .request$name, "() needs `algorithm = \"exact\"`. To tune the other algorithms, use ",
      "cv.sglig()."
    )
  }
  revise(model, .fields = .request[c("parallel", "progress")])
}

# The formula method that belongs to a `default` one. The `leading` arguments follow `data`.
formula_method <- function(default, leading = NULL) {
  own <- formals(default)
  method <- function(formula, data = NULL, ...) with_formula(default, leading, ...)
  formals(method) <- c(
    formals(method)[1:2], own[leading], formals(method)[3L], list(weights = NULL, offset = NULL),
    own[names(own) %in% c("foldid", "id")]
  )
  method
}

# Runs a default method for the formula method that calls this. That one's `weights`, `offset`,
# `foldid` and `id` are looked up among the columns of the data first.
with_formula <- function(.default, .leading, ...) {
  method <- parent.frame()
  caller <- parent.frame(2L)
  formula <- method$formula
  by_row <- intersect(c("weights", "offset", "foldid", "id"), names(method))
  codes <- lapply(sapply(by_row, as.name), function(name) eval(call("substitute", name), method))
  data <- as_formula_data(get("data", method), "data", all.vars(formula))
  given <- Map(function(code, name) from_data(code, get(name, method), data, caller), codes, by_row)
  dotted <- if ("." %in% all.vars(formula) && is.null(attr(data, "features"))) {
    setdiff(names(data), all.vars(formula))
  }
  hidden <- report_argument_columns(given, codes, as.list(data)[dotted])
  frame <- read_formula(formula, data, given$weights, given$offset, hidden)
  given$offset <- frame$offset
  given <- c(frame[c("x", "y")], given, mget(as.character(.leading), method))
  # The values go by name, or the call would hold a copy of the data for every traceback.
  arguments <- lapply(sapply(names(given), identity), function(name) call("[[", quote(given), name))
  # new_request() records the user's call in place of the one that is made here.
  users_call <- match.call(sys.function(sys.parent()), sys.call(sys.parent()), envir = caller)
  eval(as.call(c(quote(.default), arguments, quote(...))), list(.formula_call = users_call))
}

# Evaluates an argument among the columns of the data, as `lm()` does with `weights`. One string may
# name a column too. `value` is evaluated only if `code` names none.
from_data <- function(code, value, data, env) {
  is_extraction <- is.call(code) && identical(code[[1L]], quote(`$`))
  if (!is_extraction && any(all.vars(code) %in% names(data))) {
    # A bare column is converted with the argument, which knows if it holds labels or numbers.
    if (is.call(code)) data <- convert_columns(data, decode_values, all.vars(code))
    return(eval(code, data, env))
  }
  if (is.character(value) && length(value) == 1L && value %in% names(data)) data[[value]] else value
}

# Says which `columns` are arguments, and through `.` also predictors. Gives those to leave out: the
# `id`.
report_argument_columns <- function(given, codes, columns) {
  hidden <- NULL
  for (name in rev(names(Filter(Negate(is.null), given)))) {
    is_copy <- vapply(columns, identical, NA, given[[name]])
    # A label stays one when it is converted, as in factor(site).
    used <- if (name %in% c("foldid", "id") && length(all.vars(codes[[name]])) == 1L) {
      all.vars(codes[[name]])
    }
    found <- setdiff(names(columns)[is_copy | names(columns) %in% used], hidden)
    if (length(found) > 0L && name == "id") {
      hidden <- found
      inform(
        "The column ", name_some(found), " is the `id`, so `.` leaves it out of the predictors.",
        class = "sglig_argument_column"
      )
    } else if (length(found) > 0L) {
      warn_mistake(
        "The column ", name_some(found), " is the `", name, "`, and through `.` also a predictor. ",
        "Remove it from the formula with `-`, or add it by name to keep it.",
        class = "sglig_argument_column"
      )
    }
  }
  hidden
}
