#!/usr/bin/env bash
# Checks the format and the types of the C++ source, or of the named files.
set -euo pipefail
cd "$(dirname "$0")/.."
(($# > 0)) || set -- bench/*.cpp src/bind*.{h,cpp} {src/core/*,src/kernels,tests/cpp}/*.{h,cpp}

clang-format --dry-run --Werror "$@"

libraries=$(Rscript -e 'cat(paste0("-isystem", c(R.home("include"),
  system.file("include", package = "Rcpp"), system.file("include", package = "RcppEigen"))))')
flags="-- -std=c++17 -DNDEBUG -Wall -Wextra -Wpedantic -Isrc $libraries"
for file in "$@"; do
  case $file in
    src/kernels/neon.cpp) echo "$file $flags --target=aarch64-linux-gnu" ;;
    src/*.cpp | tests/*.cpp) echo "$file $flags" ;;
  esac
done | xargs -r -P 2 -L 1 clang-tidy --quiet 2>&1 | { grep -v 'warnings generated' || true; }
