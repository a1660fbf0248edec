# Spreads work over the workers of the user's future::plan(), if there is one.
# All random numbers are drawn beforehand, so the plan never changes a result.

# Seconds that stopped workers get to answer, in all. More would delay an interrupt.
stopping_time <- 0.5
# Seconds for which an interrupt waits for a transfer. After that another one
# goes through, since the worker's machine may be gone.
transfer_patience <- 30

# A chunk is never split again: the workers of a plan's second level would each
# be started for a moment's work.
has_workers <- function() {
  isNamespaceLoaded("future") && !isTRUE(getOption("sccatest.in_chunk")) &&
    !inherits(future::plan(), "sequential")
}

# Calls task(job, chunk, engine) on chunks of the columns of `items`, and
# returns the list of results. Each worker gets one chunk, and so `job` once.
map_chunks <- function(items, task, job, engine, label, ...) {
  with_progress(engine, label, ..., work = function(engine) {
    if (!has_workers()) {
      return(list(task(job, items, engine)))
    }
    with_random_state_kept(tryCatch(
      run_on_workers(items, task, job, engine),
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

run_on_workers <- function(items, task, job, engine) {
  check_future_version()
  count <- min(future::nbrOfWorkers(), ncol(items))
  chunks <- split(seq_len(ncol(items)), sort(rep_len(seq_len(count), ncol(items))))
  # Workers that can see this folder report there, and stop when it goes.
  folder <- tempfile("sccatest-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  status_files <- file.path(folder, seq_len(count))

  settings <- list(
    threads = engine$threads, kernel = getOption("sccatest.kernel"),
    host = Sys.info()[["nodename"]], version = getNamespaceVersion("sccatest")[[1L]],
    threads_on_host = max(1L, future::availableCores() %/% count),
    options = options()[startsWith(names(options()), "sccatest.max")]
  )
  futures <- list()
  # After an interrupt or a failure, nobody waits for the rest.
  on.exit(cancel_chunks(futures), add = TRUE)
  for (k in seq_len(count)) {
    chunk <- chunk_future(
      task = task, job = job, chunk = items[, chunks[[k]], drop = FALSE],
      settings = settings, status_file = status_files[k]
    )
    launch_chunk(chunk, function() futures[[k]] <<- chunk)
  }
  results <- collect_chunks(futures, status_files, engine)
  futures <- list()
  results
}

# The call names its arguments. With their values in it, as do.call() puts them,
# the tables would come back in the traceback of every worker that stops.
chunk_future <- function(...) {
  without_size_limit(future::future(
    quote(run_chunk(task, job, chunk, settings, status_file)),
    substitute = FALSE, envir = baseenv(), packages = "sccatest", seed = NULL, lazy = TRUE,
    globals = list(run_chunk = run_chunk, ...)
  ))
}

# Calls launched() once the chunk is a worker's, even if an interrupt is waiting.
launch_chunk <- function(chunk, launched = function() NULL) {
  all_busy <- future::nbrOfFreeWorkers() == 0
  transfer <- function() {
    run_at_any_size(chunk)
    launched()
  }
  finish_transfer(transfer(), has_begun = function() !all_busy || has_node(chunk))
}

# Holds an interrupt back until `transfer` is done. Half a message would leave
# the worker, and so the next call, waiting for the rest. suspendInterrupts()
# does not help, because R ends it while it waits for a socket.
finish_transfer <- function(transfer, has_begun = function() TRUE) {
  held <- NULL
  deadline <- Inf
  result <- withCallingHandlers(transfer, interrupt = function(interrupt) {
    now <- proc.time()[["elapsed"]]
    if (has_begun() && now < deadline) {
      held <<- interrupt
      deadline <<- min(deadline, now + transfer_patience)
      tryInvokeRestart("resume")
    }
  })
  if (!is.null(held)) {
    signalCondition(held)
    invokeRestart("abort")
  }
  result
}

cancel_chunks <- function(futures) {
  for (chunk in futures) {
    failure <- try(cancel_future(chunk), silent = TRUE)
    if (inherits(failure, "try-error")) {
      warn(
        c("A worker of the future plan could not be stopped:", trimws(failure)),
        "If it is a job on a cluster, cancel it there."
      )
    }
  }
  deadline <- Sys.time() + stopping_time
  for (chunk in futures) try(free_worker(chunk, deadline), silent = TRUE)
}

# A cancelled future holds its worker until it has a result. The user's next
# future would wait for that, or warn of it.
free_worker <- function(chunk, deadline) {
  if (inherits(chunk, "BatchtoolsFuture")) {
    return(give_up_job(chunk))
  }
  while (is.null(fetch_chunk(chunk)) && Sys.time() < deadline) Sys.sleep(0.05)
}

# A list of the chunk's result, or NULL while there is none.
fetch_chunk <- function(chunk) {
  finish_transfer(if (future::resolved(chunk)) list(future::value(chunk)))
}

collect_chunks <- function(futures, status_files, engine) {
  results <- vector("list", length(futures))
  waiting <- seq_along(futures)
  pause <- 0.05
  repeat {
    results[waiting] <- lapply(futures[waiting], fetch_chunk)
    waiting <- which(lengths(results) == 0L)
    if (length(waiting) == 0L) {
      return(do.call(c, results))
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
run_chunk <- function(task, job, chunk, settings, status_file) {
  own <- getNamespaceVersion("sccatest")[[1L]]
  if (!identical(own, settings$version)) {
    abort(
      paste0("A worker has sccatest ", own, ", but this session has ", settings$version, "."),
      "Install the same version where the workers find it, and set future::plan() again."
    )
  }
  old_options <- options(c(settings$options, sccatest.in_chunk = TRUE))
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
  task(job, chunk, engine)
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
