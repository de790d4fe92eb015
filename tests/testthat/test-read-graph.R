test_that("STRING's links are read, and cut at a score", {
  ids <- paste0("9606.ENSP0000000000", 1:4)
  links <- c(
    "protein1 protein2 fusion textmining combined_score",
    paste(ids[c(1, 2, 2, 3)], ids[c(2, 1, 3, 4)], 0, c(0, 0, 900, 80), c(700, 700, 950, 699))
  )
  expect_silent(graph <- read_lines(links, min.score = 700))
  expect_identical(colnames(graph$adjacency), ids)
  expect_identical(edge_names(graph), paste(ids[1:2], ids[2:3]))
  expect_length(edge_names(read_lines(links)), 3)
  mined <- read_lines(links, score = "textmining", min.score = 50)
  expect_identical(edge_names(mined), paste(ids[2:3], ids[3:4]))
  expect_warning(read_lines(links, min.score = 0.7), "from 699 to 950", class = "sglig_score_scale")
  expect_message(read_lines(links, min.score = 999), "no edges")
  export <- c("#node1\tnode2\tnode1_string_id\tnode2_string_id\tcombined_score",
              "A\tB\t1.a\t1.b\t0.9")
  expect_identical(edge_names(read_lines(export, min.score = 0.7)), "A B")
})

test_that("BioGRID's table gives symbols, or the identifiers that are asked for", {
  pairs <- c("Entrez Gene", "Systematic Name", "Official Symbol", "Synonyms")
  titles <- c("#BioGRID Interaction ID", paste(rep(pairs, each = 2), "Interactor", c("A", "B")))
  lines <- gsub(" / ", "\t", c(
    paste(c(titles, "Score", "Qualifications"), collapse = " / "),
    "1 / 11 / 12 / - / - / AB1 / CD2 / a|b / - / - / \"5' end, unclosed",
    "2 / 12 / 13 / - / Y1 / CD2 / NA / - / c|d|e / 0.8 / seen at 3\"",
    "3 / 13 / - / Y1 / - / NA / orf9 / - / - / 0.2 / -"
  ))
  expect_message(graph <- read_lines(lines), "Official Symbol Interactor A.*`from` and `to`")
  expect_identical(edge_names(graph), c("AB1 CD2", "CD2 NA", "NA orf9"))
  expect_message(graph <- read_lines(lines, titles[2], titles[3]), "Skipped 1 edge")
  expect_identical(edge_names(graph), c("11 12", "12 13"))
  expect_message(graph <- read_lines(lines, 6, 7, min.score = 0.5), "1 row.*without a score")
  expect_identical(edge_names(graph), "CD2 NA")
})

test_that("SIF has several targets, lone nodes, and spaces in names if it has tabs", {
  lines <- c("g0", "g1 pp g2  g3 g4", "g5 pd g1", "g6")
  expected <- c("g1 g2", "g1 g3", "g1 g4", "g1 g5")
  expect_silent(graph <- read_lines(lines, extension = ".sif"))
  expect_identical(edge_names(graph), expected)
  expect_identical(colnames(graph$adjacency), paste0("g", 0:6))
  expect_identical(edge_names(read_graph(textConnection(lines))), expected)
  expect_identical(edge_names(read_graph(read.table(text = lines, fill = TRUE))), expected)
  expect_identical(edge_names(read_lines("a b\t-1\tc d", extension = ".sif")), "a b c d")
  expect_error(read_lines(c("a pp b", "b pp"), extension = ".sif"), "row 2 has \"b\" and \"pp\"")
  expect_identical(edge_names(read_lines(c("a b binds", "b c binds"))), c("a b", "b c"))
})

