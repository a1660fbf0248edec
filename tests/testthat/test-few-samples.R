# Relations that a few samples make. bench/confounding.R measures how often they are caught.
skip_on_cran()

analyse <- function(study, ...) {
  force(study)
  withr::with_seed(1, run_scca(study, resamples = 255, relations = 0, ...))
}

with_names <- function(study) lapply(study, named, paste0("s", seq_len(nrow(study$x))))

alike_rows <- function(study, ...) {
  read <- quietly(prepared(study$x, study$y, ...))
  sort(unique(unlist(find_alike(lapply(read$tables, outline_table), read$design))))
}

expect_no_finding <- function(fit) {
  testthat::expect_gt(fit$p.value, 0.01)
  testthat::expect_true(fit$diagnostics$reliable)
}

test_that("blanks and pools are named, and leaving them out ends the finding", {
  set.seed(1)
  pooled <- function() rbind(matrix(rnorm(200), 6, 200, TRUE), draw_block("normal", 74, 200))
  for (study in list(draw_few_samples("blanks", 80, 200), two_tables(pooled))) {
    study <- with_names(study)
    expect_warning(
      fit <- analyse(study), "6 samples \\(\"s1\", .*\"s6\"\\) are unusually like.*out blanks",
      class = "sccatest_unreliable"
    )
    expect_equal(fit$diagnostics$problems, "samples")
    expect_equal(fit$diagnostics$suspect_samples, paste0("s", 1:6))
    expect_match(printed(fit), "note: 6 samples")
    expect_no_finding(expect_silent(analyse(lapply(study, function(values) values[-(1:6), ]))))
  }
})

test_that("repeats and relatives are named, and `subjects` ends the finding", {
  set.seed(1)
  study <- two_tables(function() few_samples$relatives(draw_block("normal", 60, 400)))
  expect_warning(fit <- analyse(study), "20 samples \\(rows 1, 2, .*one label in `subjects`")
  expect_equal(fit$diagnostics$suspect_samples, 1:20)
  expect_no_finding(expect_silent(analyse(c(study, list(subjects = c(1:10, 1:50))))))
  twice <- two_tables(\() draw_correlated(30, 100)[rep(1:30, 2), ] + draw_correlated(60, 100) / 2)
  expect_warning(analyse(twice), "unusually like")
})

test_that("the rows that are named are the user's, though others were left out", {
  set.seed(1)
  study <- lapply(draw_few_samples("blanks", 80, 100), function(values) values[80:1, ])
  study$covariates <- c(NA, NA, rnorm(78))
  expect_equal(suppressMessages(quietly(analyse(study)))$diagnostics$suspect_samples, 75:80)
})

test_that("a code for missing values in both tables is named, and NA ends the finding", {
  set.seed(1)
  study <- with_names(draw_few_samples("codes", 80, 20))
  warnings <- capture_warnings(fit <- analyse(study))
  expect_match(warnings[1], "hold -9999 in the same 12 samples.*`x\\[x == -9999\\] <- NA`")
  expect_equal(fit$diagnostics$problems, "samples")
  expect_equal(fit$diagnostics$suspect_samples, paste0("s", 1:12))
  expect_no_finding(expect_silent(analyse(lapply(study, \(v) replace(v, v == -9999, NA)))))
})

test_that("a relation that many samples carry stays reliable beside such samples", {
  set.seed(1)
  for (kind in names(few_samples)) {
    # The wide tables' components miss the relation, so it takes the second test.
    for (p in c(40, 600)) {
      fit <- quietly(analyse(draw_few_samples(kind, 100, p, shared = 1.2)))
      expect_lte(fit$p.value, 0.05)
      expect_true(fit$diagnostics$reliable)
    }
  }
})

test_that("the second test copes with covariates, subjects and missing values", {
  set.seed(1)
  study <- draw_few_samples("blanks", 80, 100)
  study$x[sample(8000, 200)] <- NA
  study$covariates <- data.frame(age = rnorm(80), site = gl(2, 1, 80))
  for (compare in c("all", "within", "between")) {
    subjects <- if (compare == "between") c(1:6, rep(7:43, each = 2)) else rep(1:20, 4)
    read <- prepared(study$x, study$y, study$covariates, subjects, compare = compare)
    suspects <- quietly(question_finding(read, TRUE, new_engine(1, FALSE)))$suspects
    # One blank alone relates nothing.
    expect_lte(length(setdiff(1:6, suspects)), 1)
  }
})

test_that("a small group is no suspect where the groups are the other table", {
  set.seed(1)
  rare <- 1:80 <= 8
  x <- draw_correlated(80, 40) + outer(rare, rnorm(40, sd = 2))
  fit <- expect_silent(analyse(list(x = x, y = data.frame(type = factor(rare)))))
  expect_lt(fit$p.value, 0.01)
})

