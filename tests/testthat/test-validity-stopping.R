skip_on_cran()

test_that("p-values hold on both sides of the limit at which added resamples stop", {
  set.seed(1)
  settings <- list(asked = 256, resamples = 2047, fdr = 0.05, conf_level = 0.95)
  engine <- new_engine(1, FALSE)
  count <- 1000
  p_values <- replicate(count, {
    study <- prepared(draw_block("normal", 40, 4), draw_block("normal", 40, 4), curves = FALSE)
    found <- test_tables(study$tables, study$design, c(x = 1L, y = 1L), settings, engine)
    found$test$p_values[["both"]]
  })
  for (level in c(0.005, most_as_extreme / 512, 0.05)) {
    expect_lte(sum(p_values <= level), qbinom(0.999, count, level))
  }
})
