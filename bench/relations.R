# The relations of scca(): their count, their correlations, and rivals, for docs/validation.md.
#
#   Rscript bench/relations.R [null] [clear] [count] [arch] [groups] [rivals]
#
# With no argument it runs every part. Each resumes from bench/results. The real
# studies come from the folder SCCATEST_DATA. `rivals` needs PMA and RGCCA.
source("bench/study.R")
source("bench/real.R")
helpers <- new.env(parent = asNamespace("sccatest"))
for (name in c("data", "relations")) {
  sys.source(paste0("tests/testthat/helper-", name, ".R"), helpers)
}
invisible(list2env(as.list(helpers), globalenv()))

draw_cell <- function(cell) {
  study <- draw_relations(cell$subjects, cell$true, cell$kind, visits = cell$visits)
  relation_faults[[cell$fault]](study)
}

outcomes <- function(frame, count, true, best) {
  c(
    too_many = count > true, right = count == true, correlation = frame$correlation[1],
    low_too_high = any(frame$conf.low > c(best, 0, 0) & is.na(frame$curve_of)),
    any_curve = !all(is.na(frame$curve_of))
  )
}

whole_outcomes <- function(cell) {
  study <- draw_cell(cell)
  fit <- quietly(run_scca(study, compare = cell$compare, resamples = 255))
  outcomes(fit$relations, fit$significant_relations, cell$true, study$best)
}

# This skips the overall test and takes the first relation as shown, which can only add to
# the count.
later_relations <- function(study, compare = "all") {
  relations_of(quietly(
    prepared(study$x, study$y, study$covariates, study$subjects, compare = compare)
  ))
}

later_outcomes <- function(study, true, compare = "all") {
  found <- later_relations(study, compare)
  best <- if (is.null(study$best)) 1:3 <= true else study$best
  outcomes(found$frame, sum(found$counted), true, best)
}

# `leading` is whether a variable of a true relation leads the loadings of each of the three.
clear_outcomes <- function(cell) {
  study <- draw_cell(cell)
  found <- later_relations(study)
  leaders <- sapply(found$fitted, function(one) apply(abs(one$loadings[, 1:3]), 2, which.max))
  c(
    outcomes(found$frame, sum(found$counted), 3, study$best),
    leading = all(study$follows[leaders] %in% 1:3)
  )
}

cells <- function(text) {
  read.table(text = text, col.names = c("true", "kind", "fault", "subjects", "visits", "compare"))
}

