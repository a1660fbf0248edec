#!/usr/bin/env bash
# Installs and tests on the newest R of conda-forge, with CRAN's current packages,
# those for future plans among them. Both are kept between runs, and updated. It
# needs micromamba; the package itself never does.
#
#   bash tools/test-newest.sh
set -euo pipefail
cd "$(dirname "$0")/.."
command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH." >&2 && exit 1; }
cache=${XDG_CACHE_HOME:-$HOME/.cache}/sccatest
work=$(mktemp -d)

# With the libraries beside R, CRAN's fs and stringi do not build their own.
conda=(--quiet --yes --prefix "$cache/newest-r" --override-channels --channel conda-forge)
if [[ -x $cache/newest-r/bin/R ]]; then
  micromamba update "${conda[@]}" --all
else
  micromamba create "${conda[@]}" r-base pkg-config libuv zlib
fi
export PATH=$cache/newest-r/bin:$PATH
unset R_HOME R_LIBS
cran=$cache/cran-$(Rscript -e 'cat(format(getRversion()))')
trap 'rm -rf "$work" "$cran/sccatest"' EXIT
mkdir -p "$cran" "$work/checkout"
export R_LIBS_USER=$work/none R_LIBS_SITE=$cran R_MAKEVARS_USER=$work/Makevars

tar -c --exclude=./.build --exclude='*.o' --exclude='*.so' . | tar -x -C "$work/checkout"
cd "$work/checkout"

# Optimising these would take longer than the tests spend in them.
printf '%s += -O0\n' CFLAGS CXXFLAGS CXX17FLAGS CXX20FLAGS >"$R_MAKEVARS_USER"
Rscript -e 'source("tools/packages.R")
choose_cran()
update.packages(.libPaths()[1], ask = FALSE, quiet = TRUE)
need(declared(c("Imports", "LinkingTo")))
need(declared("Suggests")[c("future", "future.batchtools")])'

cat >"$R_MAKEVARS_USER" <<MAKEVARS
CXX17 := \$(shell command -v ccache) \$(CXX17)
CXX17FLAGS += -Werror -isystem "$cran/RcppEigen/include"
MAKEVARS
# The install must not take an object that it did not build.
echo "From another R" >src/RcppExports.o
Rscript tools/install.R

Rscript tools/test.R
env --default-signal=INT Rscript tools/test.R \
  '^(workers|long-work|output|scca-methods|input-(everywhere|values|doubts))$'
echo "-- With interrupts ignored, as after \`&\`"
timeout 15m env --ignore-signal=INT Rscript tools/test.R '^(workers|long-work)$'
Rscript -e 'names <- c("Rcpp", "RcppEigen", "future", "future.batchtools")
versions <- sapply(names, packageDescription, fields = "Version")
cat("R ", format(getRversion()), ", ", toString(paste(names, versions)), ".\n", sep = "")'
