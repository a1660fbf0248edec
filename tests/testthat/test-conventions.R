# Plots, tidiers and printouts behave as R's own do.

results <- example_results()
types <- list(
  test = c("orderings", "correlations", "scores", "selection"), path = c("estimate", "statistic"),
  analysis = eval(formals(plot.scca_analysis)$type), replication = c("relations", "pairs"),
  search = NA, permutation = NA, submodularity = NA, difference = NA, tables = NA
)

# The page that each plot draws with these arguments, after set_up().
pages <- function(..., set_up = function() NULL) {
  file <- withr::local_tempfile()
  draw_page <- function(name, type) {
    withr::with_pdf(file, compress = FALSE, useKerning = FALSE, {
      set_up()
      settings <- c("mar", "mfrow", "cex", "mex", "las", "xpd", "oma", "mgp")
      before <- par(settings)
      if (is.na(type)) plot(results[[name]], ...) else plot(results[[name]], type, ...)
      testthat::expect_equal(par(settings), before, info = paste(name, type))
    })
    paste(iconv(readLines(file, warn = FALSE), "latin1", "ASCII", ""), collapse = "\n")
  }
  names <- rep(names(types), lengths(types))
  setNames(mapply(draw_page, names, unlist(types)), paste(names, unlist(types)))
}

lacking <- function(pages, text) names(pages)[!grepl(text, pages, fixed = TRUE)]

test_that("every plot takes plotmath and colours, and leaves the user's settings", {
  drawn <- pages(
    main = quote(Q[1]), xlab = bquote(alpha == .(2)), col = c("#FF0000", "#FF0000"),
    set_up = function() par(cex = 0.7, mex = 1.1, mar = c(4, 4, 3, 1))
  )
  expect_equal(lacking(drawn, "(Q) Tj"), character())
  expect_equal(setdiff(lacking(drawn, "1.000 0.000 0.000"), "analysis network"), character())
})

test_that("panel.first is drawn on the plot that it was given to", {
  withr::local_pdf(NULL)
  seen <- NULL
  plot(results$difference, xlim = c(10, 20), xaxs = "i", panel.first = seen <- par("usr")[1:2])
  expect_equal(seen, c(10, 20))
})

test_that("tidy() gives the intervals at the level that is asked for", {
  x <- scca_example$x
  y <- scca_example$y
  fit <- quick(x[1:300, ], y[1:300, ], relations = 1)
  again <- function(...) {
    set.seed(1)
    scca_replicate(fit, x[301:400, ], y[301:400, ], x[301:400, 50], gl(25, 4), resamples = 1, ...)
  }
  expect_equal(tidy(again(), "relations", conf.level = 0.5), again(conf.level = 0.5)$relations)
  path <- function(...) withr::with_seed(1, scca_path(x, y, 1:2, orderings = 2, ...))
  ends <- c("conf.low", "conf.high")
  expect_equal(tidy(path(), conf.level = 0.5)[ends], tidy(path(conf.level = 0.5))[ends])
  halved <- unlist(tidy(fit, "test", conf.level = 0.5)[ends], use.names = FALSE)
  expect_equal(halved, c(confint(fit, level = 0.5)))
})

test_that("a decimal comma changes how numbers are shown, and nothing else", {
  withr::local_options(OutDec = ",")
  withr::local_pdf(NULL)
  with_comma <- example_results()
  for (name in names(results)) {
    expect_silent(text <- capture.output(print(with_comma[[name]])))
    expect_no_match(text, "\\b0[.][0-9]")
    expect_equal(tidy(with_comma[[name]]), tidy(results[[name]]))
  }
  expect_equal(big(12345), "12 345")
})

test_that("a lineage is shown as its last named rank, whole", {
  start <- "d__Bacteria;p__Firmicutes_A;c__Clostridia;"
  long <- "o__Christensenellales_and_relatives"
  ends <- c(paste0(long, ";f__;g__"), "o__A;f__Bacillaceae;g__Bacillus", "o__;f__")
  expect_equal(shorten(paste0(start, ends), 16), c(long, "g__Bacillus", "c__Clostridia"))
  expect_equal(anyDuplicated(shorten(paste0(start, c("o__X", "o__Y"), ";g__uncultured"))), 0)
  expect_equal(shorten(paste0(start, c("o__Xy", "o__Xy;f__"))), c("o__Xy", "o__Xy;f__"))
})
