data <- related()
x <- data$x
y <- data$y

test_that("numbers that may be codes draw a warning, which factor() or I() settles", {
  batch <- rep(1:3, 20)
  expect_all_warn("\"batch\" is fitted as one slope.*factor.*I\\(", x, y, covariates = ~batch)
  expect_all_warn("\"SubjectID\"", x, y, covariates = data.frame(SubjectID = rep(1:30, 2)))
  groups <- scca_search(x, y, covariates = letters[batch])
  slope <- scca_search(x, y, covariates = batch / 7)
  expect_reads_as(groups, x, y, covariates = ~ factor(batch))
  expect_reads_as(slope, x, y, covariates = ~ I(batch))
  expect_reads_as(slope, x, y, covariates = I(batch))
  expect_reads_as(slope, x, y, covariates = data.frame(batch = I(batch)))
  expect_silent(scca_search(x, y, covariates = data.frame(sex = 1:2, patient_age = rep(21:50, 2))))
})

test_that("printouts say how each covariate is fitted", {
  sheet <- data.frame(age = rnorm(60), bmi = rnorm(60), site = letters[1:3])
  expected <- "age (slope), site (3 groups), poly(bmi, 2) (2 slopes)"
  for (analysis in c(sccatest, scca_classical)) {
    result <- analysis(x, y, covariates = ~ age + site + poly(bmi, 2), data = sheet)
    expect_match(printed(result), expected, fixed = TRUE)
  }
  expect_match(printed(scca_search(x, y, covariates = sheet$site)), "1 covariate \\(3 groups\\)")
})

test_that("value labels make groups, and codes for missing values are missing", {
  skip_if_not_installed("haven")
  batch <- haven::labelled(rep(1:3, 20), c(A = 1, B = 2, C = 3))
  groups <- scca_search(x, y, covariates = gl(3, 1, 60))
  expect_reads_as(groups, x, y, covariates = batch)
  expect_reads_as(groups, x, y, covariates = data.frame(batch))
  expect_reads_as(groups, x, y, covariates = ~batch, data = data.frame(batch))

  coded <- function(values, ...) haven::labelled_spss(replace(values, 2:3, 99), c(no = 99), ...)
  age <- rnorm(60)
  expected <- run_all(x[-(2:3), ], y[-(2:3), ], covariates = age[-(2:3)])
  frame <- data.frame(x1 = coded(x[, 1], na_values = 99), x[, -1])
  expect_published_refuse("2 missing values", frame, y)
  expect_published_refuse("2 missing values", frame$x1, y)
  expect_equal(run_published(frame, y, covariates = age, na.action = na.omit), expected[-1])
  age <- coded(age, na_range = c(90, Inf))
  expect_equal(run_all(x, y, covariates = age, na.action = na.omit), expected)
  expect_equal(run_all(x, y, covariates = ~age, na.action = na.omit), expected)
})

test_that("distances are refused, and a symmetric matrix draws a warning", {
  expect_all_refuse("distances between 60 samples", dist(x), dist(y))
  expect_warning(scca_search(as.matrix(dist(x)), y), "`x` is square and symmetric")
  expect_silent(do.call(scca_search, related(20, 20, 20)[c("x", "y")]))
})

test_that("features in the rows of both tables draw a warning with both readings", {
  level <- rnorm(60, 8, 2)
  names <- list(paste0("gene", 1:60), paste0("s", 1:12))
  rna <- matrix(rnorm(720), 60, dimnames = names) + level
  protein <- matrix(rnorm(720), 60, dimnames = names) + level
  expect_all_warn("60 rows.*12 samples.*t\\(x\\) and t\\(y\\)", rna, protein)
  expect_all_warn("60 rows", t(scale(t(rna))), t(scale(t(protein))))
  expect_silent(scca_search(t(rna), t(protein)))
  expect_silent(scca_search(rna, `colnames<-`(protein, paste0("y", 1:12))))
})

