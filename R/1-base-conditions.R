# The pieces are pasted and never read as a format, so they may hold any text of the user's.
abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "sglig_error")))
}

warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "sglig_warning")))
}

inform <- function(..., class = NULL) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c(class, "sglig_message", "message", "condition")
  message(condition)
}

inform_guess <- function(...) {
  inform(..., class = "sglig_guess")
}

warn_by_position <- function(...) {
  warn(..., class = "sglig_by_position")
}

# `class` silences this kind of mistake alone. Scripts also know them all as "sglig_slip".
warn_mistake <- function(..., class) {
  warn(..., class = c(class, "sglig_mistake", "sglig_slip"))
}

# Run some code, and change the text of the package's errors, warnings and messages in it.
reword <- function(code, change) {
  changed <- function(condition) {
    condition$message <- change(condition$message)
    condition
  }
  withCallingHandlers(
    code,
    sglig_error = function(error) stop(changed(error)),
    sglig_warning = function(caution) {
      warning(changed(caution))
      invokeRestart("muffleWarning")
    },
    sglig_message = function(note) {
      message(changed(note))
      invokeRestart("muffleMessage")
    }
  )
}
