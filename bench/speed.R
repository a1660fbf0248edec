# Speed, for docs/performance.md. Run it alone, on Linux with OpenBLAS:
#
#   Rscript bench/speed.R                 about a quarter of an hour
#   Rscript bench/speed.R shapes many     only those of the `parts` below
#   Rscript bench/speed.R --methylome     500 x 450,000 x 20,000, about half an hour
#   Rscript bench/speed.R --setup         the README's two commands, about ten minutes
#   Rscript bench/speed.R --empty         its install with the packages from CRAN too
#   Rscript bench/speed.R --rivals        beside PMA and MatrixEQTL, which it then needs
#
# With --avx2, a processor that has AVX-512 does without it. It needs callr, git, and the real
# studies in SCCATEST_DATA. The release that it compares with is installed from git into .build,
# unless SCCATEST_RELEASE names a library that has it. The rows of each part replace its old
# ones in bench/results/speed.csv. It exits with 1 if a figure misses its target.
source("bench/study.R")
source("bench/real.R")
source("bench/speed-studies.R")
source("bench/timing.R")

arguments <- commandArgs(trailingOnly = TRUE)
kernel <- if ("--avx2" %in% arguments) "avx2" else sccatest:::available_kernels()[1]
if (!kernel %in% c("avx2", "avx512")) stop("The targets are for processors with AVX2 or better.")
set.seed(1)
now <- new_session(kernel)
release_commit <- "6dc12a8"
release <- new_session(kernel, release_library(release_commit))

label <- function(n, p, q) paste(n, "x", p, "x", q)

# `ratio` is of the `seconds` to what they are set `against`.
figure <- function(work, seconds, against = "", ratio = NA, target = NA, units = NA, limits = NA) {
  data.frame(work, seconds, against, ratio, target, met = ratio <= target, units, limits)
}

# The median ratio of adjacent calls, which a slow spell of the machine hits alike.
in_pairs <- function(work, first, second, against, target, pairs = 5) {
  times <- replicate(pairs, {
    order <- sample(2)
    vapply(list(first, second)[order], function(measure) measure(), 0)[order(order)]
  })
  figure(work, median(times[1, ]), against, median(times[1, ] / times[2, ]), target)
}

# `study` has the arguments of the function of that `name`.
beside_release <- function(work, name, study, target, ...) {
  in_pairs(work, timer(now, name, study), timer(release, name, study), "the release", target, ...)
}

beside_study <- function(work, study, other, against, target) {
  in_pairs(work, timer(now, "scca", study), timer(now, "scca", other), against, target)
}

# The time of the method's main arithmetic alone, if two cores did nothing else.
# For each pair, a bundle of resamples takes a multiplication and an addition of 16 bits for
# each row, and 256 x 8 more. A resample's steps take each column through about four such
# products. The observed pairs and the estimate take products of doubles.
limit_seconds <- function(n, p, q, rates) {
  shorts <- 8 * p * q * (2 * n + 256 * 8) + 2046 * 4 * (p + q) * 2 * n
  shorts / rates[["shorts"]] + n * (p * q + 51 * 10 * (p + q)) / rates[["doubles"]]
}

shapes <- function() {
  rates <- peak_rates(wide = kernel == "avx512")
  one <- function(n, p, q, target) {
    found <- beside_release(label(n, p, q), "scca", draw_study(n, p, q), target)
    found$units <- found$seconds / unit_seconds(n, p, q, if (kernel == "avx2") "Haswell")
    found$limits <- found$seconds / limit_seconds(n, p, q, rates)
    found
  }
  jacobs <- real_study("jacobs")
  rbind(
    one(500, 5000, 5000, 1), one(200, 20000, 500, 0.85), one(1000, 1000, 1000, 0.7),
    one(3000, 1500, 500, 0.7), one(10000, 1000, 100, 0.7),
    beside_release("Jacobs' study", "scca", jacobs[names(jacobs) %in% names(formals(scca))], NA)
  )
}

repeated <- function() {
  cells <- merge(
    data.frame(n = c(200, 1000, 1000), p = c(1500, 500, 500), visits = c(4, 4, 20)),
    data.frame(zeros = c(FALSE, TRUE))
  )
  do.call(rbind, .mapply(function(n, p, visits, zeros) {
    beside_study(
      paste0(label(n, p, p), ", ", visits, " samples of each subject", if (zeros) ", with zeros"),
      draw_study(n, p, p, visits, zeros), draw_study(n, p, p), "plain data", 2
    )
  }, cells, NULL))
}

many <- function() {
  rbind(
    beside_release("Ten unrelated tables of 100 x 500", "scca_tables", draw_tables(100, 500), 0.5),
    beside_release("Ten groups of 50 x 500 x 500", "scca_difference", draw_groups(50, 500), 0.5)
  )
}

