skip_on_cran()

data <- related(80, tau = 0.95)
tables <- list(a = data$x, b = data$y, c = named(draw_block("normal", 80, 4), rownames(data$x)))
sheet <- data.frame(age = rnorm(80), person = rep(1:40, 2), row.names = rownames(data$x))

link <- function(..., relations = 1) {
  list(...)
  withr::with_seed(1, scca_tables(..., resamples = 255, relations = relations))
}

test_that("each link is the result of scca(), and Holm's rule joins them", {
  found <- link(tables, ~age, ~person, sheet)
  set.seed(1)
  apart <- combn(tables, 2, simplify = FALSE, function(two) {
    scca(two[[1]], two[[2]], 3, 3, ~age, ~person, sheet, resamples = 255, relations = 1)
  })
  fields <- c("p.value", "estimate", "relations", "significant_pairs")
  expect_equal(unname(lapply(found$fits, `[`, fields)), lapply(apart, `[`, fields))
  expect_equal(found$links$p.adjusted, p.adjust(vapply(apart, `[[`, 0, "p.value"), "holm"))
  expect_equal(found$links$p.adjusted <= 0.05, c(TRUE, FALSE, FALSE))
  expect_equal(found$links$correlation[1], apart[[1]]$relations$correlation)
  expect_equal(predict(found$fits[["a:b"]], data$x, data = sheet)$x, predict(apart[[1]])$x)
})

test_that("each link uses the samples that both of its tables have", {
  some <- list(a = data$x[1:60, ], b = data$y[80:11, ], c = tables$c[56:80, ])
  rownames(some$b) <- toupper(rownames(some$b))
  expect_warning(found <- link(some, ~age, data = sheet), "a and c.*too few samples in common: 5")
  expect_equal(found$links$samples, c(50, 5, 25))
  expect_equal(is.na(found$links$p.value), !is.na(found$links$note))
  expect_equal(found$links$p.adjusted[1], 2 * found$links$p.value[1])
  alone <- scca(data$x[11:60, ], data$y[11:60, ], covariates = sheet$age[11:60], resamples = 1)
  expect_equal(found$fits[[1]]$sample_estimate, alone$sample_estimate)
  expect_match(printed(found), "not analysed: a:c")
  apart <- list(a = data$x[1:40, ], b = data$y[1:40, ], c = tables$c[41:80, ])
  expect_equal(quietly(link(apart))$links$samples, c(40, 0, 0))
  expect_refusal(quietly(link(apart[-1])), "No two of the tables")
})

test_that("resamples are raised until Holm's rule can reject", {
  many <- lapply(setNames(1:5, letters[1:5]), \(k) data$x[, 1:2] + rnorm(160, sd = 0.2))
  found <- link(many, relations = 0)
  expect_equal(found$settings$resamples, 767)
  expect_true(all(found$links$p.adjusted <= 0.05))
})

test_that("`counts` names tables, and the advice of its warning works", {
  set.seed(1)
  counts <- c(draw_counts("whole", 80, 20, 500), list(unname(tables$c)))
  names(counts) <- c("data", "covariates", "other")
  named <- follow_advice(link(counts), "set `counts = ([^`]*)`")
  expect_false(quietly(link(counts))$diagnostics$reliable)
  found <- expect_silent(link(counts, counts = named))
  removed <- lapply(unname(found$fits), function(fit) names(fit$data$counts))
  expect_equal(removed, list(c("x", "y"), "x", "x"))
  expect_refusal(link(tables, counts = "x"), "names among \"a\", \"b\", \"c\"")
})

test_that("what is no list of tables is refused, and a bad table is named", {
  for (wrong in list(unname(tables), tables[1], data$x, sheet)) {
    expect_refusal(scca_tables(wrong), "`tables` must be a list")
  }
  expect_refusal(scca_tables(replace(tables, "c", list(t(tables$c)))), "pass t\\(c\\)")
  expect_refusal(scca_tables(tables, sx = 0), "`sx` must be")
})

test_that("a MultiAssayExperiment brings its experiments and its sheet", {
  skip_if_not_installed("MultiAssayExperiment")
  tables$c <- tables$c[11:80, ]
  study <- suppressMessages(MultiAssayExperiment::MultiAssayExperiment(lapply(tables, t), sheet))
  expect_equal(link(study, ~age)$links, link(tables, ~age, data = sheet)$links)
  assays <- lapply(tables, function(table) {
    SummarizedExperiment::SummarizedExperiment(list(flat = 0 * t(table), logs = t(table)))
  })
  study <- suppressMessages(MultiAssayExperiment::MultiAssayExperiment(assays, sheet))
  expect_equal(link(study, assay = "logs")$links, link(tables)$links)
})

test_that("the printout, the plot and the tidiers show the result", {
  withr::local_pdf(NULL)
  for (relations in 0:1) {
    found <- link(tables, relations = relations)
    expect_match(printed(found), "1 of 3 links, at the 5% level")
    expect_equal(expect_invisible(plot(found)), tidy(found)[1, ])
    expect_equal(glance(found)$significant_links, 1)
  }
  expect_equal(nrow(plot(link(list(a = tables$a, c = tables$c)))), 0)
})

test_that("the seven assays of a pregnancy run, with subjects and a covariate", {
  study <- pregnancy_study(data_file)
  study$tables <- lapply(study$tables, function(table) table[, evenly(ncol(table), 60)])
  found <- expect_silent(link(study$tables, ~Y, ~subjectID, study$data, relations = 0))
  expect_equal(found$links$samples, rep(51, 21))
  expect_lt(found$fits[["PlasmaLuminex:SerumLuminex"]]$p.value, 0.01)
  expect_lte(max(nchar(capture.output(found))), 80)
})
