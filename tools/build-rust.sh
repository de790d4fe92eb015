#!/bin/sh
# Builds src/rust/libsglig.a. Makevars runs it in src/.
set -e

PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
cd rust

# A release tarball carries its crates. It builds without the network, on two cores unless told
# otherwise, and leaves nothing behind, in the home directory or here.
if [ -f vendor.tar.xz ]; then
  trap 'rm -rf offline' EXIT
  mkdir -p offline
  "$R_HOME/bin/Rscript" -e 'untar("vendor.tar.xz", exdir = "offline", tar = "internal")'
  export CARGO_HOME="$PWD/offline/home" CARGO_TARGET_DIR="$PWD/offline/target"
  set -- --offline --jobs "${CARGO_BUILD_JOBS:-2}" \
    --config 'source.crates-io.replace-with="bundled"' \
    --config 'source.bundled.directory="offline/vendor"'
fi

cargo build --release --lib --locked "$@"
cp "${CARGO_TARGET_DIR:-target}/$CARGO_BUILD_TARGET/release/libsglig.a" .
