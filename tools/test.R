# Installs the checkout into .build and runs the tests, or those of the files
# that match a Perl pattern: Rscript tools/test.R [pattern]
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
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[1], perl = TRUE, reporter = "check",
  package = "sccatest", load_package = "installed", stop_on_failure = FALSE
))

seconds <- head(sort(tapply(results$real, results$file, sum), decreasing = TRUE), 5)
cat("Slowest: ", toString(sprintf("%s %.0f s", names(seconds), seconds)), "\n", sep = "")

failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(sum(!failed & !skipped), "passed,", sum(failed), "failed,", sum(skipped), "skipped\n")
quit(status = as.integer(any(failed)))
