skip_on_cran()

test_that("progress rises, and gives the time left", {
  data <- related(300, 3000, 1500)
  reports <- numeric()
  engine <- new_engine(2, FALSE, "portable")
  engine$report <- function(done) reports <<- c(reports, done)
  tables <- prepared(data$x, data$y)$tables
  reports <- numeric()
  core_permute(engine_data(tables), 2, 2, random_orders(300, 60), engine)
  expect_gt(length(reports), 0)
  expect_false(is.unsorted(c(0, reports, 1)))
  expect_equal(
    c(time_left(10, 0.25), time_left(100, 0.1), time_left(3600, 0.25)),
    c("30 s left", "15 min left", "3 h left")
  )
})

test_that("the estimate is not reported as done while it still scores its checkpoints", {
  data <- related(1500, 10, 10)
  study <- prepared(data$x, data$y, draw_block("normal", 1500, 100), curves = FALSE)
  reports <- numeric()
  engine <- new_engine(1, FALSE, "portable")
  engine$report <- function(done) reports <<- c(reports, done)
  estimate_strength(study$tables, study$design, c(x = 2L, y = 2L), engine)
  # Reports come at even intervals, so most would be 1 if the scoring had no share.
  expect_gt(length(reports), 0)
  expect_lt(median(reports), 0.9)
})

test_that("an error in a progress report stops the threads and reaches the caller", {
  data <- related(100, 400, 400)
  engine <- new_engine(2, FALSE)
  tables <- prepared(data$x, data$y)$tables
  engine$report <- function(done) stop("enough")
  expect_error(core_permute(engine_data(tables), 20, 20, random_orders(100, 2e4), engine), "enough")
})

test_that("an interrupt ends every long function, and the next call works", {
  skip_if_not_installed("callr")
  skip_if_interrupts_are_ignored()
  skip_unless_installed()
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function() {
    library(sccatest)
    list2env(scca_simulate(400, 3000), globalenv())
  })
  threads <- function() length(list.files(file.path("/proc", session$get_pid(), "task")))
  idle_threads <- threads()
  endless <- expression(
    sccatest(x, y, 3, orderings = 5000), scca_path(x, y, 1:30, orderings = 500),
    scca_permtest(x, y, permutations = 3e4),
    scca_search(x[, 1:70], y[, 1:70], 3, search = "exhaustive"),
    sccatest(x, y, 3, search = "window"), scca_power(500, 500, replicates = 1e4),
    scca_submodularity(x, y, draws = 1e6), scca(x, y, resamples = 1e5),
    scca_difference(x, y, rep(1:2, 200), resamples = 1e5), scca_tables(list(a = x, b = y, c = -y))
  )
  for (call in endless) {
    session$call(function(call) {
      tryCatch(eval(call, globalenv()), interrupt = function(condition) "interrupted")
    }, list(call))
    Sys.sleep(1)
    session$interrupt()
    expect_equal(session$poll_process(6e4), "ready")
    expect_equal(session$read()$result, "interrupted")
    expect_lte(threads(), idle_threads)
  }
  expect_equal(session$run(function() pillai_trace(1:5, c(1, 3, 2, 5, 4))), 0.64)
})

test_that("a forked child works after its parent has used threads", {
  skip_on_os("windows")
  data <- related(100, 600, 600)
  run <- function(...) withr::with_seed(1, sccatest(data$x, data$y, 2))$estimate
  expected <- run()
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), list(expected, expected))
})