# The internal functions in which a call looks for the covariates' curves.
curve_search <- c("curve_families", "first_look", "find_misfit")

rows <- function() {
  study <- function(n) draw_study(n, 200, 200, zeros = TRUE, batches = 12)
  tall <- study(10000)
  work <- "10000 x 200 x 200, with batches, a curve and zeros"
  curves <- function(work, study, target) {
    times <- timer(now, "scca", study, part = curve_search)()
    figure(work, times[2], "the call", times[2] / times[1], target)
  }
  rbind(
    beside_study(work, tall, study(1000), "a tenth of the rows", 11),
    curves("Finding the curves in that", tall, NA),
    curves("Looking for curves at 10000 x 1000 x 100", draw_study(10000, 1000, 100), 0.1)
  )
}

dependent <- function() {
  do.call(rbind, lapply(c("coordinates", "kinship"), function(argument) {
    seconds <- timer(now, "scca", draw_dependent(3000, 500, argument))()
    figure(paste("3000 x 500 x 500 with", argument), seconds, "a minute", seconds / 60, 1)
  }))
}

published <- function() {
  study <- c(draw_study(500, 5000, 5000), sx = 3)
  one <- function(work, study) beside_release(work, "sccatest", study, 1, pairs = 9)
  rbind(
    one("sccatest() at 500 x 5000 x 5000", study[c("x", "y", "sx")]),
    one("The same with ranks and covariates", c(study, transform = "rank"))
  )
}

methylome <- function() {
  found <- fresh_analysis(500, 450000, 20000, kernel)
  figure(
    label(500, 450000, 20000), found[["seconds"]], "peak memory over the input",
    found[["bytes"]] / found[["input"]]
  )
}

beside_readme <- function(work, targets, ...) {
  own <- readme_costs("HEAD", ...)
  figure(work, own, "the release", own / readme_costs(release_commit, ...), targets)
}

setup <- function() {
  work <- c("The README's install", "The README's tests", "Megabytes installed")
  beside_readme(work, c(1 / 2, 1 / 3, NA), c("install.R", "test.R"), .libPaths())
}

empty <- function() {
  work <- c("The README's install into an empty library", "Megabytes in that library")
  beside_readme(work, c(1 / 2, NA), "install.R")
}

# PMA tunes itself with ten permutations, and fits one relation. It gets tables that
# are already adjusted. MatrixEQTL takes one pass, with p-values from normal theory.
rivals <- function() {
  one <- function(n, p, q) {
    study <- draw_study(n, p, q)
    tables <- lapply(study[c("x", "y")], qr.resid, qr = qr(cbind(1, study$covariates)))
    sliced <- lapply(study, function(values) MatrixEQTL::SlicedData$new(t(values)))
    others <- list(
      PMA = function() {
        tuned <- PMA::CCA.permute(tables$x, tables$y, nperms = 10, trace = FALSE)
        PMA::CCA(
          tables$x, tables$y,
          penaltyx = tuned$bestpenaltyx, penaltyz = tuned$bestpenaltyz, v = tuned$v.init,
          trace = FALSE
        )
      },
      MatrixEQTL = function() {
        MatrixEQTL::Matrix_eQTL_engine(
          sliced$x, sliced$y, sliced$covariates, NULL, 1e-5,
          verbose = FALSE
        )
      }
    )
    do.call(rbind, Map(function(other, name) {
      in_pairs(label(n, p, q), timer(now, "scca", study), timed(other), name, NA)
    }, others, names(others)))
  }
  rbind(one(100, 2000, 200), one(200, 1000, 1000), one(1000, 300, 100))
}

usual <- c("shapes", "repeated", "many", "rows", "dependent", "published")
asked <- sub("^--", "", setdiff(arguments, "--avx2"))
long <- c("methylome", "setup", "empty", "rivals")
parts <- if (length(asked) > 0) match.arg(asked, c(usual, long), TRUE) else usual
processor <- sub(".*: ", "", grep("model name", readLines("/proc/cpuinfo"), value = TRUE)[1])
commit <- measured_commit()
file <- result_file("speed")
met <- vapply(parts, function(part) {
  found <- rapply(get(part)(), signif, "numeric", how = "replace", digits = 3)
  print(found, row.names = FALSE, width = 150)
  old <- if (file.exists(file)) read_result(file)
  kept <- old[old$part != part | old$kernel != kernel, ]
  new <- data.frame(part, found, kernel, processor, commit)
  write.csv(rbind(kept, new), file, row.names = FALSE)
  all(found$met, na.rm = TRUE)
}, NA)
quit(status = as.integer(!all(met)))