test_that("a graph reads back the same from every form and dialect", {
  skip_on_cran()
  for (seed in 1:60) {
    set.seed(seed)
    genes <- draw_genes(sample(6:14, 1))
    ends <- t(utils::combn(genes, 2))[sample(choose(length(genes), 2), 12), ]
    scores <- sprintf("%.2f", sample(10:99, 12) / 100)
    adjacency <- matrix("0", length(genes), length(genes), dimnames = list(genes, genes))
    adjacency[rbind(ends, ends[, 2:1])] <- scores
    targets <- split(ends[, 2], ends[, 1])
    forms <- list(
      ends, cbind(ends, scores), rbind(c("gene_a", "gene_b", "score"), cbind(ends, scores)),
      rbind(c("", "weight", "from", "to"), cbind(1:12, scores, ends)),
      rbind(c("", genes), cbind(genes, adjacency)), rbind(genes, adjacency),
      Map(c, names(targets), "pp", targets)
    )
    form <- seed %% 7 + 1
    rows <- if (is.list(forms[[form]])) forms[[form]] else asplit(forms[[form]], 1)
    path <- saved_at_random(rows)
    least <- if (form %in% 2:6) 0.5
    graph <- suppressMessages(read_graph(path, min.score = least))
    kept <- as.numeric(scores) >= max(least, 0)
    expect_identical(edge_names(graph), edge_names(ends[kept, , drop = FALSE]), info = seed)
  }
})

test_that("what R writes is read, and so is a table or a connection", {
  adjacency <- small_adjacency()
  edges <- data.frame(one = c("a", "c", "d"), other = c("b", "b", "e"), w = c(0.5, 1.5, 2))
  path <- withr::local_tempfile()
  for (table in list(edges, adjacency, adjacency != 0)) {
    for (write in c(utils::write.csv, utils::write.csv2, utils::write.table)) {
      for (row_names in c(TRUE, FALSE)) {
        write(table, path, row.names = row_names)
        expect_silent(expect_small_graph(read_graph(path)))
      }
    }
    expect_small_graph(read_graph(table))
  }
  expect_small_graph(read_graph(file(path)))
  packed <- saved_lines(c("a,b", "c,b", "d,e"), open = gzfile)
  expect_small_graph(read_graph(gzfile(packed)))
  bytes <- withr::local_connection(rawConnection(readBin(packed, "raw", 1000)))
  expect_small_graph(read_graph(bytes))
  expect_small_graph(read_graph(Matrix::Matrix(adjacency + 0.1), min.score = 0.5))
})

test_that("a guess about a file is said aloud, and can be overruled", {
  lines <- c("Regulator,Partner", "TP53,MDM2", "MDM2,CDK4")
  expect_message(graph <- read_lines(lines), "\"Regulator\" and \"Partner\".*header = FALSE")
  expect_length(edge_names(graph), 2)
  expect_length(edge_names(read_lines(lines, header = FALSE)), 3)
  expect_identical(edge_names(read_lines(c("a,b", "c,d"), header = TRUE)), "c d")
  expect_identical(edge_names(read_lines("a:b", sep = ":")), "a b")
  greek <- saved_lines("\u03b1,b", encoding = "ISO-8859-7")
  expect_message(read_graph(greek), "Windows-1252.*`encoding`")
  expect_identical(colnames(read_graph(greek, encoding = "ISO-8859-7")$adjacency), c("\u03b1", "b"))
  expect_message(graph <- read_lines(c(",a,b,c", "a,,1,", "b,,,1", "c,0,,")), "6 empty cells")
  expect_identical(edge_names(graph), c("a b", "b c"))
  expect_message(graph <- read_lines("from,to"), "no edges")
  expect_output(print(graph), "0 nodes")
})

test_that("the nodes of an edge list never go by the order in which they were met", {
  expect_error(read_on(read_lines(c("b,a", "c,b")), NULL, p = 3), "no column names")
  numbered <- read_lines(c("4 5", "3 2", "1 2"))
  expect_identical(read_on(numbered, NULL, p = 6), unname(small_adjacency()))
  expect_message(expect_small_graph(numbered), "taken as positions")
  expect_small_graph(read_lines(c("5 4", "2 3", "1 3")), c("1", "3", "2", "4", "5", "6"))
})

