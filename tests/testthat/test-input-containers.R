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
