test_that("the p-value equals the oracle's, whichever block is wider", {
  for (widths in list(c(55, 9), c(9, 55))) {
    data <- related(41, widths[1], widths[2], tau = 0.4)
    orders <- random_orders(41, 39)
    expected <- oracle_permutation_p(data$x, data$y, 3, 2, orders)
    for (kernel in kernels) {
      withr::local_options(sccatest.kernel = kernel)
      expect_equal(scca_permtest(data$x, data$y, 3, 2, orders)$p.value, expected)
    }
  }
})

test_that("equal statistics count as at least as extreme", {
  data <- related(tau = 0.99)
  expect_equal(scca_permtest(data$x, data$y, permutations = matrix(1:60, 60, 5))$p.value, 1)
  orders <- cbind(1:60, 1:60, random_orders(60, 7))
  expect_equal(scca_permtest(data$x, data$y, permutations = orders)$p.value, 3 / 10)
  # All permutations of two binary columns give Fisher's exact test.
  x <- c(1, 1, 1, 0, 0, 0)
  y <- c(1, 1, 1, 0, 0, 0) / 3 + 0.1
  sequences <- t(expand.grid(rep(list(1:6), 6)))
  all_orders <- sequences[, apply(sequences, 2, anyDuplicated) == 0]
  others <- all_orders[, colSums(all_orders != 1:6) > 0]
  test <- quietly(scca_permtest(x, y, permutations = others))
  expect_equal(test$p.value, fisher.test(x, y)$p.value)
})

test_that("pairs are the strongest, with max-T adjusted p-values", {
  data <- related(50, 60, 33)
  orders <- random_orders(50, 49)
  pairs <- scca_permtest(data$x, data$y, permutations = orders, pairs = 25)$pairs
  all <- cor(data$x, data$y)
  expect_equal(abs(pairs$correlation), sort(abs(all), decreasing = TRUE)[1:25])
  expect_equal(pairs$correlation, all[cbind(pairs$variable_x, pairs$variable_y)])
  maxima <- apply(orders, 2, function(rows) max(abs(cor(data$x, data$y[rows, ]))))
  expect_equal(
    pairs$p.adjusted, vapply(abs(pairs$correlation), function(r) (1 + sum(maxima >= r)) / 50, 1)
  )
})

test_that("rows move only within blocks, and uniformly", {
  set.seed(1)
  groups <- c(2, 1, 2, 3, 1, 2)
  design <- list(blocks = groups, kept = 1:6, n = 6L, samples = 6L)
  expect_warning(orders <- make_permutations(2400, design), "only 12 distinct")
  expect_true(all(groups[orders] == groups))
  counts <- table(apply(orders, 2, toString))
  expect_length(counts, 12)
  expect_gt(chisq.test(counts)$p.value, 0.001)
})

test_that("a relation between block levels alone is no evidence", {
  set.seed(1)
  groups <- rep(letters[1:6], 10)
  level <- rnorm(6)[factor(groups)]
  x <- level + draw_block("normal", 60, 4)
  expect_lt(scca_permtest(x, level, permutations = 99)$p.value, 0.02)
  expect_equal(scca_permtest(x, level, permutations = 99, blocks = groups)$p.value, 1)
})

test_that("the user's permutations work with covariates and blocks", {
  set.seed(1)
  data <- draw_confounded(40, 5, 3, blocks = 4)
  within <- replicate(20, ave(1:40, data$blocks, FUN = sample))
  design <- read_study(
    data$x, data$y, list(covariates = data$z, blocks = data$blocks), NULL, NULL,
    published_rules("none", na.fail), new_engine(1, FALSE)
  )$design
  orders <- make_permutations(within, design)
  expect_equal(apply(orders, 2, sort), matrix(1:37, 37, 20))
  expect_true(all(data$blocks[design$kept][orders] == data$blocks[design$kept]))
})

test_that("bad permutations and blocks are refused", {
  data <- related(20)
  test <- function(...) scca_permtest(data$x, data$y, ...)
  expect_refusal(test(permutations = cbind(1:20, c(1, 1:19))), "Column 2.*not an order")
  expect_refusal(test(permutations = cbind(1:19)), "Give it 20 rows")
  expect_refusal(test(permutations = cbind(20:1), blocks = rep(1:2, 10)), "out of its block")
  expect_refusal(test(blocks = 1:20), "alone in its block")
  expect_refusal(test(blocks = 1:5), "one row for each sample")
  expect_refusal(test(permutations = 2e9), "memory")
})
