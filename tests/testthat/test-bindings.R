test_that("the core refuses arguments that do not fit its tables", {
  data <- related(90, 6, 5)
  study <- prepared(data$x, data$y)
  engine <- new_engine(1, FALSE)
  tables <- engine_data(study$tables)
  scoring <- pair_scoring(study$design)
  census <- function(data = tables, subjects = 1:90) {
    core_census(data, replace(scoring, "subjects", list(subjects)), 0L, 10L, 10L, engine)
  }
  expect_length(census()$strongest$x, 10)
  expect_error(census(subjects = 1:60), "bug.*60 units where it needs 90")
  expect_error(census(subjects = c(1:89, 91L)), "units beyond 90")
  expect_error(census(subjects = c(1:89, NA)), "missing or below 1")
  expect_error(census(subjects = c(1L, 1L, 3:90)), "unit without rows")
  with_y <- function(...) utils::modifyList(tables, list(y = list(...)))
  expect_error(census(with_y(values = tables$y$values[-1, ])), "89 rows of y")
  expect_error(census(with_y(columns = 6L)), "columns beyond 5")
  expect_error(core_permute(tables, 1, 1, cbind(1:89), engine), "89 places")
  pairs <- list(x = 1:2, y = 1:2, direction = 1)
  expect_error(core_directed_scores(tables, scoring, pairs, engine), "1 directions")
})

test_that("the core refuses resamples that were drawn for other rows", {
  data <- related(90, 6, 5)
  study <- prepared(data$x, data$y)
  count <- function(kind) {
    core_directed_counts(engine = new_engine(1, FALSE), list(
      data = engine_data(study$tables), scoring = pair_scoring(study$design), kind = kind,
      pairs = list(x = 1L, y = 1L, direction = 1), thresholds = -1
    ))
  }
  flips <- draw_resamples(study$design, 1)$flips
  expect_equal(count(flips), bundle_size - 1)
  expect_error(count(replace(flips, "weights", list(flips$weights[-1]))), "89 weights")
  for (field in c("rows_x", "rows_y", "labels", "signs")) {
    short <- flips
    short$bundles[[1]][[field]] <- short$bundles[[1]][[field]][-1]
    expect_error(count(short), "89 .* where it needs 90")
  }
})

test_that("scores fall in the bins that R takes them to", {
  half <- bin_count / 2
  expect_equal(core_bins(c(0, 0.5 - 1e-6, 0.5, 1)), c(0, half - 1, half, bin_count - 1))
})
