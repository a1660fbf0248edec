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

test_that("a wrong separator is named when the file is read with row names", {
  expected <- scca_search(data$x, data$y)
  for (mark in c(semicolons = ";", tabs = "\t", spaces = " ", bars = "|")) {
    lines <- csv_lines(data$x, write.table, sep = mark, col.names = NA)
    expect_refusal(scca_search(read_lines(lines, row.names = 1), data$y), "separated by")
    expect_reads_as(expected, read_lines(lines, row.names = 1, sep = mark), data$y)
  }
  expect_all_refuse("commas", read_lines(csv_lines(data$x), read.delim, row.names = 1), data$y)
})

test_that("a row of units is recognised, and the advice works", {
  lines <- append(csv_lines(data$x), paste0("unit", strrep(",mg", 7)), 1)
  frame <- read_lines(lines, row.names = 1)
  expect_all_refuse("units", frame, data$y)
  expect_all_refuse("units", data$y, data$y^2, covariates = frame)
  mended <- follow_advice(scca_search(frame, data$y), "pass (type.*)[.]$", x = frame)
  expect_equal(run_all(mended, data$y), clean)
})

test_that("a long table is recognised, and the advice works", {
  long <- with(data, data.frame(id = rownames(x)[row(x)], gene = colnames(x)[col(x)], level = c(x)))
  expect_all_refuse("long format", long, data$y)
  wide <- follow_advice(scca_search(long, data$y), "pass (with.*)[.]$", x = long)
  expect_reads_as(scca_search(data$x, data$y), wide, data$y)
  factors <- type.convert(long, as.is = FALSE)
  expect_refusal(read_table(factors, "x", factors = list()), "long format")
})

test_that("features in rows beside their descriptions are recognised, and the advice works", {
  genes <- data.frame(gene = colnames(data$x), chr = "1p", length = 1:7 * 100, t(data$x))
  for (frame in list(genes, genes[-2], genes[-(2:3)])) {
    expect_all_refuse("samples in columns", frame, data$y)
    turned <- follow_advice(scca_search(frame, data$y), "pass (t\\(.*)[.]$", x = frame)
    expect_equal(run_all(turned, data$y), clean)
  }
  expect_all_refuse("features in rows", genes, data.frame(mirna = colnames(data$y), t(data$y)))
  visit <- data.frame(id = rownames(data$x), sex = c("f", "m"), data$x, row.names = NULL)
  expect_all_refuse("not numbers: \"sex\"", visit, visit)
})

test_that("a name in place of values, and categories, get their own advice", {
  sheet <- data.frame(age = rnorm(60), grade = factor(c("no", "some", "high")), form = gl(5, 12))
  formula <- follow_advice(
    scca_search(data$x, data$y, covariates = c("age", "grade")), "covariates = (.*)[.]$"
  )
  expect_reads_as(
    scca_search(data$x, data$y, covariates = sheet[1:2]), data$x, data$y,
    covariates = formula, data = sheet
  )
  expect_published_refuse("scca\\(\\) takes categories.*model.matrix", data$x, sheet)
  expect_equal(scca_search(data$x, model.matrix(~., sheet)[, -1])$data$widths[["y"]], 7)
  expect_all_refuse("names a file", "genes.csv", data$y)
})

test_that("numbers with a decoration are never set aside as labels", {
  size <- abs(data$x[, 1])
  for (text in list(paste0("(", size, ")"), paste0(size, "-"), paste(size, "mg"))) {
    expect_all_refuse("not numbers: \"dose\"", data.frame(data$x, dose = text), data$y)
  }
})

test_that("a sheet's units and empty columns are not taken for covariates", {
  sheet <- data.frame(id = rownames(data$x), age = round(rnorm(60), 2), site = c("a", "b"), X = NA)
  expected <- scca_search(data$x, data$y, covariates = sheet[2:3])
  expect_reads_as(expected, data$x, data$y, covariates = ~., data = sheet)
  units <- rbind(c("unit", "years", "", NA), sheet)
  expect_all_refuse("units", data$x, data$y, covariates = ~age, data = units)
})

