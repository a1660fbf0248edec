data <- related()
x <- data$x
y <- data$y
clean <- run_all(x, y)

test_that("infinite values are refused, with their place", {
  y[7, 3] <- log(0)
  expect_all_refuse("`y` has 1 infinite value.*\"s7\", column \"y3\"", x, y, na.action = na.omit)
  expect_all_refuse("row 7", unname(x), unname(y), transform = "rank")
})

test_that("constant columns are left out with one warning, and keep their positions", {
  padded <- cbind(zero = 0, large = 1e9 + 0.1, rounded = c(0.3, 0.1 + 0.2), x)
  expect_equal(run_all(padded, cbind(y, 1 / 3)), clean)
  warnings <- capture_warnings(found <- scca_search(padded, cbind(y, 1 / 3)))
  expect_length(warnings, 1)
  expect_match(warnings, "\"zero\", \"large\" and \"rounded\"")
  expect_equal(found$selected$x, scca_search(x, y)$selected$x + 3)
  expect_all_refuse("column of `y`.* constant", x, rep(2, 60))
})

test_that("columns that are constant or collinear only early on are skipped there", {
  x[1:45, 4] <- 0.1
  x[1:40, 5] <- x[1:40, 1] - x[1:40, 2]
  expect_matches_oracle(cbind(x, x[, 1]), y, 7, 2, cbind(1:60), stride = 3)
})

test_that("extreme scales and offsets change nothing", {
  expect_equal(run_all(x * 1e150, y * 1e-150), clean)
  expect_equal(run_all(x * 1e300, y * 1e-300), clean)
  # The shift rounds the data, so it is compared with the data so rounded.
  expect_equal(run_all(x + 1e9, y - 1e9), run_all(x + 1e9 - 1e9, y - 1e9 + 1e9))
  z <- rnorm(60)
  expect_equal(
    run_all(x * 1e150, y + 1e9, covariates = z), run_all(x, y + 1e9 - 1e9, covariates = z)
  )
})

test_that("bad settings are refused with what would work", {
  expect_refusal(sccatest(x, y, 8), "`sx` to at most 7")
  expect_refusal(sccatest(x, y, 2, 7), "`sy` to at most 6")
  expect_refusal(sccatest(x[1:10, ], y[1:10, ], 5), "between 7 and 9.*at most 3")
  expect_refusal(scca_search(x[1:6, ], y[1:6, ], 5), "at most 4")
  expect_refusal(sccatest(x, y, burn_in = 60), "between 3 and 59")
  expect_refusal(sccatest(x, y, orderings = 1:60), "cbind")
  expect_refusal(sccatest(x, y, orderings = 1e9), "memory")
  expect_refusal(sccatest(x, y, conf.level = 95), "below 1")
  expect_refusal(sccatest(x, y, search = "best"), "\"greedy\", \"exhaustive\", \"window\"")
  counts <- c("sx", "sy", "orderings", "burn_in", "stride", "threads")
  wrong <- list(-1, NA, NA_real_, "3", c(3, 4), Inf, list(3))
  for (arg in c(counts, "tolerance", "progress", "target")) {
    for (value in c(wrong, if (arg == "tolerance") -2.5 else 2.5)) {
      expect_refusal(
        do.call(sccatest, c(list(x, y), setNames(list(value), arg))), paste0("`", arg, "` must be")
      )
    }
  }
  expect_all_refuse("no argument `covarates`.*`covariates`", x, y, covarates = 1:60)
  expect_all_refuse("`assay` is set", x, y, assay = 2)
  withr::local_options(sccatest.kernel = "abacus")
  expect_all_refuse("sccatest.kernel.*\"portable\"", x, y)
})

test_that("no call changes the user's objects, options or generator", {
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  z <- rnorm(60)
  state <- function() list(serialize(list(x, y, z), NULL), options(), RNGkind())
  before <- state()
  for (analysis in analyses) quietly(analysis(x, y, covariates = z, transform = "rank"))
  scca_power(30, 3, replicates = 2)
  expect_identical(state(), before)
})
