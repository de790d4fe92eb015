# The generics that give a value for each kind of result, as ?`sglig-results` has them.
shown <- c("print", "summary")
tabled <- c(shown, "plot", "update", "tidy")
with_values <- list(
  sglig = usual_generics, cv.sglig = usual_generics,
  sglig_ensemble = setdiff(usual_generics, c("confint", "deviance")),
  sglig_inference = c(tabled, "nobs", "coef", "confint"), sglig_stability = c(tabled, "nobs"),
  sglig_comparison = c(tabled, "nobs"), sglig_permutation_study = c(tabled, "nobs"),
  sglig_assessment = c(tabled, "nobs"),
  sglig_simulation_study = tabled, sglig_graph = c(shown, "plot", "tidy"),
  sglig_error_bound = c(shown, "tidy"), sglig_confint = shown,
  summary.sglig = c(shown, "coef", "update"), summary.cv.sglig = c(shown, "coef", "update"),
  summary.sglig_ensemble = shown, summary.sglig_graph = shown,
  sglig_imputer = c(tabled, "nobs", "predict")
)

# Calls a generic as a script does, which sees only the methods that are registered.
call_generic <- function(generic, result, ...) {
  variables <- list(result = result, small_cars = small_cars)
  call <- as.call(c(as.name(generic), quote(result), list(...)))
  capture.output(value <- tryCatch(eval(call, variables, globalenv()), error = identity))
  value
}

test_that("every result gives a value or an error of ours for every usual generic", {
  skip_on_cran()
  withr::local_pdf(NULL)
  results <- make_results()
  expect_setequal(names(results), names(with_values))
  expect_true(all(names(result_kinds) %in% names(results)))
  for (class in names(results)) {
    for (generic in usual_generics) {
      info <- paste0(generic, ".", class)
      value <- call_generic(generic, results[[class]])
      if (!generic %in% with_values[[class]]) {
        expect_s3_class(value, "sglig_error")
        expect_match(conditionMessage(value), paste0("^", generic, "\\(\\) does not"), info = info)
      } else {
        # These lack the data, which a result does not keep.
        wants_data <- generic %in% c("predict", "fitted", "residuals", "augment", "confint") &&
          class != "sglig_inference"
        expect_identical(inherits(value, "error"), wants_data, info = info)
        expect_identical(inherits(value, "sglig_error"), wants_data, info = info)
        expect_false(is.null(value), info = info)
      }
    }
  }
})

test_that("the generics that need the data give a value once they have it", {
  skip_on_cran()
  results <- make_results()
  for (class in c("sglig", "cv.sglig", "sglig_ensemble")) {
    point <- if (class == "sglig") list(s = 0.5)
    at <- function(generic, ...) do.call(generic, c(list(results[[class]], ...), point))
    expect_equal(at(fitted, small_cars), at(predict, small_cars))
    expect_equal(c(at(residuals, small_cars)), small_cars$mpg - c(at(predict, small_cars)))
    expect_equal(at(augment, small_cars)$.fitted, c(at(predict, small_cars)))
  }
})

test_that("the tables of a result agree with its fields", {
  results <- make_results()
  found <- results$sglig_inference
  expect_identical(coef(found), setNames(found$predictors$estimate, names(small_cars)[-1]))
  expect_false(is.unsorted(summary(found)$p.value))
  stable <- results$sglig_stability
  frequency <- unname(stable$frequency)
  expect_identical(summary(stable)$frequency, sort(frequency[frequency > 0], decreasing = TRUE))
  expect_identical(summary(results$sglig_comparison), results$sglig_comparison$table)
  expect_identical(tidy(results$sglig_graph), as.data.frame(results$sglig_graph))
  for (class in names(Filter(function(generics) "nobs" %in% generics, with_values))) {
    expect_identical(nobs(results[[class]]), 32L, info = class)
  }
  stable$nobs <- NULL
  expect_error(nobs(stable), "saved without its number of rows")
})

test_that("update() drops a term from a `.` for every procedure", {
  skip_on_cran()
  procedures <- c("sglig", "cv.sglig", "sglig_ensemble", "sglig_inference", "sglig_stability")
  results <- make_results()
  for (result in results[procedures]) {
    changed <- withr::with_seed(1, update(result, . ~ . - wt))
    direct <- withr::with_seed(1, update(result, mpg ~ cyl + disp + hp, data = small_cars[-5]))
    expect_identical(tidy(changed), tidy(direct))
    expect_false(identical(tidy(changed), tidy(result)))
  }
  compared <- withr::with_seed(1, update(results$sglig_comparison, . ~ . - wt))
  direct <- withr::with_seed(1, update(results$sglig_comparison, data = small_cars[-5]))
  expect_identical(compared$table, direct$table)
  from_matrix <- stability_selection(small_cars[-1], small_cars$mpg, pairs = 1, q = 3)
  expect_error(update(from_matrix, . ~ . - wt), "has no formula", class = "sglig_error")
})

