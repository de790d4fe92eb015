# Writes inst/AUTHORS, which credits every Rust crate that the release tarball bundles.

metadata <- system2(
  "cargo", c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml"),
  stdout = TRUE
)
crates <- jsonlite::fromJSON(metadata)$packages
crates <- crates[!is.na(crates$source), ]

authors <- vapply(crates$authors, function(names) toString(trimws(sub("<.*>", "", names))), "")
authors <- ifelse(nzchar(authors), authors, paste("the", crates$name, "contributors"))
credits <- sprintf("%s %s (%s): %s", crates$name, crates$version, crates$license, authors)

writeLines(c(
  "sglig is written by The sglig developers.",
  "",
  "The release tarball bundles these Rust crates, unchanged, in src/rust/vendor.tar.xz. Their",
  "authors hold the copyright; each crate's folder there has its notices and licence terms.",
  "",
  strwrap(credits, width = 96, exdent = 4)
), "inst/AUTHORS", useBytes = TRUE)
