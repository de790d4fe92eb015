.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  register_methods(asNamespace(pkgname))
  setHook(packageEvent("parsnip", "onLoad"), function(...) register_engines())
  if (isNamespaceLoaded("parsnip")) register_engines()
}
