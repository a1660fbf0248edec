# Every function that reads tables gets the same awkward inputs, and must treat them alike.

earlier <- with(related(seed = 2), quick(named(x, NULL), named(y, NULL), relations = 1))
data <- related()
x <- data$x
y <- data$y
samples <- rownames(x)
sheet <- data.frame(age = rnorm(60), site = c("a", "b", "c"), row.names = samples)

every_analysis <- c(analyses, list(
  scca_difference = function(x, ...) {
    arm <- setNames(rep(1:2, each = 30), if (is.matrix(x)) head(rownames(x), 60) else samples)
    scca_difference(x, ..., groups = arm, resamples = 1)$pairs[c("difference", "q.value")]
  },
  scca_replicate = function(...) scca_replicate(earlier, ..., resamples = 1)$relations,
  scca_tables = function(x, y, ...) {
    links <- scca_tables(list(x = x, y = y), ..., resamples = 1, relations = 0)
    links$fits[[1]]$pairs[c("correlation", "q.value")]
  }
))

outcome <- function(analysis, arguments) {
  warnings <- character()
  value <- withCallingHandlers(
    tryCatch(withr::with_seed(1, do.call(analysis, arguments)), sccatest_error = identity),
    sccatest_message = function(message) invokeRestart("muffleMessage"),
    sccatest_warning = function(warning) {
      warnings <<- c(warnings, conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
  )
  list(
    value = value, warnings = warnings,
    error = if (inherits(value, "error")) conditionMessage(value) else "no error"
  )
}

all_read <- function(..., as = list(x, y)) {
  for (name in names(every_analysis)) {
    expected <- outcome(every_analysis[[name]], as)
    testthat::expect_identical(expected$error, "no error", info = name)
    testthat::expect_equal(outcome(every_analysis[[name]], list(...)), expected, info = name)
  }
}

all_give <- function(kind, pattern, ...) {
  for (name in names(every_analysis)) {
    found <- c("", outcome(every_analysis[[name]], list(...))[[kind]])
    testthat::expect_match(found, pattern, all = FALSE, info = name)
  }
}

test_that("no exported function that reads tables is missing here", {
  read_no_tables <- c("gbm_data", "glance", "scca_outcomes", "scca_power", "scca_simulate", "tidy")
  lines <- readLines(system.file("NAMESPACE", package = "sccatest"))
  exports <- gsub("^export[(]|[)]$", "", lines[startsWith(lines, "export(")])
  expect_setequal(setdiff(exports, read_no_tables), names(every_analysis))
})

test_that("all functions read awkward tables as they read clean ones", {
  all_read(x, y[60:1, ])
  all_read(data.frame(id = samples, x, row.names = NULL), named(y, toupper(samples))[60:1, ])
  all_read(cbind(x, none = NA), rbind(y, NA))
  all_read(I(x), I(as.data.frame(y)))
  minus <- function(values) factor(sub("-", "\u2212", format(values, digits = 17)))
  all_read(
    data.frame(x1 = minus(x[, 1]), x[, -1]), y,
    covariates = setNames(minus(sheet$age), samples), as = list(x, y, covariates = sheet$age)
  )
})

test_that("a covariate's name changes nothing in any function", {
  batch <- gl(10, 1, 60)
  for (name in c("batch_id", "SITE_ID")) {
    covariates <- setNames(data.frame(batch), name)
    all_read(x, y, covariates = covariates, as = list(x, y, covariates = data.frame(batch)))
  }
})

test_that("all functions refuse the same inputs, for the same cause", {
  refused <- function(...) all_give("error", ...)
  refused("one of them has its samples in columns", x, t(y))
  refused("samples seem to be in columns", t(x), t(y))
  refused("both need one row for each sample", x, unname(y)[-1, ])
  refused("1 column of text values", data.frame(x, sex = c("f", "m")), y)
  refused("`y` holds text", x, matrix("a", 60, 2))
  refused("`y` has no data", x, y[, 0])
  refused("infinite value", replace(x, 70, Inf), y)
  refused("distances between 60 samples", dist(x), y)
  refused("looks like a summary", rbind(x, Total = 1:7), rbind(y, Total = 1:6))
  refused("`weight`, which was not found", x, y, covariates = ~weight, data = sheet)
  refused("none of the tables holds assays", x, y, assay = 2)
  refused("object of Seurat.*GetAssayData", seurat_object(), y, assay = "RNA")
  lines <- c("My study,,", "id,age,site", paste(samples, sheet$age, sheet$site, sep = ","))
  refused("title row.*skip = 1", x, y, covariates = ~age, data = read.csv(text = lines))
  times <- structure(cbind(time = 1:60, status = 0:1), class = "Surv")
  refused("survival times.*scca_outcomes", x, times)
  refused("survival times.*scca_outcomes", x, `$<-`(data.frame(y), "os", times))
})

test_that("all functions doubt the same inputs", {
  doubted <- function(...) all_give("warnings", ...)
  turned <- function(table) `dimnames<-`(table, list(sprintf("ENSG%011d", 1:60), colnames(table)))
  doubted("look like features", turned(x), turned(`colnames<-`(y, colnames(x)[1:6])))
  doubted("square and symmetric", x, `colnames<-`(as.matrix(dist(y)), paste0("y", 1:60)))
  doubted("no sample names and is taken", x, y[60:1, ], covariates = sheet$age)
  doubted("groups that look alike", x, y, covariates = rep(c("wt", "WT", "ko"), 20))
  doubted("may be codes for groups", x, y, covariates = rep(1:3, 20))
  doubted("Sample names repeat", named(x, samples[c(1:59, 1)]), unname(y))
  lost <- data.frame(x, Sample = samples, row.names = as.character(sheet$age))
  doubted("look like measurements.*row.names = 1", lost, y)
  whole <- exp(cbind(x, y)) / rowSums(exp(cbind(x, y)))
  doubted("parts of one composition", whole[, 1:7], whole[, 8:13])
})

test_that("all functions take the assays that are named, and the sheet of either table", {
  skip_if_not_installed("SummarizedExperiment")
  two <- function(table) container(first = table, second = table[60:1, ] |> named(samples))
  all_read(two(x), two(y), assay = list(y = "second"), as = list(x, named(y[60:1, ], samples)))
  all_give("error", "must be among \"x\" and \"y\"", two(x), two(y), assay = list(rna = "second"))
  age <- rev(sheet$age)
  adjusted <- list(x, y, covariates = sheet)
  all_read(x, container(y[60:1, ], sheet = sheet[60:1, ]), covariates = ~ age + site, as = adjusted)
  apart <- list(container(x, sheet = sheet["site"]), container(y, sheet = sheet["age"]))
  all_read(apart[[1]], apart[[2]], covariates = ~ age + site, as = adjusted)
  stale <- container(x, sheet = transform(sheet, age = rev(age)))
  all_give("error", "different values of `age`.*`data`", stale, apart[[2]], covariates = ~age)
  all_read(stale, apart[[2]], covariates = ~ age + site, data = sheet["age"], as = adjusted)
})

test_that("no function pairs a patient's several samples by position", {
  skip_if_not_installed("MultiAssayExperiment")
  patients <- samples[c(1:59, 1)]
  study <- multi_assay(list(a = t(x), b = t(y)), sheet, list(patients, patients))
  all_give("error", "several samples of \"s1\"", study, study, assay = list("a", "b"))
  all_give("error", "several samples of \"s1\"", study, named(y, patients), assay = "a")
  expect_refusal(scca_tables(study), "several samples of \"s1\".*mergeReplicates")
  merged <- suppressMessages(MultiAssayExperiment::mergeReplicates(study))
  expect_equal(scca_tables(merged, resamples = 1, relations = 0)$links$samples, 59)
})

test_that("a check that asks for a fact which its list lacks is an error", {
  expect_error(raise_doubts(list(function(design) NULL), list(links = NULL)), "needs a fact")
})
