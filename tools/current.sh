#!/bin/sh
# Runs a command with conda-forge's R, glmnet and tidymodels, and this checkout installed for them:
# `sh tools/current.sh ENVIRONMENT COMMAND...`. The environment is a folder, made if need be.
set -eu

if ! command -v micromamba > /dev/null; then
  echo "The current R comes from conda-forge, which needs micromamba on the PATH." >&2
  echo "Install it (see https://mamba.readthedocs.io), then run make again." >&2
  exit 1
fi

case ${1:?Name a folder for the environment.} in
  /*) environment=$1 ;;
  *) environment=$PWD/$1 ;;
esac
shift

missing=
for package in r-base $(sh tools/setup.sh --conda-names); do
  ls "$environment/conda-meta/$package"-[0-9]*.json > /dev/null 2>&1 || missing="$missing $package"
done
if [ -n "$missing" ]; then
  if [ -d "$environment/conda-meta" ]; then action=install; else action=create; fi
  micromamba $action --yes --prefix "$environment" --override-channels -c conda-forge $missing
fi

# Packages that were built for another R must not be seen.
export R_LIBS="$PWD/_build/current/library" R_LIBS_USER=NULL R_LIBS_SITE=NULL
mkdir -p "$R_LIBS"
micromamba run --prefix "$environment" R CMD INSTALL --preclean --clean --library="$R_LIBS" .
exec micromamba run --prefix "$environment" "$@"