test_that("links, differences and replications are questioned alike", {
  set.seed(1)
  blanked <- with_names(draw_few_samples("blanks", 40, 60))
  expect_blames <- function(work, where) {
    expect_warning(result <- work, paste0(where, "6 samples .* unusually like"))
    expect_equal(result$diagnostics$problems, "samples")
    expect_equal(result$diagnostics$suspect_samples, paste0("s", 1:6))
  }
  expect_blames(scca_tables(blanked, resamples = 255, relations = 0), "For x and y: ")
  clean <- two_tables(function() named(draw_correlated(200, 60), paste0("t", 1:200)))
  both <- Map(rbind, blanked, clean)
  groups <- rep(c("a", "b"), c(40, 200))
  expect_blames(scca_difference(both$x, both$y, groups, resamples = 255), "In group \"a\": ")
  fit <- scca(clean$x + 1:200 / 50, clean$y + 1:200 / 50, resamples = 255, relations = 1)
  expect_blames(scca_replicate(fit, blanked$x, blanked$y, resamples = 255), "")
})

test_that("tables with clusters, gaps or subjects of their own seldom have like samples", {
  set.seed(1)
  clustered <- \() draw_correlated(80, 40) + draw_block("normal", 5, 40)[sample(5, 80, TRUE), ]
  found <- replicate(15, {
    repeated <- repeated_samples(80, 40)
    lengths(list(
      alike_rows(two_tables(clustered)), alike_rows(null_studies$shared_gaps(80, 40)),
      alike_rows(repeated, subjects = repeated$subjects)
    ))
  })
  expect_lte(sum(found > 0), 3)
})

test_that("the like samples do not depend on the order of rows or tables", {
  set.seed(1)
  study <- draw_few_samples("repeats", 90, 60)
  order <- sample(90)
  expect_equal(alike_rows(study), 1:10)
  expect_equal(sort(order[alike_rows(list(x = study$y[order, ], y = study$x[order, ]))]), 1:10)
})

test_that("a tall table is compared in small sets, which keep blanks together", {
  set.seed(1)
  study <- two_tables(function() draw_correlated(3000, 40) - 8 * (1:3000 <= 20))
  expect_gt(mean(1:20 %in% alike_rows(study)), 0.8)
  sets <- like_sets(study$x, 200)
  expect_equal(sort(unlist(sets)), 1:3000)
  expect_lte(max(lengths(sets)), 200)
})

test_that("extreme_ranks() gives the ends their ranks, and ties the worst", {
  expect_equal(extreme_ranks(c(5, 1, 9, 9, 4, 2, 7, 6, 3), 3), c(0, -1, 2, 2, 0, -2, 3, 0, -3))
})

test_that("codes in a covariate are named, and both remedies work", {
  set.seed(1)
  for (code in c(1e20, -9999, 999)) {
    study <- draw_coded_age(code, 80, 30)
    warnings <- capture_warnings(fit <- analyse(study))
    cause <- paste("\"age\" is", format(code), "in 4 samples (row 1, 2, 3 and 1 more)")
    expect_match(warnings, cause, fixed = TRUE, all = FALSE)
    expect_true("codes" %in% fit$diagnostics$problems && !fit$diagnostics$reliable)
  }
  meant <- list(x = study$x, y = study$y, covariates = ~ I(age), data = study$covariates)
  expect_false("codes" %in% quietly(analyse(meant))$diagnostics$problems)
  study$covariates$age[1:4] <- NA
  expect_no_finding(suppressMessages(analyse(study)))
})

test_that("skewed covariates, doses and old age are not taken for codes", {
  set.seed(1)
  columns <- c(
    replicate(50, exp(rnorm(60, sd = 2.5)), simplify = FALSE),
    list(rep(c(0, 0.01, 100), 20), c(99, 20:70), rep(0:1, 30), c(rep(0, 50), 1e-3, 5, 40))
  )
  for (column in columns) {
    expect_null(doubt_covariate_codes(list(covariates = new_table("z", data.frame(column)))))
  }
  expect_equal(find_codes(c(20:70, -8888, -9999)), c(-8888, -9999))
  expect_equal(find_codes(c(rep(0, 40), rep(1, 9), -999)), -999)
})

test_that("real studies are blamed only where they have repeated samples", {
  pregnancy <- pregnancy_study(data_file)
  study <- list(x = pregnancy$tables$ImmuneSystem, y = pregnancy$tables$SerumLuminex)
  study$covariates <- pregnancy$data$Y
  expect_warning(suppressMessages(analyse(study)), "unusually like")
  study$subjects <- pregnancy$data$subjectID
  expect_true(suppressMessages(analyse(study))$diagnostics$reliable)
  for (name in c("multidrug", "nutrimouse", "liver", "kostic")) {
    fit <- suppressMessages(quietly(analyse(real_studies[[name]](data_file)[c("x", "y")])))
    expect_equal(fit$diagnostics$problems, character())
  }
})
