# Every analysis function warns so, and the printout repeats a guess as a note.
expect_all_warn <- function(pattern, ..., noted = TRUE) {
  for (analysis in analyses) {
    warnings <- testthat::capture_warnings(suppressMessages(analysis(...)))
    testthat::expect_match(warnings, pattern, all = FALSE)
  }
  if (noted) testthat::expect_match(printed(quietly(scca_search(...))), "note: ")
}

printed <- function(result) paste(trimws(utils::capture.output(print(result))), collapse = " ")

# The call draws no warning, and finds what `expected`, a call on clean data, does.
expect_reads_as <- function(expected, ...) {
  warnings <- testthat::capture_warnings(found <- suppressMessages(scca_search(...)))
  testthat::expect_equal(warnings, character())
  testthat::expect_equal(found$steps$increment, expected$steps$increment)
}

# Evaluates the code that a message suggests: what `pattern` captures of it.
follow_advice <- function(work, pattern, ...) {
  text <- tryCatch(suppressMessages(work), condition = conditionMessage)
  eval(str2lang(regmatches(text, regexec(pattern, text))[[1]][2]), list(...))
}

named <- function(block, names) `rownames<-`(block, names)

# A SummarizedExperiment of these assays, which have their samples in rows.
container <- function(..., sheet = data.frame(row.names = rownames(..1))) {
  SummarizedExperiment::SummarizedExperiment(lapply(list(...), t), colData = sheet)
}

# A MultiAssayExperiment of these experiments. `patients` gives each one's samples' patients.
multi_assay <- function(experiments, sheet, patients = lapply(experiments, colnames)) {
  map <- Map(function(experiment, primary) {
    data.frame(primary = as.character(primary), colname = as.character(colnames(experiment)))
  }, experiments, patients)
  suppressMessages(MultiAssayExperiment::MultiAssayExperiment(
    experiments, sheet, MultiAssayExperiment::listToMap(map)
  ))
}

# Only the class matters, since such an object is never read.
seurat_object <- function() {
  methods::setClass("Seurat", methods::representation(assays = "list"), where = new.env())()
}

# scca() with as little work as it can do.
quick <- function(..., relations = 0) {
  list(...)
  withr::with_seed(1, scca(..., resamples = 1, relations = relations))
}
