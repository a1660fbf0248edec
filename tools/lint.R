# Lints all R code, and checks that the generated files are current.
source("tools/packages.R")
need(c(lintr = "3.0.0", roxygen2 = "7.2.3", testthat = "3.1.0"))
install_sccatest(build_library)

# Tests and studies call helpers from other files.
library(testthat)
helpers <- attach(NULL, name = "helpers")
invisible(list2env(as.list(asNamespace("sccatest")), helpers))
shared <- c("study", "real", "timing", "scca-settings", "scca-outcomes", "speed-studies")
shared <- sprintf("bench/%s.R", shared)
for (file in c(Sys.glob("tests/testthat/helper-*.R"), shared)) {
  sys.source(file, helpers)
}
lints <- lintr::lint_dir(".", pattern = "[.](R|Rmd[.]orig)$|sccatest[.]Rmd$")
print(lints)

generated <- function() {
  tools::md5sum(c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp", Sys.glob("man/*.Rd")))
}
before <- generated()
Rcpp::compileAttributes()
roxygen2::roxygenise(load_code = "installed")
current <- identical(generated(), before)
if (!current) cat("Generated files were stale, and have been rewritten.\n")
quit(status = as.integer(length(lints) > 0 || !current))
