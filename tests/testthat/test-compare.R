compare_on <- function(problem, graphs = list(own = problem$graph), ...) {
  defaults <- list(foldid = rep_len(1:3, nrow(problem$x)), permutations = 2, threads = 1)
  arguments <- utils::modifyList(c(problem[names(problem) != "graph"], defaults), list(...))
  withr::with_seed(1, do.call(compare_graphs, c(arguments, list(graphs = graphs))))
}

# What a fold adds to the deviance of the training rows, at each column of `links`.
added_deviance <- function(problem, links, training, fold) {
  total_deviance(problem, links, training | fold) - total_deviance(problem, links, training)
}

# Nested cross-validation on the folds of compare_on(): each fold's deviance. `candidates` fits a
# problem on some rows, and gives the links of all rows, with a column per candidate.
nested_deviances <- function(problem, candidates) {
  folds <- rep_len(1:3, nrow(problem$x))
  score <- function(fold, left_out) {
    training <- !folds %in% left_out
    added_deviance(problem, candidates(on_rows(problem, training)), training, folds == fold)
  }
  vapply(1:3, function(outer) {
    inner <- sapply(setdiff(1:3, outer), function(fold) score(fold, c(fold, outer)))
    score(outer, outer)[which.min(rowSums(inner))]
  }, 1)
}

# The search stops once it is clearly past a minimum. With this many rows a curve has only one.
weighted_problem <- function(family) {
  c(make_problem(150, 12, family), list(weights = runif(150, 0.5, 2)))
}

test_that("the lasso's row is a nested cross-validation of glmnet", {
  skip_on_cran()
  for (family in families) {
    problem <- weighted_problem(family)
    lambda <- tuning_grid(glmnet_lasso(problem)$lambda[1])
    deviances <- nested_deviances(problem, function(part) {
      predict(glmnet_lasso(part, lambda = lambda), problem$x)
    })
    found <- compare_on(problem, permutations = 0, tol = 1e-11)$table["lasso", "cvm"]
    expect_equal(found, sum(deviances) / total_weight(problem), tolerance = 1e-5, info = family)
  }
})

test_that("each fold scores the point that cv.sglig() chooses without it", {
  skip_on_cran()
  for (family in families) {
    problem <- weighted_problem(family)
    folds <- rep_len(1:3, 150)
    lambda <- tuning_grid(fit_problem(problem, penalty = "srig", nlambda = 1)$lambda, 4)
    deviances <- vapply(1:3, function(fold) {
      rows <- folds != fold
      inner <- cv_problem(
        on_rows(problem, rows),
        penalty = "srig", alpha = NULL, foldid = folds[rows], lambda = lambda
      )
      added_deviance(problem, predict(inner, problem$x, s = "lambda.min"), rows, !rows)
    }, 1)
    compared <- compare_on(problem, permutations = 0, penalty = "srig", tol = 1e-11)
    expected <- sum(deviances) / total_weight(problem)
    expect_equal(compared$table["own", "cvm"], expected, tolerance = 1e-4, info = family)
  }
})

test_that("a graph is tuned over two alphas, and its standard error is a paired t-test's", {
  problem <- make_problem(150, 12)
  path_links <- function(part, ...) {
    lambda <- tuning_grid(fit_problem(problem, nlambda = 1, ...)$lambda)
    predict(fit_problem(part, lambda = lambda, tol = 1e-12, ...), problem$x)
  }
  own <- nested_deviances(problem, function(part) {
    cbind(path_links(part, alpha = 0.7), path_links(part, alpha = 1))
  })
  lasso <- nested_deviances(problem, function(part) path_links(part, graph = NULL, groups = 1:12))
  paired <- t.test(own / 50, lasso / 50, paired = TRUE)
  found <- compare_on(problem, permutations = 0, penalty = "sglig", tol = 1e-11)$table["own", ]
  expect_equal(found$difference, unname(paired$estimate), tolerance = 1e-4)
  expect_equal(found$se, paired$stderr, tolerance = 1e-4)
})

test_that("a true graph beats its copies, and print() and plot() say so", {
  skip_on_cran()
  problem <- make_cliques(60, cliques = 10, size = 5)[1:3]
  graphs <- list(true = problem$graph, false = unname(split(1:50, rep(1:10, 5))))
  compared <- compare_on(problem, graphs, permutations = 19, tol = 1e-4)
  table <- compared$table
  expect_identical(rownames(table), c("lasso", "elastic net", "true", "false"))
  expect_identical(table["true", "p.value"], 0.05)
  expect_equal(table["false", "p.value"], (1 + sum(compared$copies[, 2] <= table$cvm[4])) / 20)
  expect_equal(table$difference, table$cvm - table$cvm[1])
  expect_output(print(compared), "\"true\" helps.*no evidence that \"false\" helps")
  expect_true(all(table$model %in% drawn_text(plot(compared))))
  expect_identical(tidy(compared)$estimate, table$difference)
})

