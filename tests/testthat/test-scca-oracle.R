skip_on_cran()

small_study <- function(n, p, q, covariates = 0, subjects = NULL, gaps = 0) {
  set.seed(n)
  x <- matrix(rlnorm(n * p), n)
  y <- matrix(rnorm(n * q), n)
  y[, 2] <- y[, 2] + log(x[, 3])
  x[sample(n * p, gaps)] <- NA
  y[sample(n * q, gaps)] <- NA
  z <- if (covariates > 0) matrix(rnorm(n * covariates), n)
  list(x = x, y = y, covariates = z, subjects = subjects)
}

expect_scca_oracle <- function(data, sx, sy, compare = "all", resamples = 255) {
  expected <- oracle_scca(data, sx, sy, compare, resamples, seed = 1)
  for (kernel in kernels) {
    withr::local_options(sccatest.kernel = kernel)
    set.seed(1)
    fit <- quietly(run_scca(
      data,
      sx = sx, sy = sy, compare = compare, resamples = resamples, curves = FALSE, relations = 0
    ))
    found <- list(
      statistics = lapply(fit$resampling, `[[`, "statistics"),
      p_values = c(both = fit$p.value, fit$p.values), pairs = fit$pairs[names(expected$pairs)],
      estimate = unname(fit$estimate), stderr = fit$stderr, selected = lapply(positions(fit), sort),
      sample_estimate = fit$sample_estimate, sample_stderr = fit$sample_stderr
    )
    listed <- seq_len(max(10, sum(expected$pairs$q.value <= 0.05)))
    expect_equal(
      found, replace(expected, "pairs", list(expected$pairs[listed, ])),
      tolerance = 1e-7, info = kernel
    )
  }
  invisible(fit)
}

visits <- rep(1:15, c(2, 3, 4, 5, 2, 3, 2, 3, 4, 2, 2, 3, 3, 4, 2))

test_that("scca() agrees with the oracle on independent samples", {
  expect_scca_oracle(small_study(37, 6, 9), 2, 3, resamples = 300)
})

test_that("it agrees with covariates, gaps and subjects, under each comparison", {
  data <- small_study(44, 7, 5, covariates = 2, subjects = visits, gaps = 4)
  for (compare in c("all", "within", "between")) expect_scca_oracle(data, 2, 2, compare)
})

test_that("it agrees where the samples are evened and the tables' own factors are capped", {
  data <- small_study(44, 10, 10, covariates = 2, subjects = visits, gaps = 4)
  noise <- exp(rnorm(44, sd = 0.7))
  for (side in c("x", "y")) {
    data[[side]] <- (scale(data[[side]]) + rnorm(15)[visits] + 0.5 * rnorm(44)) * noise
  }
  fit <- expect_scca_oracle(data, 1, 2)
  expect_equal(colnames(fit$resampling$flips$statistics), c("sparse", "dense", "evened"))
})

test_that("it agrees where variables are rare, and where many pairs are related", {
  data <- small_study(60, 9, 8)
  data$x[, 4:9] <- data$x[, 4:9] * (runif(360) < 0.2)
  data$y[, 6:8] <- (data$y[, 6:8] > 0.8) + (data$x[, 4:6] > 0)
  data$y[, 1:5] <- data$y[, 1:5] + rowSums(log(data$x[, 1:3]))
  expect_scca_oracle(data, 2, 2, resamples = 600)
})

test_that("screening the pairs and scoring them all give the same resamples", {
  for (compare in c("all", "within")) {
    data <- small_study(132, 70, 45, 3, sample(rep(1:45, c(rep(3, 42), 2, 2, 2))), gaps = 100)
    data$y[, 11:30] <- data$y[, 11:30] + rnorm(132)
    data$y <- data$y * exp(rnorm(45))[data$subjects]
    study <- with(data, prepared(x, y, covariates, subjects, compare = compare))
    kinds <- draw_resamples(study$design, 300)
    census <- list(
      scoring = pair_scoring(study$design),
      counting = list(strong_bin = 4000, sampled_bin = 3000, thinning = 3)
    )
    run <- function(grams, kernel = NULL) {
      engine <- new_engine(2, FALSE, kernel)
      tables <- lapply(study$tables, half_evened, study$design, engine)
      dense <- dense_statistics(study$tables, study$design, engine, shared = FALSE)
      resample(tables, dense, study$design, c(x = 3, y = 2), kinds, census, grams, engine)
    }
    expected <- run(FALSE)
    expect_gt(min(sum(expected$flips$strong), sum(expected$flips$sampled)), 100)
    for (kernel in kernels) {
      expect_equal(run(TRUE, kernel), expected, tolerance = 1e-8, info = kernel)
    }
  }
})

test_that("with many rows, the steps find the same in the products that the scan has kept", {
  data <- small_study(1800, 35, 10, 3, sample(rep(1:600, 3)), gaps = 100)
  study <- with(data, prepared(x, y, covariates, subjects))
  kinds <- draw_resamples(study$design, 300)
  census <- list(
    scoring = pair_scoring(study$design),
    counting = list(strong_bin = 1000, sampled_bin = 800, thinning = 3)
  )
  run <- function(tables, grams) {
    engine <- new_engine(2, FALSE)
    dense <- dense_statistics(tables, study$design, engine)
    resample(tables, dense, study$design, c(x = 3, y = 4), kinds, census, grams, engine)
  }
  for (tables in list(study$tables, setNames(rev(study$tables), c("x", "y")))) {
    expect_equal(run(tables, FALSE), run(tables, TRUE), tolerance = 1e-8)
  }
})

test_that("every resample is a permutation that keeps whole subjects of one size together", {
  set.seed(1)
  subjects <- sample(rep(1:13, each = 3))
  strata <- prepared(rnorm(39), rnorm(39), subjects = subjects)$design$strata
  for (observed in c(TRUE, FALSE)) {
    bundle <- c(draw_permutations(strata, observed), observed = observed)
    same <- outer(subjects, subjects, "==")
    kept <- vapply(oracle_resamples(bundle), \(map) all(map %*% same %*% t(map) == same), NA)
    expect_true(all(kept))
    expect_identical(identical(bundle$rows_x, bundle$rows_y), observed)
  }
})

test_that("permutations are scaled up only where subjects move in pieces", {
  splitting <- function(sizes, within = FALSE) {
    units <- rep(seq_along(sizes), sizes)
    cells <- if (within) units else rep(1L, length(units))
    plan_strata(units, cells, matrix(0, length(units), 0), within)$splitting
  }
  expect_identical(c(splitting(c(3, 3, 1, 1)), splitting(c(5, 3, 2), within = TRUE)), c(1, 1))
  # The largest moves as pieces of three and of two rows.
  expect_equal(splitting(c(5, 3, 2)), (25 + 9 + 4) / (9 + 9 + 4 + 4))
})

test_that("permutations stay within the groups of a covariate", {
  set.seed(1)
  group <- sample(rep(0:1, c(30, 11)))
  strata <- prepared(rnorm(41), rnorm(41), cbind(rnorm(41), group))$design$strata
  drawn <- c(draw_permutations(strata, FALSE), observed = FALSE)
  maps <- oracle_resamples(drawn)
  expect_true(all(vapply(maps, function(map) all(map %*% group == group), NA)))
  expect_gt(length(unique(maps)), 100)
})
