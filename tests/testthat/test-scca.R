analyse <- function(..., resamples = 255) {
  list(...)
  withr::with_seed(1, scca(..., resamples = resamples))
}

numbers <- function(fit) c(fit[c("p.value", "p.values", "estimate", "conf.int")], fit$pairs[5:7])

test_that("it answers the three questions on the example data", {
  fit <- analyse(scca_example$x, scca_example$y, resamples = 999)
  expect_s3_class(fit, c("scca_analysis", "htest"), exact = TRUE)
  expect_equal(fit$p.value, 1 / 1024)
  expect_true(fit$conf.int[1] < 0.8 && 0.8 < fit$conf.int[2])
  expect_equal(lapply(positions(fit), sort), list(x = 1:3, y = 1:3))
  expect_true(all(fit$pairs$q.value <= 0.05))
  expect_equal(fit$significant_pairs, nrow(fit$pairs))
  partners <- tapply(fit$variables$partners, fit$variables$block, sum)
  expect_equal(c(partners), c(x = nrow(fit$pairs), y = nrow(fit$pairs)))
  expect_equal(c(tapply(fit$variables$frequency, fit$variables$block, sum)), c(x = 3, y = 3))
})

test_that("columns that cannot be analysed are listed with their reasons", {
  data <- related(60, 5, 4)
  z <- draw_block("normal", 60, 3)
  x <- data.frame(
    data$x,
    constant = 1, empty = NA, rare = c(1, rep(0, 59)), explained = z[, 1] - z[, 2],
    gappy = c(rnorm(9), rep(NA, 51))
  )
  fit <- quietly(analyse(x, data$y, covariates = z, transform = "none"))
  expect_equal(fit$left_out, data.frame(
    block = "x", variable = names(x)[6:10], position = 6:10,
    reason = c(
      "constant", "empty", "rests on few samples", "explained by covariates", "too many gaps"
    )
  ))
  usable <- quietly(analyse(data$x, data$y, covariates = z, transform = "none"))
  expect_equal(numbers(fit), numbers(usable))
  expect_output(print(fit), "left out of x: .*too\\s+many\\s+missing\\s+values\\s+\\(1\\)")
})

test_that("a column seen in one subject counts as one observation", {
  data <- related(120)
  subjects <- rep(1:15, each = 8)
  x <- cbind(data$x, taxon = (subjects == 1) * rlnorm(120))
  expect_equal(nrow(analyse(x, data$y)$left_out), 0)
  expect_equal(analyse(x, data$y, subjects = subjects)$left_out$reason, "rests on few subjects")
})

test_that("gaps are filled after adjusting, and the result says how many", {
  data <- related(80)
  z <- rnorm(80)
  x <- replace(data$x, 1:8, NA)
  fit <- analyse(x, data$y, covariates = z, transform = "none")
  filled <- c(numeric(8), resid(lm(x[-(1:8), 1] ~ z[-(1:8)])))
  pair <- fit$pairs[fit$pairs$position_x == 1, ][1, ]
  expect_equal(pair$correlation, cor(filled, resid(lm(data$y[, pair$position_y] ~ z))))
  expect_equal(fit$data$filled, c(x = 8 / 560, y = 0))
  expect_output(print(fit), "filled missing values in 1.4% of x")
})

test_that("each comparison finds its own kind of relation", {
  set.seed(1)
  subjects <- rep(1:40, each = 4)
  noise <- function() draw_block("normal", 160, 6)
  change <- 2 * rnorm(160)
  level <- 2 * rnorm(40)[subjects]
  x <- noise() + cbind(change - ave(change, subjects), level, 0, 0, 0, 0)
  y <- noise() + cbind(change - ave(change, subjects), level, 0, 0, 0, 0)
  found <- function(compare) {
    pairs <- analyse(x, y, subjects = subjects, compare = compare, resamples = 511)$pairs
    sort(pairs$position_x[pairs$p.adjusted <= 0.01])
  }
  expect_equal(found("all"), 1:2)
  expect_equal(found("within"), 1)
  expect_equal(found("between"), 2)
})

test_that("a trend over the visits that both tables share is a relation", {
  set.seed(1)
  table <- function() draw_block("normal", 80, 5) + c(-1, 1)
  expect_lt(analyse(table(), table(), subjects = rep(1:40, each = 2))$p.value, 0.01)
})

test_that("columns stay unranked only where ranks would bend a linear effect", {
  set.seed(1)
  linear <- run_scca(draw_curved("nearly_exact", 200, 40, 3), resamples = 255)
  expect_true(all(linear$data$unranked > 0))
  expect_output(print(linear), "ranks\\s+would\\s+bend")
  z <- rnorm(200)
  skewed <- function() exp(outer(z, rnorm(40)) + draw_block("normal", 200, 40))
  expect_equal(analyse(skewed(), skewed(), covariates = z)$data$unranked, c(x = 0, y = 0))
})

test_that("matched pairs are never split between fitting and scoring", {
  data <- related(40)
  pairs <- rep(1:20, 2)
  expect_equal(held_out_units(prepared(data$x, data$y, factor(pairs))$design), pairs)
})

