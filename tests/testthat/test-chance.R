chance_price <- function(size, p, freedom = 1) {
  quantile <- function(size) qchisq(1 / p, size * freedom, lower.tail = FALSE)
  sqrt(quantile(size) / quantile(1))
}

# Four pathways of 25 genes cover half of 200. `effects` are named by gene.
make_pathways <- function(effects, n = 100, seed = 1) {
  set.seed(seed)
  x <- matrix(rnorm(n * 200), n, dimnames = list(NULL, paste0("g", 1:200)))
  y <- drop(x[, names(effects), drop = FALSE] %*% effects) + rnorm(n)
  list(x = x, y = y, groups = split(colnames(x)[1:100], rep(LETTERS[1:4], each = 25)))
}
lone_genes <- c(g1 = 1, g30 = -1, g60 = 1)
whole_pathway <- setNames(rep_len(c(0.5, -0.5), 25), paste0("g", 1:25))

test_that("the prices are those of qchisq(), for any size and number of responses", {
  set.seed(1)
  for (p in c(2, 3, 40, 20000)) {
    sizes <- unique(pmin(p, c(2, 3, 10, 999, p)))
    x <- matrix(rnorm(12 * p), 12)
    responses <- list(gaussian = 1:12, mgaussian = matrix(rnorm(36), 12), multinomial = gl(3, 4))
    for (family in names(responses)) {
      fit <- sglig(
        x, responses[[family]], groups = lapply(sizes, seq_len), family = family, tau = "chance",
        nlambda = 1
      )
      freedom <- c(gaussian = 1, mgaussian = 3, multinomial = 2)[[family]]
      expect_equal(unname(fit$tau), chance_price(c(sizes, rep(1, p)), p, freedom), tolerance = 1e-9)
    }
  }
})

test_that("the fit is SRIG on the distinct groups and every single predictor, in every family", {
  for (kind in c(families, "multinomial", "mgaussian")) {
    problem <- if (kind %in% families) make_problem(family = kind) else make_outcome(kind)
    p <- ncol(problem$x)
    fit <- fit_problem(problem, tau = "chance", nlambda = 5, lambda.min.ratio = 0.1, tol = 1e-13)
    groups <- unique(c(lapply(1:p, function(j) which(problem$graph[j, ] != 0 | 1:p == j)), 1:p))
    freedom <- max(1, length(fit$responses) - (kind == "multinomial"))
    by_hand <- fit_problem(
      problem,
      graph = NULL, groups = groups, tau = chance_price(lengths(groups), p, freedom),
      penalty = "srig", lambda = fit$lambda, tol = 1e-13
    )
    expect_equal(fitted(fit, problem$x), fitted(by_hand, problem$x), tolerance = 1e-5, info = kind)
    expect_identical(sum(is.finite(fit$tau)), length(groups))
  }
})

test_that("constant, unpenalised and excluded columns leave before the prices are set", {
  problem <- tight_problem("gaussian")
  without <- fit_problem(
    problem,
    x = problem$x[, -(1:2)], graph = problem$graph[-(1:2), -(1:2)], tau = "chance"
  )
  problem$x[, 1] <- 3
  with <- fit_problem(problem, tau = "chance", penalty.factor = c(g2 = Inf))
  expect_equal(dense_coef(with)[-(2:3), ], dense_coef(without), tolerance = 1e-6)
  forced <- fit_problem(problem, tau = "chance", penalty.factor = c(g2 = 0))
  expect_equal(unname(forced$tau[-c(1:2, 13:14)]), unname(without$tau))
  s <- forced$lambda[3] * 0.9
  latent <- coef(forced, s = s, latent = TRUE, exact = TRUE, x = problem$x)
  direct <- fit_problem(problem, tau = "chance", penalty.factor = c(g2 = 0), lambda = s)
  expect_equal(unname(Matrix::rowSums(latent)), dense_coef(direct)[-1, 1], tolerance = 1e-6)
})

test_that("without structure the fit is glmnet's lasso", {
  skip_if_not_installed("glmnet")
  problem <- tight_problem("binomial")
  fit <- fit_problem(problem, tau = "none")
  lasso <- call_glmnet(glmnet::glmnet, problem$x, problem$y, "binomial", lambda = fit$lambda)
  expect_equal(dense_coef(fit), dense_coef(lasso), tolerance = 1e-5)
})

test_that("the default search tries three models on the same folds, and says which it chose", {
  skip_on_cran()
  effects <- list(none = lone_genes, chance = whole_pathway)
  for (best in names(effects)) {
    study <- c(make_pathways(effects[[best]]), list(foldid = rep_len(1:5, 100)))
    tune <- function(...) do.call(cv.sglig, c(study, keep = TRUE, list(...)))
    cv <- tune()
    each <- list(tune(tau = "chance"), tune(penalty = "sglig"), tune(tau = "none"))
    expect_identical(vapply(each, `[[`, "", "structure"), cv$structures$structure)
    expect_identical(cv$structure, best)
    chosen <- match(best, cv$structures$structure)
    expect_identical(cv$grid, each[[chosen]]$grid)
    by_fold <- sapply(each, function(one) {
      tapply((one$fit.preval[, one$index[1]] - study$y)^2, study$foldid, mean)
    })
    expect_equal(cv$structures$cvm, colMeans(by_fold))
    expect_equal(cv$structures$se, apply(by_fold - by_fold[, chosen], 2, sd) / sqrt(5))
    expect_output(print(cv), c(none = "Chose no structure", chance = "Chose groups priced")[best])
    expect_output(print(cv), "with the paper's weights the score is worse by [0-9.]+ .SE")
  }
})

