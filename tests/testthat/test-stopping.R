# The two places where the test stops work that cannot change its answer.

test_after <- function(data, asked, resamples) {
  study <- prepared(data$x, data$y)
  settings <- list(asked = asked, resamples = resamples, fdr = 0.05, conf_level = 0.95)
  engine <- new_engine(1, FALSE)
  withr::with_seed(1, test_tables(study$tables, study$design, c(x = 2L, y = 2L), settings, engine))
}

test_that("a large p-value stands on the resamples that were asked for", {
  data <- related(60, tau = 0)
  stopped <- test_after(data, 999, 4000)
  expect_gt(stopped$test$p_values[["both"]], 0.05)
  expect_equal(stopped$resamples, 1023)
  expect_identical(stopped$test, test_after(data, NULL, 999)$test)
  expect_equal(test_after(data, NULL, 4000)$resamples, 4095)
})

test_that("a small p-value gets all the resamples that a correction adds", {
  data <- related(150, tau = 0.9)
  for (asked in c(99, 999)) {
    found <- test_after(data, asked, 4000)
    expect_equal(found$resamples, 4095)
    expect_lte(found$test$p_values[["both"]], 2 / 4096)
    expect_equal(found$pairs$frame$p.adjusted[1], 1 / 3841)
    expect_equal(found$pairs$count, test_after(data, NULL, 4000)$pairs$count, tolerance = 0.25)
  }
})

# The `q` values and the `work` of counting, where counts stop early and where they do not.
with_and_without_stopping <- function(study, candidates) {
  engine <- new_engine(2, FALSE)
  scoring <- pair_scoring(study$design)
  census <- c(take_census(study$tables, scoring, 0L, engine), list(scoring = scoring))
  dense <- dense_statistics(study$tables, study$design, engine)
  kinds <- draw_resamples(study$design, 999)
  planned <- plan_counting(census, widths(study$tables), candidates, 0.1, list(resamples = 999))
  lapply(c(early = 0, never = Inf), function(more) {
    census$counting <- replace(planned, "enough", list(planned$enough + more))
    null <- resample(study$tables, dense, study$design, c(1L, 1L), kinds, census, TRUE, engine)
    list(
      q = rep(bin_q_values(census, null, widths(study$tables)), census$scores),
      work = sum(null$flips$sampled, null$flips$strong)
    )
  })
}

test_that("a count that stops early changes no q-value that is of use", {
  set.seed(1)
  data <- repeated_samples(200, 150, subjects = rep(1:40, each = 5))
  shared <- rnorm(200)
  tables <- lapply(data[c("x", "y")], function(values) values + outer(shared, 1:150 <= 15) * 1.5)
  found <- with_and_without_stopping(prepared(tables$x, tables$y, subjects = data$subjects), 1e4)
  useful <- found$never$q <= 0.1
  expect_gt(sum(useful), fewest_candidates)
  expect_equal(found$early$q[useful], found$never$q[useful])
  expect_true(all(found$early$q >= found$never$q))
  expect_lt(found$early$work, found$never$work / 4)
})

test_that("nor does it change any q-value of unrelated tables whose columns move together", {
  set.seed(1)
  work <- replicate(4, {
    table <- function() rnorm(100) + 0.3 * draw_block("normal", 100, 80)
    found <- with_and_without_stopping(prepared(table(), table()), fewest_candidates)
    expect_equal(found$early$q, found$never$q)
    c(found$early$work, found$never$work)
  })
  expect_lt(sum(work[1, ]), sum(work[2, ]) / 4)
})

test_that("one bar rises across comparisons and their steps, and is not full before the end", {
  reports <- numeric()
  engine <- new_engine(1, FALSE)
  engine$report <- function(done) reports <<- c(reports, done)
  step <- function(engine) for (done in c(0, 0.5, 1)) engine$report(done)
  found <- map_comparisons(3, engine, "Comparing", function(k, engine) {
    with_progress(engine, "First", step)
    step(engine)
    with_progress(engine, "Second", function(engine) with_progress(engine, "Inner", step), 0.7)
    k
  })
  expect_equal(found, list(1, 2, 3))
  expect_true(all(diff(reports) > -1e-12))
  expect_equal(range(reports), c(0, (3 - 0.9 * 0.3) / 3))
})
