# Quick versions of bench/resemblance.R, in wide tables.
skip_on_cran()

# Of 50 data sets, a size of 0.05 exceeds this count once in 300 runs, and a size of 0.25 stays
# within it once in 20.
expect_few_false <- function(draw, label) {
  called <- replicate(50, {
    study <- draw()
    found <- quietly(prepared(
      study$x, study$y, study$covariates, study$subjects,
      counts = "none", coordinates = study$coordinates
    ))
    settings <- scca_settings(255, 0.05, 0.95)
    test <- test_tables(found$tables, found$design, c(x = 1, y = 1), settings, new_engine(1, FALSE))
    test$test$p_values[["both"]] <= 0.05
  })
  testthat::expect_lte(sum(called), 7, label = label)
}

test_that("what the covariates leave seldom passes for a relation", {
  set.seed(1)
  for (kind in c("four_factors", "seasons", "reset_drift", "logarithm_few_subjects")) {
    expect_few_false(function() leftover_studies[[kind]](300), kind)
  }
})

test_that("nor do capped factors, in subjects that drift and differ in noise", {
  set.seed(1)
  expect_few_false(label = "drift", function() {
    study <- repeated_samples(100, 500, drift = TRUE)
    scales <- exp(rnorm(100, sd = 0.5))
    study[c("x", "y")] <- lapply(study[c("x", "y")], function(values) {
      (values + 0.7 * noise(100, 3) %*% noise(3, 500)) * scales
    })
    study
  })
})

test_that("nor does nearness, even where its model is wrong", {
  set.seed(1)
  for (kind in c("map_of_counts", "map_with_a_grain", "smooth_own_factors", "random_walks")) {
    expect_few_false(function() near_studies[[kind]](200), kind)
  }
})
