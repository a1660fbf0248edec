#!/usr/bin/env bash
# Checks the format and the types of the C++ source.
set -euo pipefail
cd "$(dirname "$0")/../src"

clang-format --dry-run --Werror ../bench/*.cpp bind*.{h,cpp} core/*/*.{h,cpp} kernels/*.{h,cpp}

read -ra libraries <<<"$(Rscript -e 'cat(paste0("-isystem", c(R.home("include"),
  system.file("include", package = "Rcpp"), system.file("include", package = "RcppEigen"))))')"
printf '%s\n' bind*.cpp core/*/*.cpp kernels/*.cpp |
  xargs -P 2 -I FILE clang-tidy --quiet FILE -- \
    -std=c++17 -DNDEBUG -Wall -Wextra -Wpedantic -I. "${libraries[@]}" 2>&1 |
  { grep -v 'warnings generated' || true; }
