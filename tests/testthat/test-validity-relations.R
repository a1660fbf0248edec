# Each limit is passed by chance less than once in 200 runs at a rate of 0.05, and nearly always
# at a rate of 0.25.

test_that("one relation is seldom counted as more, and few of its members are false", {
  skip_on_cran()
  set.seed(1)
  faults <- rep(c("none", "zeros_covariates", "missing", "unequal_noise"), 15)
  found <- vapply(faults, function(fault) {
    drawn <- relation_faults[[fault]](draw_relations(100, 1, "mixed"))
    study <- quietly(prepared(drawn$x, drawn$y, drawn$covariates, counts = "none"))
    found <- relations_of(study, 3)
    c(count = sum(found$counted), member_rates(found, study, drawn$follows, 1))
  }, numeric(3))
  expect_lte(sum(found["count", ] > 1), 8)
  expect_lt(mean(found["false", ]), 0.06)
  expect_gt(mean(found["power", ]), 0.9)
})

test_that("an unrelated outcome is seldom significant, though censoring follows the scores", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(2)
  study <- with_covariates(draw_relations(40, 1, visits = 4), 2)
  fit <- analyse(study, relations = 1)
  score <- c(scale(predict(fit, type = "held_out")$x))
  p_values <- replicate(60, {
    times <- rexp(160, exp(study$covariates[, 2]))
    ends <- rexp(160, exp(score))
    outcomes <- list(survival::Surv(pmin(times, ends), times < ends), rnorm(40)[study$subjects])
    vapply(outcomes, function(outcome) scca_outcomes(fit, outcome, resamples = 255)$p.value, 0)
  })
  expect_lte(max(rowSums(p_values <= 0.05)), 8)
})
