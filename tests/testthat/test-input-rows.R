data <- related()
x <- data$x
y <- data$y
clean <- run_all(x, y)

test_that("samples are matched by name, in covariates and blocks too", {
  z <- setNames(rnorm(60), rownames(x))
  groups <- setNames(gl(3, 20), rownames(x))
  expect_message(scca_search(x, y[60:1, ]), "Matched the rows of `y`")
  expect_equal(run_all(x, y[sample(60), ], covariates = sample(z)), run_all(x, y, covariates = z))
  expect_equal(run_all(unname(x), y, covariates = sample(z)), run_all(x, y, covariates = z))
  null <- function(blocks) {
    withr::with_seed(
      1, quietly(scca_permtest(x, y, blocks = blocks))
    )$null_statistics
  }
  expect_equal(null(rev(groups)), null(as.character(groups)))
})

test_that("names match through spaces and make.names()", {
  rownames(x) <- paste0("TCGA-", 1:60, " ")
  rownames(y) <- paste0("TCGA.", 1:60)
  expect_equal(run_all(x, y[60:1, ]), clean)
})

test_that("names that overlap in part, or repeat, are refused", {
  expect_all_refuse("59 samples.*58, with 57 in common.*\"s2\".*intersect", x[-1, ], y[-(2:3), ])
  expect_all_refuse("58 in common", x[-1, ], y[-2, ])
  rownames(x)[2] <- rownames(y)[2] <- "s1"
  expect_equal(run_all(x, y), clean)
  expect_all_refuse("\"s1\" occurs more than once", x, y[60:1, ])
})

test_that("disjoint names pair by position with a warning, and automatic ones silently", {
  expect_silent(scca_search(x, data.frame(y, row.names = NULL)))
  rownames(y) <- paste0("other", 1:60)
  expect_warning(scca_search(x, y), "paired by position", class = "sccatest_warning")
  expect_equal(run_all(x, y), clean)
})

test_that("unequal row counts are refused, with t() where it would fit", {
  expect_all_refuse("60 x 7.*59 x 6.*Keep the samples", unname(x), y[-1, ])
  expect_all_refuse("t\\(y\\)", unname(x), t(y))
  expect_all_refuse("t\\(x\\)", t(x), y)
  expect_all_refuse("t\\(x\\) and t\\(y\\)", unname(t(x)), unname(t(y)))
})

test_that("samples in columns are noticed even when the row counts match", {
  expect_all_refuse("t\\(x\\) and t\\(y\\).*If the rows are the samples", t(x[, 1:6]), t(y))
  square <- related(6, 6, 6)
  expect_all_refuse("t\\(y\\)", square$x, t(square$y))
  # The same variables measured twice are fine.
  colnames(y) <- colnames(x)[1:6]
  expect_silent(scca_search(x[, 1:6], y))
})

test_that("missing values are refused, or their rows dropped from everything", {
  x[c(3, 9), 2] <- c(NaN, NA)
  z <- replace(rnorm(60), 20, NA)
  expect_published_refuse("`x` has 2 missing values.*\"s3\", column \"x2\".*na.omit", x, y)
  expect_message(scca_search(x, y, covariates = z, na.action = "na.omit"), "Left out 3 of 60")
  kept <- -c(3, 9, 20)
  expect_equal(
    run_published(x, y, covariates = z, na.action = na.omit),
    run_published(x[kept, ], y[kept, ], covariates = z[kept])
  )
  expect_published_refuse("na.fail or na.omit", x, y, na.action = na.pass)
  expect_published_refuse("at least 3 complete rows", x[1:3, ], y[1:3, ], na.action = na.omit)
})

test_that("an empty row with data elsewhere never shifts the other rows", {
  expected <- run_all(x[-c(5, 9), ], y[-c(5, 9), ])
  x[5, ] <- NA
  y[9, ] <- NA
  for (strip in list(identity, unname)) {
    expect_published_refuse("missing values", strip(x), strip(y))
    expect_equal(run_all(strip(x), strip(y), na.action = na.omit), expected)
  }
})

test_that("names that differ in the encoding of an accent get that hint", {
  named <- function(first) matrix(rnorm(20), 10, dimnames = list(c(first, letters[1:9]), NULL))
  expect_refusal(scca_search(named("M\u00fcller"), named("Mu\u0308ller")), "encoding")
})
