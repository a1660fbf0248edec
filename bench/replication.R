# Size, false discoveries and coverage of scca_replicate(), for docs/validation.md.
#
#   Rscript bench/replication.R [size] [further] [coverage] [seen]
#
# With no argument it runs every part. Each resumes from bench/results.
source("bench/study.R")
source("tests/testthat/helper-relations.R")
source("tests/testthat/helper-families.R")

# Cohorts of one population: each variable keeps its sign.
draw_cohort <- function(subjects, true, fault, visits = 1) {
  study <- draw_relations(subjects, true, visits = visits, signs = rep(c(1, 1, -1), length = 100))
  relation_faults[[fault]](study)
}

first_fit <- function(fault) {
  study <- draw_cohort(160, 2, if (startsWith(fault, "zeros")) "zeros" else "none")
  quietly(run_scca(study, resamples = 255))
}

# This saves time where only the relations matter.
without_pairs <- function(fit) replace(fit, "pairs", list(fit$pairs[0, ]))

# Fewer resamples than the default save time, but would leave few subjects no small p-value.
resamples_for <- function(subjects) if (subjects <= 12) 999 else 255

replicate_in <- function(fit, study, ...) {
  suppressMessages(quietly(scca_replicate(
    fit, study$x, study$y, study$covariates, study$subjects, study$data, ...
  )))
}

cells <- function(text) {
  read.table(text = text, col.names = c("true", "fault", "subjects", "visits", "compare"))
}

# The fit has two relations, of which the new tables have `true`.
size_cells <- cells("
  0 none               8 1 all
  0 zeros             15 1 all
  0 unequal_noise     15 1 all
  0 zeros_covariates  40 1 all
  0 missing_batch     40 1 all
  0 unequal_noise    100 1 all
  0 zeros             13 4 all
  0 missing           13 4 within
  0 covariates        15 3 between
  1 none              15 1 all
  1 covariates        60 1 all")

measure_size <- function(cell, fit = first_fit(cell$fault), replicates = 500) {
  force(fit)
  resamples <- resamples_for(cell$subjects)
  averages(replicates, function() {
    study <- draw_cohort(cell$subjects, cell$true, cell$fault, cell$visits)
    result <- replicate_in(fit, study, compare = cell$compare, resamples = resamples)
    found <- result$pairs[result$pairs$q.value <= 0.05, ]
    true <- pmax(study$follows[found$position_x], study$follows[found$position_y]) <= cell$true &
      study$follows[found$position_x] * study$follows[found$position_y] > 0
    data.frame(
      size = rejects(result$relations$p.value[cell$true + 1]),
      fdr = sum(!true) / max(nrow(found), 1)
    )
  })
}

coverage_cells <- cells("
  2 none           8 1 all
  2 none          60 1 all
  2 zeros         30 1 all
  2 covariates    20 1 all
  2 unequal_noise 60 1 all
  2 none          10 5 all
  2 none          15 4 within")

# The truth is the correlation of the fitted scores in 10,000 subjects.
measure_coverage <- function(cell) {
  fit <- without_pairs(first_fit(cell$fault))
  run <- function(subjects) {
    study <- draw_cohort(subjects, cell$true, cell$fault, cell$visits)
    resamples <- resamples_for(subjects)
    replicate_in(fit, study, compare = cell$compare, resamples = resamples)$relations[1:2, ]
  }
  truth <- run(10000)$correlation
  averages(500, function() {
    found <- run(cell$subjects)
    covers <- found$conf.low <= truth & truth <= found$conf.high
    data.frame(first = covers[1], second = covers[2], power = rejects(found$p.value[1]))
  })
}

factor_columns <- function(n, p, factors) {
  draw_block("normal", n, factors) %*% draw_block("normal", factors, p) + draw_block("normal", n, p)
}

# Tables of n samples, from which two cohorts are cut.
seen_tables <- list(
  independent = function(n, p) draw_block("normal", n, p),
  factors = function(n, p) factor_columns(n, p, 3),
  one_gradient = function(n, p) 5 * rnorm(n) + draw_block("normal", n, p),
  # A few subtypes have only one or two samples.
  subtypes = function(n, p) {
    subtype <- c(rep(1:4, length.out = n - 12), rep(5:10, 2))[order(sin(seq_len(n)))]
    draw_block("normal", 10, p)[subtype, ] + draw_block("normal", n, p)
  },
  sparse_counts = function(n, p) {
    means <- exp(factor_columns(n, p, 3) / 2 + rnorm(n) + rep(rnorm(p, -2, 1.5), each = n))
    array(rpois(n * p, means), dim(means))
  },
  # Neighbouring markers are linked.
  genotypes = function(n, p) {
    allele <- function() {
      blocks <- draw_block("normal", n, p)[, (seq_len(p) + 4) %/% 5]
      2 * blocks + draw_block("normal", n, p) > rep(seq(0, 3, length.out = p), each = n)
    }
    allele() + allele()
  },
  rare = function(n, p) array(rbinom(n * p, 1, 0.15), c(n, p))
)

# The fit has 100 samples. The second cohort has 60 without names, of which the first `shared` are
# the fit's. Its values are in other units. Only the steps that recognise samples are run.
measure_seen <- function(cell, replicates = if (cell$shared == 0) 100 else 20) {
  inner <- asNamespace("sccatest")
  engine <- inner$new_engine(1, FALSE)
  rules <- inner$scca_rules("rank", "all", "none")
  averages(replicates, function() {
    tables <- replicate(2, seen_tables[[cell$tables]](160, cell$p), simplify = FALSE)
    cohort <- function(rows, unit) {
      some <- lapply(tables, function(table) I(unit * table[rows, ]))
      read <- function() inner$read_study(some[[1]], some[[2]], list(), NULL, NULL, rules, engine)
      quietly(suppressMessages(read()))
    }
    old <- cohort(1:100, 1)
    model <- inner$fit_model(old$tables, old$design, list(1, 1), engine, list())
    seen <- inner$seen_samples(model, cohort(101:160 - cell$shared, 3.3)$tables, engine)
    shared <- seq_len(60) <= cell$shared
    data.frame(
      flagged = any(seen), found = sum(seen & shared) / max(cell$shared, 1),
      wrong = any(seen & !shared)
    )
  })
}

run_parts(list(
  size = function() run_cells(size_cells, result_file("replication-size"), measure_size),
  # The setting with the largest size gets more data sets, under other fits.
  further = function() {
    cells <- data.frame(size_cells[6, ], run = 1:3, row.names = NULL)
    run_cells(cells, result_file("replication-further"), function(cell) {
      measure_size(cell, without_pairs(first_fit(cell$fault)), 1000)[c("replicates", "size")]
    })
  },
  coverage = function() {
    run_cells(coverage_cells, result_file("replication-coverage"), measure_coverage)
  },
  seen = function() {
    cells <- grid(tables = names(seen_tables), p = c(6, 30, 200), shared = c(0, 1, 30))
    run_cells(cells, result_file("replication-seen"), measure_seen)
  }
))
