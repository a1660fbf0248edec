test_that("the example data has its known answer", {
  set.seed(1)
  fit <- sccatest(scca_example$x, scca_example$y, 3)
  expect_equal(lapply(positions(fit), sort), list(x = 1:3, y = 1:3))
  ends <- confint(fit, type = "conservative")
  expect_true(ends[1] < 0.8 && 0.8 < ends[2])
})

test_that("citation() gives the paper", {
  skip_unless_installed()
  expect_equal(citation("sccatest")$doi, "10.1093/biomet/asab059")
})
