test_that("the differences are those of the discrete derivatives", {
  data <- related(60, 12, 10)
  check <- scca_submodularity(data$x, data$y, size = 5, nested = 2, draws = 8)
  gain <- function(size, draw) {
    x <- names(check$set$x)[1:size]
    y <- names(check$set$y)[1:size]
    with_pair <- oracle_pillai(
      data$x[, c(x, check$draws$variable_x[draw])], data$y[, c(y, check$draws$variable_y[draw])]
    )
    sqrt(with_pair) - sqrt(oracle_pillai(data$x[, x], data$y[, y]))
  }
  expect_equal(check$differences, vapply(1:8, function(draw) gain(2, draw) - gain(5, draw), 1))
})

test_that("sets that do not fit are refused", {
  data <- related()
  expect_refusal(scca_submodularity(data$x, data$y), "at most 5")
  expect_refusal(scca_submodularity(data$x, data$y, size = 4), "below `size`")
})
