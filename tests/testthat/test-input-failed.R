data <- lapply(related()[c("x", "y")], exp)
x <- data$x
y <- data$y

failed_rows <- function(values) which(failed_samples(list(values = values)))

test_that("scca() gives the result that it would without the failed samples", {
  without <- function(rows) run_all(x[-rows, ], y[-rows, ], functions = analyses["scca"])
  for (value in c(0, 1, -999)) {
    x[1:5, ] <- y[4:6, ] <- value
    x[2, 3] <- NA
    expect_equal(run_all(x, y, functions = analyses["scca"]), without(1:6))
  }
  messages <- capture_messages(study <- prepared(x, y))
  expect_match(messages[1], "In `x`, 5 samples \\(\"s1\".*same value.*-999.*left out")
  expect_equal(study$omitted, 6)
})

test_that("the published functions keep them and warn, until the rows are removed", {
  x[1:5, ] <- y[1:5, ] <- 0
  for (analysis in published) {
    expect_match(capture_warnings(analysis(x, y)), "failed assay.*scca\\(\\)", all = FALSE)
  }
  expect_equal(quietly(pillai_trace(x, y)), sum(cancor(x, y)$cor^2))
  expect_silent(scca_search(x[-(1:5), ], y[-(1:5), ]))
})

test_that("a sample that is wholly below the detection limit has failed", {
  frame <- as.data.frame(x)
  frame[7, ] <- "<LOD"
  expect_equal(quietly(prepared(frame, y))$tables$x$ids, rownames(x)[-7])
})

test_that("an empty row has failed among rich samples, and not in a sparse table", {
  set.seed(1)
  counts <- function(mean) matrix(rpois(80 * 30, mean), 80)
  empty_first <- function(values) replace(values, row(values) == 1, 0)
  expect_equal(failed_rows(empty_first(counts(2))), 1)
  expect_equal(failed_rows(empty_first(log1p(counts(2))) - 6), 1)
  expect_equal(failed_rows(rbind(-1, counts(0.05))), 1)
  for (draw in 1:10) {
    sparse <- list(
      counts(0.05), counts(0.1 * exp(rnorm(80, 0, 1.2))), log(counts(0.05) + 0.1),
      diag(8)[rep(1:8, 10), -1]
    )
    for (values in sparse) expect_length(failed_rows(values), 0)
  }
})

test_that("rows that agree by chance in a narrow table are kept", {
  set.seed(1)
  trait <- rnorm(80)
  answers <- pmin(pmax(round(3 + trait + matrix(rnorm(400, 0, 0.6), 80)), 1), 5)
  expect_gt(sum(!is.na(row_constants(answers))), 0)
  for (values in list(answers, cbind(trait), cbind(trait, trait), rbind(0, x[, 1:2]))) {
    expect_length(failed_rows(values), 0)
  }
})
