data <- lapply(related()[c("x", "y")], function(table) round(exp(table), 3))
x <- data$x
y <- data$y
low <- x[, 1] < 0.7
floored <- replace(x, which(low), 0)
ranked <- run_all(floored, y, transform = "rank")

marked <- function(mark, where = low) {
  frame <- as.data.frame(x)
  frame$x1[where] <- mark
  frame
}

test_that("values below a detection limit are the lowest ranks, tied", {
  expected <- scca_search(floored, y, transform = "rank")
  marks <- c("<LOD", "< 0.7", "<=0.7", "\u22640.7", "BDL", "bloq", "below LOQ", "not detected")
  for (mark in marks) expect_reads_as(expected, marked(mark), y, transform = "rank")
  frame <- marked(rep_len(marks, sum(low)))
  expect_equal(run_all(frame, y, transform = "rank"), ranked)
  expect_message(
    scca(marked("<LOD"), y, resamples = 1), paste(sum(low), "values beyond a detection.*lowest")
  )
})

test_that("they are so in factors, text matrices and vectors, and below negative values", {
  frame <- marked("<LOD")
  expect_equal(run_all(type.convert(frame, as.is = FALSE), y, transform = "rank"), ranked)
  expect_equal(run_all(t(t(frame)), y, transform = "rank"), ranked)
  frame$x1 <- ifelse(low, "BDL", log(x[, 1]) - 5)
  expect_equal(run_all(frame, y, transform = "rank"), ranked)
  expect_reads_as(scca_search(floored[, 1], y, transform = "rank"), frame$x1, y, transform = "rank")
})

test_that("a column that is mostly or wholly below the limit is no category, and not missing", {
  rare <- x[, 1] < sort(x[, 1])[53]
  frame <- type.convert(cbind(marked("BDL", rare), none = "<LOD"), as.is = FALSE)
  table <- quietly(prepared(frame, y))$tables$x
  expect_null(table$factors)
  expect_equal(table$raw[, c(1, 8)], cbind(replace(unname(x[, 1]), rare, 0), 0))
})

test_that("values above a limit are the highest ranks, and groups such as <65 stay groups", {
  high <- x[, 1] > 2
  expected <- scca_search(replace(x, which(high), 1e6), y, transform = "rank")
  expect_reads_as(expected, marked(">ULOQ", high), y, transform = "rank")
  age <- rep(c("<40", "<65", ">=65"), 20)
  expect_length(prepared(data.frame(x, age = factor(age)), y)$tables$x$factors[[1]]$levels, 3)
  expect_reads_as(scca_search(x, y, covariates = factor(age)), x, y, covariates = age)
})

test_that("without ranks they are refused, and both remedies work", {
  frame <- marked("<LOD")
  expect_all_refuse("\"<LOD\".*transform = \"rank\".*half the lower limit", frame, y)
  frame$x1 <- as.numeric(sub("<LOD", 0.35, frame$x1))
  expect_reads_as(scca_search(replace(x, which(low), 0.35), y), frame, y)
})

test_that("in covariates they are never groups", {
  for (level in list(ifelse(x[, 2] < 1.5, "BDL", x[, 2]), factor(marked("<0.7")$x1))) {
    expect_refusal(scca(x, y, covariates = ~level), "detection limit.*by a number")
  }
})

test_that("a mark that may mean either is refused with both readings", {
  frame <- marked(rep_len(c("ND", "<LOD"), sum(low)))
  expect_all_refuse("such as \"ND\"\\. .*na.strings.*write \"<LOD\"", frame, y, transform = "rank")
  frame$x1[frame$x1 == "ND"] <- "<LOD"
  expect_equal(run_all(frame, y, transform = "rank"), ranked)
})

test_that("new samples below the limit get the scores that the fitted ones have", {
  frame <- as.data.frame(x)
  frame$x1 <- ifelse(low, "<LOD", log(x[, 1]))
  fit <- quietly(sccatest(frame, y, 7, 2, transform = "rank"))
  for (rows in list(which(low)[1], 1:20)) {
    expect_equal(predict(fit, frame[rows, ])$x, predict(fit)$x[rows, , drop = FALSE])
  }
  expect_refusal(predict(quietly(sccatest(x, y, 7, 2)), frame), "detection limit")
})
