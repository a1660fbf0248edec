expect_greedy <- function(x, y, sx, sy) {
  expected <- oracle_greedy(x, y, sx, sy)
  for (kernel in kernels) {
    withr::local_options(sccatest.kernel = kernel)
    found <- quietly(scca_search(x, y, sx, sy))
    testthat::expect_equal(
      c(positions(found), list(increments = found$steps$increment)), expected,
      tolerance = 1e-8
    )
  }
}

test_that("the greedy search equals Algorithm 1 for every kind of data", {
  set.seed(1)
  for (family in names(families)) {
    for (n in c(37, 150)) expect_greedy(draw_block(family, n, 131), draw_block(family, n, 75), 4, 3)
  }
})

test_that("the screen loses no pair among many that are nearly tied", {
  set.seed(1)
  for (noise in c(1, 0.1, 1e-3)) {
    shared <- rnorm(80)
    block <- function(p) shared + noise * draw_block("normal", 80, p)
    expect_greedy(block(200), block(120), 1, 1)
  }
})

test_that("the first pair is the best one at every checkpoint of tied and skewed data", {
  set.seed(1)
  for (family in c("log_normal", "genotypes", "rare_binary")) {
    x <- draw_block(family, 300, 70)
    y <- draw_block(family, 300, 90)
    best <- vapply(seq(150, 299, 10), function(j) oracle_greedy(x[1:j, ], y[1:j, ], 1, 1)$x, 1)
    for (kernel in kernels) {
      withr::local_options(sccatest.kernel = kernel)
      fit <- quietly(sccatest(x, y, orderings = cbind(1:300), stride = 10))
      counts <- subset(summary(fit)$selection, block == "x")
      expect_equal(sort(rep(counts$position, round(15 * counts$frequency))), sort(best))
    }
  }
})

test_that("increments add up to the squared canonical correlations", {
  data <- related(80, 15, 12)
  found <- scca_search(data$x, data$y, 5, 4)
  expect_named(found$steps, c("step", "variable_x", "variable_y", "increment", "pillai"))
  expect_equal(
    found$tau^2, sum(cancor(data$x[, found$selected$x], data$y[, found$selected$y])$cor^2)
  )
  expect_equal(found$steps$pillai[8], found$tau^2)
  expect_equal(found$steps$variable_x[!is.na(found$steps$variable_x)], names(found$selected$x))
})

test_that("ties go to the lowest column, and between the blocks to x", {
  data <- related()
  tied <- scca_search(cbind(-3 * data$x, data$x), cbind(data$y + 1, data$y), 3)
  expect_equal(positions(tied), positions(scca_search(data$x, data$y, 3)))
  # Each block is the other with its halves swapped, so their steps tie.
  a <- data$x[, 1:3]
  b <- data$y[, 1:3]
  b[, 1] <- a[, 1] + 0.1 * b[, 1]
  expect_true(is.na(scca_search(unname(rbind(a, b)), unname(rbind(b, a)), 2)$steps$variable_y[2]))
})

test_that("ties among nearly collinear columns are not left to rounding", {
  set.seed(1)
  for (draw in 1:10) {
    shared <- rnorm(30)
    spike <- function() replace(numeric(30), sample(6, 1), 10^runif(1, -4, -2))
    x <- unname(cbind(shared, shared + replicate(40, spike())))
    y <- unname(cbind(shared, draw_block("normal", 30, 10)))
    for (kernel in kernels) {
      withr::local_options(sccatest.kernel = kernel)
      expect_equal(positions(quietly(scca_search(x, y, 3))), oracle_greedy(x, y, 3, 3)[c("x", "y")])
    }
  }
})

test_that("tiny increments of nearly collinear columns do not all tie", {
  set.seed(1)
  for (draw in 1:10) {
    x <- rbind(10^runif(30, 5, 5.5), draw_block("normal", 39, 30))
    y <- cbind(c(1e3, rnorm(39)))
    expect_equal(positions(quietly(scca_search(x, y, 2, 1))), oracle_greedy(x, y, 2, 1)[1:2])
  }
})

test_that("the search stops short when only collinear columns are left", {
  data <- related()
  x <- cbind(data$x[, 1:2], data$x[, 1] - data$x[, 2], data$x[, 1])
  for (search in c("greedy", "exhaustive", "window")) {
    found <- scca_search(x, data$y[, 1:3], 3, search = search)
    expect_length(found$selected$x, 2)
    expect_equal(found$tau^2, oracle_pillai(x[, 1:2], data$y[, 1:3]))
  }
})

test_that("the tolerance stops before the first small step", {
  data <- related(200, 20, 20)
  steps <- scca_search(data$x, data$y)$steps
  kept <- scca_search(data$x, data$y, tolerance = 0.03)$steps
  expect_equal(kept, steps[seq_len(which(steps$increment < 0.03)[1] - 1), ])
  expect_equal(nrow(scca_search(data$x, data$y, tolerance = 5)$steps), 1)
})

test_that("the exhaustive and window searches equal brute force", {
  oracles <- list(exhaustive = oracle_exhaustive, window = oracle_window)
  for (sizes in list(c(1, 1), c(1, 3), c(3, 2), c(7, 1))) {
    data <- related(40, 7, 6, tau = 0.2, seed = sum(sizes))
    for (search in names(oracles)) {
      expected <- oracles[[search]](data$x, data$y, sizes[1], sizes[2])
      found <- scca_search(data$x, data$y, sizes[1], sizes[2], search)
      expect_equal(positions(found), expected[c("x", "y")])
      expect_equal(found$tau^2, max(expected$traces))
    }
  }
})

test_that("the window search finds windows that straddle its tiles", {
  data <- related(100, 600, 130, tau = 0.95)
  found <- scca_search(
    data$x[, c(4:514, 1:3, 515:600)], data$y[, c(4:122, 1:3, 123:130)], 3,
    search = "window"
  )
  expect_equal(positions(found), list(x = 512:514, y = 120:122))
})

test_that("a search that is too large is refused", {
  data <- related(60, 200, 200)
  expect_refusal(scca_search(data$x, data$y, 3, search = "exhaustive"), "1.7e\\+12 subsets.*greedy")
  expect_refusal(sccatest(data$x, data$y, 2, search = "exhaustive"), "run 21 times")
  expect_refusal(scca_classical(data$x, data$y, "higher_criticism", 2), "subsets.*bonferroni")
  expect_refusal(scca_search(data$x, data$y, search = "window", tolerance = 0.1), "greedy")
})

test_that("more than 2^31 pairs work", {
  set.seed(1)
  x <- draw_block("normal", 12, 47000)
  y <- draw_block("normal", 12, 46000)
  y[, 45999] <- x[, 46998] + rnorm(12, sd = 1e-3)
  expect_equal(positions(scca_search(x, y, 1)), list(x = 46998, y = 45999))
})
