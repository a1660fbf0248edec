data <- related()
x <- data$x
y <- data$y
clean <- scca_search(x, y)
sheet <- data.frame(age = rnorm(60), site = letters[1:3], row.names = rownames(x))
adjusted <- scca_search(x, y, covariates = sheet)

test_that("the assay that is used is named", {
  skip_if_not_installed("SingleCellExperiment")
  cells <- SingleCellExperiment::SingleCellExperiment(list(counts = t(exp(x)), logcounts = t(x)))
  expect_message(scca_search(cells, y), "assay \"counts\" of `x`, the first of 2")
  expect_silent(found <- scca_search(cells, y, assay = "logcounts"))
  expect_equal(found$steps, clean$steps)
  expect_match(printed(found), "assay: logcounts for x")
})

test_that("na.omit may be Bioconductor's, or a string", {
  skip_if_not_installed("S4Vectors")
  x[1, 1] <- NA
  for (action in list(S4Vectors::na.omit, "na.omit", "stats::na.omit")) {
    expect_reads_as(scca_search(x[-1, ], y[-1, ]), x, y, na.action = action)
  }
})

test_that("a MultiAssayExperiment is matched through its sample map", {
  skip_if_not_installed("MultiAssayExperiment")
  rna <- t(named(x, paste0("r", 1:60))[-1, ])
  mirna <- t(named(y, paste0("m", 60:1))[60:3, ])
  map <- data.frame(
    assay = factor(rep(c("rna", "mirna"), c(59, 58))), primary = rownames(x)[c(2:60, 60:3)],
    colname = c(colnames(rna), colnames(mirna))
  )
  build <- function(map) {
    suppressMessages(MultiAssayExperiment::MultiAssayExperiment(
      list(rna = SummarizedExperiment::SummarizedExperiment(rna), mirna = mirna), sheet, map
    ))
  }
  study <- build(map)
  both <- list("rna", "mirna")
  expected <- scca_search(x[3:60, ], y[3:60, ], covariates = sheet[3:60, ])
  expect_reads_as(expected, study, study, covariates = ~ age + site, assay = both)
  expect_refusal(scca_search(study, study), "\"rna\" and \"mirna\"")
  map$primary[3] <- "s3"
  twice <- build(map)
  expect_refusal(scca_search(twice, twice, assay = both), "several samples of \"s3\"")
  merged <- suppressMessages(MultiAssayExperiment::mergeReplicates(twice))
  expect_equal(quietly(scca_search(merged, merged, assay = both))$data$samples, 57)
})

test_that("phyloseq objects are read in the orientation that they state", {
  skip_if_not_installed("phyloseq")
  samples <- phyloseq::sample_data(sheet[60:1, ])
  for (taxa in list(phyloseq::otu_table(x, FALSE), phyloseq::otu_table(t(x), TRUE))) {
    expect_reads_as(clean, taxa, y)
    expect_reads_as(adjusted, phyloseq::phyloseq(taxa, samples), y, covariates = ~ age + site)
  }
  expect_reads_as(adjusted, x, y, covariates = samples)
  expect_reads_as(adjusted, x, y, covariates = ~., data = samples)
})

test_that("the objects of edgeR, limma and Biobase are read", {
  for (package in c("edgeR", "limma", "Biobase")) skip_if_not_installed(package)
  counts <- edgeR::DGEList(t(x + 10), samples = sheet)
  logs <- methods::new("EList", list(E = t(y), targets = sheet))
  expect_reads_as(adjusted, counts, logs, covariates = ~ age + site)
  expect_reads_as(adjusted, x, y, covariates = Biobase::AnnotatedDataFrame(sheet[60:1, ]))
})

test_that("an experiment's assay can be chosen, and the one that is used is named", {
  skip_if_not_installed("MultiAssayExperiment")
  rna <- SummarizedExperiment::SummarizedExperiment(list(counts = t(exp(x)), logs = t(x)))
  study <- MultiAssayExperiment::MultiAssayExperiment(list(rna = rna, mirna = t(y)), sheet)
  search <- function(...) scca_search(study, study, assay = list(...))
  expect_message(first <- search("rna", "mirna"), "\"counts\" of experiment \"rna\" of `x`")
  expect_equal(first$steps, scca_search(exp(x), y)$steps)
  expect_match(printed(first), "rna/counts for x.*mirna for y")
  text <- tryCatch(search("rna", "mirna"), message = conditionMessage)
  expect_silent(chosen <- search(eval(str2lang(sub(".* to (c\\(.*\\)).*", "\\1", text))), "mirna"))
  expect_equal(chosen$steps, clean$steps)
  expect_match(printed(chosen), "rna/logs for x")
  expect_equal(search(1:2, 2)$steps, clean$steps)
  expect_refusal(search(c("rna", "raw"), "mirna"), "\"raw\" in experiment \"rna\".*\"logs\"")
  expect_refusal(search(c("rna", "logs"), c("mirna", "logs")), "no further assays")
})

test_that("an Rle is its values, and a matrix column of colData is its columns", {
  skip_if_not_installed("SummarizedExperiment")
  runs <- lapply(sheet, S4Vectors::Rle)
  pcs <- matrix(rnorm(120), 60)
  columns <- S4Vectors::DataFrame(runs, notes = I(as.list(1:60)), row.names = rownames(x))
  columns$pcs <- pcs
  experiment <- SummarizedExperiment::SummarizedExperiment(t(x), colData = columns)
  expect_reads_as(scca_search(x, y, covariates = sheet$site), x, y, covariates = runs$site)
  expect_reads_as(adjusted, x, y, covariates = ~ runs$age + runs$site)
  expect_reads_as(adjusted, x, y, covariates = columns[1:2])
  expect_reads_as(adjusted, experiment, y, covariates = ~ age + site)
  with_pcs <- scca_search(x, y, covariates = pcs)
  expect_reads_as(with_pcs, experiment, y, covariates = ~pcs)
  expect_reads_as(with_pcs, experiment, y, covariates = ~ pcs[, 1] + pcs[, 2])
  expect_reads_as(with_pcs, x, y, covariates = columns["pcs"])
  person <- S4Vectors::Rle(gl(20, 3))
  expect_equal(prepared(x, y, subjects = person)$design$subjects, rep(1:20, each = 3))
})

test_that("an assay with three dimensions is refused, and a slice of it works", {
  skip_if_not_installed("SummarizedExperiment")
  layers <- array(t(x), c(7, 60, 2), c(dimnames(t(x)), list(NULL)))
  experiment <- SummarizedExperiment::SummarizedExperiment(list(alleles = layers))
  expect_all_refuse("\"alleles\" of `x` has 3 dimensions.*slice", experiment, y)
  expect_reads_as(clean, t(SummarizedExperiment::assay(experiment)[, , 1]), y)
})

test_that("visits that are named after their subject keep their own rows of colData", {
  skip_if_not_installed("SummarizedExperiment")
  name <- rep(paste0("p", 1:30), each = 2)
  columns <- S4Vectors::DataFrame(age = sheet$age, row.names = name)
  experiment <- SummarizedExperiment::SummarizedExperiment(t(named(x, name)), colData = columns)
  expected <- run_all(x, y, covariates = sheet$age)
  expect_equal(run_all(experiment, named(y, name), covariates = ~age), expected)
  expect_equal(run_all(named(x, name), named(y, name), covariates = columns), expected)
})
