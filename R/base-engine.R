# How the core runs: its threads, its kernel and its progress reports.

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

# Calls work(engine), with a bar that appears once the work has lasted a while.
with_progress <- function(engine, label, work) {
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

time_left <- function(elapsed, done) {
  if (done <= 0) {
    return("starting")
  }
  seconds <- elapsed * (1 - done) / done
  units <- c(s = 1, min = 60, h = 3600)
  unit <- units[max(1L, which(seconds >= 2 * units))]
  paste(ceiling(seconds / unit), names(unit), "left")
}
