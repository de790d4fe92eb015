# What users get from stacked coefficients and links. Each `object` is a model's data, a fit or any
# list with the `outcome_fields`.

# `beta` is stacked, with a column per point. `a0` has an intercept per response for each, or is
# `NULL`.
linear_predictor <- function(a0, beta, x, offset = NULL) {
  blocks <- unstack_rows(beta, nrow(beta) %/% ncol(x))
  # A sparse product skips zero coefficients, so a missing value matters only where it is needed.
  link <- do.call(rbind, lapply(blocks, function(block) times(x, block)))
  dimnames(link) <- list(rep(rownames(x), length(blocks)), colnames(beta))
  if (!is.null(a0)) link <- link + rep(as.vector(a0), each = nrow(x))
  if (is.null(offset)) link else link + as.vector(offset)
}

# Rows by points or, for several responses, rows by responses by points.
shape_link <- function(object, link, type = "link") {
  family <- family_of(object)
  count <- response_count(object)
  size <- nrow(link) %/% count
  labels <- list(rownames(link)[seq_len(size)], colnames(link))
  if (type == "class") {
    check_has_classes(object)
    return(array(object$classnames[family$classify(link)], c(size, ncol(link)), labels))
  }
  values <- if (type == "response") family$mean(link) else link
  if (count == 1L) {
    return(values)
  }
  array(values, c(size, count, ncol(link)), append(labels, list(object$responses), 1L))
}

check_has_classes <- function(object, name = "type") {
  if (is.null(family_of(object)$classify)) {
    abort(
      "`", name, " = \"class\"` needs a binomial fit or a multinomial one, but this one is ",
      object$family, "."
    )
  }
}

shape_coef <- function(object, a0, beta) {
  shape_by_response(object, with_intercepts(object, if (family_of(object)$intercept) a0, beta))
}

# Give a stacked matrix as it is for one response, and as a named list for several.
shape_by_response <- function(object, stacked) {
  count <- response_count(object)
  if (count == 1L) stacked else stats::setNames(unstack_rows(stacked, count), object$responses)
}

# Put each response's intercept above its coefficients.
with_intercepts <- function(object, a0, beta) {
  if (is.null(a0)) {
    return(beta)
  }
  count <- response_count(object)
  both <- Matrix::drop0(methods::rbind2(matrix(a0, count), beta))
  dimnames(both) <- list(c(rep("(Intercept)", count), rownames(beta)), colnames(beta))
  order <- rbind(seq_len(count), matrix(count + seq_len(nrow(beta)), ncol = count))
  if (count == 1L) both else both[as.vector(order), , drop = FALSE]
}

# Turn coefficients into a table.
tabulate_coef <- function(object, a0, beta, zeros = FALSE) {
  estimates <- with_intercepts(object, a0, beta)
  if (zeros) {
    row <- rep.int(seq_len(nrow(estimates)), ncol(estimates))
    step <- rep(seq_len(ncol(estimates)), each = nrow(estimates))
  } else {
    row <- estimates@i + 1L
    step <- rep.int(seq_len(ncol(estimates)), diff(estimates@p))
  }
  table <- list(
    term = rownames(estimates)[row], step = step,
    estimate = if (zeros) as.vector(estimates) else estimates@x
  )
  if (response_count(object) > 1L) {
    response <- rep(object$responses, each = nrow(estimates) / response_count(object))[row]
    table <- c(stats::setNames(list(response), family_of(object)$response_label), table)
  }
  list2DF(table)
}

has_residuals <- function(object) {
  !is.null(family_of(object)$deviance)
}

check_has_residuals <- function(object) {
  if (!has_residuals(object)) {
    abort("A Cox model has no fitted mean, so no residuals. `survfit()` gives its survival curves.")
  }
}
