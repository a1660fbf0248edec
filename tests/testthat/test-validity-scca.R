# Quick versions of bench/scca.R. A true rate of 0.05 exceeds 9 of 60 once in 1500
# seeds, and the faults that these guard against give rates of 0.3 and more.
skip_on_cran()

rejections <- function(draw, ..., count = 60) {
  set.seed(1)
  run <- function() quietly(run_scca(draw(), resamples = 255, relations = 0, ...))
  rowSums(replicate(count, {
    fit <- run()
    c(test = fit$p.value <= 0.05, interval = fit$conf.int[1] > 0, pairs = fit$significant_pairs > 0)
  }))
}

test_that("true null hypotheses are rarely rejected, whatever the noise, skew and gaps", {
  cells <- list(
    list("noise_by_sample", 60, 40, 0), list("binary_by_group", 60, 40, 3),
    list("zero_inflated", 200, 60, 3), list("batch_gaps", 40, 100, 10),
    list("repeated_zeros", 100, 60, 0)
  )
  for (cell in cells) {
    expect_lte(max(rejections(function() do.call(draw_null, cell))), 9, label = cell[[1]])
  }
})

test_that("nor are they with repeated samples, under any comparison", {
  for (compare in c("all", "within", "between")) {
    draw <- function() draw_null("repeated_drifting", 80, 30, 1)
    expect_lte(max(rejections(draw, compare = compare)), 9, label = compare)
  }
})

test_that("sparse and dense relations are both found", {
  sparse <- function() scca_simulate(300, 30, model = "A1", tau = 0.4)
  dense <- function() {
    shared <- 0.14 * rnorm(200)
    two_tables(function() draw_block("normal", 200, 100) + shared)
  }
  expect_gte(rejections(sparse, count = 30)[["test"]], 22)
  expect_gte(rejections(dense, count = 30)[["test"]], 22)
})

test_that("the estimate is near the truth under Model A2, and its interval covers", {
  set.seed(1)
  found <- replicate(30, {
    fit <- run_scca(scca_simulate(500, 30, model = "A2", tau = 0.8), resamples = 255)
    c(fit$estimate, fit$conf.int)
  })
  expect_gt(mean(found[1, ]), 0.73)
  expect_gte(sum(found[2, ] <= 0.8 & 0.8 <= found[3, ]), 26)
})
