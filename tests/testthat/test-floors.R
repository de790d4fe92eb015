# R CMD check keeps the sources beside the tests that it runs.
source_files <- function() {
  folders <- c(test_path("..", "..", "R"), test_path("..", "..", "00_pkg_src", "sglig", "R"))
  files <- list.files(folders, "[.]R$", full.names = TRUE)
  skip_if(length(files) == 0, "the sources are not at hand")
  files
}

# A row for each name that one file uses and another defines.
calls_between <- function(files) {
  code <- do.call(c, lapply(files, function(file) {
    is_definition <- function(code) is.call(code) && identical(code[[1]], quote(`<-`))
    definitions <- Filter(is_definition, as.list(parse(file, encoding = "UTF-8")))
    lapply(definitions, function(code) {
      uses <- codetools::findGlobals(as.function(list(code[[3]])))
      list(name = as.character(code[[2]]), file = basename(file), uses = uses)
    })
  }))
  home <- setNames(vapply(code, `[[`, "", "file"), vapply(code, `[[`, "", "name"))
  expect_identical(names(home)[duplicated(names(home))], character())
  uses <- lapply(code, function(definition) intersect(definition$uses, names(home)))
  calls <- data.frame(from = rep(unname(home), lengths(uses)), name = unlist(uses))
  calls$to <- unname(home[calls$name])
  unique(calls[calls$from != calls$to, ])
}

# Files that call none, or that none calls, are in no circle. Those that remain are.
calls_in_circles <- function(calls) {
  inner <- calls$to %in% calls$from & calls$from %in% calls$to
  if (all(inner)) calls else calls_in_circles(calls[inner, ])
}

in_words <- function(calls) sprintf("%s uses %s of %s", calls$from, calls$name, calls$to)

test_that("each file calls only its own floor and those below, and never in a circle", {
  skip_on_cran()
  skip_if_not_installed("codetools")
  files <- source_files()
  floors <- unique(sub("^([0-9]-[a-z]+)-.*", "\\1", basename(files)))
  expect_match(floors, "^[0-9]-[a-z]+$")
  expect_identical(anyDuplicated(substr(floors, 1, 1)), 0L)
  calls <- calls_between(files)
  expect_gt(nrow(calls), length(files))
  upward <- calls[substr(calls$from, 1, 1) < substr(calls$to, 1, 1), ]
  expect_identical(in_words(upward), character())
  expect_identical(in_words(calls_in_circles(calls)), character())
})

test_that("a circle would be found", {
  calls <- data.frame(from = c("a", "b", "c", "d", "d"), to = c("b", "c", "d", "b", "e"))
  expect_identical(calls_in_circles(calls)$from, c("b", "c", "d"))
})