test_that("numeric identifiers keep one spelling, and a faulty first row is no header", {
  floating <- read_lines(c("100000,672", "7157.0,1e+05", "672,1e+05"))
  expect_identical(edge_names(floating), c("100000 672", "100000 7157"))
  expect_identical(edge_names(read_lines(c("0 1", "1 2"))), c("0 1", "1 2"))
  expect_identical(edge_names(read_lines(c("from,to", "a,b", "from,to", "b,c"))), c("a b", "b c"))
  expect_length(edge_names(read_lines(c("#REF!,4193", "4193,1019", "672,7157"))), 3)
})

test_that("quotes hold separators, quotes and line ends", {
  lines <- c("from,note,to", "\"a,1\", \"two", "lines\" ,\"say \"\"b\"\"\"", "c\u00a0,x, 007 ")
  expect_identical(colnames(read_lines(lines)$adjacency), c("a,1", "say \"b\"", "c", "007"))
})

test_that("a faulty file or argument gets an error that says what is wrong", {
  edges <- c("from,to,u,v", "a,b,1,2", "b,c,3,high")
  expect_error(read_graph("no-such-file.csv"), "no such file")
  expect_error(read_graph(1:3), "a path, a connection or a table")
  expect_error(read_lines(character()), "empty")
  expect_error(read_lines(edges, from = "from"), "Only one of")
  expect_error(read_lines(edges, "from", "too"), "`to`.*\"too\".*titles are")
  expect_error(read_lines(edges, score = "v", min.score = 1), "row 2 has \"high\"")
  expect_error(read_lines(edges[1:2], min.score = 1), "Name one as `score`")
  expect_error(read_lines(c(edges, "c,d,0,5,1")), "Row 3.*5 cells")
  expect_error(read_lines(c(edges, "c")), "missing end.*row 3")
  expect_error(read_lines(c("a;b;950", "b;c;1,000"), min.score = 700), "\"1,000\"")
  expect_error(read_lines(edges, encoding = "Klingon"), "iconvlist")
  latin1 <- saved_lines("\u00e9,b", encoding = "latin1")
  expect_error(read_graph(latin1, encoding = "UTF-8"), "UTF-8")
  expect_warning(read_lines(edges, score = "u"), "no effect without `min.score`")
})

test_that("a compressed file that was cut short is an error", {
  set.seed(1)
  lines <- paste(sample(9e4, 3000), 2e5L + sample(9e4, 3000))
  for (open in c(gzfile, bzfile, xzfile)) {
    path <- saved_lines(lines, open = open)
    bytes <- readBin(path, "raw", 1e6)
    writeBin(c(bytes, bytes), path)
    expect_identical(count_edges(read_graph(path)), 3000L)
    for (size in c(12, length(bytes) %/% 2, length(bytes) - 3)) {
      writeBin(bytes[seq_len(size)], path)
      expect_error(read_graph(path), class = "sglig_error", info = paste(bytes[1], size))
    }
  }
})

test_that("random bytes and cut files give a result or one of the package's errors", {
  skip_on_cran()
  samples <- c(
    "Title\nfrom,to,score\n\"a\",b,0.5\nb,c,1\n", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "a pp b c\nd\nb pd e\n", "s1\tna\ta\tb\ns2\tna\tb\n", "set;gene\ns;a\ns;b\nt;b\n"
  )
  letters_in_use <- charToRaw("ab10,;\t \"\n\n\r#-.")
  path <- withr::local_tempfile()
  for (seed in 1:150) {
    set.seed(seed)
    sample <- charToRaw(sample(samples, 1))
    writeBin(con = path, switch(seed %% 4 + 1,
      as.raw(sample(0:255, sample(200, 1), TRUE)),
      sample(letters_in_use, sample(60, 1), TRUE),
      sample[seq_len(sample(length(sample), 1))],
      replace(sample, sample(length(sample), 3), sample(letters_in_use, 3))
    ))
    for (read in c(read_graph, read_groups)) {
      result <- tryCatch(
        suppressMessages(suppressWarnings(read(path), classes = "sglig_warning")),
        sglig_error = identity
      )
      expect_true(inherits(result, c("sglig_graph", "list", "sglig_error")), info = seed)
      expect_false(is.list(result) && any(grepl("accounts for", result[["message"]])), info = seed)
    }
  }
})
