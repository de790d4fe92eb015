# Installs the checkout into the first R library that the user may write to, and makes the personal
# library if there is none.

writable <- Filter(function(path) file.access(path, 2) == 0, .libPaths())
destination <- path.expand(c(writable, Sys.getenv("R_LIBS_USER"))[[1]])
dir.create(destination, recursive = TRUE, showWarnings = FALSE)
quit(status = tools::Rcmd(c("INSTALL", "--clean", "-l", shQuote(destination), ".")))