test_that("a header of several rows is named, and each remedy works", {
  expected <- scca_search(data$x, data$y)
  lines <- csv_lines(data$x, quote = FALSE)
  classes <- paste(c("class", rep(c("lipid", "sugar"), 3:4)), collapse = ",")
  for (names in list(NULL, 1)) {
    above <- c(classes, sub("^", "id", lines[1]), lines[-1])
    expect_all_refuse("across row 1.*skip = 1", read_lines(above, row.names = names), data$y)
    expect_reads_as(expected, read_lines(above, skip = 1, row.names = names), data$y)
    below <- append(lines, paste0(1:3, classes), 1)
    frame <- read_lines(below, row.names = names)
    expect_refusal(scca_search(frame, data$y), "\"lipid\" across rows 1, 2 and 3")
    mended <- follow_advice(scca_search(frame, data$y), "pass (type.*)[.]$", x = frame)
    expect_reads_as(expected, mended, data$y)
  }
})

test_that("a taxonomy is named as the cause, in a row or a column, and the advice works", {
  expected <- scca_search(data$x, data$y)
  taxonomy <- paste0("k__Bacteria; p__", letters[c(1:4, 1:3)])
  features <- data.frame(t(data$x), taxonomy)
  last_row <- c(csv_lines(data$x), paste(c("taxonomy", taxonomy), collapse = ","))
  for (table in list(t(features), read_lines(last_row), read_lines(last_row, row.names = 1))) {
    expect_refusal(scca_search(table, data$y), "k__Bacteria.*across row 61.*taxonomy")
    mended <- follow_advice(scca_search(table, data$y), "pass (type.*)[.]$", x = table)
    expect_reads_as(expected, mended, data$y)
  }
  expect_all_refuse("features in rows, described by \"taxonomy\"", features, data$y)
  turned <- follow_advice(scca_search(features, data$y), "pass (t\\(.*)[.]$", x = features)
  expect_reads_as(expected, turned, data$y)
  expect_refusal(scca_search(features, unname(data$y)), "\"taxonomy\".*Remove columns of notes")
})

test_that("a sample with a mark in every column is not taken for a header or a footer", {
  for (row in c(4, 61)) {
    lines <- csv_lines(data$x)
    lines[row] <- gsub(",[^,]*", ",n/a", lines[row])
    expect_refusal(quietly(scca_search(read_lines(lines), data$y)), "\"n/a\".*na.strings")
    expect_equal(
      run_all(read_lines(lines, na.strings = "n/a"), data$y, na.action = na.omit),
      run_all(data$x[1 - row, ], data$y[1 - row, ])
    )
  }
})

test_that("QIIME's row of types is dropped, and its types are kept", {
  sheet <- data.frame(age = rep(21:50, 2), bmi = round(rnorm(60), 1), run = factor(1:3))
  expected <- scca_search(data$x, data$y, covariates = sheet)
  lines <- c(
    "sample-id\tage\tbmi\trun", "#q2:types\tnumeric\t\tcategorical",
    rev(do.call(paste, c(list(rownames(data$x)), sheet, sep = "\t")))
  )
  for (names in list(NULL, 1)) {
    frame <- read_lines(lines, read.delim, row.names = names)
    expect_reads_as(expected, data$x, data$y, covariates = frame)
    expect_reads_as(expected, data$x, data$y, covariates = ~ age + bmi + run, data = frame)
  }
  expect_match(capture_messages(scca_search(frame[1:2], data$y)), "#q2:types", all = FALSE)
})

test_that("a typeset minus sign is read, and the advice for thousands works", {
  frame <- read_lines(gsub(",-", ",\u2212", csv_lines(data$x)), encoding = "UTF-8")
  expect_reads_as(scca_search(data$x, data$y), frame, data$y)
  reads <- round(abs(data$x[, 1]) * 1e4)
  frame <- data.frame(data$x, reads = prettyNum(reads, ","))
  advice <- "with (as.numeric.*)[.]$"
  frame$reads <- follow_advice(scca_search(frame, data$y), advice, column = frame$reads)
  expect_reads_as(scca_search(cbind(data$x, reads), data$y), frame, data$y)
})
