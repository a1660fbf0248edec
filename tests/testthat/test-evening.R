# Evened samples and capped factors. test-scca-oracle.R follows them through the whole test.

whole_gram <- function(table, gram, units) {
  weights <- diag(length(units))
  if (length(gram$weights) > 0) {
    sizes <- tabulate(units)
    blocks <- split(gram$weights, rep(seq_along(sizes), sizes^2))
    for (unit in seq_along(sizes)) weights[units == unit, units == unit] <- blocks[[unit]]
  }
  tcrossprod(weights %*% table$values) + gram$extra %*% (gram$signs * t(gram$extra))
}

test_that("evening and capping agree with the oracle, for all samples and within subjects", {
  set.seed(1)
  subjects <- sample(unequal_subjects(100))
  subjects <- match(subjects, unique(subjects))
  subjects[subjects %in% which(tabulate(subjects) == 1)] <- 1
  subjects <- match(subjects, unique(subjects))
  data <- draw_own_factors(36, spread = 0.7, subjects = subjects)
  z <- noise(100, 2)
  for (compare in c("all", "within")) {
    study <- oracle_study(data$x, data$y, z, subjects, compare)
    expected <- oracle_evening(study$x, NULL, study)
    found <- prepared(data$x, data$y, z, subjects, compare = compare, curves = FALSE)
    table <- found$tables$x
    expect_equal(whole_gram(table, table$grams$evened, subjects), expected$evened$gram)
    half <- half_evened(table, found$design, new_engine(2, FALSE))$values
    expect_equal(half, expected$half, ignore_attr = TRUE)
  }
})

test_that("independent columns of equal noise are left as they are", {
  set.seed(1)
  for (family in c("normal", "zero_inflated")) {
    found <- prepared(draw_block(family, 100, 300), draw_block(family, 100, 300), noise(100, 2))
    expect_null(found$tables$x$grams$evened)
    expect_length(found$tables$x$grams$half_weights, 0)
  }
})

test_that("a relation behind the tables' own factors is found, and the plain statistic misses it", {
  set.seed(1)
  fit <- run_scca(draw_own_factors(200, 0.4), resamples = 255, relations = 0)
  expect_lt(fit$p.value, 0.02)
  observed <- fit$resampling$flips$statistics[1, ]
  expect_gt(observed[["evened"]], observed[["dense"]] + 2)
})

test_that("the pairs of evened tables keep the correlations of the plain ones", {
  set.seed(1)
  study <- draw_own_factors(40, 3, 0.7, unequal_subjects(100))
  fit <- run_scca(study, resamples = 255, relations = 0)
  plain <- cor(apply(study$x, 2, normal_scores), apply(study$y, 2, normal_scores))
  expect_gt(fit$significant_pairs, 10)
  expect_equal(fit$pairs$correlation, plain[cbind(fit$pairs$position_x, fit$pairs$position_y)])
})

test_that("evening does not depend on the order or the signs of the columns, or on the threads", {
  set.seed(1)
  study <- draw_own_factors(300, spread = 0.5, subjects = unequal_subjects(100))
  statistics <- function(x, threads = 1) {
    study$x <- x
    fit <- withr::with_seed(1, run_scca(study, resamples = 1, relations = 0, threads = threads))
    fit$resampling$flips$statistics
  }
  expect_equal(statistics(-study$x[, 300:1]), statistics(study$x))
  expect_identical(statistics(study$x, 2), statistics(study$x))
})

test_that("a table that is constant within subjects, or has one column, can be evened", {
  set.seed(1)
  subjects <- rep(1:30, each = 3)
  trait <- rnorm(30)
  x <- (noise(30, 60) + trait)[subjects, ]
  for (y in list(trait[subjects] + 0.3 * rnorm(90), trait[subjects] + noise(90, 20))) {
    expect_lt(scca(x, y, subjects = subjects, resamples = 255, relations = 0)$p.value, 0.02)
  }
})
