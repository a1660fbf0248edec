test_that("the test equals the oracle, on sizes that fill no tile", {
  data <- related(101, 53, 67)
  orders <- random_orders(101)
  expect_matches_oracle(data$x, data$y, 1, 1, orders)
  expect_matches_oracle(data$x, data$y, 4, 2, orders, stride = 7)
  expect_matches_oracle(data$y, data$x, 1, 3, orders, stride = 13)
  expect_matches_oracle(data$x, data$y[, 1, drop = FALSE], 3, 1, orders)
})

test_that("the test equals the oracle at stride 1, and with another burn-in", {
  data <- related(45, 11, 9)
  orders <- random_orders(45)
  expect_matches_oracle(data$x, data$y, 2, 3, orders, stride = 1)
  expect_matches_oracle(data$x, data$y, 2, 2, orders, 100, burn_in = 9, oracle = list(burn_in = 9))
})

test_that("the test equals the oracle on many rows, and over many checkpoints", {
  data <- related(2103, 9, 5, tau = 0.1)
  expect_matches_oracle(data$x, data$y, 2, 2, random_orders(2103), stride = 300)
  # Over 1024 checkpoints are scanned in groups.
  data <- related(30, 4, 3)
  expect_matches_oracle(data$x, data$y, 1, 1, random_orders(30, 70), stride = 1)
})

test_that("late outliers cost no accuracy", {
  data <- related(90, 30, 21)
  data$x[88, 1] <- 1e9
  data$y[c(85, 90), 2] <- c(-1e5, 3e4)
  data$x[70, 17] <- 300
  expect_matches_oracle(data$x, data$y, 3, 2, cbind(1:90), stride = 5)
})

test_that("a late sample that dwarfs all columns is survived at any precision", {
  for (size in c(1e3, 1e8)) {
    data <- related(60, 150, 110)
    data$x[59, ] <- size * data$x[59, ]
    data$y[60, ] <- size * data$y[60, ]
    expect_matches_oracle(data$x, data$y, 1, 1, cbind(1:60), stride = 5)
  }
})

test_that("the squared target has its own gradient", {
  data <- related(80, 12, 10)
  orders <- random_orders(80)
  expect_matches_oracle(
    data$x, data$y, 2, 3, orders,
    target = "pillai", oracle = list(root = FALSE)
  )
})

test_that("the other searches and the tolerance apply at each checkpoint", {
  data <- related(70, 6, 5, tau = 0.4)
  orders <- random_orders(70)
  expect_matches_oracle(
    data$x, data$y, 2, 3, orders,
    search = "exhaustive", oracle = list(search = oracle_exhaustive)
  )
  expect_matches_oracle(
    data$x, data$y, 3, 2, orders,
    search = "window", oracle = list(search = oracle_window)
  )
  expect_matches_oracle(
    data$x, data$y, 5, 5, orders,
    tolerance = 0.08, oracle = list(tolerance = 0.08)
  )
})

test_that("threads and kernels change no bit of the result", {
  data <- related(200, 700, 300)
  run <- function(threads, kernel) {
    withr::local_options(sccatest.kernel = kernel)
    set.seed(2)
    list(
      sccatest(data$x, data$y, 3, threads = threads),
      scca_permtest(data$x, data$y, permutations = 19, threads = threads)
    )
  }
  expected <- run(1, "portable")
  for (kernel in kernels) expect_identical(run(2, kernel), expected)
  expect_identical(run(5, NULL), expected)
})

test_that("the fields follow from the orderings", {
  data <- related(100, tau = 0.4)
  fit <- sccatest(data$x, data$y, 2, orderings = 4, conf.level = 0.9)
  expect_s3_class(fit, c("sccatest", "htest"), exact = TRUE)
  expect_named(fit$orderings, c("estimate", "stderr", "conf.low", "conf.high"))
  expect_equal(unname(colMeans(fit$orderings)), unname(c(fit$estimate, fit$stderr, fit$conf.int)))
  expect_equal(fit$p.value, pnorm(-unname(fit$estimate) / fit$stderr))
  expect_equal(diff(fit$conf.int), 2 * qnorm(0.95) * fit$stderr)
  expect_equal(
    fit$sample_estimate, sqrt(oracle_pillai(data$x[, fit$selected$x], data$y[, fit$selected$y]))
  )
})

test_that("the default stride is 20 up to 2000 rows, and grows beyond", {
  stride <- function(n) sccatest(rnorm(n), rnorm(n), orderings = 1)$settings$stride
  set.seed(1)
  expect_equal(c(stride(100), stride(2000), stride(10001)), c(20, 20, 100))
})

test_that("the test is unchanged by column order, sign, units and swapping blocks", {
  for (seed in 1:5) {
    data <- related(70, 19, 14, tau = 0.3, seed = seed)
    orders <- random_orders(70)
    estimate <- function(x, y, sx, sy) {
      unname(
        quietly(sccatest(x, y, sx, sy, orderings = orders))$estimate
      )
    }
    expected <- estimate(data$x, data$y, 3, 2)
    expect_equal(estimate(data$y, data$x, 2, 3), expected)
    expect_equal(estimate(data$x[, sample(19)], -data$y[, sample(14)], 3, 2), expected)
    expect_equal(estimate(scale(data$x, rnorm(19), rlnorm(19, 0, 9)), data$y, 3, 2), expected)
  }
})

test_that("a perfect pair gets estimate 1 and is named", {
  data <- related()
  data$y[, 4] <- 5 - 2 * data$x[, 6]
  expect_warning(
    expect_warning(fit <- sccatest(data$x, data$y), "\"x6\".*\"y4\""),
    "sigma is near zero",
    class = "sccatest_unreliable"
  )
  expect_equal(unname(fit$estimate), 1)
  expect_true(is.finite(fit$statistic))
})

test_that("a zero trace, or nothing to select, gives finite results", {
  x <- rep(c(1, -1), 20)
  y <- rep(c(1, 1, -1, -1), 10)
  fit <- sccatest(x, y, orderings = cbind(1:40), stride = 4)
  expect_equal(c(unname(fit$estimate), fit$stderr), c(0, 1 / sqrt(20)))
  squared <- quietly(sccatest(x, y, orderings = cbind(1:40), stride = 4, target = "pillai"))
  expect_equal(squared$p.value, 0.5)
  late <- sccatest(c(numeric(39), 1), y, orderings = cbind(1:40))
  expect_equal(late$p.value, 0.5)
})

test_that("the result holds the selected columns but not the blocks", {
  data <- related(100, 3000, 2000)
  expect_lt(length(serialize(sccatest(data$x, data$y, 2), NULL)), 3e4)
})
