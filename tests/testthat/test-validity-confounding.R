# Quick simulations of unrelated tables. Each would catch a size of 0.25, and bench/confounding.R
# measures the sizes themselves.
skip_on_cran()

# Of 80 data sets, a size of 0.05 exceeds this count once in 500 runs, and a size of 0.25 stays
# within it once in 200.
expect_size <- function(analyse) {
  called <- replicate(80, {
    fit <- suppressMessages(quietly(analyse()))
    fit$p.value <= 0.05 && fit$diagnostics$reliable
  })
  testthat::expect_lte(sum(called), 10)
}

test_only <- function(study, ...) run_scca(study, sx = 1, resamples = 255, relations = 0, ...)

test_that("`counts` keeps the size with shared depth", {
  set.seed(1)
  for (form in c("counts", "clr", "presence")) {
    expect_size(function() test_only(draw_shared_depth(form, 60, 40), counts = c("x", "y")))
  }
})

test_that("a few samples seldom give a reliable finding", {
  set.seed(1)
  for (kind in c("repeats", "blanks")) {
    expect_size(function() test_only(draw_few_samples(kind, 60, 60)))
  }
})

test_that("a difference keeps its size, in a small group with strong correlations too", {
  set.seed(1)
  expect_size(function() run_difference(draw_one_population(c(10, 300), 30, 0.96), resamples = 255))
  expect_size(function() run_difference(draw_groups("none", c(30, 60), 20, 1), resamples = 255))
})

test_that("relations do not replicate in unrelated tables with subjects", {
  set.seed(1)
  shared <- rnorm(80)
  fit <- run_scca(two_tables(\() draw_correlated(80, 20) + shared), resamples = 255, relations = 1)
  expect_size(function() {
    study <- repeated_samples(60, 20)
    scca_replicate(fit, study$x, study$y, subjects = study$subjects, resamples = 255)
  })
})
