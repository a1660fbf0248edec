# All that depends on the version of future, or on a field that it does not publish.
# test-workers.R fails if one of those fields goes.

# The least versions with which the workers run at all, and that have cancel().
least_future <- c(running = "1.31.0", cancelling = "1.49.0")

future_can <- function(what) utils::packageVersion("future") >= least_future[[what]]

check_future_version <- function() {
  if (!future_can("running")) {
    abort(
      paste0("Workers need version ", least_future[["running"]], " or later of future."),
      "Update it, or set future::plan(\"sequential\") to run here."
    )
  }
}

# The tables are meant to be sent, however large. Before version 1.40, future reads its
# limit from this option. Later ones read it at plan(), and go by the `total_size`.
without_size_limit <- function(work) {
  old_options <- options(future.globals.maxSize = Inf)
  on.exit(options(old_options))
  work
}

run_at_any_size <- function(chunk) {
  attr(chunk$globals, "total_size") <- 0
  without_size_limit(future::run(chunk))
}

# Whether a future that had to wait for a node of its cluster has got one.
has_node <- function(chunk) isTRUE(chunk$node > 0)

# Without cancel(), only the jobs of a scheduler can be stopped from here.
cancel_future <- function(chunk) {
  if (future_can("cancelling")) {
    getExportedValue("future", "cancel")(chunk)
  } else if (is.null(chunk$result) && !is.null(chunk$config$reg$cluster.functions$killJob)) {
    suppressMessages(getExportedValue("batchtools", "killJobs")(reg = chunk$config$reg))
  }
}

# A cancelled job of a scheduler leaves no result to wait for.
give_up_job <- function(chunk) chunk$result <- chunk$result %||% future::FutureResult()
