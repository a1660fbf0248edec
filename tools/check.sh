#!/usr/bin/env bash
# Checks the package as users get it, outside the checkout: R CMD check on the
# tarball, and an install with clang from the git URL of the last commit.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export MAKEFLAGS=-j2

main_job='library(sccatest, lib.loc = commandArgs(TRUE))
set.seed(1)
stopifnot(sccatest(scca_example$x, scca_example$y, sx = 3)$p.value < 1e-10)
folder <- Sys.getenv("SCCATEST_DATA")
if (nzchar(folder)) {
  gbm <- gbm_data(file.path(folder, "STATegRa_S1.rda"))
  stopifnot(sccatest(gbm$genes, gbm$mirna, sx = 3)$p.value < 1e-10)
}'
has_vignettes='for (name in c("sccatest", "microbiome", "franzosa", "mites", "gbm", "simulation")) {
  found <- vignette(name, "sccatest", commandArgs(TRUE))
  stopifnot(file.exists(file.path(found$Dir, "doc", found$PDF)))
}'

R CMD build "$root"
tar -xf sccatest_*.tar.gz
Rscript "$root/tools/links.R" sccatest
# Less what needs a network or LaTeX. Like CRAN, it has no real data.
SCCATEST_DATA='' _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual sccatest_*.tar.gz
log=sccatest.Rcheck/00check.log
if grep -E '^Status:.*(ERROR|WARNING)|R code for possible problems .*NOTE' "$log"; then exit 1; fi
Rscript -e "$main_job" -e "$has_vignettes" sccatest.Rcheck

mkdir from-git
# Building the vignettes compiles the package a second time, which ccache saves.
printf 'CXX17 = %s clang++\nCXX17FLAGS = -O2\n' "$(command -v ccache)" >Makevars
R_MAKEVARS_USER=$PWD/Makevars Rscript -e 'remotes::install_git(commandArgs(TRUE),
  build_vignettes = TRUE, git = "external", lib = "from-git", dependencies = FALSE, force = TRUE,
  quiet = TRUE)' "file://$root"
Rscript -e "$main_job" -e "$has_vignettes" from-git
echo "The tarball and the git URL both install and run."
