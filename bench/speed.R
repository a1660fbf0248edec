# Speed and memory, for docs/performance.md. Run it alone, on Linux with OpenBLAS:
#
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R           about half an hour
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R --quick   with a tenth of the methylome
#
# It needs the packages callr and MatrixEQTL, and Kim's study in SCCATEST_DATA. It
# writes bench/results/speed.txt, and exits with 1 if a row misses what it must reach.
library(sccatest)
source("bench/timing.R")
for (name in c("families", "studies", "real")) source(paste0("tests/testthat/helper-", name, ".R"))

quick <- "--quick" %in% commandArgs()
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "2") stop("Set OPENBLAS_NUM_THREADS=2.")
blas <- openblas_kernel()
kernels <- sccatest:::available_kernels()
# Rows that name no kernel have their limits set for AVX-512.
allowance <- if ("avx512" %in% kernels) 1 else 1.75
set.seed(1)

rows <- list()
report <- function(work, value, unit, must = NA, aim = NA, at_least = FALSE) {
  meets <- function(limit) {
    verdict <- if (isTRUE(xor(at_least, value <= limit))) "met" else "MISSED"
    if (is.na(limit)) "" else paste(signif(limit, 3), verdict)
  }
  rows[[work]] <<- data.frame(
    work,
    measured = paste(format(signif(value, 3), big.mark = ","), unit),
    must = meets(must), aim = meets(aim)
  )
  message(work, ": ", rows[[work]]$measured)
}

with_covariates <- function(data) c(data, list(covariates = draw_block("normal", nrow(data$x), 5)))
simulate <- function(...) with_covariates(scca_simulate(...))
analysis <- function(data, ..., kernel = NULL) {
  force(data)
  function() {
    old <- options(sccatest.kernel = kernel)
    on.exit(options(old))
    suppressMessages(run_scca(data, ...))
  }
}

null <- simulate(500, 5000)
awkward <- with_covariates(null_studies$repeated_zeros(500, 5000))
awkward[c("x", "y")] <- lapply(awkward[c("x", "y")], function(values) {
  replace(ceiling(10 * values), runif(length(values)) < 0.05, NA)
})
shared <- outer(rnorm(500), 1:5000 <= 500)
with_factor <- modifyList(null, list(x = null$x + shared, y = null$y + shared))
kim <- real_studies$kim(function(file) file.path(Sys.getenv("SCCATEST_DATA"), file))
sliced <- lapply(null[c("x", "y", "covariates")], \(values) MatrixEQTL::SlicedData$new(t(values)))

unit <- function() crossprod(null$x, null$y)
short <- median_seconds(rounds = 9, list(
  unit = unit, kim = analysis(kim), test = function() sccatest(null$x, null$y, 3),
  adjusted = function() {
    sccatest(null$x, null$y, 3, covariates = null$covariates, transform = "rank")
  },
  eqtl = function() {
    suppressMessages(MatrixEQTL::Matrix_eQTL_engine(
      sliced$x, sliced$y, sliced$covariates, NULL, 1e-7,
      verbose = FALSE
    ))
  }
))
long <- median_seconds(rounds = 3, c(
  list(
    null = analysis(null), a1 = analysis(simulate(500, 5000, model = "A1", tau = 0.4)),
    awkward = analysis(awkward), factor = analysis(with_factor),
    permute = function() scca_permtest(null$x, null$y, permutations = 39),
    few_rows = analysis(simulate(4000, 300))
  ),
  if ("avx2" %in% kernels[-1]) list(avx2 = analysis(null, kernel = "avx2"))
))
once <- median_seconds(rounds = 1, list(
  portable = analysis(null, kernel = "portable"), one_thread = analysis(null, threads = 1),
  many_rows = analysis(simulate(40000, 300)), wide = analysis(simulate(500, 50000, 5000))
))
units <- c(short, long, once) / short[["unit"]]
times <- function(name, base = "null") units[[name]] / units[[base]]

report("scca(), Model N", units[["null"]], "units", 16 * allowance, 5)
report("scca(), Model A1", units[["a1"]], "units", 16 * allowance, 5)
if ("avx2" %in% kernels) {
  report("AVX2 kernel", units[[if (kernels[1] == "avx2") "null" else "avx2"]], "units", 28, 10)
}
report("Portable kernel", units[["portable"]], "units", 70, 30)
report("One pass of MatrixEQTL", units[["eqtl"]], "units")
report("Against 999 of those", 999 * times("eqtl"), "times faster", 90, 300, TRUE)
report("Zero-inflated counts, gaps, subjects", times("awkward"), "times", 2, 1.2)
report("A strong factor in a tenth", times("factor"), "times", 2, 1.2)
report("sccatest(), ranks and covariates", units[["adjusted"]], "units", 0.7 * allowance, 0.35)
report("sccatest()", units[["test"]], "units", 0.5 * allowance, 0.25)
report("Ten times the rows", times("many_rows", "few_rows"), "times", 13, 10)
report("Ten times p", times("wide"), "times", 13, 10)
report("Kim's study", units[["kim"]], "units", 1.5 * allowance, 0.4)

p <- if (quick) 45000 else 450000
methylome <- fresh_analysis(500, p, 20000)
label <- paste0(format(p, big.mark = ",", scientific = FALSE), " x 20,000: ")
report(
  paste0(label, "time"), methylome[["seconds"]] / short[["unit"]], "units",
  if (quick) NA else 2000 * allowance, if (quick) NA else 1000
)
report(
  paste0(label, "memory"), methylome[["bytes"]] / methylome[["input"]], "times the input",
  if (quick) NA else 1.5
)

report("40,000 x 300 x 300", units[["many_rows"]], "units")
report("Two threads against one", times("one_thread"), "times faster")
report("One permutation of scca_permtest()", units[["permute"]] / 39, "units")

# At s = 1 a call is its scan and little else. Written out, a group of resamples takes
# each pair through a multiplication and an addition for each row, and 256 x 8 additions.
if (any(c("avx512", "avx2") %in% kernels)) {
  Rcpp::sourceCpp("bench/peak.cpp")
  wide <- kernels[1] == "avx512"
  scan <- median_seconds(rounds = 3, list(
    spin = function() spin_two_cores(1e8, wide), scan = analysis(null, sx = 1)
  ))
  peak <- 1e8 * spin_two_cores(1, wide) / scan[["spin"]]
  report("16-bit peak", peak / 1e9, "G additions/s")
  operations <- 5000^2 * 8 * (2 * 500 + 256 * 8)
  report("scca() at s = 1 against that", 100 * operations / scan[["scan"]] / peak, "%")
}

results <- do.call(rbind, rows)
processor <- sub(".*: ", "", grep("model name", readLines("/proc/cpuinfo"), value = TRUE)[1])
options(width = 100)
text <- c(
  paste0(processor, ", ", R.version.string, ", kernel ", kernels[1]),
  sprintf("1 unit = crossprod(x, y) on OpenBLAS (%s) = %.3f s", blas, short[["unit"]]),
  if (allowance > 1) "Without AVX-512, rows that name no kernel are allowed 1.75 times the units.",
  "", capture.output(print(results, row.names = FALSE, right = FALSE))
)
writeLines(text)
writeLines(trimws(text, "right"), "bench/results/speed.txt")
quit(status = as.integer(any(grepl("MISSED", results$must))))
