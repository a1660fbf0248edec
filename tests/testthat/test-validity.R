# Quick versions of the study in bench/. A count passes if a true rate at the
# target would exceed it, or fall short of it, with chance 0.001.

skip_on_cran()

expect_rate_at_most <- function(events, target) {
  testthat::expect_lte(sum(events), qbinom(0.999, length(events), target))
}

expect_rate_at_least <- function(events, target) expect_rate_at_most(!events, 1 - target)

test_that("no kind of null data gives unflagged false positives", {
  set.seed(1)
  for (family in names(families)) {
    expect_rate_at_most(target = 0.06, replicate(150, {
      fit <- quietly(sccatest(draw_block(family, 60, 50), draw_block(family, 60, 50)))
      fit$p.value <= 0.05 && fit$diagnostics$reliable
    }))
  }
})

test_that("normal data raises no alarm", {
  set.seed(1)
  expect_rate_at_most(target = 0.01, replicate(200, {
    !quietly(
      sccatest(draw_block("normal", 60, 50), draw_block("normal", 60, 50), 3)
    )$diagnostics$reliable
  }))
})

test_that("unequal noise gives no unflagged false positives", {
  set.seed(1)
  expect_rate_at_most(target = 0.07, replicate(100, {
    scales <- rlnorm(60, 0, 0.3)
    block <- function() scales * draw_block("normal", 60, 50)
    test <- quietly(scca_permtest(block(), block(), 1, permutations = 19))
    test$p.value <= 0.05 && test$diagnostics$reliable
  }))
})

test_that("the permutation test holds its level on every kind of data", {
  set.seed(1)
  rejected <- vapply(names(families), function(family) {
    replicate(150, {
      x <- draw_block(family, 60, 20)
      quietly(scca_permtest(x, draw_block(family, 60, 20), 2, permutations = 19))$p.value <= 0.05
    })
  }, logical(150))
  apply(rejected, 2, expect_rate_at_most, 0.05)
  expect_rate_at_most(rejected, 0.05)
})

test_that("the permutation test has its power", {
  set.seed(1)
  power <- scca_power(500, 100, "A1", 0.3, 3, "permutation", 100, permutations = 99)
  expect_rate_at_least(attr(power, "estimates")$p.value <= 0.05, 0.8)
})

test_that("the conservative interval covers a weak signal", {
  set.seed(1)
  expect_rate_at_least(target = 0.95, replicate(100, {
    data <- scca_simulate(500, 50, model = "A1", tau = 0.3)
    ends <- confint(sccatest(data$x, data$y, 3), type = "conservative")
    ends[1] <= 0.3 && 0.3 <= ends[2]
  }))
})

test_that("the conservative interval covers several strong, separate relations", {
  set.seed(1)
  expect_rate_at_least(target = 0.95, replicate(100, {
    data <- scca_simulate(500, 50, model = "A2", tau = 0.8)
    ends <- confint(sccatest(data$x, data$y, 3), type = "conservative")
    ends[1] <= 0.8 && 0.8 <= ends[2]
  }))
})

test_that("heavy tails with covariates give the permutation test no unflagged false positives", {
  set.seed(1)
  expect_rate_at_most(target = 0.05, replicate(100, {
    data <- draw_confounded(100, 50, 10, 50, "log_normal")
    test <- quietly(
      scca_permtest(data$x, data$y, permutations = 19, covariates = data$z, blocks = data$blocks)
    )
    test$p.value <= 0.05 && test$diagnostics$reliable
  }))
})

test_that("covariates inflate neither test, with or without blocks", {
  set.seed(1)
  expect_rate_at_most(target = 0.07, replicate(150, {
    data <- draw_confounded(200, 20, 20)
    sccatest(data$x, data$y, 3, covariates = data$z)$p.value <= 0.05
  }))
  for (blocks in c(1, 10, 100)) {
    expect_rate_at_most(target = 0.05, replicate(150, {
      data <- draw_confounded(200, 20, 20, blocks)
      scca_permtest(
        data$x, data$y,
        permutations = 19, covariates = data$z, blocks = data$blocks
      )$p.value <= 0.05
    }))
  }
})
