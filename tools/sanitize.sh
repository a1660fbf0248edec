#!/usr/bin/env bash
# Runs the tests under the address and undefined-behaviour sanitizers, and small
# cases under gctorture(). This build also has Eigen's assertions. It needs GCC
# on Linux, and uses ccache if that is there.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cat >"$work/Makevars" <<'MAKEVARS'
SANITIZE = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CXX17 = $(shell command -v ccache) g++
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer $(SANITIZE) -Wno-ignored-attributes \
  -UNDEBUG -D_GLIBCXX_ASSERTIONS
LDFLAGS += $(SANITIZE)
# Checks of arithmetic and scope would slow the kernels about tenfold. They get
# those on small tables, in tools/test-cpp.sh.
kernels/%.o: SANITIZE = -O2 -fsanitize=address -fno-sanitize-address-use-after-scope
MAKEVARS
mkdir "$work/library"
(cd "$work" && R CMD build --no-build-vignettes "$root" >/dev/null)
R_MAKEVARS_USER="$work/Makevars" MAKEFLAGS=-j2 CCACHE_NOHASHDIR=1 \
  R CMD INSTALL --no-test-load --no-docs -l "$work/library" "$work"/sccatest_*.tar.gz >/dev/null

export R_LIBS="$work/library${R_LIBS:+:$R_LIBS}" NOT_CRAN=true
# R keeps its memory until it exits, which would count as leaks.
export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1
runtime="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"

# These tests hand the core all its kinds of work. The others repeat those paths,
# or try R code, such as reading, printing and workers.
core='^(classical|covariates|input-values|limits|long-work|one-step|path|permtest|pillai'
core+='|precision|properties|refined|relations|replicate|evening|nearness|scca-oracle|scca-pairs|search'
core+='|second-search|submodularity)$'
LD_PRELOAD=$runtime Rscript -e 'testthat::test_dir("tests/testthat", commandArgs(TRUE),
  package = "sccatest", load_package = "installed", reporter = "check")' "$core"
LD_PRELOAD=$runtime Rscript tools/torture.R
echo "The sanitizers and gctorture() found nothing."
