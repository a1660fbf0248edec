# fixtures/format-N.rds holds example_results() as saved in format N, and
# fixtures/scca-format-N.rds holds example_analyses(). These files are never
# rewritten: a new format adds its own.

test_that("results of every format open whole", {
  files <- list.files(test_path("fixtures"), "^format-", full.names = TRUE)
  expect_true(paste0("format-", format_version, ".rds") %in% basename(files))
  current <- example_results()
  withr::local_pdf(NULL)
  for (stored in lapply(files, readRDS)) {
    # The numbers of scca() may change as its method improves.
    fixed <- setdiff(names(stored), c("analysis", "replication", "difference", "tables"))
    fixed <- setdiff(fixed, "outcomes")
    expect_equal(lapply(stored[fixed], tidy), lapply(current[fixed], tidy))
    for (result in stored) expect_output(print(result))
    for (result in stored[names(stored) != "classical"]) expect_silent(plot(result))
    expect_equal(summary(stored$test)$correlations, summary(current$test)$correlations)
    scores <- function(fit) predict(fit, scca_example$x, covariates = rep(1:20, 20))
    expect_equal(scores(stored$adjusted), scores(current$adjusted))
    expect_equal(confint(stored$adjusted), confint(current$adjusted))
  }
})

test_that("stored results of scca() work with every method, and keep their own numbers", {
  files <- list.files(test_path("fixtures"), "^scca-format-", full.names = TRUE)
  expect_true(paste0("scca-format-", format_version, ".rds") %in% basename(files))
  study <- example_study()
  withr::local_pdf(NULL)
  for (fit in do.call(c, lapply(files, readRDS))) {
    expect_output(print(fit), format.pval(fit$p.value, 3), fixed = TRUE)
    expect_output(print(summary(fit)), "root-Pillai")
    for (type in c("pairs", "scores", "selection", "null")) expect_silent(plot(fit, type))
    expect_identical(tidy(fit), fit$pairs)
    expect_equal(glance(fit)$p.value, fit$p.value)
    expect_equal(c(confint(fit)), c(fit$conf.int))
    expect_equal(lapply(coef(fit), rownames), lapply(fit$selected, names))
    if (fit$data$samples == nrow(study$x)) {
      expect_equal(predict(fit, study$x, study$y, data = study$data), predict(fit))
    }
  }
})

# fixtures/curves-format-4.rds has fits that release 0.3.0 made of simulated studies, each with a
# few rows of its study and the scores that the release gave them.
test_that("the splines, polynomials and logarithms of format 4 still predict and print", {
  stored <- readRDS(test_path("fixtures", "curves-format-4.rds"))
  kinds <- c(spline = "degrees of freedom", polynomial = "together", logarithm = "logarithms")
  for (kind in names(kinds)) {
    with(stored[[kind]], {
      expect_match(printed(fit), kinds[[kind]])
      for (type in names(scores)) {
        expect_equal(predict(fit, rows$x, rows$y, rows$covariates, type = type), scores[[type]])
      }
    })
  }
})

test_that("results of format 4 print, plot, predict and replicate, in all four classes", {
  withr::local_pdf(NULL)
  stored <- readRDS(test_path("fixtures", "format-4.rds"))
  for (result in stored[c("analysis", "replication", "difference", "tables")]) {
    expect_identical(result$format_version, 4L)
    expect_output(print(result), "normal scores of ranks")
    expect_silent(plot(result))
    expect_identical(nrow(glance(result)), 1L)
  }
  narrower <- tidy(stored$replication, "relations", conf.level = 0.5)
  expect_gt(narrower$conf.low, stored$replication$relations$conf.low)

  link <- stored$tables$fits[["a:b"]]
  x <- scca_example$x[, 1:5]
  y <- scca_example$y[, 1:5]
  for (type in c("selected", "relations")) {
    expect_equal(predict(link, x[1:90, ], y[1:90, ], type = type), predict(link, type = type))
  }
  again <- expect_silent(scca_replicate(link, x[91:400, ], y[91:400, ], resamples = 255))
  scores <- predict(link, x[91:400, ], y[91:400, ], type = "relations")
  expect_equal(again$relations$correlation[1], cor(scores$x, scores$y)[1], tolerance = 0.02)
  expect_warning(scca_replicate(link, unname(x[81:200, ]), unname(y[81:200, ])), "saw some")

  study <- example_study()
  for (fit in readRDS(test_path("fixtures", "scca-format-4.rds"))[c("all", "within", "between")]) {
    scores <- predict(fit, study$x, study$y, data = study$data, type = "relations")
    expect_equal(scores, predict(fit, type = "relations"))
    again <- with(study, quietly(scca_replicate(fit, x, y, covariates, subjects, data, 255)))
    expect_identical(again$diagnostics$seen_samples, rownames(study$x))
    expect_gt(again$relations$correlation[1], fit$relations$correlation[1])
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
