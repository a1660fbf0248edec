test_that("the refined search agrees with the oracle", {
  for (seed in 1:4) {
    set.seed(seed)
    data <- scca_simulate(120, 12, 9, "A2", 0.9)
    for (sizes in list(c(3, 3), c(1, 3), c(4, 2))) {
      expected <- oracle_refined(data$x, data$y, sizes[1], sizes[2])
      for (kernel in kernels) {
        withr::local_options(sccatest.kernel = kernel)
        found <- scca_search(data$x, data$y, sizes[1], sizes[2], search = "refined")
        expect_equal(lapply(positions(found), sort), lapply(expected[c("x", "y")], sort))
        expect_equal(found$tau^2, expected$pillai, tolerance = 1e-8)
      }
    }
  }
})

test_that("it lies between the greedy search and the exhaustive one, and often above the first", {
  set.seed(1)
  traces <- replicate(20, {
    data <- scca_simulate(60, 8, 7, "A2", 0.8)
    searches <- c("greedy", "refined", "exhaustive")
    vapply(searches, function(search) scca_search(data$x, data$y, 3, search = search)$tau, 1)
  })
  expect_true(all(diff(traces) > -1e-9))
  expect_gt(sum(traces["refined", ] > traces["greedy", ] + 1e-6), 3)
})

test_that("its steps are those of a greedy search of its own set, and can be plotted", {
  set.seed(1)
  data <- scca_simulate(200, 30, 30, "A2", 0.9)
  found <- scca_search(data$x, data$y, 4, search = "refined")
  inside <- scca_search(data$x[, found$selected$x], data$y[, found$selected$y], 4)
  expect_equal(found$steps, inside$steps)
  withr::local_pdf(NULL)
  expect_silent(screeplot(found))
})

test_that("the one-step test and its path use it at every checkpoint", {
  set.seed(1)
  data <- scca_simulate(140, 8, 7, "A2", 0.9)
  orders <- random_orders(140)
  run <- function(test, s) quietly(test(data$x, data$y, s, search = "refined", orderings = orders))
  expected <- oracle_test(data$x, data$y, 3, 3, orders, search = oracle_refined)
  expect_equal(unname(run(sccatest, 3)$estimate), expected$estimate, tolerance = 1e-8)
  alone <- vapply(1:4, function(s) unname(run(sccatest, s)$estimate), 1)
  expect_equal(run(scca_path, 1:4)$estimate, alone)
})

test_that("it never selects both copies of a column", {
  data <- related()
  found <- scca_search(data$x[, c(1:3, 1:3)], data$y, 4, search = "refined")
  expect_equal(sort(positions(found)$x), 1:3)
})

test_that("it finds the second relation of the GBM data", {
  gbm <- gbm_data(data_file("STATegRa_S1.rda"))
  expect_gt(scca_search(gbm$genes, gbm$mirna, 3, search = "refined")$tau, 1.42)
})
