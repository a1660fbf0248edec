data <- related()
x <- data$x
y <- data$y
clean <- run_all(x, y)

test_that("data frames and scaled matrices give the same results", {
  expect_equal(run_all(as.data.frame(x), scale(y)), clean)
  expect_equal(run_all(data.frame(x[, 1:2], rest = I(x[, 3:7])), y), clean)
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  expect_equal(run_all(tibble::as_tibble(x), data.table::as.data.table(y)), clean)
  expect_equal(
    run_all(
      tibble::as_tibble(x, rownames = "id"), data.table::data.table(y[60:1, ], keep.rownames = TRUE)
    ), clean
  )
})

test_that("integers, logicals and tables give the same results", {
  counts <- round(abs(5 * x))
  expected <- run_all(counts, (y > 0) + 0)
  expect_equal(run_all(array(as.integer(counts), dim(x)), y > 0), expected)
  expect_equal(run_all(as.table(counts), as.data.frame(y > 0)), expected)
})

test_that("a vector works on either side, and caps the default sparsity", {
  expect_equal(lengths(scca_search(x[, 1], y)$selected), c(x = 1, y = 6))
  expect_equal(lengths(sccatest(x, y[, 1], sx = 3)$selected), c(x = 3, y = 1))
  expect_equal(
    lengths(scca_permtest(x[, 1, drop = FALSE], data.frame(y[, 1]))$selected), c(x = 1, y = 1)
  )
  expect_equal(
    scca_search(x[, 1], y[60:1, 1]) |> quietly() |> getElement("tau"), abs(cor(x[, 1], y[, 1]))
  )
})

test_that("Matrix objects are made dense, after a size check", {
  skip_if_not_installed("Matrix")
  expect_equal(run_all(Matrix::Matrix(x, sparse = TRUE), Matrix::Matrix(y)), clean)
  huge <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e5, 1e6))
  expect_all_refuse("dense copy of `x`.*800 GB", huge, y)
})

test_that("Bioconductor objects give an assay, with samples as rows", {
  skip_if_not_installed("SummarizedExperiment")
  skip_if_not_installed("Biobase")
  experiment <- SummarizedExperiment::SummarizedExperiment(list(counts = t(exp(x)), logs = t(x)))
  set <- Biobase::ExpressionSet(t(y[60:1, ]))
  expect_equal(run_all(experiment, set), run_all(exp(x), y))
  expect_equal(run_all(experiment, y, assay = "logs"), clean)
  expect_equal(run_all(experiment, set, assay = list(2, "exprs")), clean)
  expect_all_refuse("no assay \"raw\".*\"counts\" and \"logs\"", experiment, y, assay = "raw")
  experiment$group <- rep(c("a", "b"), 30)
  expect_equal(
    run_all(x, y, covariates = SummarizedExperiment::colData(experiment)),
    run_all(x, y, covariates = experiment$group)
  )
})

test_that("clean double matrices are not copied", {
  skip_if_not(capabilities("profmem"))
  wide <- related(200, 3000, 2000)
  wide$x[, 5] <- 1
  log <- withr::local_tempfile()
  utils::Rprofmem(log, threshold = 200 * 2000 * 2)
  quietly(sccatest(wide$x, wide$y, 2))
  utils::Rprofmem(NULL)
  expect_length(grep("^[0-9]", readLines(log)), 0)
})

test_that("columns that are not numbers are named, never coded", {
  frame <- as.data.frame(x)
  expect_published_refuse("factor.*\"sex\"", cbind(frame, sex = gl(2, 30)), y)
  expect_all_refuse("Date.*\"day\"", x, cbind(frame, day = Sys.Date() + 1:60))
  expect_all_refuse("difftime", x, cbind(frame, wait = as.difftime(1:60, units = "days")))
  expect_all_refuse("\"notes\"", cbind(frame, notes = I(as.list(1:60))), y)
  expect_all_refuse("\"a\" and \"b\"", cbind(frame, a = rownames(x), b = rownames(x)), y)
  expect_all_refuse("decimal commas", cbind(frame, weight = chartr(".", ",", x[, 1])), y)
  expect_all_refuse("\"n/a\".*na.strings", cbind(frame, weight = c("n/a", x[-1, 1])), y)
  expect_published_refuse("text or categories", gl(2, 30), y)
  expect_all_refuse("text or categories", as.matrix(cbind(frame, id = rownames(x))), y)
})

test_that("objects that are no tables are refused", {
  expect_all_refuse("numeric matrix.*list", list(1, 2), y)
  expect_all_refuse("numeric matrix.*NULL", x, NULL)
  expect_all_refuse("numeric matrix.*complex", x + 1i, y)
  expect_all_refuse("3 dimensions", array(0, c(60, 2, 2)), y)
  expect_all_refuse("no data", x[, 0], y)
  expect_all_refuse("no data", as.data.frame(x)[0, ], y)
  expect_all_refuse("`y` is missing", x)
})

test_that("odd column names work by position and appear as typed", {
  names <- c("{stop('no')}", "100% %s", "caf\u00e9", "a b", "a b", NA, "")
  colnames(x) <- names
  expect_equal(run_all(x, y), clean)
  found <- scca_search(x, y, 7, 1)$selected$x
  expect_equal(names(sort(found)), c(names[1:5], "x6", "x7"))
  x[, 1:2] <- 0
  expect_warning(scca_search(x, y), "\"{stop('no')}\" and \"100% %s\"", fixed = TRUE)
})
