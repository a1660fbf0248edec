data <- lapply(related()[c("x", "y")], round, 4)
clean <- run_all(data$x, data$y)

csv_lines <- function(block, write = write.csv, ...) capture.output(write(block, ...))

read_lines <- function(lines, read = read.csv, ..., prefix = raw()) {
  file <- withr::local_tempfile()
  writeBin(c(prefix, charToRaw(paste0(lines, "\r\n", collapse = ""))), file)
  read(file, ...)
}

test_that("a column of IDs becomes the sample names, and keeps its position", {
  frame <- read_lines(csv_lines(data$y[60:1, ]))
  expect_equal(run_all(data$x, frame), clean)
  expect_equal(
    run_all(data$x, read_lines(csv_lines(data$y[60:1, ]), stringsAsFactors = TRUE)), clean
  )
  expect_message(expect_message(found <- scca_search(data$x, frame, 2), "\"X\" of `y`"), "Matched")
  expect_equal(names(frame)[found$selected$y], names(found$selected$y))
})

test_that("row numbers and numeric IDs are not taken for a variable", {
  numbered <- lapply(data, function(block) read_lines(csv_lines(unname(block))))
  expect_equal(run_all(numbered$x, numbered$y), clean)
  ids <- 1e5 * (1:60)
  expect_equal(
    run_all(data.frame(patient_id = ids, data$x), data.frame(ID = as.integer(ids), data$y)[60:1, ]),
    clean
  )
  expect_equal(scca_search(data.frame(ID1 = 1:60, data$x), data$y)$data$widths[["x"]], 8)
})

test_that("a byte-order mark changes nothing", {
  frame <- read_lines(csv_lines(data$x), prefix = as.raw(c(0xef, 0xbb, 0xbf)))
  expect_equal(run_all(frame, data$y), clean)
})

test_that("empty rows and columns are dropped", {
  lines <- paste0(csv_lines(data$x), ",,")
  blank <- strrep(",", 9)
  frame <- read_lines(c(lines[1:30], blank, lines[31:61], blank, blank))
  expect_equal(run_all(frame, data$y), clean)
  expect_match(capture_messages(scca_search(frame, data$y)), "3 empty rows", all = FALSE)
  padded <- lapply(data, function(block) unname(rbind(NA, cbind(NA, block))))
  expect_equal(run_all(padded$x, padded$y), clean)
  expect_equal(
    positions(quietly(scca_search(padded$x, padded$y))),
    lapply(positions(scca_search(data$x, data$y)), `+`, 1)
  )
})

test_that("semicolons, decimal commas and tabs are recognised", {
  semicolons <- csv_lines(data$x, write.table, sep = ";", col.names = NA)
  expect_all_refuse("semicolons", read_lines(semicolons), data$y)
  expect_all_refuse("tabs", read_lines(chartr(";", "\t", semicolons)), data$y)
  commas <- csv_lines(data$x, write.csv2)
  expect_all_refuse("read.csv2", read_lines(commas, header = FALSE), data$y)
  expect_all_refuse("read.csv2", read_lines(csv_lines(data$x[, 1], write.csv2)), data$y)
  expect_all_refuse("decimal commas", read_lines(commas, sep = ";"), data$y)
  expect_equal(run_all(read_lines(commas, read.csv2), data$y), clean)
})

test_that("a title row is recognised, and the advice works", {
  lines <- c(paste0("Liver study", strrep(",", 7)), csv_lines(data$x))
  expect_all_refuse("title row.*skip = 1", read_lines(lines), data$y)
  expect_equal(run_all(read_lines(lines, skip = 1), data$y), clean)
})

test_that("a row of totals is not taken for a sample", {
  totals <- lapply(data, function(block) rbind(block, Total = colSums(block)))
  expect_all_refuse("\"Total\".*summary", totals$x, totals$y)
})

test_that("sheets from read_excel() work", {
  skip_if_not_installed("readxl")
  sheet <- function(name) readxl::read_excel(readxl::readxl_example("datasets.xlsx"), name)
  cars <- sheet("mtcars")
  expect_equal(
    run_all(cars[1:4], cars[5:7]), run_all(as.matrix(mtcars[1:4]), as.matrix(mtcars[5:7]))
  )
  weights <- sheet("chickwts")
  expect_all_refuse("\"feed\"", weights, weights$weight)
})

test_that("the nutrimouse data can be analysed from CSV files", {
  stored <- new.env()
  load(data_file("nutrimouse.rda"), stored)
  mice <- stored$nutrimouse
  tables <- lapply(
    list(mice$gene, mice$lipid, data.frame(genotype = mice$genotype)),
    function(table) read_lines(csv_lines(table))
  )
  run <- function(x, y, covariates) {
    withr::with_seed(
      1, quietly(scca_permtest(x, y, covariates = covariates))
    )
  }
  test <- do.call(run, tables)
  expect_equal(test$steps, run(mice$gene, mice$lipid, mice$genotype)$steps)
  expect_lt(test$p.value, 0.01)
})
