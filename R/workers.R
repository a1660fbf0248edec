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
  # The blocks are meant to be sent, however large.
  old_options <- options(future.globals.maxSize = Inf)
  on.exit(options(old_options), add = TRUE)

  settings <- list(
    threads = engine$threads, kernel = getOption("sccatest.kernel"),
    host = Sys.info()[["nodename"]],
    threads_on_host = max(1L, future::availableCores() %/% count),
    options = options()[startsWith(names(options()), "sccatest.max")]
  )
  futures <- Map(function(chunk, status_file) {
    arguments <- list(task, shared, items[, chunk, drop = FALSE], settings, status_file)
    future::future(
      quote(do.call(run_chunk, arguments)),
      substitute = FALSE, envir = baseenv(), packages = "sccatest", seed = NULL,
      globals = list(run_chunk = run_chunk, arguments = arguments)
    )
  }, unname(chunks), status_files)
  collect_chunks(futures, status_files, engine)
}

collect_chunks <- function(futures, status_files, engine) {
  results <- vector("list", length(futures))
  waiting <- seq_along(futures)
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
    Sys.sleep(0.05)
  }
}

# Runs on a worker.
run_chunk <- function(task, shared, chunk, settings, status_file) {
  old_options <- options(settings$options)
  on.exit(options(old_options))
  threads <- min(settings$threads, future::availableCores())
  on_host <- identical(Sys.info()[["nodename"]], settings$host)
  if (on_host) threads <- min(threads, settings$threads_on_host)
  engine <- new_engine(threads, FALSE, settings$kernel)
  if (dir.exists(dirname(status_file))) {
    engine$report <- function(done) {
      if (!dir.exists(dirname(status_file))) abort("The calling process has stopped.")
      writeBin(raw(1000 * done), status_file)
    }
  }
  task(shared, chunk, engine)
}

with_random_state_kept <- function(work) {
  global <- globalenv()
  seed <- global$.Random.seed
  on.exit(if (!is.null(seed)) global$.Random.seed <- seed)
  work
}
