# Sets the estimates behind `sccatest.max_memory` against measured peaks, and
# fails if one is too low. It takes about two minutes. Linux only.
#
#   Rscript bench/memory.R
source("bench/study.R")
source("bench/timing.R")

# The `call` is made on unrelated tables x and y, or on the `study` that replaces them.
case <- function(n, p, q, call, study = sccatest::scca_simulate(n, p, q)) {
  list(
    n = as.integer(n), p = as.integer(p), q = as.integer(q), call = substitute(call),
    study = substitute(study)
  )
}

cases <- list(
  case(500, 2000, 2000, scca(x, y, resamples = 255)),
  case(20000, 60, 60, scca(x, y, resamples = 255), draw_study(n, p, q)),
  case(200, 60, 60, scca(x, y, resamples = 4999), draw_study(n, p, q)),
  case(40, 60, 60, scca(x, y, resamples = 4999), draw_study(n, p, q)),
  case(5000, 1500, 200, scca(x, y, resamples = 255, relations = 0)),
  case(100, 3900, 3900, scca(x, y, relations = 0)),
  case(100, 1500, 1500, scca(x + x[, 1], y + x[, 1], resamples = 255)),
  case(1500, 600, 600, scca(x, y, subjects = subjects, resamples = 255), draw_study(n, p, q, 50)),
  case(200, 30000, 100, scca(x, y, subjects = subjects, resamples = 255), draw_study(n, p, q, 4)),
  case(8000, 400, 60, scca(x, y, subjects = subjects, resamples = 255), draw_study(n, p, q, 4)),
  case(
    10000, 60, 60, scca(x, y, covariates = covariates, resamples = 255),
    draw_study(n, p, q, batches = 12)
  ),
  case(
    4000, 30, 30, scca(x, y, covariates = covariates, resamples = 255),
    within(draw_study(n, p, q, batches = 12), covariates <- cbind(covariates, normal(n, 15)))
  ),
  case(100, 1e5, 30, scca(x, y, covariates = covariates, resamples = 255), draw_study(n, p, q)),
  case(1500, 60, 60, scca(x, y, subjects = subjects, resamples = 255), draw_study(n, p, q, 150)),
  case(
    1200, 100, 100, scca(x, y, coordinates = coordinates, resamples = 255),
    draw_dependent(n, p, "coordinates")
  ),
  case(
    300, 4000, 4000, scca(x, y, kinship = kinship, resamples = 255), draw_dependent(n, p, "kinship")
  ),
  case(500, 5000, 5000, sccatest(x, y, 3)),
  case(100, 2e5, 50, sccatest(x, y, 10, orderings = 2)),
  case(1e5, 20, 20, sccatest(x, y, 3)),
  case(5e5, 8, 8, sccatest(x, y, orderings = 1)),
  case(100, 10, 10, sccatest(x, y, 3, orderings = 2000, stride = 1)),
  case(200, 20000, 500, sccatest(x, y, 5, search = "refined")),
  case(300, 3000, 3000, scca_path(x, y)),
  case(200, 20000, 100, scca_path(x, y, 1:80, orderings = 1)),
  case(20, 6000, 6000, scca_path(x, y, c(1, 1), search = "exhaustive")),
  case(20, 4000, 20, scca_search(x, y, 2, 1, search = "exhaustive")),
  case(60, 20000, 30, scca_search(x, y, 30, 2, search = "window")),
  case(10, 5, 5, scca_permtest(x, y, 1, permutations = 2e5)),
  case(10, 5, 5, scca_permtest(x, y, permutations = 2e5)),
  case(30, 20, 20, scca_permtest(x, y, 15, permutations = 5e4)),
  case(2000, 5, 10, scca_permtest(x, y, permutations = 1e4)),
  case(2000, 10000, 500, scca_permtest(x, y, permutations = 9)),
  case(30, 2000, 1000, scca_permtest(x, y, permutations = 9, pairs = 1e6))
)

# The largest estimate that the call checks, and its peak beyond what the process held.
measure <- function(case, status_bytes) {
  library(sccatest)
  set.seed(1)
  source("bench/speed-studies.R")
  data <- eval(case$study, case)
  # The first calls load the package's code.
  sccatest(scca_example$x, scca_example$y)
  scca(scca_example$x, scca_example$y, resamples = 255)
  seen <- new.env()
  note <- function(bytes) seen$estimate <- max(seen$estimate, bytes)
  suppressMessages(
    trace("check_memory", bquote(.(note)(bytes)), print = FALSE, where = asNamespace("sccatest"))
  )
  gc()
  # This resets the peak.
  cat("5", file = "/proc/self/clear_refs")
  before <- status_bytes("VmRSS")
  suppressWarnings(eval(case$call, data))
  round(c(estimate_mb = seen$estimate, peak_mb = status_bytes("VmHWM") - before) / 1e6)
}

# Otherwise freed memory stays in the process, and its reuse goes uncounted.
env <- c(callr::rcmd_safe_env(), MALLOC_MMAP_THRESHOLD_ = "65536")
results <- do.call(rbind, lapply(cases, function(case) {
  sizes <- callr::r(measure, list(case, status_bytes), env = env)
  data.frame(case[c("n", "p", "q")], call = deparse1(case$call), as.list(sizes))
}))
results$commit <- measured_commit()
write.csv(results, "bench/results/memory.csv", row.names = FALSE)
print(results, row.names = FALSE, width = 120)
if (any(results$peak_mb > results$estimate_mb)) stop("A peak is above its estimate.")
