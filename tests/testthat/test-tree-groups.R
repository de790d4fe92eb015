taxonomy <- function() {
  data.frame(
    phylum = c("A", "A", "A", "B", "B", "B"),
    family = c("f", "f", " ", "h", "h", "h"),
    genus = c("x", "y", "z", "x", "x", NA),
    row.names = paste0("g", 1:6)
  )
}

# Each leaf joins all of those before it.
comb <- function(count) {
  merge <- cbind(c(-1L, seq_len(count - 2L)), -(2:count))
  structure(list(merge = merge, height = seq_len(count - 1), order = 1:count), class = "hclust")
}

phylo <- function(parent, child, tips = letters[1:5], ...) {
  structure(list(edge = cbind(parent, child), tip.label = tips, ...), class = "phylo")
}

test_that("a table gives a group for each label under each parent, once", {
  expected <- list(
    "phylum:A" = 1:3, "family:f" = 1:2, "family:h" = 4:6, "genus:A/f/x" = 1L, "genus:y" = 2L,
    "genus:z" = 3L, "genus:B/h/x" = 4:5
  )
  named <- lapply(expected, function(rows) paste0("g", rows))
  expect_identical(expect_silent(tree_groups(taxonomy())), named)
  expect_identical(tree_groups(as.matrix(taxonomy())), named)
  expect_identical(tree_groups(data.frame(lapply(taxonomy(), factor))), expected)
  unassigned <- cbind(c("A", "A", "B"), NA, c("x", "y", "x"))
  expect_identical(unname(tree_groups(unassigned)), list(1:2, 1L, 2L, 3L))
  expect_identical(tree_groups(cbind(c(1e5, NA, 1e5))), list("rank1:100000" = c(1L, 3L)))
})

test_that("row numbers left by sorting are not names", {
  table <- data.frame(rank = c("a", "b", "a"))[c(3, 1, 2), , drop = FALSE]
  expect_message(groups <- tree_groups(table), class = "sglig_guess")
  expect_identical(unname(groups), list(1:2, 3L))
  rownames(table) <- as.character(rownames(table))
  expect_identical(unname(tree_groups(table)), list(c("3", "1"), "2"))
})

test_that("a table that is no taxonomy is refused or draws a warning", {
  expect_error(tree_groups(taxonomy()[0, ]), "no labels")
  expect_error(tree_groups(taxonomy()[0]), "no labels")
  expect_error(tree_groups(cbind(taxonomy(), confidence = 0.9)), "\"confidence\".*fractions")
  expect_error(tree_groups(rbind(a = "x", a = "y")), "duplicated names")
  expect_error(tree_groups(letters), "must be a table")
  expect_warning(tree_groups(cbind(id = 1:6, taxonomy())), class = "sglig_rank_order")
  expect_warning(tree_groups(cbind(c(1, 1, 2, 3), c(1, 1, 1, 2))), class = "sglig_rank_order")
})

test_that("a clustering gives the clusters of every cut", {
  tree <- hclust(dist(USArrests[1:20, ]))
  cuts <- cutree(tree, 1:20)
  clusters <- unique(do.call(c, lapply(1:20, function(k) unname(split(rownames(cuts), cuts[, k])))))
  groups <- tree_groups(tree)
  expect_named(groups, paste("node", 1:19))
  expect_setequal(unname(groups), clusters[lengths(clusters) > 1])
  expect_setequal(unname(tree_groups(cuts)), clusters)
  expect_setequal(lapply(unname(tree_groups(as.dendrogram(tree))), sort), unname(groups))

  tree$labels <- NULL
  by_position <- lapply(groups, match, rownames(cuts))
  expect_identical(tree_groups(tree), by_position)
  expect_setequal(lapply(unname(tree_groups(as.dendrogram(tree))), sort), unname(by_position))
  expect_true(all(lapply(tree_groups(as.dendrogram(tree)[[2]]), sort) %in% by_position))
})

test_that("a phylo may have any number of children, and its edges in any order", {
  parent <- c(6, 7, 8, 8, 6, 9, 9, 9)
  child <- c(7, 8, 1, 2, 9, 3, 4, 5)
  expected <- list("node 6" = letters[1:5], "node 8" = c("a", "b"), "node 9" = letters[3:5])
  expect_identical(tree_groups(phylo(parent, child)), expected)
  expect_identical(tree_groups(phylo(rev(parent), rev(child))), expected)
  expect_identical(tree_groups(phylo(parent, child, NULL)), lapply(expected, match, letters))
  labelled <- phylo(parent, child, node.label = c("", "Apes", "Homo", "0.95"))
  expect_named(tree_groups(labelled), c("node 6", "Homo", "node 9"))
})

test_that("a damaged tree is refused", {
  expect_error(tree_groups(phylo(c(3, 3), c(1, 1), c("a", "b"))), "damaged")
  expect_error(tree_groups(phylo(c(3, 4, 4, 5), c(1, 2, 5, 4), c("a", "b"))), "damaged")
  expect_error(tree_groups(phylo(c(3, 3), 1:2, c("a", "a"))), "duplicated names")
  expect_error(tree_groups(structure(list(), class = "hclust")), "damaged")
  expect_error(tree_groups(replace(comb(4), "labels", list(c("a", "b")))), "damaged")
  expect_error(tree_groups(as.dendrogram(comb(3))[[2]]), "no branch")
})

test_that("a deep tree needs no recursion, and has a limit", {
  skip_on_cran()
  expect_identical(unname(tree_groups(comb(2000))), lapply(2:2000, seq_len))
  expect_error(tree_groups(comb(1e5)), "5,000,049,999 members, over the limit")
  deep <- 1L
  for (leaf in 2:15000) deep <- list(deep, leaf)
  class(deep) <- "dendrogram"
  expect_error(tree_groups(deep), "112,507,499 members, over the limit")
})

test_that("the groups go into a fit by name, and a bare tree is pointed to them", {
  data <- make_genes()
  fit <- fit_one(data$x, data$y, groups = tree_groups(taxonomy()[6:1, ]))
  by_hand <- fit_one(data$x, data$y, groups = list(1:3, 1:2, 4:6, 1, 2, 3, 4:5))
  expect_equal(as.matrix(coef(fit)), as.matrix(coef(by_hand)), tolerance = 1e-4)
  for (tree in list(comb(6), as.dendrogram(comb(6)))) {
    expect_error(fit_one(data$x, data$y, groups = tree), "tree_groups")
    expect_error(fit_one(data$x, data$y, graph = tree), "tree_groups")
  }
})
