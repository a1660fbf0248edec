test_that("any number of columns can turn out collinear in one step", {
  # Far from the later rows, the first ones lose the digits that show collinearity.
  for (seed in 1:6) {
    set.seed(seed)
    column <- c(rnorm(19), 1e10 + rnorm(21))
    response <- rnorm(40)
    test <- function(copies) {
      x <- matrix(column, 40, copies)
      quietly(sccatest(x, response, 2, 1, orderings = cbind(1:40), burn_in = 19, stride = 21))
    }
    expect_equal(test(30000)$estimate, test(2)$estimate)
  }
})

test_that("levels that find no room to fork give the same results", {
  skip_on_cran()
  data <- related(90, 30000, 40)
  orderings <- cbind(1:90)
  path <- quietly(scca_path(data$x, data$y, 1:40, orderings = orderings, burn_in = 80))
  for (s in c(2, 14, 22, 31, 39)) {
    fit <- quietly(sccatest(data$x, data$y, s, orderings = orderings, burn_in = 80))
    expect_equal(path$estimate[s], unname(fit$estimate))
    expect_equal(attr(path, "selected")[[s]], fit$selected)
  }
})

test_that("a long list of pairs is complete and in order", {
  data <- related(30, 400, 300)
  sizes <- sort(abs(cor(data$x, data$y)), decreasing = TRUE)
  for (count in c(5e4, 1e6)) {
    pairs <- scca_permtest(data$x, data$y, 1, permutations = 9, pairs = count)$pairs
    expect_equal(abs(pairs$correlation), head(sizes, count))
  }
})

test_that("subsets are counted once the rank is known", {
  data <- related(200, 20, 3)
  twice <- unname(data$x[, rep(1:20, 2)])
  search <- function(x, ...) scca_search(x, data$y[, 1], ..., search = "exhaustive")
  expect_refusal(search(twice, 40, 1), "Collinear.*1.4e\\+11 subsets.*Remove the collinear")
  expect_length(search(twice[, 1:20], 20, 1)$selected$x, 20)
  expect_refusal(scca_classical(twice, data$y, "higher_criticism", 38, 1), "Collinear")
})

test_that("subsets are counted on the rows of each checkpoint", {
  data <- related(200, 40, 3)
  test <- function(x) {
    quietly(sccatest(x, data$y[, 1], 40, 1, search = "exhaustive", orderings = cbind(1:200)))
  }
  copied <- constant <- data$x
  copied[1:100, 21:40] <- copied[1:100, 1:20]
  expect_refusal(test(copied), "Collinear.*run 6 times.*1.4e\\+11 subsets")
  constant[1:100, 21:40] <- 0
  expect_length(test(constant)$selected$x, 40)
})

test_that("a level that is asked for twice is searched once", {
  data <- related(20, 3000, 3000)
  withr::local_options(sccatest.max_memory = 3e7, sccatest.max_subsets = 1)
  path <- function(...) withr::with_seed(1, quietly(scca_path(data$x, data$y, ...))$estimate)
  expect_identical(path(c(1, 1), search = "exhaustive"), rep(path(1), 2))
  withr::local_options(sccatest.max_memory = NULL)
  expect_identical(path(c(2, 1, 2)), path(1:2)[c(2, 1, 2)])
})

test_that("work beyond the limit on memory is refused", {
  withr::local_options(sccatest.max_memory = 1e8)
  wide <- related(200, 20000, 100)
  expect_refusal(scca_path(wide$x, wide$y, 1:80), "greedy search.*memory.*fewer variables")
  expect_refusal(scca_permtest(wide$x, wide$y, 1, pairs = 2e6), "2,000,000 pairs.*memory")
  small <- related(10)
  expect_refusal(scca_permtest(small$x, small$y, permutations = 2e5), "200,000 perm.*memory")
  expect_refusal(sccatest(small$x, small$y, orderings = 1e5, stride = 1), "checkpoints.*memory")
})

test_that("blocks that allow few orders warn with their number", {
  data <- related()
  test <- function(blocks) scca_permtest(data$x, data$y, permutations = 19, blocks = blocks)
  expect_warning(
    test(c(1, 1, 2, 2, 3:58)), "`blocks` allow only 4 distinct resamples.*0.25",
    class = "sccatest_warning"
  )
  expect_silent(test(c(rep(1:7, 2), 8:53)))
})
