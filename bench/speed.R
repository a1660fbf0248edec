# Speed, for docs/performance.md. Run it alone, on Linux with OpenBLAS:
#
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R               five to fifteen minutes
#   OPENBLAS_NUM_THREADS=2 Rscript bench/speed.R --methylome   also 450,000 columns
#
# It needs the packages callr, MatrixEQTL and PMA, and the real studies in SCCATEST_DATA.
# With --before=LIBRARY it compares sccatest() with the version that is installed there. It
# writes bench/results/speed.txt, and exits with 1 if a figure misses its target.
library(sccatest)
source("bench/timing.R")
source("bench/real.R")
for (name in c("families", "studies")) source(paste0("tests/testthat/helper-", name, ".R"))

if (Sys.getenv("OPENBLAS_NUM_THREADS") != "2") stop("Set OPENBLAS_NUM_THREADS=2.")
kernels <- sccatest:::available_kernels()
if (!"avx2" %in% kernels) stop("The targets are for processors with AVX2 or better.")
set.seed(1)

processor <- sub(".*: ", "", grep("model name", readLines("/proc/cpuinfo"), value = TRUE)[1])
text <- paste0(processor, ", ", R.version.string, ", kernel ", kernels[1])
report <- function(title, ...) {
  figures <- lapply(list(...), function(v) if (is.numeric(v)) as.character(signif(v, 3)) else v)
  frame <- data.frame(figures, check.names = FALSE)
  lines <- c("", title, capture.output(print(frame, row.names = FALSE, width = 120)))
  writeLines(lines)
  text <<- c(text, lines)
  writeLines(text, "bench/results/speed.txt")
}
judged <- function(value, target) {
  met <- value <= target
  paste(signif(value, 3), ifelse(is.na(met), "", ifelse(met, "met", "MISSED")))
}
label <- function(n, p, q) paste(n, "x", p, "x", q)

draw_study <- function(n, p, q, draw = function(n, p) draw_block("normal", n, p)) {
  list(x = draw(n, p), y = draw(n, q), covariates = draw_block("normal", n, 5))
}
analysis <- function(study, relations = 0, kernel = NULL, ...) {
  force(study)
  function() {
    old <- options(sccatest.kernel = kernel)
    on.exit(options(old))
    run_scca(study, relations = relations, ...)
  }
}
# The first call loads the package's code.
invisible(seconds(analysis(draw_study(50, 20, 20), relations = 5)))

shapes <- data.frame(
  n = c(500, 200, 1000, 3000, 10000), p = c(5000, 20000, 1000, 1500, 1000),
  q = c(5000, 500, 1000, 500, 100), target = c(15, 24, 35, 40, 60)
)
shapes$label <- with(shapes, label(n, p, q))
# A processor with AVX-512 is also timed as one without it.
has_avx512 <- kernels[1] == "avx512"
times <- as.data.frame(t(with(shapes, mapply(function(n, p, q) {
  study <- draw_study(n, p, q)
  median_of_turns(rounds = 7, c(
    unit = function() unit_seconds(n, p, q),
    plain = timed(analysis(study)), relations = timed(analysis(study, relations = 5)),
    haswell = if (has_avx512) function() unit_seconds(n, p, q, "Haswell"),
    avx2 = if (has_avx512) timed(analysis(study, kernel = "avx2"))
  ))
}, n, p, q))))

report(
  paste("scca(relations = 0), against OpenBLAS with its own kernel,", with_openblas(0)$kernel),
  shape = shapes$label, seconds = times$plain, unit = times$unit, target = shapes$target,
  units = judged(times$plain / times$unit, shapes$target),
  `relations add, %` = judged(100 * (times$relations / times$plain - 1), 40)
)
if (has_avx512) {
  report(
    "The same with the AVX2 kernel, against OpenBLAS with its Haswell kernel",
    shape = shapes$label, seconds = times$avx2, unit = times$haswell, target = shapes$target,
    units = judged(times$avx2 / times$haswell, shapes$target),
    `units of the default kernel` = times$plain / times$haswell
  )
}

# The time of the method's main arithmetic alone, if two cores did nothing else.
# For each pair, a bundle of resamples takes a multiplication and an addition of 16 bits for
# each row, and 256 x 8 more. A resample's steps take each column through about four such
# products. The observed pairs and the estimate take products of doubles.
Rcpp::sourceCpp("bench/peak.cpp")
peak <- vapply(c(shorts = FALSE, doubles = TRUE), function(doubles) {
  spin <- function(rounds) spin_two_cores(rounds, has_avx512, doubles)
  1e8 * spin(1) / median_seconds(list(spin = function() spin(1e8)), rounds = 3)[[1]]
}, 0)
limit <- with(shapes, {
  shorts <- 8 * p * q * (2 * n + 256 * 8) + 2046 * 4 * (p + q) * 2 * n
  shorts / peak[["shorts"]] + n * (p * q + 51 * 10 * (p + q)) / peak[["doubles"]]
})
report(
  sprintf(
    "The limit, at %.0f billion additions of 16 bits or %.0f billion of doubles a second",
    peak[["shorts"]] / 1e9, peak[["doubles"]] / 1e9
  ),
  shape = shapes$label, seconds = limit, `times the limit` = times$plain / limit
)

