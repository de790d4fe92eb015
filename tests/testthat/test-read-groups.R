test_that("GMT has a description, which may be empty, and sets of any size", {
  lines <- c("CYCLE\thttp://example.org\tCDK1\tNA\tCDK1\t", "DNA repair\t\t007", "NONE\tna")
  expected <- list(CYCLE = c("CDK1", "NA"), `DNA repair` = "007", NONE = character())
  for (extension in c(".gmt", ".txt")) {
    expect_silent(expect_identical(read_groups(saved_lines(lines, extension)), expected))
  }
  undescribed <- saved_lines(c("s\ta\tb\tc", "t\tb\ta"), ".gmt")
  expect_warning(read_groups(undescribed), "description", class = "sglig_no_description")
})

test_that("msigdbr's table gives symbols, or the identifiers that are asked for", {
  table <- data.frame(
    gs_cat = "H", gs_subcat = "", gs_name = c("B", "B", "A"), entrez_gene = c(1e5, 2, 2),
    gene_symbol = c("X1", "Y2", "Y2"), human_gene_symbol = c("x", "y", "y"),
    gs_id = c("M1", "M1", "M2")
  )
  path <- withr::local_tempfile()
  utils::write.csv(table, path)
  for (source in list(table, path)) {
    expect_silent(expect_identical(read_groups(source), list(B = c("X1", "Y2"), A = "Y2")))
    chosen <- read_groups(source, "gs_id", "human_gene_symbol")
    expect_identical(chosen, list(M1 = c("x", "y"), M2 = "y"))
  }
  expect_identical(read_groups(table, member = "entrez_gene"), list(B = c("100000", "2"), A = "2"))
  expect_error(read_groups(table, member = "gene"), "`member`.*titles are")
  table$gene_symbol[2] <- NA
  expect_message(read_groups(table), "Skipped 1 row")
})

test_that("a guess about a table of sets is said aloud, and can be overruled", {
  long <- data.frame(u = c("a", "b", "c"), v = c("s", "s", "t"))
  expect_message(sets <- read_groups(long), "column \"v\" and their members from \"u\"")
  expect_identical(sets, list(s = c("a", "b"), t = "c"))
  expect_identical(read_groups(long, group = "u"), list(a = "s", b = "s", c = "t"))
  packed <- data.frame(term = c("s", "t"), genes = c("a/b", "c;"))
  expect_identical(read_groups(packed[2, ]), list(t = "c;"))
  expect_message(expect_identical(read_groups(packed[1, ]), sets[1]), "split at")
  incidence <- saved_lines(c(",s,t", "a,1,0", "b,1,0", "c,0,1"))
  expect_message(expect_identical(read_groups(incidence), sets), "columns are taken as the sets")
  expect_silent(expect_identical(read_groups(incidence, member = 1), sets))
  expect_identical(read_groups(saved_lines(c("s,t,gene", "1,0,a", "1,0,b", "0,1,c"))), sets)
  expect_identical(read_groups(saved_lines(c("gene,s,t", "a,x,", "b,X,", "c,,x"))), sets)
  worded <- saved_lines(c("gene,s,t", "a,yes,no", "b,yes,no", "c,no,yes"))
  expect_identical(read_groups(worded), sets)
  expect_error(read_groups(saved_lines(c("gene,s,t", "a,1,0", "b,#REF!,0", "c,0,1"))), "#REF!")
  expect_error(read_groups(saved_lines("gene,s,t")), "0 rows")
  expect_identical(read_groups(incidence, group = 1), list(a = "s", b = "s", c = "t"))
})

test_that("a collection reads back the same from every form and dialect", {
  skip_on_cran()
  for (seed in 1:60) {
    set.seed(seed)
    genes <- draw_genes(14)
    sets <- replicate(4, genes[sort(sample(14, sample(4:8, 1)))], simplify = FALSE)
    names(sets) <- sample(c("CYCLE", "DNA repair", "GO:0006915", "hsa04110", "Wnt, canonical"), 4)
    long <- cbind(rep(names(sets), lengths(sets)), unlist(sets))
    incidence <- vapply(sets, function(set) as.numeric(genes %in% set), numeric(14))
    forms <- list(
      Map(c, names(sets), "na", sets), long, rbind(c("gene", "pathway"), long[, 2:1]),
      rbind(c("gs_cat", "gs_name", "gene_symbol"), cbind("H", long)),
      rbind(c("", names(sets)), cbind(genes, incidence)),
      rbind(c("set", genes), cbind(names(sets), t(incidence)))
    )
    form <- forms[[seed %% 6 + 1]]
    path <- saved_at_random(if (is.list(form)) form else asplit(form, 1))
    expect_identical(suppressMessages(read_groups(path)), sets, info = seed)
  }
})

test_that("naming both columns of a table of two is silent", {
  table <- data.frame(a = c("u", "v"), b = c("p", "q"))
  expect_identical(expect_silent(read_groups(table, "a", "b")), list(u = "p", v = "q"))
})
