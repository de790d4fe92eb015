test_that("names along the rows in another order get a warning, and keep their positions", {
  data <- make_genes()
  x <- `rownames<-`(data$x, paste0("s-", 1:60))
  y <- setNames(data$y, rownames(x))
  expect_silent(fit_one(x, y, weights = abs(y), offset = data.frame(y = y / 2)))
  shuffled <- y[sort(names(y))]
  moved <- function(code) expect_warning(code, "row 2 is \"s-2\"", class = "sglig_by_position")
  respelt <- setNames(shuffled, make.names(names(shuffled)))
  for (form in list(shuffled, data.frame(shuffled), cbind(shuffled), respelt)) {
    moved(fit <- fit_one(x, form))
    expect_same_fit(fit, fit_one(x, unname(shuffled)))
  }
  moved(fit_one(x, y, weights = abs(shuffled)))
  moved(fit <- fit_one(x, y, offset = shuffled))
  moved(predict(fit, x, newoffset = shuffled))
  moved(fit_one(x, cbind(time = exp(shuffled), status = 1), family = "cox"))
  moved(fit_one(shuffled ~ ., data.frame(x)))
  moved(cv.sglig(x, y, foldid = shuffled > 0, alpha = 1, lambda = 0.1, threads = 1))
  expect_error(fit_one(data.frame(gene = colnames(x), t(x)), y), "transposed")
  expect_error(fit_one(t(x), y), "transpose it with t(x)", fixed = TRUE)
})

test_that("row numbers are no names, but numeric identifiers are", {
  data <- make_genes()
  order <- sample(60)
  expect_silent(fit_one(data$table[order, -1], setNames(data$y[order], 1:60)))
  expect_silent(fit_one(data$table[order, -1], data$table[rev(order), 1, drop = FALSE]))
  x <- `rownames<-`(data$x, 5001:5060)
  expect_warning(fit_one(x, data.frame(data$y, row.names = 5060:5001)), class = "sglig_by_position")
})

test_that("names along the columns are matched in any container", {
  data <- make_genes()
  factors <- c(g6 = 0, g5 = 1, g4 = 1, g3 = 1, g2 = 1, g1 = 5)
  expected <- fit_one(data$x, data$y, penalty.factor = rev(unname(factors)))
  for (form in list(factors, data.frame(factors), cbind(factors), t(factors), factors[c(1, 6)])) {
    expect_same_fit(fit_one(data$x, data$y, penalty.factor = form), expected)
  }
  respelt <- data.frame(rev(factors), row.names = c("G1", paste0("g", 2:6)))
  expect_same_fit(fit_one(data$x, data$y, penalty.factor = respelt), expected)
  partly <- c(g6 = 0, 1, 1, 1, 1, 1)
  expect_warning(fit_one(data$x, data$y, penalty.factor = partly), class = "sglig_by_position")
  fit <- fit_one(unname(data$x), data$y)
  expect_warning(predict(fit, as.data.frame(unname(data$x))[6:1]), class = "sglig_by_position")
})

test_that("shuffling named columns or rows changes no prediction, or warns", {
  skip_on_cran()
  for (seed in 1:12) {
    problem <- make_problem(n = 20, p = 6, seed = seed)
    x <- `rownames<-`(problem$x, paste0("s", 1:20))
    columns <- colnames(x)
    arguments <- list(
      x = x, y = setNames(problem$y, rownames(x)), weights = setNames(runif(20), rownames(x)),
      graph = `dimnames<-`(problem$graph, list(columns, columns)),
      penalty.factor = setNames(runif(6), columns), tau = setNames(runif(6), columns), tol = 1e-12
    )
    if (seed %% 2 == 0) {
      arguments[c("graph", "tau")] <- NULL
      arguments$groups <- setNames(c(1, 1, 2, 2, 3, NA), columns)
    }
    predicted <- function(given) predict(suppressMessages(do.call(fit_one, given)), x[, sample(6)])
    expected <- predicted(arguments)
    for (name in setdiff(names(arguments), "tol")) {
      value <- arguments[[name]]
      value <- if (is.matrix(value)) value[, sample(6)] else sample(value)
      shuffled <- replace(arguments, name, list(value))
      if (name %in% c("y", "weights")) {
        expect_warning(predicted(shuffled), class = "sglig_by_position")
      } else {
        expect_equal(predicted(shuffled), expected, tolerance = 1e-4)
      }
    }
  }
})

test_that("the backticks of a model matrix do not hide a name", {
  names <- c("HLA-A", "HLA-B", letters[3:6])
  quoted <- c("`HLA-A`", "`HLA-B`", letters[3:6])
  expect_identical(read_on(small_adjacency(names)[6:1, 6:1], quoted), small_adjacency(quoted))
})

test_that("names that do not match get their likely cause", {
  ensembl <- sprintf("ENSG%011d", 1:6)
  cause <- function(nodes, names, hint) expect_error(read_on(small_adjacency(nodes), names), hint)
  cause(ensembl, paste0(ensembl, ".", 7:12), "version suffix")
  cause(paste0("9606.", ensembl), ensembl, "prefix for the species")
  cause(ensembl, paste0("TP", 1:6), "Ensembl gene identifiers, and the columns like gene symbols")
  cause(paste0("TP", 1:6), as.character(7001:7006), "Entrez")
  cause(paste0("Tp", 1:6), paste0("TP", 1:6), "case")
  dated <- c("2-Sep", letters[2:6])
  expect_message(read_on(small_adjacency(c("SEPT2", letters[2:6])), dated), "\"2-Sep\".*dates")
  data <- make_genes()
  turned <- `colnames<-`(t(data$x), paste0("s", 1:60))
  expect_error(fit_one(turned, 1:6, groups = list(c("g1", "g2"))), "transposed")
  expect_error(predict(fit_one(data$x, data$y), turned), "t(newx)", fixed = TRUE)
})

test_that("print and summary show how much was matched", {
  data <- make_genes()
  edges <- cbind(c("g1", "g2", "g9"), c("g2", "g3", "g1"))
  expect_message(fit <- fit_one(data$x, data$y, graph = edges), "Dropped 1 name")
  line <- "The graph covers 3 of 6 columns; 1 of its 4 names not found"
  expect_output(print(fit), line)
  expect_output(print(summary(fit)), line)
  sets <- list(c("g1", "g2", "h1"), c("g2", "h1", "h2"))
  fit <- suppressMessages(fit_one(data$x, data$y, groups = sets))
  expect_output(print(fit), "The groups cover 2 of 6 columns; 2 of their 4 names not found")
  expect_false(any(grepl("cover", capture.output(fit_one(data$x, data$y)))))
})

test_that("folds may be a list of the rows that are held out, or trained on", {
  data <- make_genes()
  model <- list(x = `rownames<-`(data$x, paste0("s", 1:60)))
  labels <- replicate(2, sample(rep(1:4, 15)), simplify = FALSE)
  held <- split(1:60, labels[[1]])
  expect_identical(as_fold_labels(held, model), labels[1])
  expect_identical(as_fold_labels(split(rownames(model$x), labels[[1]]), model), labels[1])
  training <- lapply(c(held, split(1:60, labels[[2]])), setdiff, x = 1:60)
  expect_message(expect_identical(as_fold_labels(training, model), labels), "trains on")
  expect_error(as_fold_labels(held[-1], model), "is in 0 folds")
  expect_error(as_fold_labels(list(1:30, 31:61), model), "but has 61")
  tune <- function(foldid) cv.sglig(data$x, data$y, foldid = foldid, alpha = 1, nlambda = 3)$cvm
  expect_identical(tune(held), tune(labels[[1]]))
})
