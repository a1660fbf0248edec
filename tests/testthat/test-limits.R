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