test_that("a rival is chosen only if it leads by a standard error", {
  choose <- function(paper, none) {
    tried <- lapply(list(chance = 5:8, paper = 5:8 + paper, none = 5:8 + none), function(scores) {
      list(by_fold = scores, best = 1, grid = data.frame(cvm = mean(scores), nzero = 1))
    })
    choose_structure(tried, list(weights = rep(1, 4), measure = c(mse = "")))$name
  }
  noise <- c(1, -1, 1, -1) * sqrt(3) / 2 # whose mean has a standard error of 1 / 2
  expect_identical(choose(noise - 0.49, 1), "chance")
  expect_identical(choose(noise - 0.51, 1), "paper")
  expect_identical(choose(noise - 0.51, noise - 1.5), "none")
  expect_identical(choose(-1e-7, 0), "chance")
})

test_that("any say in the penalty, or an estimated graph, leaves the paper's model alone", {
  problem <- make_problem()
  estimated <- list(NULL, estimate_graph(problem$x), function(x) abs(cor(x)) > 0.3)
  settings <- c(
    list(list(tau = "size"), list(alpha = 1), list(penalty = "sglig"), list(lambda = 1)),
    lapply(estimated, function(graph) list(graph = graph))
  )
  for (setting in settings) {
    cv <- do.call(cv_following, c(list(problem), setting))
    expect_identical(list(cv$structure, cv$structures), list("paper", NULL))
  }
})

test_that("the final fit's call repeats the model that was chosen", {
  x <- as.matrix(small_cars[-1])
  chain <- cbind(1:3, 2:4)
  cv <- cv.sglig(x, small_cars$mpg, chain, foldid = rep(1:4, 8), tol = 1e-12)
  expect_identical(cv$structure, "chance")
  expect_equal(coef(update(cv$sglig.fit)), coef(cv$sglig.fit), tolerance = 1e-6)
})

test_that("a summary keeps the pathways' names, and tells which genes came alone", {
  study <- make_pathways(c(whole_pathway, g60 = 2, g150 = 2), n = 300)
  fit <- sglig(study$x, study$y, groups = study$groups, tau = "chance", lambda = 0.4)
  expect_setequal(predict(fit, type = "groups")[[1]], c("A", "g60", "g150"))
  sources <- with(summary(fit)$coefficients, setNames(source, term))
  expect_identical(sources[c("g2", "g60", "g150")], c(g2 = "A", g60 = "alone", g150 = "alone"))
  expect_output(print(summary(fit)), "27 predictors, from 1 group and 2 alone")
  expect_output(print(summary(update(fit, lambda = 10))), "0 predictors, from 0 groups and 0 alone")
  on_graph <- update(fit, groups = NULL, graph = cbind(1:199, 2:200))
  expect_true("g60 (alone)" %in% predict(on_graph, type = "groups")[[1]])
})

test_that("no procedure is blind to a lone gene in a large pathway", {
  skip_on_cran()
  study <- make_pathways(lone_genes)
  run <- function(procedure, ...) withr::with_seed(1, do.call(procedure, c(study, list(...))))
  expect_setequal(names(run(stability_selection, pairs = 10)$selected), names(lone_genes))
  expect_setequal(found_terms(run(split_inference, splits = 20)), names(lone_genes))
  scores <- compare_graphs(study$x, study$y, list(own = study$groups), permutations = 0)$table
  expect_lt(scores["own", "cvm"], 1.1 * scores["lasso", "cvm"])
})

test_that("a pathway that is larger than `q` gives its strongest genes to a stability selection", {
  study <- make_pathways(replace(whole_pathway, 1:3, 0.7), n = 300)
  expect_no_warning(stable <- do.call(stability_selection, c(study, q = 8, pairs = 5)))
  expect_identical(unique(stable$sizes), 8L)
  expect_gt(sum(stable$frequency[1:25]), 7.5)
})

test_that("a graph that is a function is priced anew on each training set", {
  problem <- make_problem()
  tune <- function(graph) cv_problem(problem, graph = graph, tau = "chance", alpha = NULL)$grid
  expect_identical(tune(function(x) problem$graph), tune(problem$graph))
})

test_that("caret and parsnip's engine take the rule, at alpha = 1 by default", {
  study <- make_pathways(lone_genes)
  direct <- sglig(study$x, study$y, groups = study$groups, tau = "chance", lambda = 0.2)
  engine <- sglig_parsnip(study$x, study$y, 0.2, groups = study$groups, tau = "chance")
  expect_equal(dense_coef(engine, s = 0.2), dense_coef(direct), tolerance = 1e-3)
  skip_on_cran()
  skip_if_not_installed("caret")
  method <- sglig_caret(groups = study$groups, tau = "chance")
  tuned <- caret::train(study$x, study$y, method = method, trControl = caret::trainControl("cv", 3))
  expect_identical(tuned$results$alpha, c(1, 1, 1))
  expect_true(all(names(lone_genes) %in% caret::predictors(tuned)))
})
