#!/usr/bin/env bash
# Checks the format and the types of the C++ source.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

clang-format --dry-run --Werror bench/*.cpp src/bind*.{h,cpp} src/core/*.cpp \
  {src/core/*,src/kernels,tests/cpp}/*.{h,cpp}

# Only under this name does clang's analyser follow the source files that a unit includes.
for unit in src/bindings.cpp src/core/*.cpp; do cp "$unit" "$work/UnifiedSource-${unit##*/}"; done

libraries=$(Rscript -e 'cat(paste0("-isystem", c(R.home("include"),
  system.file("include", package = "Rcpp"), system.file("include", package = "RcppEigen"))))')
flags="-- -std=c++17 -DNDEBUG -Wall -Wextra -Wpedantic -Isrc $libraries"
# A deep analysis would spend most of its time inside Eigen.
flags+=" -Xclang -analyzer-config -Xclang mode=shallow"
for file in "$work"/*.cpp src/kernels/*.cpp; do
  case $file in
    */neon.cpp) echo "$file $flags --target=aarch64-linux-gnu" ;;
    *) echo "$file $flags" ;;
  esac
done | xargs -P 2 -L 1 clang-tidy --quiet --config-file=.clang-tidy 2>&1 |
  { grep -v 'warnings generated' || true; }
