test_that("selection that rests on a few samples warns once, with the remedy", {
  set.seed(1)
  x <- draw_block("log_normal", 60, 100)
  y <- draw_block("log_normal", 60, 100)
  warnings <- capture_warnings(fit <- sccatest(x, y))
  expect_length(warnings, 1)
  expect_match(warnings, "a few samples.*Use scca\\(\\)")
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
  expect_true("leverage" %in% fit$diagnostics$problems)
  warnings <- capture_warnings(test <- scca_permtest(data$x, data$y, covariates = z))
  expect_match(warnings, "not reliable.*`blocks`", all = FALSE)
  expect_output(print(test), "WARNING")
  expect_false("residuals" %in% quietly(scca_permtest(data$x, data$y))$diagnostics$problems)
})

test_that("an impossible estimate is not reliable", {
  set.seed(7)
  z <- draw_block("normal", 60, 3)
  rare <- draw_block("rare_binary", 60, 300)
  other <- draw_block("normal", 60, 10)
  fit <- quietly(sccatest(rare, other, 2, covariates = z))
  expect_lt(fit$estimate, -10)
  expect_equal(fit$diagnostics$problems, "range")
  expect_output(print(fit), "WARNING.*Use scca\\(\\)")
})

test_that("one impossible ordering is enough, on either side", {
  out_of_range <- function(each) {
    fit <- list(core = list(estimate = each), estimate = mean(each), largest_possible = 1)
    is_out_of_range(fit, list(burn_in = 100, target = "root_pillai"), 200)
  }
  expect_true(out_of_range(c(-1.5, rep(0.5, 9))))
  expect_true(out_of_range(c(1.5, rep(0.5, 9))))
  expect_true(out_of_range(rep(-0.6, 10)))
  expect_false(out_of_range(c(-0.6, 1.1, rep(-0.1, 8))))
})

test_that("the infants of Kostic et al. get no impossible estimate as reliable", {
  read <- function(name) {
    read.delim(data_file(file.path("KOSTIC_INFANTS_DIABETES_2015", name)), row.names = "Sample")
  }
  metabolites <- Filter(Negate(anyNA), read("mtb.tsv"))
  set.seed(1)
  path <- quietly(scca_path(
    read("genera.counts.tsv"), metabolites, 1:5,
    covariates = read("metadata.tsv")[c("Subject", "Age")], transform = "rank"
  ))
  expect_true("range" %in% path_problems(path))
  expect_false(any(path$reliable & path$estimate < 0))
})

test_that("unequal noise is flagged in both tests, unless blocks cover it", {
  set.seed(1)
  group <- rep(c("a", "b"), c(45, 15))
  noisy <- function() draw_block("normal", 60, 80) * ifelse(group == "b", 2, 1)
  x <- noisy()
  y <- noisy()
  permute <- function(...) scca_permtest(..., permutations = 19)
  expect_warning(test <- permute(x, y), "noisier.*scca\\(\\)", class = "sccatest_unreliable")
  expect_output(print(test), "WARNING")
  expect_warning(permute(x, y, covariates = group), "noisier")
  expect_warning(sccatest(x, y), "noisier")
  expect_true(permute(x, y, blocks = group)$diagnostics$reliable)
  expect_true(permute(x, draw_block("normal", 60, 80))$diagnostics$reliable)
  expect_equal(quietly(permute(1e150 * x, 1e-150 * y))$diagnostics, test$diagnostics)
})

test_that("a relation that stands out of unequal noise is not flagged", {
  data <- related(300, 30, 30, tau = 0.9)
  scales <- rep(1:2, 150)
  test <- scca_permtest(scales * data$x, scales * data$y, permutations = 19)
  expect_gt(test$diagnostics$noise_z, 10)
  expect_true(test$diagnostics$reliable)
})

test_that("a search that single samples win is flagged", {
  data <- related()
  once <- replace(numeric(60), 5, 1)
  x <- cbind(data$x, once)
  y <- cbind(data$y, once + rnorm(60, sd = 0.01))
  expect_warning(test <- scca_permtest(x, y, permutations = 19), "a sample or two.*scca\\(\\)")
  expect_equal(test$diagnostics$support, 1, tolerance = 0.05)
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
