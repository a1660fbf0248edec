# Speed and memory, for docs/performance.md. Run it alone, on Linux with OpenBLAS:
#
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R           7 to 15 minutes
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R --quick   without the slowest rows
#
# It needs the packages callr and PMA. A full run writes bench/results/speed.txt.
library(sccatest)
source("bench/timing.R")
source("tests/testthat/helper-families.R")
source("tests/testthat/helper-oracle.R")

quick <- "--quick" %in% commandArgs()
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "2") stop("Set OPENBLAS_NUM_THREADS=2.")
blas <- openblas_kernel()
kernels <- sccatest:::available_kernels()
set.seed(1)

test <- function(data, sx = 3, ..., kernel = NULL) {
  force(data)
  function() {
    old <- options(sccatest.kernel = kernel)
    on.exit(options(old))
    sccatest(data$x, data$y, sx, ...)
  }
}
both_blocks <- function(draw) list(x = draw(), y = draw())
family <- function(name) both_blocks(function() draw_block(name, 500, 5000))

rows <- list()
report <- function(work, value, unit, must = NA, aim = NA, at_least = FALSE) {
  meets <- function(limit) {
    if (is.na(limit)) "" else paste(limit, if (xor(at_least, value <= limit)) "met" else "MISSED")
  }
  rows[[work]] <<- data.frame(
    work,
    measured = paste(format(signif(value, 3), big.mark = ","), unit),
    must = meets(must), aim = meets(aim)
  )
}

null <- scca_simulate(500, 5000)
permutations <- 99
time <- median_seconds(rounds = 9, c(
  list(
    unit = function() crossprod(null$x, null$y),
    null = test(null),
    a1 = test(scca_simulate(500, 5000, model = "A1", tau = 0.4)),
    one_thread = test(null, threads = 1),
    permute = function() scca_permtest(null$x, null$y, permutations = permutations),
    portable = test(null, kernel = "portable"),
    rare_binary = test(family("rare_binary")),
    duplicated = test(both_blocks(function() draw_block("normal", 500, 500)[, rep(1:500, 10)])),
    log_normal = test(family("log_normal"))
  ),
  if ("avx2" %in% kernels) list(avx2 = test(null, kernel = "avx2"))
))
units <- time / time[["unit"]]
report("Default test, Model N", units[["null"]], "units", 1.5, 0.5)
report("Default test, Model A1", units[["a1"]], "units", 1.5, 0.5)
report("One permutation", units[["permute"]] / permutations, "units", 0.25, 0.05)

if (!quick) {
  orders <- replicate(10, sample(500))
  rivals <- c(
    `literal R` = seconds(function() oracle_test(null$x, null$y, 3, 3, orders)),
    `PMA::CCA.permute()` = seconds(function() PMA::CCA.permute(null$x, null$y, trace = FALSE))
  )
  for (name in names(rivals)) {
    report(paste("Against", name), rivals[[name]] / time[["null"]], "times faster", 100, 500, TRUE)
  }
}

if ("avx2" %in% kernels) report("AVX2 kernel", units[["avx2"]], "units", 3, 1.5)
report("Portable kernel", units[["portable"]], "units", 7, 4)
speedup <- time[["one_thread"]] / time[["null"]]
report("Two threads against one", speedup, "times faster", 1.7, 1.9, TRUE)

gbm_size <- scca_simulate(397, 1000, 534)
path <- median_seconds(rounds = 9, list(
  path = function() scca_path(gbm_size$x, gbm_size$y, 1:30), test = test(gbm_size, 30)
))
report("Path 1:30 against s = 30", path[["path"]] / path[["test"]], "times", 6, 3)
for (name in c("rare_binary", "duplicated", "log_normal")) {
  report(paste(name, "against normal"), time[[name]] / time[["null"]], "times", 2, 1.2)
}

growth <- median_seconds(rounds = 9, list(
  short = test(scca_simulate(4000, 300)), tall = test(scca_simulate(40000, 300)),
  narrow = test(null), wide = test(scca_simulate(500, 50000, 5000))
))
report("Ten times the rows", growth[["tall"]] / growth[["short"]], "times", 12, 10)
report("Ten times p", growth[["wide"]] / growth[["narrow"]], "times", 12, 10)

report("Memory beyond the input", fresh_test(500, 5000, 5000)[["bytes"]] / 1e6, "MB", 400)
if (!quick) {
  methylome <- fresh_test(500, 450000, 20000)
  share <- methylome[["bytes"]] / methylome[["input"]]
  report("450,000 x 20,000: memory", share, "times the input", 1.5, 0.5)
  report("450,000 x 20,000: time", methylome[["seconds"]] / time[["unit"]], "units")
}

small <- test(scca_simulate(500, 100))
tiny <- test(scca_simulate(60, 10), 1)
shared <- rnorm(500)
shapes <- median_seconds(rounds = 3, list(
  `p = 100,000, q = 20` = test(scca_simulate(500, 1e5, 20)),
  `p = 100,000, q = 1` = test(scca_simulate(500, 1e5, 1)),
  `100 tests, p = q = 100` = function() replicate(100, small()),
  `100 tests, n = 60, p = q = 10, s = 1` = function() replicate(100, tiny()),
  `Cauchy data` = test(both_blocks(function() matrix(rcauchy(500 * 5000), 500))),
  `All correlations near 0.9` = test(lapply(null[1:2], `+`, 3 * shared))
))
for (name in names(shapes)) report(name, shapes[[name]] / time[["unit"]], "units")

# The test at s = 1 is the scan and little else: 500 + 9 * 250 rows for each pair.
if (sccatest:::core_kernel_bits(kernels[1]) == 8) {
  Rcpp::sourceCpp("bench/peak.cpp")
  vnni <- kernels[1] == "avx512"
  scan <- median_seconds(rounds = 9, list(
    spin = function() spin_two_cores(5e7, vnni), test = test(null, 1)
  ))
  peak <- 5e7 * spin_two_cores(1, vnni) / scan[["spin"]]
  report("8-bit peak", peak / 1e9, "G multiply-adds/s")
  report("Test at s = 1 against that", 100 * 5000^2 * 2750 / scan[["test"]] / peak, "%")
}

results <- do.call(rbind, rows)
processor <- sub(".*: ", "", grep("model name", readLines("/proc/cpuinfo"), value = TRUE)[1])
options(width = 100)
text <- c(
  paste0(processor, ", ", R.version.string, ", kernel ", kernels[1]),
  sprintf("1 unit = crossprod(x, y) on OpenBLAS (%s) = %.3f s", blas, time[["unit"]]),
  "", capture.output(print(results, row.names = FALSE, right = FALSE))
)
writeLines(text)
if (!quick) writeLines(trimws(text, "right"), "bench/results/speed.txt")
quit(status = as.integer(any(grepl("MISSED", results$must))))
