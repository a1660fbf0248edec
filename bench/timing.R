# What the speed benchmark measures with. Linux only.

seconds <- function(work) system.time(suppressMessages(suppressWarnings(work())))[["elapsed"]]

# The median of each function's results. They take turns in random order, so that a slow
# spell of the machine falls on all alike.
median_of_turns <- function(measures, rounds) {
  turn <- function() vapply(sample(measures), function(measure) measure(), 0)[names(measures)]
  apply(do.call(cbind, replicate(rounds, turn(), simplify = FALSE)), 1, median)
}

timed <- function(work) function() seconds(work)

median_seconds <- function(works, rounds) median_of_turns(lapply(works, timed), rounds)

# What `work` prints in a fresh process with two threads of OpenBLAS, after a line that
# names its kernel. That is the `kernel` that is named, or else the one that OpenBLAS picks.
with_openblas <- function(work, kernel = NULL) {
  said <- system2("env", stdout = TRUE, stderr = TRUE, c(
    "-u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OPENBLAS_VERBOSE=2 OPENBLAS_NUM_THREADS=2",
    sprintf("OPENBLAS_CORETYPE=%s", kernel), shQuote(file.path(R.home("bin"), "Rscript")),
    "-e", shQuote(deparse1(work, "\n"))
  ))
  ran <- sub("Core: ", "", grep("^Core: ", said, value = TRUE))
  if (length(ran) == 0) stop("R is not using OpenBLAS. On Debian, install libopenblas0-pthread.")
  list(kernel = ran[1], printed = said[length(said)])
}

# The median time of crossprod(x, y).
unit_seconds <- function(n, p, q, kernel = NULL) {
  as.numeric(with_openblas(kernel = kernel, bquote({
    x <- matrix(runif(.(n * p)), .(n))
    y <- matrix(runif(.(n * q)), .(n))
    cat(median(replicate(5, system.time(crossprod(x, y))[["elapsed"]])), "\n")
  }))$printed)
}

status_bytes <- function(field) {
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

# The time of a default scca() with five covariates, and its peak memory beyond what
# the process held, in a fresh process.
fresh_analysis <- function(n, p, q) {
  # Otherwise freed memory stays in the process, and its reuse goes uncounted.
  env <- c(callr::rcmd_safe_env(), MALLOC_MMAP_THRESHOLD_ = "65536")
  callr::r(function(n, p, q, seconds, status_bytes) {
    set.seed(1)
    data <- sccatest::scca_simulate(n, p, q)
    z <- matrix(stats::rnorm(5 * n), n)
    gc()
    # This resets the peak.
    cat("5", file = "/proc/self/clear_refs")
    before <- status_bytes("VmRSS")
    time <- seconds(function() sccatest::scca(data$x, data$y, covariates = z))
    c(seconds = time, bytes = status_bytes("VmHWM") - before, input = 8 * n * (p + q))
  }, list(n, p, q, seconds, status_bytes), env = env)
}
