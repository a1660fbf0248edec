results <- example_results()

test_that("results print as they should", {
  for (result in results) expect_snapshot(print(result))
  expect_snapshot(summary(results$test))
})

# Prints conditions itself, since testthat's layout varies between versions.
show_conditions <- function(work) {
  show <- function(condition) {
    cat("<", class(condition)[1], ">\n", trimws(conditionMessage(condition)), "\n", sep = "")
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  show_error <- function(error) {
    cat("<", class(error)[1], ">\n", conditionMessage(error), "\n", sep = "")
  }
  invisible(tryCatch(withCallingHandlers(work, warning = show, message = show), error = show_error))
}

test_that("messages name the argument, the cause and the remedy", {
  data <- related()
  x <- data$x
  y <- data$y
  expect_snapshot({
    show_conditions(sccatest(x[-1, ], y[-(2:6), ]))
    show_conditions(sccatest(t(x), t(y)))
    show_conditions(sccatest(replace(x, 70, NA), y))
    show_conditions(sccatest(data.frame(x, sex = c("f", "m")), y))
    show_conditions(sccatest(x[1:10, ], y[1:10, ], sx = 5))
    show_conditions(sccatest(x, y, sx = 1.5))
    show_conditions(sccatest(x, y, burnin = 20))
    show_conditions(sccatest(data.frame(id = rownames(x), x, flat = 1, empty = NA), y[60:1, ]))
    show_conditions(print(sccatest(exp(x), exp(y), sx = 6, burn_in = 20)))
  })
})

plots <- list(
  test = c("orderings", "correlations", "scores", "selection"), search = NA,
  path = c("estimate", "statistic"), permutation = NA, submodularity = NA,
  power = c("power", "estimates")
)

# The text that a plot draws.
drawn_text <- function(result, type, ...) {
  file <- withr::local_tempfile()
  withr::with_pdf(file, compress = FALSE, useKerning = FALSE, {
    settings <- c("mar", "las", "xpd", "mfrow", "cex")
    before <- par(settings)
    if (is.na(type)) plot(result, ...) else plot(result, type, ...)
    testthat::expect_identical(par(settings), before)
  })
  grep(" Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
}

test_that("every plot takes the usual graphical arguments, and restores the settings", {
  for (name in names(plots)) {
    for (type in plots[[name]]) {
      expect_gt(length(drawn_text(results[[name]], type)), 5)
      text <- drawn_text(
        results[[name]], type,
        main = "TITLE", xlab = "ACROSS", ylab = "UP", col = "red", las = 0
      )
      expect_length(grep("TITLE|ACROSS|UP", text), 3)
    }
  }
})

test_that("the path plot marks unreliable levels", {
  expect_match(drawn_text(results$path, "estimate"), "not reliable", all = FALSE)
  expect_false(any(grepl("not reliable", drawn_text(results$path[1:3, ], "estimate"))))
})

test_that("long names keep what tells them apart in plots", {
  data <- related(100, 12, 12)
  colnames(data$x) <- paste0("start", strrep("_long", 20), 1:12)
  fit <- quietly(sccatest(data$x, data$y, 12))
  for (type in c("correlations", "selection")) {
    labels <- grep("[.]{3}.*long[0-9]+", drawn_text(fit, type), value = TRUE)
    expect_setequal(sub(".*long([0-9]+).*", "\\1", labels), as.character(1:12))
  }
})
