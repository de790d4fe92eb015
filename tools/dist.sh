#!/bin/sh
# Builds the release tarball in _build/dist, with the Rust crates inside it.
set -eu

size_limit=10000000

Rscript tools/credit-crates.R
sh tools/copy-sources.sh _build/dist
cd _build/dist

# The vignettes are built first, from the checkout's compiled crates. With the bundled ones in place
# R CMD build would compile them all again.
R CMD build sglig
rm -rf sglig
tar -xzf sglig_*.tar.gz

cargo vendor --quiet --locked --manifest-path sglig/src/rust/Cargo.toml vendor > /dev/null
tar -cf - vendor | xz > sglig/src/rust/vendor.tar.xz
tarball=$(ls sglig_*.tar.gz)
Rscript -e 'tar(commandArgs(TRUE), "sglig", compression = "gzip", tar = "internal")' "$tarball"
rm -rf sglig vendor

size=$(wc -c < "$tarball")
echo "Built _build/dist/$tarball: $size bytes"
[ "$size" -lt $size_limit ] || { echo "That is over the limit of $size_limit bytes." >&2; exit 1; }
