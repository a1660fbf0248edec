skip_on_cran()

local_plan <- function(..., frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  skip_unless_installed()
  future::plan(...)
  withr::defer(future::plan("sequential"), frame)
}

spread_work <- function() {
  data <- related(80, 20, 15)
  fit <- scca(data$x, data$y, subjects = rep(1:40, 2), resamples = 700)
  new <- lapply(scca_simulate(60, 20, 15, "A1", 0.7)[c("x", "y")], unname)
  list(
    sccatest(data$x, data$y, 2, orderings = 5), scca_path(data$x, data$y, 1:3),
    scca_permtest(data$x, data$y, permutations = 21),
    scca_power(50, 4, "A1", c(0.2, 0.5), 2, c("one_step", "permutation"), 3, permutations = 9),
    fit, scca_replicate(fit, new$x, new$y, subjects = rep(1:30, 2)),
    scca_difference(data$x, data$y, rep(1:2, 40)), scca_tables(data[1:2], relations = 1),
    next_random_number = runif(1)
  )
}

on_workers <- function(task, count = 6, job = NULL, report = function(done) NULL) {
  environment(task) <- globalenv()
  engine <- new_engine(8, FALSE)
  engine$report <- report
  map_chunks(rbind(seq_len(count)), task, job, engine, "Working")
}

# What R signals at Ctrl-C. A real signal would be lost where R ignores it.
interrupt <- function(...) {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  stop("Nothing caught the interrupt.")
}

# Ends after a minute at the latest, so that no test can hang.
long_task <- function(job, chunk, engine) {
  for (step in 1:1200) {
    engine$report(0)
    Sys.sleep(0.05)
  }
}

# Workers that future can neither kill nor restart. A blocked socket gives an error.
local_plain_cluster <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  cluster <- parallel::makeCluster(2, timeout = 60)
  withr::defer(parallel::stopCluster(cluster), frame)
  local_plan("cluster", workers = cluster, frame = frame)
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
  seen <- on_workers(function(job, chunk, engine) c(Sys.getpid(), engine$threads, chunk))
  expect_equal(lapply(seen, `[`, -1), list(c(1, 1:3), c(1, 4:6)))
  expect_length(setdiff(vapply(seen, `[`, 1, 1), Sys.getpid()), 2)
})

test_that("workers on this machine use the cores that are spare", {
  local_plan("multisession", workers = 2)
  threads <- on_workers(function(job, chunk, engine) engine$threads, count = 1)
  expect_equal(threads, list(min(8, future::availableCores())))
})

test_that("the tables are sent whatever the size limit of future", {
  withr::local_options(future.globals.maxSize = 1e6)
  local_plan("multisession", workers = 2)
  sizes <- on_workers(function(job, ...) length(job), job = numeric(1e6))
  expect_equal(sizes, list(1e6, 1e6))
  expect_equal(getOption("future.globals.maxSize"), 1e6)
})

test_that("an interrupt frees the workers for the next call", {
  local_plan("multisession", workers = 2)
  expect_interrupted(on_workers(long_task, report = interrupt))
  expect_identical(spread_work(), sequential)
})

test_that("an interrupt while the tables are sent leaves the workers usable", {
  skip_if_interrupts_are_ignored()
  local_plain_cluster()
  # A worker loads splines when it reads a function from there. It then interrupts
  # the caller, which has far more left to send than a socket holds.
  trap <- function(caller) {
    setHook(packageEvent("splines", "onLoad"), function(...) {
      tools::pskill(caller, tools::SIGINT)
      Sys.sleep(0.5)
    })
  }
  environment(trap) <- globalenv()
  on_workers(function(job, chunk, engine) job$trap(job$caller), 1, list(
    trap = trap, caller = Sys.getpid()
  ))
  expect_interrupted(on_workers(long_task, job = list(splines::ns, numeric(5e6))))
  expect_equal(on_workers(function(job, chunk, engine) c(chunk)), list(1:3, 4:6))
})

test_that("an interrupt ends the wait for a free worker", {
  skip_if_interrupts_are_ignored()
  local_plan("multisession", workers = 2)
  caller <- Sys.getpid()
  signal <- withr::local_tempfile()
  hold <- function(interrupts) {
    Sys.sleep(1)
    if (interrupts) tools::pskill(caller, tools::SIGINT)
    for (step in 1:1200) if (!file.exists(signal)) Sys.sleep(0.05)
    file.exists(signal)
  }
  others <- list(future::future(hold(FALSE)), future::future(hold(TRUE)))
  expect_interrupted(on_workers(long_task))
  file.create(signal)
  expect_equal(future::value(others), list(TRUE, TRUE))
})

test_that("a worker that stops does not send the tables back", {
  local_plain_cluster()
  chunk <- chunk_future(
    task = `environment<-`(function(...) stop("stopped"), globalenv()),
    job = numeric(1e6), chunk = 1,
    settings = list(threads = 1, options = list(), version = getNamespaceVersion("sccatest")[[1]]),
    status_file = file.path(tempfile(), "absent", "1")
  )
  launch_chunk(chunk)
  expect_error(future::value(chunk), "stopped")
  expect_lt(length(serialize(future::result(chunk), NULL)), 4e6)
})

test_that("a worker with another version of sccatest is refused", {
  local_plain_cluster()
  on_workers(function(...) {
    setNamespaceInfo("sccatest", "spec", c(name = "sccatest", version = "0.0.1"))
  })
  expect_refusal(scca(scca_example$x, scca_example$y), "worker has sccatest 0.0.1")
  local_plan("multisession", workers = 2)
  expect_equal(on_workers(function(...) 1), list(1, 1))
})

test_that("future still marks the node of a running future, and of no other", {
  local_plain_cluster()
  chunk <- future::future(1, lazy = TRUE)
  expect_false(has_node(chunk))
  future::run(chunk)
  expect_true(has_node(chunk))
  expect_equal(future::value(chunk), 1)
  expect_equal(future_can("cancelling"), "cancel" %in% getNamespaceExports("future"))
})

test_that("a plan's second level starts no workers", {
  local_plan("sequential")
  two <- future::tweak(future::multisession, workers = I(2))
  future::plan(list(two, two))
  processes <- on_workers(function(job, chunk, engine) {
    inner <- asNamespace("sccatest")$map_chunks(chunk, function(...) Sys.getpid(), NULL, engine, "")
    unlist(inner) == Sys.getpid()
  })
  expect_equal(processes, list(TRUE, TRUE))
  power <- function() withr::with_seed(1, scca_power(50, 4, "A1", 0.5, 2, replicates = 4))
  spread <- expect_silent(power())
  future::plan("sequential")
  expect_identical(spread, power())
})

test_that("a worker that dies gives an error, and no result", {
  local_plan("multisession", workers = 2)
  die <- function(job, chunk, engine) {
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
  seen <- on_workers(function(job, chunk, engine) c(engine$threads, chunk), count = 1)
  expect_equal(seen, list(c(1, 1)))
  expect_length(jobs("submitted"), 1)
  expect_null(jobs("cancelled"))
})

test_that("an interrupt cancels all Slurm jobs", {
  jobs <- local_slurm(2)
  expect_interrupted(on_workers(function(...) Sys.sleep(60), report = interrupt))
  expect_length(jobs("submitted"), 2)
  expect_setequal(jobs("cancelled"), jobs("submitted"))
  expect_equal(expect_silent(on_workers(function(...) 1)), list(1, 1))
})

test_that("a Slurm job that fails cancels the others", {
  jobs <- local_slurm(2)
  fail_last <- function(job, chunk, engine) if (6 %in% chunk) stop("broken") else Sys.sleep(60)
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
