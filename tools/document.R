# Regenerates man/ and NAMESPACE. Run from the package's root.

# roxygen2's own way to source a package attaches its imports. Matrix's S4 generics then hide
# print() and summary(), and their S3 methods would be exported as plain functions.
source_package <- function(path) {
  code <- new.env(parent = globalenv())
  methods::setPackageName("sglig", code)
  for (file in list.files(file.path(path, "R"), "[.]R$", full.names = TRUE)) {
    sys.source(file, code, keep.source = TRUE)
  }
  code
}

roxygen2::roxygenise(load_code = source_package)
