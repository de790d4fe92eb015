binomial_family <- function(classnames) {
  new_family(
    core = "binomial", read = as_binomial_response,
    describe = function(fit) paste("binomial response; the event is", name_some(classnames[2L])),
    mean = function(link) 1 / (1 + exp(-link)),
    measures = c(deviance = "Binomial Deviance", class_measure, auc = "AUC", error_measures),
    deviance = function(link, y) {
      size <- abs(link)
      2 * ((link + size) / 2 + log1p(exp(-size)) + (self_log(y) + self_log(1 - y)) - y * link)
    },
    # glmnet adds up the errors in both classes' probabilities.
    error_scale = 2,
    classify = function(link) 1L + (link > 0), ranking = rank_classes, pair = "both classes",
    kinds = function(data) (data$y > 0) + (data$y == 1),
    needed = function(data) rows_of_classes(class_shares(data), classnames)
  )
}

probit_family <- function(classnames) {
  linked_binomial_family(
    "probit", classnames, even = 0,
    log_event = function(link) stats::pnorm(link, log.p = TRUE),
    log_other = function(link) stats::pnorm(-link, log.p = TRUE)
  )
}

cloglog_family <- function(classnames) {
  # Beyond these bounds exp() would underflow or overflow.
  linked_binomial_family(
    "cloglog", classnames, even = log(log(2)),
    log_event = function(link) ifelse(link < -700, link, log(-expm1(-exp(link)))),
    log_other = function(link) -exp(pmin(link, 700))
  )
}

# `even` is the link at which the classes are equally likely.
linked_binomial_family <- function(name, classnames, even, log_event, log_other) {
  logit <- binomial_family(classnames)
  glm_family(
    logit,
    core = name, describe = function(fit) paste(name, logit$describe(fit)),
    mean = function(link) exp(log_event(link)), classify = function(link) 1L + (link > even),
    deviance = function(link, y) {
      2 * (self_log(y) + self_log(1 - y) - y * log_event(link) - (1 - y) * log_other(link))
    }
  )
}

multinomial_family <- function(classnames) {
  count <- length(classnames)
  new_family(
    core = "multinomial", read = as_multinomial_response,
    describe = function(fit) paste("multinomial response with", count, "classes"),
    mean = function(link) exp(log_softmax(link, count)),
    measures = c(deviance = "Multinomial Deviance", class_measure, error_measures),
    deviance = function(link, y) 2 * (self_log(y) - y * log_softmax(link, count)),
    classify = function(link) likeliest_class(link, count),
    kinds = rarest_class, needed = function(data) rows_of_classes(data$y, classnames),
    check = check_classes_present, response_label = "class"
  )
}

log_softmax <- function(link, count) {
  each_class <- rep.int(seq_len(nrow(link) %/% count), count)
  link <- link - Reduce(pmax, unstack_rows(link, count))[each_class, , drop = FALSE]
  link - log(sum_responses(exp(link), count))[each_class, , drop = FALSE]
}

# Find the class with the largest link; of equal ones, the first.
likeliest_class <- function(link, count) {
  by_class <- do.call(cbind, lapply(unstack_rows(link, count), as.vector))
  matrix(max.col(by_class, "first"), ncol = ncol(link))
}

# Name for each row the rarest class that it holds, which is the one most in need of spreading.
rarest_class <- function(data) {
  held <- data$y > 0 & counted_rows(data)
  max.col(held / rep(colSums(held), each = nrow(held)), "first")
}

# Refuse a class that no row with weight holds, since its intercept would be infinite.
check_classes_present <- function(data) {
  absent <- colSums(data$y * row_weights(data)) == 0
  if (any(absent)) {
    abort(
      "`y` has no row of class ", name_some(data$classnames[absent], last = "or"),
      " with a count and a weight above 0. Remove the class."
    )
  }
}

class_shares <- function(data) {
  if (is.matrix(data$y)) data$y else cbind(1 - data$y, data$y)
}

rows_of_classes <- function(shares, classnames) {
  rows <- lapply(seq_along(classnames), function(class) shares[, class] > 0)
  stats::setNames(rows, paste("row of class", vapply(classnames, name_some, "")))
}

# State the AUC as a concordance. The AUC is C when the events fail first and the rest are censored
# later. A proportion is partly each, so every row enters twice.
rank_classes <- function(link, data, rows) {
  status <- rep(c(1, 0), each = length(rows))
  list(link = rbind(link, link), outcome = list(
    start = NULL, time = 1 - status, status = status, strata = integer(length(status)),
    weights = row_weights(data)[rows] * c(data$y[rows], 1 - data$y[rows])
  ))
}
