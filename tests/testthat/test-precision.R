# Only scans of many pairs are screened in 8 bits, so these blocks are wide. The
# portable kernel always screens in 16.
skip_on_cran()

expect_kernels_agree <- function(x, y, ...) {
  strongest <- max(abs(suppressWarnings(cor(x, y))), na.rm = TRUE)
  run <- function(kernel) {
    withr::local_options(sccatest.kernel = kernel)
    withr::local_seed(2)
    quietly(list(sccatest(x, y, 2, ...), scca_permtest(x, y, 1, permutations = 9, pairs = 50)))
  }
  expected <- run("portable")
  for (kernel in setdiff(kernels, "portable")) testthat::expect_equal(run(kernel), expected)
  testthat::expect_equal(abs(expected[[2]]$pairs$correlation[1]), strongest)
}

test_that("wide blocks equal the oracle", {
  data <- related(83, 1301, 1103, tau = 0.3)
  expect_matches_oracle(data$x, data$y, 2, 1, random_orders(83), stride = 23)
})

test_that("the coarsest rounding loses no best pair, for any kind of data", {
  set.seed(1)
  for (family in names(families)) {
    expect_kernels_agree(draw_block(family, 100, 1500), draw_block(family, 100, 1200))
  }
  expect_kernels_agree(draw_block("normal", 400, 2000), draw_block("normal", 400, 1500))
})

test_that("long runs of the largest values overflow no sum", {
  set.seed(1)
  x <- sign(draw_block("normal", 120, 1500))
  y <- sign(draw_block("normal", 120, 1200))
  x[, 700] <- y[, 900] <- rep(c(1, -1), each = 60)
  y[c(1, 120), 900] <- c(-1, 1)
  expect_kernels_agree(x, y, orderings = cbind(1:120))
  expect_kernels_agree(x, -y, orderings = cbind(1:120))
})

test_that("outliers beyond the first columns send a scan to a finer one", {
  set.seed(1)
  x <- draw_block("normal", 200, 1500)
  x[cbind(sample(200, 1400, TRUE), 101:1500)] <- 70
  expect_kernels_agree(x, draw_block("normal", 200, 1200))
})

test_that("strong correlations and wild outliers lose no best pair", {
  set.seed(1)
  shared <- 3 * rnorm(200)
  expect_kernels_agree(
    shared + draw_block("normal", 200, 1500), shared + draw_block("normal", 200, 1200)
  )
  cauchy <- function(p) matrix(rcauchy(80 * p), 80)
  expect_matches_oracle(cauchy(400), cauchy(300), 2, 2, random_orders(80), stride = 10)
})

test_that("a stride that ends one row into a step of the kernel loses no pair", {
  set.seed(1)
  x <- draw_block("normal", 300, 2500)
  expect_kernels_agree(x, draw_block("normal", 300, 2000), stride = 21, orderings = 2)
})

test_that("tall blocks overflow no sum, on either side of the limit for 8 bits", {
  set.seed(1)
  for (n in c(29000, 31000)) {
    x <- sign(draw_block("normal", n, 12))
    y <- sign(draw_block("normal", n, 9))
    x[, 7] <- y[, 5] <- sort(x[, 7])
    expect_kernels_agree(x, y, orderings = 1)
  }
})
