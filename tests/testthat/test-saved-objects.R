read_fixture <- function(format) {
  readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
}

test_that("objects saved in every format so far open, predict, refit and plot", {
  for (format in seq_len(object_format)) {
    saved <- read_fixture(format)
    for (model in saved$models) {
      object <- model$object
      expect_identical(object$format, format)
      expect_equal(predict(object, model$data, s = model$s, type = "response"), model$response)
      expect_identical(predict(object, s = model$s, type = "groups"), model$groups)
      expect_equal(as.matrix(coef(object, s = model$s)), model$coefficients)
      latent <- Matrix::rowSums(coef(object, s = model$s, latent = TRUE))
      expect_equal(latent, model$coefficients[names(latent), 1])
      expect_equal(information_criteria(object, model$data)$df, model$df, tolerance = 1e-6)
      refit <- coef(object, s = 0.123, exact = TRUE, x = model$data)
      expect_identical(rownames(refit), rownames(model$coefficients))
      expect_output(print(object), "32 observations")
      expect_output(print(summary(object, s = model$s)), "Coefficients")
      expect_true("Predictors in the model" %in% drawn_text(plot(object)))
    }
    expect_output(print(saved$stability), "5 pairs of half-samples")
  }
})

test_that("a saved result predicts the same in a new R process", {
  skip_if_no_child_process()
  cv <- cv.sglig(Sepal.Length ~ Species + poly(Petal.Width, 2), iris, nfolds = 3, nlambda = 5)
  file <- withr::local_tempfile()
  saveRDS(cv, file)
  elsewhere <- callr::r(args = list(file), function(file) {
    library(sglig)
    predict(readRDS(file), datasets::iris[c(1, 60), ])
  })
  expect_identical(elsewhere, predict(cv, iris[c(1, 60), ]))
})

test_that("every method refuses a newer format", {
  saved <- read_fixture(1L)
  newer <- function(object) replace(object, "format", object_format + 1L)
  methods <- c(print, summary, plot, coef, predict, deviance, nobs, update, tidy, glance, augment)
  for (model in saved$models) {
    object <- newer(model$object)
    for (method in methods) expect_error(method(object), "newer version of sglig")
    expect_error(information_criteria(object, model$data), "newer version of sglig")
  }
  for (method in list(print, plot, tidy)) {
    expect_error(method(newer(saved$stability)), "newer version of sglig")
  }
})

test_that("saved fits of several responses, family objects, intervals and limits open whole", {
  skip_on_cran()
  for (saved in readRDS(test_path("fixtures", "outcomes.rds"))) {
    predicted <- function(...) predict(saved$fit, saved$x, s = saved$s, gamma = saved$gamma, ...)
    expect_equal(predicted(type = "response"), saved$response)
    expect_equal(predicted(exact = TRUE, x = saved$x), saved$exact, tolerance = 1e-3)
    expect_equal(information_criteria(saved$fit, saved$x)$df, saved$df, tolerance = 1e-6)
    expect_output(print(saved$fit), "32 observations, 5 predictors")
    expect_output(print(summary(saved$fit, s = saved$s)), "Coefficients")
    expect_true("Predictors in the model" %in% drawn_text(plot(saved$fit)))
  }
})

test_that("a fit of a family that this version lacks is refused", {
  fit <- replace(read_fixture(1L)$models$fit$object, "family", "tweedie")
  expect_error(coef(fit), "\"tweedie\" is unknown to this version")
})

# The part of a value that an earlier one had too: tables and lists may gain fields.
as_recorded <- function(value, recorded) {
  if (inherits(value, "Matrix")) {
    return(as.matrix(value))
  }
  if (!is.list(value) || !is.list(recorded)) {
    return(value)
  }
  if (!is.null(names(recorded))) value <- as.list(value)[names(recorded)]
  if (length(value) == length(recorded)) Map(as_recorded, value, recorded) else value
}

# Repeats calls as a script would, which sees only what is exported.
expect_as_recorded <- function(records, variables, tolerance) {
  for (record in records) {
    info <- deparse1(record$call)
    # The release gave the penalised coefficients here, and not those that caret had chosen.
    if (info == "coef(object$finalModel)") record$call$gamma <- 1
    value <- withr::with_seed(1, suppressMessages(eval(record$call, variables, globalenv())))
    expect_identical(is.data.frame(value), is.data.frame(record$value), info = info)
    expect_equal(
      as_recorded(value, record$value), as_recorded(record$value, record$value),
      tolerance = tolerance, info = info
    )
  }
}

# For each class, something that it prints and, if it has a plot, something that it draws.
shown_by_class <- list(
  sglig = c("32 observations", "coefficient"), cv.sglig = c("lambda|alpha", "error|deviance"),
  sglig_ensemble = c("elastic net", "elastic net"), sglig_comparison = c("lasso", "lasso"),
  sglig_inference = c("splits", "wt|cyl|disp|hp"), sglig_stability = c("wt", "wt"),
  sglig_graph = c("edges", "wt"), sglig_permutation_study = c("SGLIG", "SGLIG"),
  sglig_simulation_study = c("SRIG", "SRIG"), sglig_confint = "wt", sglig_error_bound = "lambda",
  summary.sglig = "32 observations", summary.cv.sglig = "wt", summary.sglig_ensemble = "wt",
  summary.sglig_graph = "edges"
)
summarised <- c("sglig", "cv.sglig", "sglig_ensemble", "sglig_graph")

expect_shown <- function(object) {
  kind <- class(object)[1]
  words <- shown_by_class[[kind]]
  expect_output(print(object), words[1])
  if (length(words) == 2) {
    expect_match(drawn_text(plot(object)), words[2], all = FALSE, ignore.case = TRUE)
  }
  if (kind %in% summarised) expect_output(print(summary(object)), "observations|edges")
}

# The result of this package that a saved object is, or holds.
own_part <- function(object) {
  if (inherits(object, "train")) {
    return(object$finalModel)
  }
  if (inherits(object, "model_fit")) object$fit else object
}

# fixtures/make-release.R has the calls that each case repeats.
for (release in c("859f2f4", "d0cfefa", "d0cfefa-parsnip")) {
  saved <- readRDS(test_path("fixtures", sprintf("release-%s.rds", release)))
  for (name in names(saved$cases)) {
    test_that(sprintf("what release %s saved opens whole: %s", release, name), {
      case <- saved$cases[[name]]
      if (length(case$needs) > 0) skip_on_cran()
      for (package in case$needs) skip_if_not_installed(package)
      object <- unserialize(case$bytes)
      variables <- c(saved$variables, list(object = object))
      expect_as_recorded(case$reads, variables, testthat_tolerance())
      # The objects were fitted to a gap of 1e-12, which leaves about six digits of a coefficient.
      expect_as_recorded(case$refits, variables, 1e-5)
      if (is.object(own_part(object))) expect_shown(own_part(object))
    })
  }
}