test_that("the copies score as the graph does on every order of the penalised columns", {
  skip_on_cran()
  problem <- make_problem(45, 4)
  problem$x <- unname(problem$x)
  problem$penalty.factor <- c(1, 1, 1, 0)
  orders <- list(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), 3:1)
  chain <- abs(outer(1:4, 1:4, `-`)) == 1
  structures <- list(
    list(graphs = list(own = chain), tau = c(1, 3, 1.2, 1)),
    list(graphs = list(own = function(x) chain), tau = c(1, 3, 1.2, 1)),
    list(graphs = list(own = list(1:2, 2:4)), tau = c(1, 1.5))
  )
  for (structure in structures) {
    compare <- function(...) do.call(compare_on, c(list(problem, tol = 1e-12, ...), structure))
    scores <- vapply(orders, FUN.VALUE = 1, function(order) {
      compare(x = problem$x[, c(order, 4)], permutations = 0)$table["own", "cvm"]
    })
    copies <- compare(permutations = 30)$copies[, "own"]
    nearest <- apply(abs(outer(copies, scores, `-`)), 1, which.min)
    expect_equal(unname(copies), scores[nearest], tolerance = 1e-6)
    expect_setequal(nearest, 1:6)
  }
})

test_that("a graph that relabelling cannot change has a p-value of 1", {
  problem <- make_problem(30, 5)
  compared <- compare_on(problem, list(all = list(1:5)), permutations = 3)
  expect_identical(compared$table["all", "p.value"], 1)
  expect_output(print(compared), "permutations = 19")
})

test_that("a formula, a lone graph, a graph function and any measure are taken", {
  cars <- compare_graphs(
    am ~ mpg + wt + factor(cyl), mtcars, function(x) abs(cor(x)) > 0.7,
    family = "binomial", type.measure = "auc", permutations = 1, nfolds = 3
  )
  expect_identical(cars$table$model[3], "graph")
  expect_gt(min(cars$table$cvm), 0.7)
  problem <- make_problem(30, 5)
  threaded <- compare_on(problem, threads = 2)
  expect_identical(without_calls(threaded), without_calls(compare_on(problem)))
})

test_that("mistaken arguments are named before any fitting", {
  problem <- make_problem(30, 5, "binomial")
  expect_error(compare_on(problem, list()), "`graphs` is empty")
  expect_error(compare_on(problem, list(lasso = problem$graph)), "another model has")
  expect_error(compare_on(problem, list(small = diag(2))), "In \"small\" of `graphs`")
  expect_error(compare_on(problem, y = 1:30 <= 2), "3 or more folds with at least one row of class")
  expect_error(compare_on(problem, foldid = cbind(rep(1:3, 10), rep(1:5, 6))), "in 2 ways")
  expect_error(compare_on(problem, groups = list(1:2)), "as `graphs`")
})

test_that("a label for each column is one candidate, and not one set", {
  problem <- make_problem(40, 6)
  labels <- list(a = rep(1:3, each = 2), b = c("u", "v", "u", "v", NA, "w"))
  compare <- function(graphs) {
    compare_graphs(problem$x, problem$y, graphs, foldid = rep_len(1:3, 40), permutations = 0)$table
  }
  expect_identical(compare(labels), compare(lapply(labels, function(each) split(1:6, each))))
  expect_identical(compare(c(labels[1], g = list(problem$graph)))$model[3:4], c("a", "g"))
  expect_identical(compare(list(all = 1:6, some = 2:3))$model[-(1:2)], "sets")
})

test_that("a lead within its standard error is called noise, whichever way the measure runs", {
  said <- function(name, lead, se) {
    table <- data.frame(
      model = c(rival_names, "own"), cvm = c(0.5, 0.5, 0.5 + lead), difference = c(0, 0, lead), se
    )
    verdict(list(table = table, net_se = rep(0.01, 3), copies = matrix(0, 0, 1), name = name), 1L)
  }
  expect_match(said(c(mse = ""), -0.1, 0.12), "within noise of the lasso, and better than the elas")
  expect_match(said(c(mse = ""), 0.1, 0.04), "worse than the lasso and the elastic net")
  expect_match(said(c(auc = ""), 0.1, 0.04), "better than the lasso and the elastic net")
})
