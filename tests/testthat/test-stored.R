# fixtures/format-N.rds holds example_results() as saved in format N. These files
# are never rewritten: a new format adds one.

test_that("results of every format open whole", {
  files <- list.files(test_path("fixtures"), "^format-", full.names = TRUE)
  expect_true(paste0("format-", format_version, ".rds") %in% basename(files))
  current <- example_results()
  withr::local_pdf(NULL)
  for (stored in lapply(files, readRDS)) {
    expect_equal(lapply(stored, tidy), lapply(current[names(stored)], tidy))
    for (result in stored) expect_output(print(result))
    for (result in stored[names(stored) != "classical"]) expect_silent(plot(result))
    expect_equal(summary(stored$test)$correlations, summary(current$test)$correlations)
    scores <- function(fit) predict(fit, scca_example$x, covariates = rep(1:20, 20))
    for (name in intersect(c("adjusted", "analysis"), names(stored))) {
      expect_equal(scores(stored[[name]]), scores(current[[name]]))
      expect_equal(confint(stored[[name]]), confint(current[[name]]))
    }
  }
})

test_that("every result carries the format version", {
  for (result in example_results()) {
    expect_identical(attr(result, "format_version") %||% result$format_version, format_version)
  }
})

test_that("results survive saveRDS() into a new process", {
  skip_if_not_installed("callr")
  skip_unless_installed()
  file <- withr::local_tempfile()
  saveRDS(example_results(), file)
  use <- function(file) {
    library(sccatest)
    results <- readRDS(file)
    list(lapply(results, tidy), confint(results$test), predict(results$test, y = scca_example$y))
  }
  expect_equal(callr::r(use, list(file)), use(file))
})
