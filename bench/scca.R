# Size, power, coverage and error rates of scca(), for docs/validation.md.
#
#   Rscript bench/scca.R [curves] [size] [again] [real] [power] [coverage]
#                        [search] [strength]
#
# With no argument it runs every part. Each resumes from bench/results. The real
# studies come from the folder SCCATEST_DATA.
source("bench/study.R")
source("bench/real.R")
for (name in c("families", "studies")) source(paste0("tests/testthat/helper-", name, ".R"))
source("bench/scca-settings.R")
source("bench/scca-outcomes.R")

# Fewer resamples than the default save hours. They change no size, and can only cost power.
analyse <- function(study, resamples = 255, ...) {
  suppressMessages(quietly(run_scca(study, resamples = resamples, relations = 0, ...)))
}

replicates <- function(cell) if (cell$p < 1000) 200 else 50

# The power of a straight effect is measured with and without curves, on the same data.
curves <- function() {
  run_cells(curve_cells(), result_file("scca-curves"), function(cell) {
    averages(if (cell$related) 500 else replicates(cell), function() {
      study <- draw_curved(cell$effect, 100, cell$p, cell$covariates, cell$repeated)
      if (!cell$related) {
        return(cbind(outcomes(study), without_curves = NA))
      }
      shared <- 0.17 * (50 / cell$p)^0.25 * stats::rnorm(100)
      study[c("x", "y")] <- lapply(study[c("x", "y")], `+`, shared)
      seed <- sample.int(1e9, 1)
      run <- function(...) withr::with_seed(seed, outcomes(study, ...))
      cbind(run(), without_curves = run(curves = FALSE)[, "rejected"])
    })
  })
}

null_outcomes <- function(cell) {
  study <- draw_null(cell$setting, cell$n, cell$p, cell$covariates)
  outcomes(study, cell$resamples, cell$transform, cell$compare)
}

size <- function() {
  run_cells(size_cells(), result_file("scca-size"), function(cell) {
    averages(replicates(cell), function() null_outcomes(cell))
  })
}

# Among many settings with few data sets, some pass 0.06 by chance. Those get new data sets, and
# 255 resamples whatever their first run had.
again <- function() {
  first <- size()
  cells <- cbind(first[first$rejected > 0.06, names(size_cells())], run = 2)
  run_cells(cells, result_file("scca-again"), function(cell) {
    averages(300, function() null_outcomes(replace(cell, "resamples", 255)))
  })
}

real <- function() {
  run_cells(grid(study = names(real_nulls)), result_file("scca-real"), function(cell) {
    draw <- real_nulls[[cell$study]](real_study(cell$study))
    averages(200, function() outcomes(draw()))
  })
}

power <- function() {
  run_cells(grid(setting = names(rival_settings)), result_file("scca-power"), function(cell) {
    averages(500, function() outcomes(rival_settings[[cell$setting]]()))
  })
}

# This leaves out the test, which takes most of the time. In scca() it can only
# lower the interval's lower end to 0, and so raise the coverage.
coverage <- function() {
  run_cells(coverage_cells(), result_file("scca-coverage"), function(cell) {
    averages(if (cell$data == "normal" && cell$n == 500 && cell$p < 1000) 500 else 200, function() {
      draw <- function(n) scca_simulate(n, cell$p, cell$p, cell$model, cell$tau)
      study <- read_study(coverage_data[[cell$data]](draw, cell$n))
      fit <- core$estimate_strength(study$tables, study$design, c(x = 3L, y = 3L), engine)
      ends <- core$strength_interval(fit, 0, list(conf_level = 0.95, resamples = 999))
      cbind(
        covered = ends[1] <= cell$tau && cell$tau <= ends[2], estimate = fit$estimate,
        width = ends[2] - ends[1]
      )
    })
  })
}

search <- function() {
  cells <- grid(study = c(setdiff(names(real_studies), "aravo"), "A2"))
  run_cells(cells, result_file("scca-search"), function(cell) {
    tables <- if (cell$study != "A2") lapply(real_study(cell$study)[c("x", "y")], usable_columns)
    cut <- function(values) values[, sample(ncol(values), min(15, ncol(values)))]
    averages(200, function() {
      data <- if (is.null(tables)) scca_simulate(500, 15, 15, "A2", 0.8) else lapply(tables, cut)
      trace <- function(search) {
        quietly(scca_search(data$x, data$y, 3, search = search, transform = "rank"))$tau
      }
      traces <- vapply(c("greedy", "refined", "exhaustive"), trace, numeric(1))
      best <- traces[1:2] > traces[3] - 1e-8
      below_greedy <- traces[[2]] < traces[[1]] - 1e-8
      rbind(c(best, below_greedy = below_greedy, share = traces[1:2] / traces[3]))
    })
  })
}

strength <- function() {
  cells <- data.frame(study = c("gbm", "kim"), transform = c("none", "rank"))
  run_cells(cells, result_file("scca-strength"), function(cell) {
    study <- real_study(cell$study)[c("x", "y")]
    fits <- replicate(41, unlist(glance(analyse(study, transform = cell$transform))[1:5]))
    medians <- rbind(apply(fits, 1, stats::median))
    round(data.frame(seeds = 41, medians, least = min(fits["conf.low", ])), 4)
  })
}

run_parts(list(
  curves = curves, size = size, again = again, real = real, power = power,
  coverage = coverage, search = search, strength = strength
))
