# The parts that prints share.

describe_call <- function(call) {
  if (is.null(call)) {
    return(character())
  }
  lines <- deparse(drop_large_values(call, bytes = 250), width.cutoff = 70L, nlines = 6L)
  if (length(lines) == 6L) lines[6L] <- "    ...)"
  c(paste0(c("Call: ", rep("  ", length(lines) - 1L)), lines), "")
}

describe_fit <- function(fit) {
  signs <- fit$settings$signs
  rule <- fit$settings$tau_rule
  mix <- setdiff(free_parameter(fit$penalty), fit$along)
  c(
    paste0(
      toupper(fit$penalty),
      if (length(mix) > 0L) paste0(" (", mix, " = ", signif(fit[[mix]], 3L), ")"),
      if (fit$algorithm != "exact") paste(" by the", fit$algorithm, "algorithm"), ", ",
      family_of(fit)$describe(fit)
    ),
    paste0(
      count_of(fit$nobs, "observation"), ", ", count_of(length(predictor_names(fit)), "predictor"),
      if (!is.null(signs)) paste0(" (", big_number(sum(!signs %in% 0L)), " limited in sign)"), ", ",
      if (is.null(fit$graph)) {
        count_of(sum(lengths(fit$groups) > 1L | !has_singletons(rule)), "group")
      } else {
        count_of(count_edges(fit$graph), "edge")
      }
    ),
    switch(rule,
      chance = "Groups are priced by chance, and each predictor may also enter alone",
      none = "The structure is not used: this is the lasso"
    ),
    describe_coverage(fit$settings$coverage)
  )
}

describe_coverage <- function(coverage) {
  if (is.null(coverage)) {
    return(character())
  }
  is_graph <- coverage$source == "graph"
  paste0(
    if (is_graph) "The graph covers " else "The groups cover ", big_number(coverage$covered),
    " of ", count_of(coverage$columns, "column"), "; ", big_number(coverage$not_found), " of ",
    if (is_graph) "its " else "their ", count_of(coverage$names, "name"), " not found"
  )
}

# Print the top of a table, with text to the left and numbers to the right.
print_section <- function(title, table, rows, field, digits) {
  if (nrow(table) == 0L) {
    return(invisible())
  }
  top <- table[seq_len(min(rows, nrow(table))), , drop = FALSE]
  columns <- Map(function(name, values) {
    if (is.character(values)) {
      return(format(c(name, printable(replace(values, is.na(values), "")))))
    }
    format(c(name, format_column(values, digits)), justify = "right")
  }, names(top), top)
  lines <- trimws(paste0("  ", do.call(paste, c(unname(columns), sep = "  "))), "right")
  more <- nrow(table) - nrow(top)
  writeLines(c("", title, lines, if (more > 0L) paste0("  ... and ", more, " more in $", field)))
}

# One number of decimals for all: enough for `digits` of the largest value and two of the least.
# What is only rounding error beside the largest prints as 0.
format_column <- function(values, digits) {
  sizes <- if (is.double(values)) abs(values[is.finite(values) & values != 0])
  if (length(sizes) == 0L) {
    return(paste(values))
  }
  powers <- floor(log10(range(sizes[sizes > 1e-12 * max(sizes)])))
  decimals <- max(0, min(2L, digits) - 1L - powers[1L], digits - 1L - powers[2L])
  if (decimals > digits + 4L || powers[2L] >= 15) {
    return(sprintf("%.*e", digits - 1L, values))
  }
  # Adding 0 turns a rounded -0 into 0.
  sprintf("%.*f", as.integer(decimals), round(values, decimals) + 0)
}

write_sentences <- function(...) {
  writeLines(strwrap(paste0(...), min(getOption("width"), 100L)))
}

model_labels <- function(models) {
  ifelse(models %in% c("lasso", "ensemble"), models, toupper(models))
}

describe_settings <- function(study) {
  paste(c(default = "the default", paper = "the paper's")[[study$settings]], "settings")
}

print_study_table <- function(table, digits) {
  table$model <- model_labels(table$model)
  print(table, digits = check_digits(digits), row.names = FALSE)
}

describe_unconverged <- function(converged) {
  if (!all(converged)) {
    paste0(sum(!converged), " of ", length(converged), " tuned fits did not converge.")
  }
}