test_that("designs that leave nothing to analyse are refused", {
  data <- related(24)
  refuse <- function(pattern, ...) expect_refusal(quietly(scca(data$x, data$y, ...)), pattern)
  refuse("at least 4 independent subjects, and there are 3", subjects = rep(1:3, 8))
  refuse("needs `subjects`", compare = "within")
  refuse("nothing to compare", subjects = 1:24, compare = "within")
  refuse(
    "nothing to compare",
    subjects = rep(1:6, 4), covariates = factor(rep(1:6, 4)), compare = "between"
  )
  refuse("nothing to compare", covariates = draw_block("normal", 24, 22))
  refuse("Did you mean `subjects`", subjets = 1:24)
  refuse("`fdr` must be", fdr = 5)
  refuse("at most 7", sx = 8)
  expect_refusal(scca(diag(24)[, -1], data$y), "No column of `x`.*rests on few samples \\(23\\)")
  expect_refusal(
    scca(rep(1:12, 2), data$y, subjects = rep(1:12, 2), compare = "within"), "explained by subjects"
  )
})

test_that("few subjects get a warning, and no p-value below what they allow", {
  data <- related(60, tau = 0.99)
  run <- function() analyse(data$x, data$y, subjects = rep(1:5, 12))
  expect_warning(expect_warning(fit <- run(), "only 16 distinct"), class = "sccatest_unreliable")
  expect_gte(min(fit$p.value, fit$p.values, fit$pairs$p.adjusted, fit$pairs$q.value), 1 / 16)
  expect_equal(fit$conf.int[1], 0)
})

test_that("subjects with one sample are left out of a comparison within", {
  data <- related(45)
  subjects <- c(rep(1:20, 2), 21:25)
  expect_message(fit <- analyse(data$x, data$y, subjects = subjects, compare = "within"), "5 subj")
  alone <- analyse(data$x[1:40, ], data$y[1:40, ], subjects = subjects[1:40], compare = "within")
  expect_equal(numbers(fit), numbers(alone))
  expect_equal(fit$data[c("samples", "subjects", "omitted")], list(40, 20, 5), ignore_attr = TRUE)
})

test_that("a single column on either side works", {
  data <- related(60)
  fit <- analyse(data$x[, 1], data$y[, 2], transform = "none")
  expect_equal(fit$pairs$correlation, cor(data$x[, 1], data$y[, 2]))
  expect_equal(fit$sample_estimate, abs(fit$pairs$correlation))
  expect_equal(nrow(analyse(data$x, data$y[, 1])$pairs), 7)
})

test_that("results do not depend on what should not matter, with gaps, subjects and factors", {
  for (seed in 1:5) {
    set.seed(seed)
    n <- sample(48:90, 1)
    data <- repeated_samples(n, sample(5:40, 1), sample(names(families)[1:5], 1))
    data$y[sample(length(data$y), n %/% 4)] <- NA
    x <- data.frame(data$x, rare = c(1, numeric(n - 1)), kind = gl(3, 1, n))
    z <- data.frame(age = rnorm(n), site = sample(letters[1:2], n, TRUE))
    compare <- c("all", "within", "between")[seed %% 3 + 1]
    run <- function(x, y = data$y, covariates = z, subjects = data$subjects, ...) {
      numbers(quietly(analyse(x, y, 2, 2, covariates, subjects, compare = compare, ...)))
    }
    expected <- run(x)
    expect_true(all(is.finite(unlist(expected))))
    expect_identical(run(x, threads = 1), expected)
    expect_equal(run(x, data$y^3 * 1e100), expected)
    expect_equal(run(x, subjects = paste0("id", 100 - data$subjects)), expected)
    expect_equal(run(x, covariates = transform(z, age = 1e3 * age + 5)), expected)
    expect_equal(run(x[names(x) != "rare"]), expected)
    raw <- function(y) run(x, y, transform = "none")
    expect_equal(raw(data$y * 1e-150), raw(data$y))
  }
})

test_that("threads change no bit of a study that is large enough to split every step", {
  set.seed(1)
  data <- add_confounders(repeated_samples(240, 1300, "negative_binomial"), 2)
  data$y <- replace(data$y[, 1:400] + data$x[, 1:400], sample(9e4, 500), NA)
  run <- function(threads) withr::with_seed(1, run_scca(data, resamples = 1, threads = threads))
  expected <- run(1)
  expect_gt(expected$significant_pairs, 0)
  for (threads in c(2, 5)) expect_identical(run(threads), expected)
  tall <- scca_simulate(4000, 110, 70, "A1", 0.2)
  run <- function(threads) withr::with_seed(1, run_scca(tall, resamples = 1, threads = threads))
  expect_identical(run(3), run(1))
})

test_that("the real studies run as published, each with its own design", {
  fits <- lapply(real_studies, function(read) {
    set.seed(1)
    expect_silent(fit <- suppressMessages(run_scca(read(data_file), resamples = 511)))
    expect_true(fit$diagnostics$reliable)
    expect_lte(max(nchar(capture.output(summary(fit)))), 80)
    fit
  })
  expect_equal(fits$kostic$data[c("samples", "subjects")], list(samples = 103, subjects = 19))
  expect_lt(fits$kostic$p.value, 0.05)
  expect_equal(fits$kostic$data$curves$covariate, "Age")
  clear <- c("kim", "liver", "aravo", "mice", "gbm")
  expect_lt(max(vapply(fits[clear], `[[`, 1, "p.value")), 0.02)
  expect_match(fits$kim$pairs$variable_x[1], "^d__Bacteria;.*g__Collinsella$")
  expect_output(print(fits$kim), "g__Collinsella +arginine +-0.59")
})
