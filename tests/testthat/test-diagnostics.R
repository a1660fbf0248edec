test_that("selection that rests on a few rows warns once, with the remedy", {
  set.seed(1)
  x <- draw_block("log_normal", 60, 100)
  y <- draw_block("log_normal", 60, 100)
  warnings <- capture_warnings(fit <- sccatest(x, y))
  expect_length(warnings, 1)
  expect_match(warnings, "a few rows.*scca_permtest")
  expect_false(fit$diagnostics$reliable)
  expect_output(print(fit), "WARNING")
  expect_true(sccatest(x, y, transform = "rank")$diagnostics$reliable)
})

test_that("a path flags the levels with too many variables, in one warning", {
  data <- related(100, 30, 30)
  warnings <- capture_warnings(path <- scca_path(data$x, data$y, c(1, 3, 11, 12)))
  expect_length(warnings, 1)
  expect_match(warnings, "at s = 11 to 12.*too many variables")
  expect_equal(path$reliable, c(TRUE, TRUE, FALSE, FALSE))
  expect_warning(sccatest(data$x, data$y, 11), class = "sccatest_unreliable")
})

test_that("an extreme sample is seen even where covariates spread it over other rows", {
  data <- related(100, tau = 0)
  z <- c(3, rnorm(99) / 2)
  data$x[1, 1] <- data$y[1, 1] <- 40
  fit <- quietly(sccatest(data$x, data$y, covariates = z))
  expect_lt(fit$p.value, 0.001)
  expect_equal(fit$diagnostics$problems, "leverage")
  expect_warning(
    test <- scca_permtest(data$x, data$y, covariates = z), "`blocks`",
    class = "sccatest_unreliable"
  )
  expect_output(print(test), "WARNING")
  expect_true(scca_permtest(data$x, data$y)$diagnostics$reliable)
})

test_that("the conservative interval keeps the lower end, and is clipped", {
  data <- related(200, 20, 20, tau = 0.6)
  fit <- sccatest(data$x, data$y, 3)
  wald <- confint(fit, level = 0.9)
  expect_equal(dimnames(wald)[[2]], c("5 %", "95 %"))
  expect_equal(c(confint(fit)), c(fit$conf.int))
  expect_equal(
    c(confint(fit, level = 0.9, type = "conservative")),
    c(wald[1], fit$sample_estimate + qnorm(0.95) * fit$stderr * sqrt(100) / sqrt(200))
  )
  noise <- sccatest(rnorm(30), rnorm(30))
  expect_equal(c(confint(noise, level = 1 - 1e-12, type = "conservative")), c(0, 1))
})
