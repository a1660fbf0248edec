test_that("the README's example reads files with text, missing values and shuffled rows", {
  readme <- test_path("..", "..", "README.md")
  skip_if_not(file.exists(readme), "The README is not part of the built package.")
  lines <- readLines(readme)
  lines <- lines[-seq_len(match("## Your own data", lines))]
  example <- parse(text = lines[seq(match("```r", lines) + 1L, match("```", lines) - 1L)])

  set.seed(1)
  genera <- round(exp(scca_example$x[1:120, 1:10] + 2))
  metabolites <- data.frame(
    scca_example$y[1:120, 1:10],
    `bile acid` = sample(c("absent", "present"), 120, replace = TRUE), check.names = FALSE
  )
  metabolites[1:3, c("mirna_5", "bile acid")] <- NA
  metabolites$mirna_6[metabolites$mirna_6 < -1] <- "<LOD"
  visits <- data.frame(
    Age = runif(120, 1, 36), Subject = paste("infant", rep(1:40, each = 3)),
    row.names = rownames(genera)
  )
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  write.csv(genera, "genera.csv")
  write.csv(metabolites[sample(120), ], "metabolites.csv", na = "")
  write.csv(visits[sample(120), ], "visits.csv")

  session <- new.env()
  suppressMessages(eval(example, session))
  fit <- session$fit
  expect_equal(fit$significant_relations, 1)
  expect_equal(c(fit$data$samples, fit$data$subjects), c(120, 40))
  expect_equal(fit$data$factors, c(x = 0, y = 1))
  expect_equal(fit$data$widths, c(x = 10, y = 11))
})
