# Installs the checkout into .build and runs its tests.
#
#   Rscript tools/test.R           the main ones, in two processes
#   Rscript tools/test.R .         all, as CI does
#   Rscript tools/test.R pattern   the files that match a Perl pattern
#
# Tests skip where a suggested package is missing, or where SCCATEST_DATA does
# not name a folder with STATegRa_S1.rda and nutrimouse.rda.
source("tools/packages.R")
need(declared("Suggests")[c("testthat", "withr", "callr")])
install_sccatest(build_library)

if (nzchar(Sys.getenv("SCCATEST_DATA"))) {
  Sys.setenv(SCCATEST_DATA = normalizePath(Sys.getenv("SCCATEST_DATA"), mustWork = TRUE))
}
Sys.setenv(NOT_CRAN = "true")

# These files try the main functions and their input, and set the core against the formulas.
main <- c(
  "package", "readme", "bindings", "scca", "scca-oracle", "difference", "replicate", "outcomes",
  "tables", "stored", "one-step", "permtest", "path", "search", "refined", "second-search",
  "classical", "pillai", "submodularity", "covariates", "methods",
  paste0("input-", c("forms", "files", "formulas", "ids"))
)
asked <- commandArgs(trailingOnly = TRUE)
quick <- length(asked) == 0
pattern <- if (quick) paste0("^(", paste(main, collapse = "|"), ")$") else asked[1]
Sys.setenv(TESTTHAT_PARALLEL = quick)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = pattern, perl = TRUE, reporter = "check",
  package = "sccatest", load_package = "installed", stop_on_failure = FALSE
))

if (quick) {
  cat("These are the main tests. `Rscript tools/test.R .` adds the long ones, as CI does.\n")
} else {
  seconds <- head(sort(tapply(results$real, results$file, sum), decreasing = TRUE), 8)
  cat("Slowest: ", toString(sprintf("%s %.0f s", names(seconds), seconds)), "\n", sep = "")
}

failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(sum(!failed & !skipped), "passed,", sum(failed), "failed,", sum(skipped), "skipped\n")
quit(status = as.integer(any(failed)))