rare_counts <- function(n, p) {
  present <- stats::runif(n * p) < rep(exp(stats::runif(p, log(0.02), log(0.9))), each = n)
  present * ceiling(10 * draw_block("log_normal", n, p))
}
awkward <- list(
  `Jacobs' study` = real_study("jacobs"),
  `Counts, many rare` = draw_study(200, 2000, 2000, rare_counts),
  `Repeated samples` = repeated_samples(200, 1500),
  `Repeated, with zeros` = draw_null("repeated_zeros", 200, 1500),
  `20 samples of each subject` = repeated_samples(1000, 500, subjects = rep(1:50, each = 20))
)
compared <- vapply(awkward, function(study) {
  fit <- suppressMessages(suppressWarnings(analysis(study, resamples = 1)()))
  usable <- c(ncol(study$x), ncol(study$y)) - table(factor(fit$left_out$block, c("x", "y")))
  shape <- c(n = nrow(study$x), p = usable[[1]], q = usable[[2]])
  normal <- do.call(draw_study, as.list(shape))
  c(shape, median_seconds(list(own = analysis(study), normal = analysis(normal)), rounds = 7))
}, numeric(5))
report(
  "Against normal data with as many usable columns",
  data = names(awkward), shape = label(compared["n", ], compared["p", ], compared["q", ]),
  seconds = compared["own", ],
  times = judged(compared["own", ] / compared["normal", ], c(2, 2, NA, NA, NA))
)

pregnancy <- pregnancy_study(find_file)
in_pregnancy <- function(analyse, ...) analyse(..., subjects = ~subjectID, data = pregnancy$data)
together <- median_seconds(rounds = 3, list(
  tables = function() in_pregnancy(scca_tables, pregnancy$tables),
  separate = function() {
    for (two in combn(pregnancy$tables, 2, simplify = FALSE)) in_pregnancy(scca, two[[1]], two[[2]])
  }
))
report(
  "scca_tables() on the seven tables of the pregnancy study",
  seconds = together[["tables"]],
  `times its separate calls` = judged(together[["tables"]] / together[["separate"]], 1)
)

# Both series cross the point where the engine changes its way.
report_growth <- function(title, n, p, q) {
  names <- label(n, p, q)
  times <- median_seconds(setNames(lapply(Map(draw_study, n, p, q), analysis), names), rounds = 3)
  later <- seq_along(times)[-(1:3)]
  report(
    title,
    shape = names, seconds = times, `times the last` = times / c(NA, head(times, -1)),
    `times a tenth` = c("", "", "", judged(times[later] / times[later - 3], 11))
  )
}
report_growth("More rows", c(200, 500, 1000, 2000, 5000, 10000, 20000), 300, 300)
report_growth("More columns", 1000, c(100, 200, 500, 1000, 2000, 5000, 10000), 300)

# The published test, in a fresh process so that two versions can take turns. A slow spell
# outlasts a process, so the fastest calls are compared.
test_seconds <- function(library) {
  callr::r(libpath = c(library, .libPaths()), args = list(seconds), function(seconds) {
    set.seed(1)
    data <- sccatest::scca_simulate(500, 5000)
    z <- matrix(stats::rnorm(2500), 500)
    test <- function(...) {
      work <- function() sccatest::sccatest(data$x, data$y, 3, ...)
      min(replicate(3, seconds(work)))
    }
    c(test(), test(covariates = z, transform = "rank"))
  })
}
before <- sub("--before=", "", grep("^--before=", commandArgs(), value = TRUE))
versions <- c(now = .libPaths()[1], before = before)
tests <- apply(replicate(7, vapply(versions, test_seconds, numeric(2))), 1:2, min)
report(
  "sccatest() at 500 x 5000 x 5000",
  call = c("plain", "ranks and covariates"), seconds = tests[, "now"],
  units = tests[, "now"] / times$unit[1],
  `times the version before` = if (length(before) > 0) tests[, "now"] / tests[, "before"] else ""
)

# PMA tunes itself with ten permutations, and fits one relation. It gets tables that
# are already adjusted. MatrixEQTL takes one pass, with p-values from normal theory.
rival_seconds <- function(n, p, q) {
  study <- draw_study(n, p, q)
  design <- qr(cbind(1, study$covariates))
  tables <- lapply(study[c("x", "y")], qr.resid, qr = design)
  sliced <- lapply(study, function(values) MatrixEQTL::SlicedData$new(t(values)))
  median_seconds(rounds = 1, list(
    scca = analysis(study, relations = 5),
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
  ))
}
for (name in c("PMA", "MatrixEQTL")) loadNamespace(name)
small <- data.frame(n = c(100, 200, 1000), p = c(2000, 1000, 300), q = c(200, 1000, 100))
do.call(report, c(
  list("Seconds for the whole answer, and for parts elsewhere", shape = do.call(label, small)),
  as.data.frame(t(do.call(mapply, c(rival_seconds, small))))
))

if ("--methylome" %in% commandArgs()) {
  found <- fresh_analysis(500, 450000, 20000)
  report(
    "scca() at 500 x 450,000 x 20,000",
    seconds = found[["seconds"]], `memory over the input` = found[["bytes"]] / found[["input"]]
  )
}
quit(status = as.integer(any(grepl("MISSED", text))))
