# What the covariates leave, the tables' own factors, and samples that are near each other. The
# figures are in docs/validation.md.
#
#   Rscript bench/resemblance.R [leftovers] [factors] [near] [drawn] [planted] [power] [needless]
#                               [parts]
#
# With no argument it runs every part. Each resumes from bench/results. The real studies come from
# the folder SCCATEST_DATA. `power` and `parts` also run with version 0.3.0 installed, and then add
# its rows.
source("bench/study.R")
source("bench/real.R")
for (name in c("families", "studies", "resemblance")) {
  source(paste0("tests/testthat/helper-", name, ".R"))
}
source("bench/scca-outcomes.R")

widths <- c(50, 1000)
version <- format(utils::packageVersion("sccatest"))
hushed <- function(work) suppressMessages(quietly(work))

measure <- function(part, cells, replicates, once) {
  run_cells(cells, result_file(paste0("resemblance-", part)), function(cell) {
    averages(rep_len(replicates, 2)[1 + isTRUE(cell[["p"]] == 1000)], function() once(cell))
  })
}

leftovers <- function() {
  measure("leftovers", grid(p = widths, setting = names(leftover_studies)), 500, function(cell) {
    outcomes(leftover_studies[[cell$setting]](cell$p), counts = "none")
  })
}

# Unrelated tables with strong factors of their own.
factors <- function() {
  cells <- grid(p = widths, spread = c(0, 0.5), repeated = c(FALSE, TRUE))
  measure("factors", cells, c(250, 100), function(cell) {
    study <- draw_own_factors(cell$p, 0, cell$spread, if (cell$repeated) unequal_subjects(100))
    outcomes(add_confounders(study, 2))
  })
}

near <- function() {
  measure("near", grid(p = widths, setting = names(near_studies)), c(200, 60), function(cell) {
    outcomes(near_studies[[cell$setting]](cell$p), counts = "none")
  })
}

# A real table against one that is drawn on its map or its pedigree.
drawn <- function() {
  studies <- lapply(near_real_studies, function(read) read(find_file))
  distances <- as.matrix(stats::dist(studies$mites$coordinates))
  fields <- list(mites = field(exp(-distances / 2)), wheat = field(studies$wheat$kinship))
  measure("drawn", grid(study = names(studies)), 100, function(cell) {
    study <- studies[[cell$study]]
    study$y <- fields[[cell$study]](6) + 0.5 * noise(nrow(study$x), 6)
    study$x <- unname(as.matrix(study$x))
    outcomes(study, counts = "none")
  })
}

# One factor of variance 1 in a tenth of 50 columns.
planted <- function() {
  settings <- c("regular_map", "clustered_map", "map_of_subjects", "time_series", "pedigree")
  measure("planted", grid(setting = settings), 100, function(cell) {
    study <- plant_factors(near_studies[[cell$setting]](50), 1)
    fit <- hushed(run_scca(study, resamples = 255, counts = "none"))
    pairs <- fit$pairs[fit$pairs$q.value <= 0.05, ]
    true <- pmax(pairs$position_x, pairs$position_y) <= 5
    cbind(
      found = rejects(fit$p.value), too_many = fit$significant_relations > 1,
      second_limit = fit$relations$conf.low[2] > 0, correlation = fit$relations$correlation[1],
      lower_limit = fit$relations$conf.low[1], fdr = sum(!true) / max(length(true), 1),
      pairs = sum(true) / 25
    )
  })
}

# The first three were set so that version 0.3.0 finds about a third.
power_settings <- list(
  own_factors = function() draw_own_factors(200, 0.55),
  unequal_noise = function() draw_own_factors(200, 0.63, 0.5),
  subjects = function() draw_own_factors(200, 0.72, 0, rep(1:25, each = 4)),
  one_to_one = rival_settings$one_to_one,
  # The relation is a modest correlation between the tables' strongest factors.
  leading_factors = function() {
    shared <- stats::rnorm(100)
    two_tables(\() noise(100, 200) + spread_over(0.55 * shared + 0.84 * stats::rnorm(100), 200))
  },
  between_subjects = function() {
    id <- rep(1:25, each = 4)
    shared <- stats::rnorm(25)[id]
    two_tables(\() noise(25, 200)[id, ] + noise(100, 200) + 0.3 * shared, subjects = id)
  }
)

power <- function() {
  measure("power", grid(version = version, setting = names(power_settings)), 150, function(cell) {
    study <- power_settings[[cell$setting]]()
    fit <- hushed(scca(study$x, study$y, subjects = study$subjects, resamples = 255, relations = 0))
    cbind(found = rejects(fit$p.value))
  })
}

# What `coordinates` cost where the samples are in fact independent.
needless <- function() {
  settings <- list(
    broad = function() plant_factors(near_studies$independent(200), 0.35),
    sparse = function() {
      study <- near_studies$independent(200)
      study$y[, 1] <- study$y[, 1] + 0.55 * study$x[, 1]
      study
    }
  )
  measure("needless", grid(relation = names(settings)), 200, function(cell) {
    study <- settings[[cell$relation]]()
    seed <- sample.int(1e9, 1)
    run <- function(study) withr::with_seed(seed, outcomes(study)[, "rejected"])
    cbind(with = run(study), without = run(study[c("x", "y")]))
  })
}

# The other tests get the ranks of the columns that vary. protest() gets five components.
rival_p_values <- function(study) {
  ranks <- lapply(study, function(values) {
    scale(apply(values[, apply(values, 2, stats::sd) > 0], 2, rank))
  })
  distances <- lapply(ranks, stats::dist)
  components <- lapply(distances, stats::cmdscale, 5)
  c(
    dcor = unname(energy::dcorT.test(distances$x, distances$y)$p.value),
    mantel = vegan::mantel(distances$x, distances$y, permutations = 99)$signif,
    protest = vegan::protest(components$x, components$y, permutations = 99)$signif
  )
}

# A few random samples of a real study, and up to 500 random columns of each table. For the nulls,
# the tables come from different samples.
parts <- function() {
  sizes <- c(kim = 20, sinha = 30, franzosa = 12, gbm = 12, breast = 12)
  studies <- lapply(stats::setNames(nm = names(sizes)), function(name) {
    study <- real_study(name)
    lapply(list(x = study$x, y = study$y[rownames(study$x), ]), \(table) unname(as.matrix(table)))
  })
  cells <- grid(version = version, study = names(sizes), related = c(TRUE, FALSE))
  measure("parts", cells[cells$related | version != "0.3.0", ], 100, function(cell) {
    rows <- matrix(sample(nrow(studies[[cell$study]]$x), 2 * sizes[[cell$study]]), ncol = 2)
    study <- Map(function(values, own) {
      values[rows[, own], sample(ncol(values), min(ncol(values), 500))]
    }, studies[[cell$study]], c(1, 2 - cell$related))
    p_value <- hushed(scca(study$x, study$y, relations = 0, counts = "none"))$p.value
    rbind(rejects(c(scca = p_value, if (version != "0.3.0") rival_p_values(study) else rep(NA, 3))))
  })
}

run_parts(list(
  leftovers = leftovers, factors = factors, near = near, drawn = drawn, planted = planted,
  power = power, needless = needless, parts = parts
))
