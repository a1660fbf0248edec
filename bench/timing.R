# What the speed benchmark measures with.

seconds <- function(work) system.time(suppressWarnings(work()))[["elapsed"]]

# The median time of each function. They take turns, so that a slow spell of the
# machine falls on all alike. The order is random, because a call that follows
# crossprod() is slowed by about 20 ms.
median_seconds <- function(works, rounds) {
  times <- replicate(rounds, vapply(sample(works), seconds, numeric(1))[names(works)])
  apply(rbind(times), 1, median) |> setNames(names(works))
}

status_bytes <- function(field) {
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

# The time of a default scca() with five covariates, and its peak memory beyond what
# the process held, in a fresh process. Linux only.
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

# The kernel that OpenBLAS picks in this environment.
openblas_kernel <- function() {
  rscript <- file.path(R.home("bin"), "Rscript")
  said <- system2(rscript, c("-e", "0"), stdout = TRUE, stderr = TRUE, env = "OPENBLAS_VERBOSE=2")
  kernel <- sub("Core: ", "", grep("^Core: ", said, value = TRUE))
  if (length(kernel) == 0) stop("R is not using OpenBLAS. On Debian, install libopenblas0-pthread.")
  kernel[1]
}
