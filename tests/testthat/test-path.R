test_that("each row of a path equals the test at that level", {
  data <- related(90, 25, 6)
  orders <- random_orders(90, 3)
  s <- c(4, 1, 2, 9, 6)
  for (settings in list(
    list(), list(tolerance = 0.05), list(target = "pillai"), list(search = "window")
  )) {
    run <- function(test, ...) {
      quietly(
        do.call(test, c(data[1:2], list(..., orderings = orders), settings))
      )
    }
    path <- run(scca_path, s = s)
    for (row in seq_along(s)) {
      fit <- run(sccatest, sx = s[row])
      expect_equal(
        unlist(path[row, 2:10], use.names = FALSE),
        unname(with(fit, c(
          sample_estimate, estimate, stderr, statistic, p.value, conf.int,
          confint(fit, type = "conservative")
        )))
      )
      expect_equal(attr(path, "selected")[[row]], fit$selected)
      expect_equal(attr(path, "diagnostics")[[row]], fit$diagnostics)
    }
  }
})

test_that("a path and a test draw the same orderings from a seed", {
  data <- related(100)
  path <- withr::with_seed(3, scca_path(data$x, data$y, 1:3))
  expect_equal(path$estimate[2], unname(withr::with_seed(3, sccatest(data$x, data$y, 2))$estimate))
})

test_that("the default levels are capped, and others are refused", {
  data <- related(100, 4, 3)
  expect_equal(scca_path(data$x, data$y)$s, 1:4)
  expect_refusal(scca_path(data$x, data$y, 1:5), "at or below 4")
})

test_that("parts of a path still print", {
  data <- related(100)
  path <- scca_path(data$x, data$y, 1:3)
  expect_output(print(path[2:3, ]), "no problem found")
  expect_output(print(path[, c("s", "estimate")]), "s estimate")
  expect_refusal(plot(path[, 1:2]), "lost columns")
})
