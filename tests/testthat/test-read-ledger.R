test_that("print shows the format, and what became of each line", {
  lines <- c(
    "Exported today", "# A comment", "from,to,score,note", "a,b,1,\"two", "lines\"", ",,,",
    "from,to,score,note", "b,c,0.1", "c,-,1", "c,d,NA", "", "b,a,1"
  )
  for (end in c("\n", "\r\n", "\r")) {
    graph <- suppressMessages(read_graph(saved_lines(lines, end = end), min.score = 0.5))
    expect_identical(utils::capture.output(graph)[3], paste(
      "Read as an edge list, from 12 lines: 2 data, 1 continued, 3 header, 1 comment, 2 blank,",
      "1 dropped without a score in column \"score\", 1 dropped below `min.score`,",
      "1 dropped with \"-\" for an end"
    ))
  }
  sets <- suppressMessages(read_groups(saved_lines(c("set,gene", "s,a", "s,", "t,b"))))
  expect_output(print(sets), "\\$t.*2 sets\nRead as a long table, from 4 lines: 2 data, 1 header")
})

test_that("counts that do not add up are an error", {
  expect_error(close_ledger(list2env(list(lines = 3L, data = 2L)), "SIF"), "3 lines.*for 2")
})

test_that("sets from a file serve as the plain list does", {
  plain <- list(engine = c("cyl", "disp", "hp"), speed = c("hp", "qsec"))
  saved <- readRDS(test_path("fixtures", "ledger-1.rds"))
  sets <- saved$sets
  expect_output(print(sets), "Read as GMT, from 3 lines: 2 data, 1 comment")
  expect_output(print(saved$graph), "STRING, from 4 lines: 2 data, 1 header, 1 dropped")
  for (copy in list(sets[1:2], c(sets), lapply(sets, identity), as.list(sets))) {
    expect_true(identical(copy, plain))
  }
  expect_true(all.equal(sets, plain))
  expect_false(isTRUE(all.equal(sets, rev(plain))))
  expect_identical(utils::stack(sets), utils::stack(plain))
  expect_true(methods::extends("sglig_sets", "list"))
  fit <- function(...) fit_one(mtcars[-1], mtcars$mpg, ...)
  expect_identical(coef(fit(groups = sets)), coef(fit(groups = plain)))
  expect_named(as_graph_list(sets, 10), "sets")
  edges <- read_graph(cbind(c("cyl", "disp", "hp"), c("disp", "wt", "hp")))
  expect_identical(coef(fit(graph = saved$graph)), coef(fit(graph = edges)))
  expect_null(attr(fit(graph = saved$graph)$graph, "ledger"))
  expect_true(all.equal(read_lines("a b"), read_lines("a pp b")))
})

test_that("a connection's encoding is honoured, open or not", {
  skip_if_not(l10n_info()[["UTF-8"]] && "SHIFT_JIS" %in% iconvlist())
  nodes <- c("\u907a\u4f1d\u5b50", "\u6771\u4eac")
  lines <- c("from,to", paste(nodes, collapse = ","))
  names_in <- function(connection) colnames(expect_silent(read_graph(connection))$adjacency)
  path <- saved_lines(lines, encoding = "SHIFT_JIS")
  packed <- saved_lines(lines, encoding = "SHIFT_JIS", open = gzfile)
  expect_identical(names_in(file(path, encoding = "SHIFT_JIS")), nodes)
  expect_identical(names_in(gzfile(packed, encoding = "SHIFT_JIS")), nodes)
  opened <- withr::local_connection(file(path, "r", encoding = "SHIFT_JIS"))
  expect_identical(names_in(opened), nodes)
  expect_error(read_graph(file(path, encoding = "UTF-8")), class = "sglig_error")
  skip_on_os("windows")
  expect_identical(names_in(pipe(paste("cat", shQuote(path)), encoding = "SHIFT_JIS")), nodes)
})

test_that("a connection or a plain file that was cut short is not read in silence", {
  set.seed(1)
  lines <- c("protein1 protein2 combined_score", paste(sample(9e4, 3000), sample(9e4, 3000), 900))
  path <- saved_lines(lines, open = gzfile)
  expect_silent(read_graph(withr::local_connection(gzfile(path, "r"))))
  writeBin(readBin(path, "raw", file.size(path) %/% 2), path)
  for (open in c("r", "rb")) {
    expect_error(read_graph(withr::local_connection(gzfile(path, open))), "cut short")
  }
  expect_error(read_graph(withr::local_connection(gzcon(file(path, "rb")))), "cut short")
  cut <- function(...) saved_lines(paste(c(...), collapse = "\n"), end = "", env = parent.frame())
  expect_error(read_graph(cut(lines[1:3], "123 4")), "cut short")
  expect_warning(read_graph(cut("a,b,1", "b,c,2", "c,d")), class = "sglig_cut_short")
  expect_silent(read_graph(cut("a,b,1", "b,c,2", "c,d,")))
  skip_on_os("windows")
  expect_error(read_graph(pipe("echo a b; exit 1")), "cut short")
  for (open in c("r", "rb")) {
    stream <- withr::local_connection(pipe("printf 'a b\\nb c'", open))
    expect_warning(read_graph(stream), class = "sglig_cut_short")
  }
})

test_that("bytes that may pass the limit are counted and not kept", {
  counted <- drain(withr::local_connection(rawConnection(raw(5e6))), room = 4.5e6)
  expect_identical(counted, list(size = 5e6, bytes = NULL))
  skip_on_cran()
  # This shrinks so far that it is read twice.
  path <- saved_lines(c(rep(paste0("# ", strrep("x", 998)), 4e4), "a b"), open = gzfile)
  expect_identical(ledger_counts(read_graph(path)), c(data = 1L, comments = 40000L))
})
