test_that("the models have the stated covariances and canonical correlations", {
  set.seed(1)
  expected <- list(N = c(0, 0, 0), A1 = c(0.6, 0, 0), A2 = 0.6 * (3:1) / sqrt(14))
  for (model in names(expected)) {
    data <- scca_simulate(2e5, 5, 6, model, if (model == "N") 0 else 0.6)
    expect_lt(max(abs(cov(data$y) - toeplitz(0.5^(0:5)))), 0.015)
    expect_lt(max(abs(cancor(data$x, data$y)$cor - c(expected[[model]], 0, 0))), 0.015)
    expect_lt(max(abs(cancor(data$x[, 1:3], data$y[, 1:3])$cor - expected[[model]])), 0.015)
  }
})

test_that("columns beyond the hundredth are independent", {
  set.seed(1)
  x <- scca_simulate(1e4, 102, 1)$x
  expect_lt(max(abs(cor(x[, 99:102])[cbind(1:3, 2:4)] - c(0.5, 0, 0))), 0.04)
})

test_that("impossible models are refused", {
  expect_refusal(scca_simulate(10, 5, tau = 0.3), "Model N.*A1")
  expect_refusal(scca_simulate(10, 5, model = "A1", tau = 1.1), "at most 1")
  expect_refusal(scca_simulate(10, 2, model = "A2", tau = 0.1), "at least 3")
  expect_refusal(scca_simulate(1e6, 1e6), "memory")
})

test_that("power is the share of replicates rejected, setting by setting", {
  set.seed(1)
  power <- scca_power(
    80, 5, c("N", "A1"), c(0.3, 0.9), 1:2, c("one_step", "manova", "permutation"), 6,
    permutations = 19
  )
  expect_equal(nrow(power), 3 * 2 * 3)
  each <- aggregate(
    p.value ~ model + tau + s + method, attr(power, "estimates"), function(p) mean(p <= 0.05)
  )
  both <- merge(tidy(power), each)
  expect_equal(both$rejected, both$p.value)
  expect_equal(power$mc_error, sqrt(power$rejected * (1 - power$rejected) / 6))
  expect_equal(power$rejected[power$tau == 0.9], rep(1, 6))
  expect_lt(mean(power$rejected[power$model == "N"]), 0.5)
})

test_that("settings reach the tests, and misspelt ones are refused", {
  estimates <- function(...) {
    attr(
      withr::with_seed(1, scca_power(300, 3, "A1", 0.8, 3, replicates = 10, ...)), "estimates"
    )$estimate
  }
  expect_equal(mean(estimates()), 0.8, tolerance = 0.05)
  expect_equal(mean(estimates(target = "pillai")), 0.64, tolerance = 0.1)
  expect_refusal(estimates(ordrings = 1), "Did you mean `orderings`")
})

test_that("a broad relation has the stated correlation, breadth and cohesion", {
  set.seed(1)
  data <- scca_simulate(5e4, 8, 7, tau = 0.6, breadth = 5, cohesion = 0.3)
  within <- pmax(diag(7), 0.3 * tcrossprod(1:7 <= 5))
  expect_lt(max(abs(cov(data$y) - within)), 0.03)
  expect_lt(max(abs(cancor(data$x, data$y)$cor[1:2] - c(0.6, 0))), 0.03)
  expect_equal(cor(rowMeans(data$x[, 1:5]), rowMeans(data$y[, 1:5])), 0.6, tolerance = 0.02)
  expect_refusal(scca_simulate(10, 5, breadth = 6), "at most the 5 columns")
  expect_refusal(scca_simulate(10, 5, model = "broad"), "Set `breadth`")
  expect_refusal(scca_power(10, 5, "A1", breadth = 2), "leave `model` out")
})

test_that("a study can be planned for scca(), which finds a broad relation that one step misses", {
  withr::local_pdf(NULL)
  set.seed(1)
  power <- scca_power(
    60, 100, c("N", "broad"), 0.8,
    methods = c("scca", "one_step"), replicates = 10, resamples = 99, breadth = 50, cohesion = 0.15
  )
  expect_identical(power$breadth, c(NA, NA, 50L, 50L))
  expect_gt(power$rejected[3], power$rejected[4] + 0.5)
  expect_lt(power$rejected[1], 0.35)
  planned <- scca_power(30, 20, tau = 0.5, breadth = c(2, 10), replicates = 2, resamples = 99)
  expect_equal(unique(tidy(planned)[c("model", "s", "method")]), data.frame(
    model = "broad", s = 3, method = "scca"
  ))
  for (result in list(power, planned)) expect_silent(plot(result))
})
