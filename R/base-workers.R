# Spreads work over the workers of the user's future::plan(), if there is one.
# All random numbers are drawn beforehand, so the plan never changes a result.

has_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# Calls task(shared, chunk, engine) on chunks of the columns of `items`, and
# returns the list of results. Each worker gets one chunk, and so `shared` once.
map_chunks <- function(items, task, shared, engine, label) {
  with_progress(engine, label, function(engine) {
    if (!has_workers()) {
      return(list(task(shared, items, engine)))
    }
    with_random_state_kept(tryCatch(
      run_on_workers(items, task, shared, engine),
      error = function(error) {
        if (inherits(error, "sccatest_error")) stop(error)
        abort(
          c("A worker of the future plan failed, so there is no result:", conditionMessage(error)),
          c(
            "Check that the workers have enough memory and have sccatest installed.",
            "Then set future::plan() again, or future::plan(\"sequential\") to run here."
          )
        )
      }
    ))
  })
}

run_on_workers <- function(items, task, shared, engine) {
  count <- min(future::nbrOfWorkers(), ncol(items))
  chunks <- split(seq_len(ncol(items)), sort(rep_len(seq_len(count), ncol(items))))
  # Workers that can see this folder report there, and stop when it goes.
  folder <- tempfile("sccatest-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  status_files <- file.path(folder, seq_len(count))

  settings <- list(
    threads = engine$threads, kernel = getOption("sccatest.kernel"),
    host = Sys.info()[["nodename"]],
    threads_on_host = max(1L, future::availableCores() %/% count),
    options = options()[startsWith(names(options()), "sccatest.max")]
  )
  futures <- list()
  # After an interrupt or a failure, nobody waits for the rest.
  on.exit(lapply(futures, cancel_chunk), add = TRUE)
  for (k in seq_len(count)) {
    futures[[k]] <- launch_chunk(
      list(task, shared, items[, chunks[[k]], drop = FALSE], settings, status_files[k])
    )
  }
  results <- collect_chunks(futures, status_files, engine)
  futures <- list()
  results
}

# The blocks are meant to be sent, however large. Before version 1.40, future
# reads its limit here. Later ones read it at plan(), and go by `total_size`.
launch_chunk <- function(arguments) {
  old_options <- options(future.globals.maxSize = Inf)
  on.exit(options(old_options))
  chunk <- future::future(
    quote(do.call(run_chunk, arguments)),
    substitute = FALSE, envir = baseenv(), packages = "sccatest", seed = NULL, lazy = TRUE,
    globals = list(run_chunk = run_chunk, arguments = arguments)
  )
  attr(chunk$globals, "total_size") <- 0
  future::run(chunk)
}

cancel_chunk <- function(chunk) {
  cancel <- get0("cancel", asNamespace("future"), inherits = FALSE, ifnotfound = kill_job)
  failure <- try(cancel(chunk), silent = TRUE)
  if (inherits(failure, "try-error")) {
    warn(
      c("A worker of the future plan could not be stopped:", trimws(failure)),
      "If it is a job on a cluster, cancel it there."
    )
  }
  try(free_worker(chunk), silent = TRUE)
}

# For versions of future that have no cancel().
kill_job <- function(chunk) {
  registry <- chunk$config$reg
  if (is.null(chunk$result) && !is.null(registry$cluster.functions$killJob)) {
    suppressMessages(getExportedValue("batchtools", "killJobs")(reg = registry))
  }
}

# A cancelled future holds its worker until it has a result. The user's next
# future would wait for that, or warn of it.
free_worker <- function(chunk) {
  if (inherits(chunk, "BatchtoolsFuture")) {
    chunk$result <- chunk$result %||% future::FutureResult()
    return()
  }
  for (attempt in 1:10) {
    if (future::resolved(chunk)) {
      return(future::value(chunk))
    }
    Sys.sleep(0.05)
  }
}

collect_chunks <- function(futures, status_files, engine) {
  results <- vector("list", length(futures))
  waiting <- seq_along(futures)
  pause <- 0.05
  repeat {
    for (k in Filter(function(k) future::resolved(futures[[k]]), waiting)) {
      results[[k]] <- future::value(futures[[k]])
      waiting <- setdiff(waiting, k)
    }
    if (length(waiting) == 0L) {
      return(results)
    }
    # A status file grows by a byte for each thousandth of its chunk.
    partial <- sum(file.size(status_files[waiting]), na.rm = TRUE) / 1000
    engine$report(1 - (length(waiting) - partial) / length(futures))
    # Each look may be a query to a scheduler, so long waits take fewer.
    Sys.sleep(pause)
    pause <- min(1.05 * pause, 2)
  }
}

# Runs on a worker.
run_chunk <- function(task, shared, chunk, settings, status_file) {
  old_options <- options(settings$options)
  on.exit(options(old_options))
  engine <- new_engine(min(settings$threads, worker_cores(settings)), FALSE, settings$kernel)
  folder <- dirname(status_file)
  # The folder itself may be gone before a worker starts.
  if (dir.exists(dirname(folder))) {
    engine$report <- function(done) {
      if (!dir.exists(folder)) abort("The calling process has stopped.")
      writeBin(raw(1000 * done), status_file)
    }
  }
  task(shared, chunk, engine)
}

# future sets `mc.cores` to 1 on its workers, lest they crowd a machine. On the
# caller's machine their number is known, so they can share its cores.
worker_cores <- function(settings) {
  if (!identical(Sys.info()[["nodename"]], settings$host)) {
    return(future::availableCores())
  }
  old_options <- options(mc.cores = settings$threads_on_host)
  on.exit(options(old_options))
  min(future::availableCores(), settings$threads_on_host)
}

with_random_state_kept <- function(work) {
  global <- globalenv()
  seed <- global$.Random.seed
  on.exit(if (!is.null(seed)) global$.Random.seed <- seed)
  work
}