null_cells <- cells("
  0 broad  none             100 1 all
  0 mixed  zeros_covariates 100 1 all
  0 sparse covariates        15 1 all
  0 mixed  missing           15 4 within
  0 broad  missing_batch     40 3 between")

clear_cells <- cells("
  3 broad  none 160 1 all
  3 sparse none 160 1 all
  3 mixed  none 160 1 all")

count_cells <- cells("
  1 broad  none              15 1 all
  2 sparse covariates        15 1 all
  3 mixed  zeros             15 1 all
  1 mixed  missing           40 1 all
  2 broad  zeros_covariates  40 1 all
  1 sparse unequal_noise     40 1 all
  1 sparse none             200 1 all
  2 mixed  covariates       200 1 all
  3 broad  zeros            200 1 all
  2 sparse zeros            200 1 all
  1 mixed  zeros_covariates 200 1 all
  3 sparse missing          200 1 all
  2 broad  missing_batch    200 1 all
  1 broad  unequal_noise    200 1 all
  1 mixed  covariates        15 6 all
  2 broad  zeros             50 4 all
  2 broad  missing           15 6 within
  1 mixed  zeros             50 4 within
  3 sparse missing_batch     50 4 within
  1 sparse covariates        15 6 between
  2 mixed  zeros            100 3 between
  1 broad  missing_batch    100 3 between")

simulate <- function(cells, part, once, replicates = 300) {
  run_cells(cells, result_file(paste0("relations-", part)), function(cell) {
    averages(replicates, function() t(once(cell)))
  })
}

# Each takes two tables, and returns their first weights, by name. The rivals tune themselves
# by their own permutation schemes.
rivals <- list(
  scca = function(tables, units) {
    fit <- quietly(scca(tables$x, tables$y, subjects = units, transform = "none", resamples = 255))
    lapply(coef(fit, type = "relations"), function(weights) weights[, 1])
  },
  PMA = function(tables, units) {
    tuned <- PMA::CCA.permute(tables$x, tables$y, nperms = 10, trace = FALSE)
    fit <- PMA::CCA(
      tables$x, tables$y,
      penaltyx = tuned$bestpenaltyx, penaltyz = tuned$bestpenaltyz, v = tuned$v.init, trace = FALSE
    )
    Map(setNames, list(x = c(fit$u), y = c(fit$v)), lapply(tables, colnames))
  },
  RGCCA_ridge = function(tables, units) tuned_rgcca(tables, "tau"),
  RGCCA_sparse = function(tables, units) tuned_rgcca(tables, "sparsity")
)

tuned_rgcca <- function(tables, parameter) {
  tuned <- RGCCA::rgcca_permutation(
    tables,
    par_type = parameter, par_length = 5, n_perms = 10, n_cores = 1, verbose = FALSE
  )
  weights <- lapply(RGCCA::rgcca(tuned)$a, function(weights) weights[, 1])
  # Its default scheme leaves the sign of the correlation open.
  scores <- Map(`%*%`, tables, weights)
  list(x = weights$x, y = weights$y * sign(sum(scores$x * scores$y)))
}

# Every method is fitted on the same 60% of the subjects, and scored on the rest. Each part is
# adjusted for the covariates by itself.
measure_rivals <- function(cell) {
  study <- real_study(cell$study)
  study <- quietly(prepared(study$x, study$y, study$covariates, study$subjects, study$data))
  units <- study$design$units
  fitted <- units %in% sample(max(units), round(0.6 * max(units)))
  part <- function(rows) {
    Map(function(table, side) {
      values <- table$values[rows, table$columns]
      colnames(values) <- paste0(side, seq_len(ncol(values)))
      qr.resid(qr(study$design$basis[rows, ]), values)
    }, study$tables, c("x", "y"))
  }
  first <- lapply(part(fitted), function(values) scale(values[, apply(values, 2, sd) > 1e-8]))
  second <- Map(function(values, first) {
    scale(values[, colnames(first)], FALSE, attr(first, "scaled:scale"))
  }, part(!fitted), first)
  as.data.frame(lapply(rivals, function(rival) {
    weights <- suppressMessages(rival(first, units[fitted]))
    scores <- Map(\(values, weights) values[, names(weights)] %*% weights, second, weights)
    round(cor(scores$x, scores$y)[1], 3)
  }))
}

run_parts(list(
  null = function() simulate(null_cells, "null", whole_outcomes),
  clear = function() simulate(clear_cells, "clear", clear_outcomes),
  count = function() {
    simulate(count_cells, "count", replicates = 150, function(cell) {
      later_outcomes(draw_cell(cell), cell$true, cell$compare)
    })
  },
  arch = function() {
    cells <- data.frame(study = names(arch_studies), samples = c(150, 150, 150, 300, 300))
    simulate(cells, "arch", replicates = 100, function(cell) {
      later_outcomes(arch_studies[[cell$study]](cell$samples), 1)
    })
  },
  groups = function() {
    cells <- grid(study = names(group_studies), samples = 150)
    simulate(cells, "groups", replicates = 100, function(cell) {
      later_outcomes(group_studies[[cell$study]](cell$samples), 2)
    })
  },
  rivals = function() {
    cells <- grid(split = 1:3, study = names(real_studies))
    results <- run_cells(cells, result_file("relations-rivals"), measure_rivals)
    aggregate(results[names(rivals)], results["study"], function(r) round(mean(r), 2))
  }
))
