# What the speed benchmark measures with. Linux only.

seconds <- function(work) system.time(suppressMessages(suppressWarnings(work())))[["elapsed"]]

timed <- function(work) function() seconds(work)

# A new folder with the files of that commit.
checkout <- function(commit) {
  folder <- tempfile()
  archive <- tempfile(fileext = ".tar")
  stopifnot(system2("git", c("archive", "-o", archive, commit)) == 0)
  utils::untar(archive, exdir = folder)
  folder
}

# A library with the sccatest of that commit.
release_library <- function(commit) {
  library <- Sys.getenv("SCCATEST_RELEASE", file.path(".build", commit))
  if (!dir.exists(file.path(library, "sccatest"))) {
    dir.create(library, showWarnings = FALSE, recursive = TRUE)
    setup <- new.env()
    sys.source("tools/packages.R", setup)
    setup$compiling_quickly(utils::install.packages(checkout(commit), library, NULL, quiet = TRUE))
  }
  dirname(normalizePath(file.path(library, "sccatest"), mustWork = TRUE))
}

# The seconds of some of the README's commands at that commit, and the megabytes that they
# install. They find only R's own packages and those in `libraries`, and no real data.
readme_costs <- function(commit, scripts, libraries = NULL) {
  folder <- checkout(commit)
  library <- tempfile()
  dir.create(library)
  env <- c(
    "current",
    R_LIBS = paste(c(library, libraries), collapse = .Platform$path.sep), R_LIBS_SITE = library,
    R_LIBS_USER = library, R_ENVIRON = "/dev/null", SCCATEST_DATA = "", R_MAKEVARS_USER = ""
  )
  rscript <- file.path(R.home("bin"), "Rscript")
  times <- vapply(file.path("tools", scripts), function(script) {
    seconds(function() callr::run(rscript, script, wd = folder, env = env))
  }, 0, USE.NAMES = FALSE)
  c(times, sum(file.size(list.files(library, recursive = TRUE, full.names = TRUE))) / 1e6)
}

# A process with the sccatest of that `library`, so that two versions can take turns.
new_session <- function(kernel, library = NULL) {
  options <- callr::r_session_options(
    libpath = c(library, .libPaths()), env = c(OPENBLAS_NUM_THREADS = "2")
  )
  session <- callr::r_session$new(options)
  session$run(args = list(kernel), function(kernel) {
    options(sccatest.kernel = kernel, sccatest.threads = 2)
    # The first call loads the package's code.
    sccatest::scca(sccatest::scca_example$x, sccatest::scca_example$y, covariates = seq_len(400))
  })
  session
}

# A function that gives the seconds of one call in the `session`, and then those that it spent
# in any internal function that `part` names. Sending the `arguments` is not timed.
timer <- function(session, name, arguments, part = NULL) {
  file <- tempfile()
  saveRDS(arguments, file, compress = FALSE)
  measure <- function(name, file, part, seconds) {
    arguments <- readRDS(file)
    # With values in the call, naming the data would deparse them.
    call <- as.call(c(getExportedValue("sccatest", name), sapply(names(arguments), as.name)))
    spent <- 0
    depth <- 0
    # One part may call another, which must not count twice.
    tick <- function(step) {
      if (min(depth, depth + step) == 0) spent <<- spent - step * proc.time()[["elapsed"]]
      depth <<- depth + step
    }
    clock <- function(step) bquote(.(tick)(.(step)))
    space <- asNamespace("sccatest")
    for (one in part) trace(one, clock(1), exit = clock(-1), print = FALSE, where = space)
    on.exit(for (one in part) untrace(one, where = space))
    c(seconds(function() eval(call, arguments)), if (length(part) > 0) spent)
  }
  function() session$run(measure, list(name, file, part, seconds))
}

# The additions of 16 bits and the multiply-adds of doubles that two cores can do in a second.
peak_rates <- function(wide) {
  compiled <- new.env()
  Rcpp::sourceCpp("bench/peak.cpp", env = compiled)
  vapply(c(shorts = FALSE, doubles = TRUE), function(doubles) {
    spin <- function(rounds) compiled$spin_two_cores(rounds, wide, doubles)
    1e8 * spin(1) / median(replicate(3, seconds(function() spin(1e8))))
  }, 0)
}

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
fresh_analysis <- function(n, p, q, kernel) {
  # Otherwise freed memory stays in the process, and its reuse goes uncounted.
  env <- c(callr::rcmd_safe_env(), MALLOC_MMAP_THRESHOLD_ = "65536")
  callr::r(function(n, p, q, kernel, seconds, status_bytes) {
    options(sccatest.kernel = kernel)
    set.seed(1)
    data <- sccatest::scca_simulate(n, p, q)
    z <- matrix(stats::rnorm(5 * n), n)
    gc()
    # This resets the peak.
    cat("5", file = "/proc/self/clear_refs")
    before <- status_bytes("VmRSS")
    time <- seconds(function() sccatest::scca(data$x, data$y, covariates = z))
    c(seconds = time, bytes = status_bytes("VmHWM") - before, input = 8 * n * (p + q))
  }, list(n, p, q, kernel, seconds, status_bytes), env = env)
}
