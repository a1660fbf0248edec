# Two relations that share no variable, and a third that is too weak to show alone.
separate <- function(p = 40, q = 30) {
  withr::local_seed(1)
  x <- matrix(rnorm(300 * p), 300)
  y <- matrix(rnorm(300 * q), 300)
  y[, 4:6] <- y[, 4:6] + x[, 1:3] %*% diag(c(1, 0.6, 0.1))
  list(x = x, y = y)
}

expect_second_search <- function(x, y, sx, sy) {
  expected <- oracle_second_search(x, y, sx, sy)
  for (kernel in kernels) {
    withr::local_options(sccatest.kernel = kernel)
    found <- quietly(sccatest(x, y, sx, sy, orderings = 2))$stronger_set
    expect_equal(lapply(found[c("x", "y")], unname), expected, info = kernel)
    expect_equal(found$trace^2, oracle_pillai(x[, expected$x], y[, expected$y]), tolerance = 1e-8)
  }
}

test_that("the second search agrees with the oracle", {
  data <- separate()
  for (sizes in list(c(2, 2), c(3, 3), c(2, 4))) {
    expect_second_search(data$x, data$y, sizes[1], sizes[2])
  }
  wide <- separate(500, 600)
  expect_second_search(wide$x, wide$y, 3, 3)
})

test_that("it chooses among the strongest pairs when thousands are significant", {
  data <- separate(300, 200)
  set.seed(2)
  shared <- 0.7 * rnorm(300)
  data$x[, 11:110] <- data$x[, 11:110] + shared
  data$y[, 11:110] <- data$y[, 11:110] + shared
  expect_second_search(data$x, data$y, 3, 3)
})

test_that("a stronger set lifts the conservative interval alone, on the target's scale", {
  data <- separate()
  for (target in c("root_pillai", "pillai")) {
    fit <- sccatest(data$x, data$y, 2, target = target)
    power <- if (target == "pillai") 1 else 2
    expect_equal(fit$stronger_set$trace^power, oracle_pillai(data$x[, 1:2], data$y[, 4:5]))
    expect_equal(fit$sample_estimate^power, scca_search(data$x, data$y, 2)$tau^2)
    expect_equal(
      c(confint(fit, type = "conservative")),
      c(fit$conf.int[1], fit$stronger_set$trace + qnorm(0.975) * fit$stderr / sqrt(2))
    )
    expect_output(print(fit), "second search")
  }
})

test_that("each level of a path has the second search of its own test", {
  data <- separate()
  orders <- random_orders(300)
  alone <- vapply(1:4, function(s) {
    confint(sccatest(data$x, data$y, s, orderings = orders), type = "conservative")[2]
  }, numeric(1))
  expect_equal(scca_path(data$x, data$y, 1:4, orderings = orders)$conservative.high, alone)
})

test_that("there is no stronger set without a second relation, or room for one", {
  one <- related(400, 20, 20, tau = 0.8)
  expect_null(sccatest(one$x, one$y, 3)$stronger_set)
  data <- separate(8, 8)
  expect_null(sccatest(data$x, data$y, 1, 3)$stronger_set)
  expect_null(sccatest(data$x, data$y, 2, tolerance = 0.4)$stronger_set)
  expect_null(sccatest(data$x, data$y, 2, search = "exhaustive")$stronger_set)
})
