#!/usr/bin/env bash
# Runs the README's two commands as a new Debian machine with R and testthat
# would: on the reference BLAS, with no optional package and no real data. The
# commands fetch the rest from CRAN, into a library that is kept between runs.
#
#   bash tools/test-fresh.sh [pattern]
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
cran=${XDG_CACHE_HOME:-$HOME/.cache}/sccatest/cran-$(Rscript -e 'cat(format(getRversion()))')
trap 'rm -rf "$work" "$cran/sccatest"' EXIT
mkdir -p "$cran" "$work/testthat" "$work/checkout"

# The copy has no objects, which were compiled against another Rcpp and Eigen.
tar -c --exclude=./.build --exclude='*.o' --exclude='*.so' . | tar -x -C "$work/checkout"
cd "$work/checkout"

Rscript -e 'needed <- tools::package_dependencies("testthat", installed.packages(),
  c("Depends", "Imports"), recursive = TRUE)[[1]]
folders <- find.package(c("testthat", needed))
stopifnot(file.symlink(folders[dirname(folders) != .Library], commandArgs(TRUE)))' "$work/testthat"

system=/usr/lib/$(gcc -print-multiarch)
export R_LD_LIBRARY_PATH=$system/blas:$system/lapack:$(R RHOME)/lib
export R_ENVIRON=/dev/null R_LIBS_USER=$work/none R_LIBS_SITE=$cran:$work/testthat
unset R_LIBS SCCATEST_DATA R_MAKEVARS_USER

Rscript -e 'source("tools/packages.R")
choose_cran()
compiling_quickly(update.packages(.libPaths()[1], ask = FALSE, quiet = TRUE))'
Rscript tools/install.R

# Shows that the machine is as described.
Rscript -e 'session <- sessionInfo()
linked <- c("Rcpp", "RcppEigen")
stopifnot(
  basename(dirname(c(session$BLAS, session$LAPACK))) == c("blas", "lapack"),
  setequal(.libPaths(), normalizePath(c(commandArgs(TRUE), .Library))),
  dirname(find.package(linked)) == .libPaths()[1]
)
versions <- sapply(linked, packageDescription, fields = "Version")
cat("Reference BLAS, ", toString(paste(linked, versions)), ".\n", sep = "")
' "$cran" "$work/testthat"

Rscript tools/test.R "$@"
