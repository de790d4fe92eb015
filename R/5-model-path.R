# Each point of a path holds a solution, so a longer one costs memory and shows nothing new.
max_path_length <- 10000L

# A path as Rust takes it: over `lambda` at one `mix`, or over several at one lambda. It ends once
# it has over `max_nonzero` predictors. A search sets `resume` to the bookmark of the last stretch.
new_path <- function(mix, lambda = NULL, nlambda = 100L, lambda_min_ratio = NULL,
                     max_nonzero = NULL) {
  if (!is.null(lambda)) {
    lambda <- sort(check_path_values(lambda, "lambda"), decreasing = TRUE)
  }
  if (length(mix) > 1L) {
    if (length(unique(lambda)) != 1L) {
      abort(
        "Several values of `alpha` or `xi` need exactly one `lambda`, but ",
        length(unique(lambda)), " were given. To tune both, use cv.sglig()."
      )
    }
    lambda <- lambda[1L]
  }
  if (!is.null(lambda_min_ratio)) {
    lambda_min_ratio <- check_number(lambda_min_ratio, "lambda.min.ratio", 0, 1, open = TRUE)
  }
  list(
    mix = as.double(mix), lambda = lambda,
    nlambda = check_count(nlambda, "nlambda", max = max_path_length),
    lambda_min_ratio = lambda_min_ratio, max_nonzero = max_nonzero, resume = NULL
  )
}

# The default of `lambda.min.ratio`, which is glmnet's.
usual_ratio <- function(n, p) {
  if (n < p) 0.01 else 1e-4
}

check_path_values <- function(values, name, max = Inf, several = TRUE) {
  check_limit(
    length(values), max_path_length, "`", name, "` has ", count_of(length(values), "value"),
    advice = "Use a coarser grid."
  )
  check_number(values, name, min = 0, max = max, several = several)
}

check_gamma <- function(gamma, several = FALSE) {
  check_number(gamma, "gamma", min = 0, max = 1, several = several)
}

blend <- function(penalised, relaxed, gamma) {
  if (gamma == 1 || is.null(penalised)) {
    return(penalised)
  }
  if (gamma == 0) relaxed else gamma * penalised + (1 - gamma) * relaxed
}

# A path from Rust, blended with its refits. A blend has no `deviance`, which is not linear.
blend_path <- function(path, gamma) {
  if (gamma == 1) {
    return(path)
  }
  relaxed <- path$relaxed
  path$link <- blend(path$link, relaxed$link, gamma)
  path$status <- ifelse(is_solved(path$status), relaxed$status, path$status)
  path[c("link", "status")]
}

path_sizes <- function(path, data) {
  if (response_count(data) == 1L) {
    return(diff(path$beta$p))
  }
  lengths(predictors_by_column(path$beta$i, path$beta$p, ncol(data$x)))
}

first_points <- function(path, count) {
  total <- length(path$status)
  path$bookmark <- NULL
  for (field in setdiff(names(path), "lambda_max")) {
    values <- path[[field]]
    path[field] <- list(if (is.null(values)) {
      NULL
    } else if (field == "relaxed") {
      first_points(values, count)
    } else if (is.list(values)) {
      entries <- lapply(values, `[`, seq_len(values$p[count + 1L]))
      replace(entries, "p", list(values$p[seq_len(count + 1L)]))
    } else if (is.matrix(values)) {
      values[, seq_len(count), drop = FALSE]
    } else {
      values[seq_len(length(values) / total * count)]
    })
  }
  path
}
