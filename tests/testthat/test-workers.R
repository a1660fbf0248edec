skip_on_cran()

local_plan <- function(..., frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  skip_unless_installed()
  future::plan(...)
  withr::defer(future::plan("sequential"), frame)
}

spread_work <- function() {
  data <- related(80, 20, 15)
  list(
    sccatest(data$x, data$y, 2, orderings = 5), scca_path(data$x, data$y, 1:3),
    scca_permtest(data$x, data$y, permutations = 21),
    scca_power(50, 4, "A1", c(0.2, 0.5), 2, c("one_step", "permutation"), 3, permutations = 9),
    next_random_number = runif(1)
  )
}

on_workers <- function(task, count = 6) {
  environment(task) <- globalenv()
  map_chunks(rbind(seq_len(count)), task, NULL, new_engine(8, FALSE), "Working")
}

sequential <- spread_work()

test_that("multisession workers give the sequential results", {
  local_plan("multisession", workers = 2)
  expect_identical(spread_work(), sequential)
})

test_that("each worker gets one chunk, and no more threads than its share", {
  local_plan("multisession", workers = 2)
  seen <- on_workers(function(shared, chunk, engine) c(Sys.getpid(), engine$threads, chunk))
  expect_equal(lapply(seen, `[`, -1), list(c(1, 1:3), c(1, 4:6)))
  expect_length(setdiff(vapply(seen, `[`, 1, 1), Sys.getpid()), 2)
})

test_that("a worker that dies gives an error, and no result", {
  local_plan("multisession", workers = 2)
  die <- function(shared, chunk, engine) {
    if (6 %in% chunk) {
      tools::pskill(
        Sys.getpid(), tools::SIGKILL
      )
    } else {
      1
    }
  }
  expect_refusal(on_workers(die), "worker.*failed")
})

test_that("a refusal on a worker reaches the user as it is", {
  local_plan("multisession", workers = 2)
  expect_refusal(scca_power(20, 30, methods = "manova", replicates = 2), "^The F-test")
})

test_that("batchtools jobs give the sequential results", {
  skip_if_not_installed("future.batchtools")
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  expect_identical(spread_work(), sequential)
  expect_false(on_workers(function(...) Sys.getpid())[[1]] == Sys.getpid())
})

test_that("without a plan, future is never loaded", {
  skip_if_not_installed("callr")
  skip_unless_installed()
  expect_false(callr::r(function() {
    sccatest::sccatest(sccatest::scca_example$x, sccatest::scca_example$y)
    isNamespaceLoaded("future")
  }))
})