test_that("counts that share their depth draw a warning, unless covariates cover it", {
  set.seed(1)
  counts <- function(columns, depth) matrix(rpois(60 * columns, 100 * depth), 60)
  depths <- function() exp(rnorm(60, 0, 0.5))
  depth <- depths()
  expect_all_warn("sequencing depth.*`counts = ", counts(20, depth), counts(10, depth))
  adjusted <- function(...) scca_search(counts(20, depth), counts(10, depth), ...)
  expect_silent(adjusted(covariates = depth))
  # A slope in the logarithm leaves a curve in every column of plain counts.
  expect_warning(adjusted(covariates = log(depth)), "a way that the adjustment misses")
  expect_silent(scca_search(counts(20, depths()), counts(10, depths())))
  one_pair <- function(columns) cbind(counts(1, 10 * depth), counts(columns, 1))
  expect_silent(scca_search(one_pair(20), one_pair(10)))
  answers <- function() matrix(rbinom(600, 4, depth / (1 + depth)), 60)
  expect_silent(scca_search(answers(), answers()))
})

test_that("repeated names draw a warning, unless the design has them as groups", {
  rows <- rep(1:20, each = 3)
  person <- paste0("p", rows)
  expect_all_warn("repeat.*scca\\(subjects = \\)", named(x, person), named(y, person))
  expect_all_warn("names repeat", as.data.frame(x)[rows, ] + x, unname(y))
  expect_silent(scca_permtest(named(x, person), unname(y), permutations = 9, blocks = person))
  expect_silent(scca_search(named(x, paste0("p", rows, ".", 1:3)), unname(y)))
})

test_that("the error for missing values says what na.omit would keep", {
  x[1:2, 1] <- y[2:3, 1] <- NA
  expect_published_refuse("would keep 57 of 60 rows.*scca\\(\\)", x, y)
  x[cbind(1:60, rep(1:6, 10))] <- NA
  expect_published_refuse("keeps 0 of 60.*scca\\(\\)", x, y, na.action = na.omit)
})

test_that("predict() refuses a term that depends on the fitted samples", {
  sheet <- data.frame(age = rnorm(60))
  fit <- function(formula) quietly(sccatest(x, y, covariates = formula, data = sheet))
  for (formula in c(~ cut(age, 3), ~ I((age - mean(age))^2), ~ I(age > median(age)))) {
    expect_refusal(predict(fit(formula), x, data = sheet), "depends on all fitted samples")
  }
  sheet$third <- cut(sheet$age, 3)
  fitted <- fit(~ third + scale(age))
  expected <- predict(fitted)$x
  new <- predict(fitted, x[1:2, ], data = named(sheet[1:2, ], NULL))
  expect_equal(new$x[, 1], expected[1:2, ])
})

test_that("the groups of a single new row are not taken for its name", {
  sheet <- data.frame(age = rnorm(60), site = c("a", "b"))
  for (covariates in list(sheet, ~ age + site)) {
    fit <- quietly(sccatest(x, y, covariates = covariates, data = sheet))
    expect_silent(scores <- predict(fit, head(x, 1), covariates = named(sheet[1, ], NULL)))
    expect_equal(scores$x[1], predict(fit)$x[1])
  }
})

test_that("numbers and dates as text that make many small groups draw a warning", {
  years <- rep(21:44, length.out = 60)
  days <- as.Date("2024-01-01") + years
  trend <- scca_search(x, y, covariates = years / 7)
  groups <- scca_search(x, y, covariates = paste0("g", years))
  age <- as.character(years)
  expect_all_warn("\"age\" holds numbers as text.*24 small groups.*factor", x, y, covariates = ~age)
  expect_equal(quietly(scca_search(x, y, covariates = age))$steps, groups$steps)
  expect_reads_as(trend, x, y, covariates = ~ as.numeric(age))
  expect_reads_as(groups, x, y, covariates = ~ factor(age))
  for (format in c("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y")) {
    day <- format(days, format)
    expect_warning(scca_search(x, y, covariates = data.frame(day)), "dates as text.*as.Date")
    expect_reads_as(trend, x, y, covariates = as.numeric(as.Date(day, format)))
    expect_reads_as(groups, x, y, covariates = factor(day))
  }
})

test_that("a few batches that are named by numbers or dates draw none, nor talk of spelling", {
  for (batch in list(c("1", "2", "3"), c("01.03.2024", "15.03.2024"))) {
    expect_silent(scca_search(x, y, covariates = rep_len(batch, 60)))
  }
  age <- as.character(c(1:10, rep(21:45, 2)))
  messages <- capture_messages(suppressWarnings(scca(x, y, covariates = ~age, resamples = 1)))
  expect_false(any(grepl("spelling", messages)))
})
