skip_on_cran()

tested <- function(x, y, ..., resamples = 255, fdr = 0.05, conf_level = 0.95) {
  study <- prepared(x, y, ...)
  settings <- list(resamples = resamples, fdr = fdr, conf_level = conf_level)
  sizes <- pmin(widths(study$tables), 3L)
  engine <- new_engine(2, FALSE)
  found <- withr::with_seed(1, test_tables(study$tables, study$design, sizes, settings, engine))
  c(found$pairs, p_value = found$test$p_values[["both"]])
}

one_factor <- function(n = 100) {
  set.seed(1)
  shared <- rnorm(n)
  list(
    x = draw_block("normal", n, 60) + shared,
    y = draw_block("normal", n, 50) + outer(shared, rep(1:0, 25))
  )
}

test_that("a pair of common variables is found among rare ones that correlate more", {
  set.seed(1)
  data <- two_tables(function() draw_block("zero_inflated", 100, 150))
  data$x[, 1] <- rnorm(100)
  data$y[, 1] <- 0.52 * scale(data$x[, 1]) + 0.854 * scale(resid(lm(rnorm(100) ~ data$x[, 1])))
  study <- prepared(data$x, data$y)
  correlations <- with(lapply(study$tables, usable_values, TRUE), crossprod(x, y))
  expect_gt(max(correlations[-1, -1]), correlations[1, 1])
  found <- tested(data$x, data$y)
  expect_lte(found$p_value, 0.05)
  expect_equal(unlist(found$frame[1, c("position_x", "position_y")]), c(1, 1), ignore_attr = TRUE)
  expect_equal(found$count, 1)
})

test_that("an all but certain pair gets a q-value as small as the resamples allow", {
  set.seed(1)
  x <- draw_block("normal", 80, 30)
  y <- cbind(x[, 1] + rnorm(80, sd = 0.1), draw_block("normal", 80, 30))
  found <- tested(x, y, resamples = 999, fdr = 0.01)
  expect_equal(found$count, 1)
  expect_lte(found$frame$q.value[1], 2 / 1024)
  expect_lte(tested(x, y, resamples = 4095)$frame$q.value[1], 2 / 4096)
})

test_that("copies of a column are listed, and change no q-value", {
  for (n in c(80, 77)) {
    set.seed(n)
    x <- draw_block("log_normal", n, 30)
    y <- draw_block("normal", n, 30)
    y[, 4] <- y[, 4] + 1.5 * log(x[, 7])
    z <- rnorm(n)
    # The dense statistic does count copies, and no q-value is below its test's p-value.
    run <- function(x) withr::with_seed(1, scca(x, y, 1, covariates = z, resamples = 511))
    alone <- run(x)
    copied <- run(cbind(x, x[, c(7, 7, 7)], 10 * x[, 7]))
    expect_equal(c(alone$significant_pairs, alone$copied_pairs), c(1, 0))
    expect_equal(c(copied$significant_pairs, copied$copied_pairs), c(5, 4))
    expect_equal(copied$pairs$position_x[1:5], c(7, 31:34))
    originals <- copied$pairs[copied$pairs$position_x <= 30, ]
    expect_equal(originals$q.value[-1], alone$pairs$q.value[2:nrow(originals)])
    expect_equal(copied$pairs$q.value[1:5], rep(max(1 / 257, copied$p.value), 5))
  }
})

test_that("no pair claims more than the test, at any confidence and false discovery rate", {
  between <- 0
  for (seed in 1:25) {
    set.seed(seed)
    x <- draw_block("normal", 40, 6)
    y <- draw_block("normal", 40, 6) + 0.3 * x
    lax <- tested(x, y, fdr = 0.3, conf_level = 0.7)
    expect_gte(min(lax$frame$q.value, lax$frame$p.adjusted), lax$p_value)
    strict <- tested(x, y, fdr = 0.3, conf_level = 0.99)
    expect_equal(strict$count, if (strict$p_value <= 0.01) lax$count else 0)
    expect_equal(sum(strict$frame$q.value <= 0.3), strict$count)
    between <- between + (lax$count > strict$count)
  }
  expect_gt(between, 0)
})

test_that("the list of pairs is capped, and the counts are not", {
  data <- one_factor()
  run <- function() withr::with_seed(1, scca(data$x, data$y, resamples = 255))
  whole <- run()
  capped <- withr::with_options(list(sccatest.max_pairs = 200), run())
  expect_gt(whole$significant_pairs, 1400)
  expect_equal(capped$significant_pairs, whole$significant_pairs)
  expect_equal(capped$pairs, whole$pairs[1:200, ])
  expect_equal(capped$variables, whole$variables)
  expect_output(print(capped), "lists\\s+the\\s+first\\s+200")
})

test_that("the heat map marks the significant pairs and no others", {
  data <- one_factor(35)
  fit <- withr::with_seed(1, quietly(scca(data$x, data$y, resamples = 255)))
  marked <- fit$leading_correlations$significant
  labels <- outer(rownames(marked), colnames(marked), paste)
  expect_equal(c(marked), labels %in% paste(fit$pairs$variable_x, fit$pairs$variable_y))
  expect_true(any(marked) && !all(marked))
})

test_that("the sample of resampled pairs is weighed by its true size", {
  data <- one_factor(40)
  study <- prepared(cbind(data$x[, 1:5], data$x), cbind(data$y, data$y[, 9], data$y[, 1:20]^2))
  engine <- new_engine(2, FALSE)
  census <- take_census(study$tables, pair_scoring(study$design), 0L, engine)
  census$scoring <- pair_scoring(study$design)
  for (plan in list(c(255, 4), c(600, 8), c(600, 56))) {
    # From the lowest bin on, every sampled pair is counted.
    census$counting <- list(strong_bin = bin_count, sampled_bin = 0, thinning = plan[2])
    kinds <- draw_resamples(study$design, plan[1])
    dense <- dense_statistics(study$tables, study$design, engine)
    null <- resample(study$tables, dense, study$design, c(1, 1), kinds, census, TRUE, engine)$flips
    times <- times_sampled(census, widths(study$tables), length(pair_maxima(null)))
    expect_equal(sum(null$sampled), times * 60 * 70)
  }
})

test_that("real studies have the pairs that rare variables once hid", {
  count <- function(name) {
    set.seed(1)
    study <- real_studies[[name]](data_file)
    suppressMessages(run_scca(study, relations = 0))$significant_pairs
  }
  expect_gte(count("jacobs"), 1000)
  expect_gte(count("franzosa"), 6000)
  # Nineteen infants and a curve in age leave few.
  expect_gt(count("kostic"), 0)
})
