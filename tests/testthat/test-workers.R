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
    scca(data$x, data$y, subjects = rep(1:40, 2), resamples = 700),
    next_random_number = runif(1)
  )
}

on_workers <- function(task, count = 6, shared = NULL, report = function(done) NULL) {
  environment(task) <- globalenv()
  engine <- new_engine(8, FALSE)
  engine$report <- report
  map_chunks(rbind(seq_len(count)), task, shared, engine, "Working")
}

interrupt <- function(...) {
  tools::pskill(Sys.getpid(), tools::SIGINT)
  Sys.sleep(60)
}

expect_interrupted <- function(work) {
  testthat::expect_s3_class(tryCatch(work, interrupt = identity), "interrupt")
}

# Puts stand-ins for Slurm's commands on the path. Returns a function that lists
# the jobs which were submitted, or cancelled.
local_slurm <- function(workers, frame = parent.frame()) {
  testthat::skip_on_os("windows")
  testthat::skip_if_not_installed("future.batchtools")
  folder <- withr::local_tempdir(.local_envir = frame)
  file.copy(list.files(testthat::test_path("slurm"), full.names = TRUE), folder)
  Sys.chmod(list.files(folder, full.names = TRUE), "755")
  withr::local_dir(folder, .local_envir = frame)
  withr::local_path(c(folder, R.home("bin")), .local_envir = frame)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"), .local_envir = frame)
  local_plan(
    future.batchtools::batchtools_slurm,
    template = "slurm.tmpl", workers = workers,
    resources = list(ncpus = 1, memory = 8000, walltime = 3600), frame = frame
  )
  function(state) if (file.exists(state)) readLines(state)
}

sequential <- spread_work()

test_that("multisession workers give the sequential results", {
  local_plan("multisession", workers = 2)
  expect_identical(spread_work(), sequential)
})

test_that("each worker gets one chunk, and no more threads than its share", {
  local_plan("multisession", workers = 2)
  withr::local_options(mc.cores = 2)
  seen <- on_workers(function(shared, chunk, engine) c(Sys.getpid(), engine$threads, chunk))
  expect_equal(lapply(seen, `[`, -1), list(c(1, 1:3), c(1, 4:6)))
  expect_length(setdiff(vapply(seen, `[`, 1, 1), Sys.getpid()), 2)
})

test_that("workers on this machine use the cores that are spare", {
  local_plan("multisession", workers = 2)
  threads <- on_workers(function(shared, chunk, engine) engine$threads, count = 1)
  expect_equal(threads, list(min(8, future::availableCores())))
})

test_that("the blocks are sent whatever the size limit of future", {
  withr::local_options(future.globals.maxSize = 1e6)
  local_plan("multisession", workers = 2)
  sizes <- on_workers(function(shared, ...) length(shared), shared = numeric(1e6))
  expect_equal(sizes, list(1e6, 1e6))
  expect_equal(getOption("future.globals.maxSize"), 1e6)
})

test_that("an interrupt frees the workers for the next call", {
  skip_on_os("windows")
  local_plan("multisession", workers = 2)
  endless <- function(shared, chunk, engine) {
    repeat {
      engine$report(0)
      Sys.sleep(0.05)
    }
  }
  expect_interrupted(on_workers(endless, report = interrupt))
  expect_identical(spread_work(), sequential)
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

test_that("Slurm jobs return their chunks, and keep to the cores that they were given", {
  jobs <- local_slurm(2)
  seen <- on_workers(function(shared, chunk, engine) c(engine$threads, chunk), count = 1)
  expect_equal(seen, list(c(1, 1)))
  expect_length(jobs("submitted"), 1)
  expect_null(jobs("cancelled"))
})

test_that("an interrupt cancels all Slurm jobs", {
  jobs <- local_slurm(2)
  expect_interrupted(on_workers(function(...) Sys.sleep(300), report = interrupt))
  expect_length(jobs("submitted"), 2)
  expect_setequal(jobs("cancelled"), jobs("submitted"))
  expect_equal(expect_silent(on_workers(function(...) 1)), list(1, 1))
})

test_that("a Slurm job that fails cancels the others", {
  jobs <- local_slurm(2)
  fail_last <- function(shared, chunk, engine) if (6 %in% chunk) stop("broken") else Sys.sleep(300)
  # future.batchtools warns that it keeps the failed job's files.
  expect_refusal(suppressWarnings(on_workers(fail_last)), "worker.*failed.*broken")
  expect_equal(jobs("cancelled"), jobs("submitted")[1])
})

test_that("without a plan, future is never loaded", {
  skip_if_not_installed("callr")
  skip_unless_installed()
  expect_false(callr::r(function() {
    sccatest::sccatest(sccatest::scca_example$x, sccatest::scca_example$y)
    isNamespaceLoaded("future")
  }))
})