test_that("the call of a tuned result's final fit leaves the `id` out of a `.`", {
  people <- cbind(small_cars, pid = rep(101:108, each = 4))
  cv <- suppressMessages(cv.sglig(mpg ~ ., people, id = pid, nfolds = 4))
  expect_equal(coef(update(cv$sglig.fit)), coef(cv$sglig.fit), tolerance = 1e-3)
})

test_that("`parm` picks the same rows as text, a factor, numbers or logicals", {
  fit <- sglig(mpg ~ ., small_cars, lambda = 0.01)
  found <- split_inference(mpg ~ ., small_cars, splits = 4)
  wanted <- c("disp", "wt")
  for (pick in c(\(parm) confint(fit, parm, x = small_cars), \(parm) confint(found, parm))) {
    for (parm in list(wanted, factor(wanted), c(2, 4), -c(1, 3), c(FALSE, TRUE))) {
      expect_identical(rownames(pick(parm)), wanted)
    }
    for (parm in list("weight", 5, rep(TRUE, 5))) expect_error(pick(parm), class = "sglig_error")
  }
})

test_that("what follows a relaxed choice uses it, or says that it does not", {
  cv <- cv.sglig(mpg ~ hp + wt, mtcars, foldid = rep(1:4, 8), relax = TRUE, gamma = 0)
  intervals <- confint(cv, x = mtcars, s = "lambda.min")
  least_squares <- confint.default(lm(mpg ~ hp + wt, mtcars))[-1, ]
  expect_equal(intervals[, ], least_squares)
  expect_message(deviance(cv), class = "sglig_unrelaxed")
  expect_message(information_criteria(cv, mtcars), class = "sglig_unrelaxed")
  expect_message(error_bound(cv, mtcars, sigma = 1, kappa = 1), class = "sglig_unrelaxed")
  expect_silent(deviance(cv$sglig.fit))
})

test_that("no print or message shows a control character raw", {
  set.seed(1)
  odd <- c("dose\n(mg)", "\033[31mred", "a\tb")
  x <- matrix(rnorm(240), 80, dimnames = list(NULL, odd))
  y <- 3 * rowSums(x) + rnorm(80)
  chain <- cbind(1:2, 2:3)
  fit <- sglig(x, y, chain, lambda = 0.1)
  results <- list(
    summary(fit), summary(fit$graph), confint(fit, x = x),
    summary(ensemble_sglig(x, y, chain, repeats = 1)), split_inference(x, y, graph = chain),
    stability_selection(x, y, chain, q = 3, pairs = 2),
    permutation_study(x, y, graph = chain, nfolds = 3, models = "srig"),
    compare_graphs(x, y, setNames(list(chain), odd[1]), permutations = 0, nfolds = 3)
  )
  for (result in results) {
    lines <- capture.output(print(result))
    expect_match(lines, "dose\\n(mg)", fixed = TRUE, all = FALSE)
    expect_false(any(grepl("[\033\t]", lines)))
  }
  expect_error(predict(fit, x[, -2]), "\\033[31mred", fixed = TRUE)
})

test_that("plots take glmnet's `sign.lambda`, and refuse what they do not know", {
  skip_on_cran()
  withr::local_pdf(NULL)
  results <- make_results()
  rises <- function(...) {
    plot(...)
    diff(par("usr")[1:2]) > 0
  }
  for (result in results[c("sglig", "cv.sglig")]) {
    expect_false(rises(result, sign.lambda = -1))
    expect_true(rises(result, sign.lambda = 1))
    expect_true(rises(result, type = "coefficients", sign.lambda = 1))
    expect_error(plot(result, sign.lambda = 2), "-1 or 1")
  }
  for (class in names(Filter(function(generics) "plot" %in% generics, with_values[1:9]))) {
    expect_error(plot(results[[class]], mian = "a"), "Did you mean `main`", class = "sglig_error")
    expect_no_warning(plot(results[[class]], main = "a", cex.main = 1))
  }
})

test_that("no plot leaves the graphical parameters changed", {
  skip_on_cran()
  withr::local_pdf(NULL)
  kept <- c("mfrow", "cex", "mex", "mar", "mai", "mgp", "oma", "xpd", "las")
  before <- par(kept)
  results <- make_results()
  for (class in names(Filter(function(generics) "plot" %in% generics, with_values))) {
    plot(results[[class]])
    expect_equal(par(kept), before, info = class)
  }
})
