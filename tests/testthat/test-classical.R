manova_row <- function(formula) {
  stats <- summary(manova(formula))$stats
  unname(stats[nrow(stats) - 1, -1])
}

as_row <- function(test) unname(with(test, c(estimate, statistic, parameter, p.value)))

test_that("the F-tests equal summary(manova())", {
  data <- related(50, 7, 4)
  x <- data$x
  y <- data$y
  z <- draw_block("normal", 50, 3)
  expect_equal(as_row(scca_classical(x, y)), manova_row(y ~ x))
  expect_equal(as_row(scca_classical(y, x)), manova_row(x ~ y))
  expect_equal(as_row(scca_classical(x, y, covariates = z)), manova_row(y ~ z + x))
  selected <- scca_classical(x, y, "selected", 2, 3)
  expect_equal(as_row(selected), manova_row(y[, selected$selected$y] ~ x[, selected$selected$x]))
  expect_equal(scca_classical(x[, 1], y[, 1])$p.value, cor.test(x[, 1], y[, 1])$p.value)
  expect_output(print(selected), "ignores selection")
})

test_that("the Bonferroni correction works on the log scale", {
  data <- related(100, 9, 8)
  p_value <- function(method) scca_classical(data$x, data$y, method, 3, 2)$p.value
  expect_equal(log(p_value("bonferroni")), log(p_value("selected") * choose(9, 3) * choose(8, 2)))
  # The number of subsets overflows, and the p-value before correction underflows.
  wide <- related(300, 2000, 2000, tau = 0.1)
  expect_equal(scca_classical(wide$x, wide$y, "bonferroni", 90)$p.value, 1)
})

test_that("higher criticism equals its definition", {
  data <- related(60, 6, 5, tau = 0.3)
  p <- sort(apply(expand.grid(1:15, 1:10), 1, function(k) {
    manova_row(data$y[, combn(5, 2)[, k[2]]] ~ data$x[, combn(6, 2)[, k[1]]])[5]
  }))
  i <- which(p > 1 / 150 & seq_along(p) <= 75)
  statistic <- max(sqrt(150) * (i / 150 - p[i]) / sqrt(p[i] * (1 - p[i])))
  test <- scca_classical(data$x, data$y, "higher_criticism", 2)
  expect_equal(unname(test$statistic), statistic)
  b <- sqrt(2 * log(log(150)))
  expect_equal(test$p.value, 1 - exp(-exp(b^2 + log(b^2 / 2 / (4 * pi)) / 2 - b * statistic)))
})

test_that("higher criticism rejects when every p-value is tiny", {
  data <- related()
  shared <- 3 * rnorm(60)
  expect_lt(scca_classical(data$x + shared, data$y + shared, "higher_criticism")$p.value, 1e-10)
})

test_that("MANOVA on wide blocks is refused", {
  data <- related(20, 12, 8)
  expect_refusal(scca_classical(data$x, data$y), "more than 20 rows.*sccatest")
})
