test_that("the trace is that of cancor() and manova()", {
  data <- related()
  trace <- pillai_trace(data$x, data$y)
  expect_equal(trace, sum(cancor(data$x, data$y)$cor^2))
  expect_equal(trace, summary(manova(data$y ~ data$x))$stats[1, "Pillai"])
  expect_equal(pillai_trace(data$x, data$y, root = TRUE), sqrt(trace))
  expect_equal(pillai_trace(cbind(data$x, data$x[, 1] + data$x[, 2]), data$y), trace)
})

test_that("the gradient agrees with finite differences", {
  data <- related(30, 3, 4)
  weighted_trace <- function(row, step) {
    weights <- rep((1 - step) / 30, 30) + step * (1:30 == row)
    s <- cov.wt(cbind(data$x, data$y), weights, method = "ML")$cov
    sum(diag(solve(s[1:3, 1:3], s[1:3, 4:7]) %*% solve(s[4:7, 4:7], s[4:7, 1:3])))
  }
  for (power in c(1, 0.5)) {
    slopes <- vapply(1:30, function(row) {
      (weighted_trace(row, 1e-6)^power - weighted_trace(row, -1e-6)^power) / 2e-6
    }, 1)
    expect_equal(
      unname(pillai_influence(data$x, data$y, root = power < 1)), slopes,
      tolerance = 1e-7
    )
  }
})

test_that("at a zero trace the gradient is the paper's extension", {
  x <- rep(c(1, -1), 4)
  y <- rep(c(1, 1, -1, -1), 2)
  expect_equal(pillai_influence(3 * x, y + 1, root = TRUE), x * y)
  expect_equal(pillai_influence(x, y), numeric(8))
})

test_that("blocks that would fit anything are refused", {
  data <- related(8)
  expect_refusal(pillai_trace(data$x, data$y), "at most 6 columns")
})
