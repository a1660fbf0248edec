# How the core runs: its threads, its kernel and its progress reports.

# The core reports these when the package loads: the resamples that one transform scores, the
# bins in which it counts pairs, and the sizes of its buffers.
bundle_size <- NULL
bin_count <- NULL
budget <- NULL

.onLoad <- function(...) {
  budget <<- as.list(core_sizes())
  bundle_size <<- as.integer(budget$bundle)
  bin_count <<- as.integer(budget$bins)
}

kernel_names <- c("avx512", "avx2", "neon", "portable")

available_kernels <- function() {
  kernel_names[vapply(kernel_names, core_kernel_bits, integer(1L)) > 0L]
}

choose_kernel <- function(wanted) {
  available <- available_kernels()
  if (is.null(wanted)) {
    return(available[1L])
  }
  if (!is.character(wanted) || length(wanted) != 1L || !wanted %in% available) {
    abort(
      paste0(
        "`options(sccatest.kernel)` is ", shown_value(wanted),
        ", but this processor has ", listing(available), "."
      ),
      "Set it to one of those, or to NULL for the fastest."
    )
  }
  wanted
}

new_engine <- function(threads, progress, kernel = getOption("sccatest.kernel")) {
  list(
    threads = min(check_count(threads, "threads"), 256L),
    kernel = choose_kernel(kernel),
    progress = check_flag(progress, "progress"),
    report = function(done) NULL
  )
}

# Seconds before a bar appears, so that short work shows none.
progress_delay <- 2

# Calls work(engine), with a bar that appears once the work has lasted a while. Within
# map_comparisons(), the work instead takes this `share` of what is left of its comparison.
with_progress <- function(engine, label, work, share = 0.1) {
  if (!is.null(engine$next_step)) {
    engine$report <- engine$next_step(share)
    engine$next_step <- NULL
  }
  if (!engine$progress) {
    return(work(engine))
  }
  now <- function() proc.time()[["elapsed"]]
  start <- now()
  drawn <- start + progress_delay
  frame <- environment()
  bar <- NULL
  engine$report <- function(done) {
    if (now() < drawn + 0.2) {
      return()
    }
    drawn <<- now()
    # The bar goes when the work is done, so it is never full.
    done <- min(done, 0.99)
    bar <<- bar %||% cli::cli_progress_bar(
      label,
      total = 1000L, auto_terminate = FALSE, .envir = frame,
      format = "{cli::pb_name}{cli::pb_bar} {cli::pb_percent} | {cli::pb_status}"
    )
    cli::cli_progress_update(
      id = bar, set = floor(1000 * done), force = TRUE, .envir = frame,
      status = time_left(drawn - start, done)
    )
  }
  work(engine)
}

# The list of work(k, engine) for each of so many comparisons, with one bar across them all.
map_comparisons <- function(count, engine, label, work) {
  with_progress(engine, label, function(whole) {
    lapply(seq_len(count), function(k) {
      whole$report((k - 1) / count)
      left <- 1
      own <- whole
      own$progress <- FALSE
      own$report <- function(done) whole$report((k - left) / count)
      own$next_step <- function(share) {
        before <- left
        left <<- left * (1 - share)
        function(done) whole$report((k - before * (1 - share * done)) / count)
      }
      work(k, own)
    })
  })
}

time_left <- function(elapsed, done) {
  if (done <= 0) {
    return("starting")
  }
  seconds <- elapsed * (1 - done) / done
  units <- c(s = 1, min = 60, h = 3600)
  unit <- units[max(1L, which(seconds >= 2 * units))]
  paste(ceiling(seconds / unit), names(unit), "left")
}
