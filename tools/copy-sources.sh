#!/bin/sh
# Copies the package's sources to DIRECTORY/sglig: `sh tools/copy-sources.sh DIRECTORY`.
# R CMD build copies a whole tree before it reads .Rbuildignore, cargo's gigabyte included, so it
# gets this copy. tar keeps the modification times by which cargo knows that nothing has changed.
set -eu

rm -rf "$1"
mkdir -p "$1/sglig"
tar -cf - --exclude=./.git --exclude=./_build --exclude=./src/rust/target . |
  tar -xf - -C "$1/sglig"
