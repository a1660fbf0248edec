# Error rates and power of the pairs of scca(), for docs/validation.md.
#
#   Rscript bench/pairs.R [simulated] [planted] [weights]
#
# With no argument it runs every part. Each resumes from bench/results. The real
# studies come from the folder SCCATEST_DATA.
source("bench/study.R")
source("bench/real.R")
for (name in c("families", "studies")) source(paste0("tests/testthat/helper-", name, ".R"))
source("bench/scca-settings.R")

analyse <- function(study, ...) suppressMessages(quietly(run_scca(study, relations = 0, ...)))

# Each table has twelve runs of five skewed columns that share a factor. If `related`,
# the first four runs of x share theirs in part with those of y. The columns of a run
# are above zero in the shares `present` of the samples.
draw_runs <- function(related, noise = 0, repeated = FALSE, present = 1, n = 120) {
  subjects <- if (repeated) unequal_subjects(n)
  draw <- function(width) {
    own <- draw_block("normal", n, width)
    if (repeated) (own + draw_block("normal", n, width)[subjects, ]) / sqrt(2) else own
  }
  run <- rep(1:12, each = 5)
  factors <- two_tables(function() draw(12))
  if (related) factors$y[, 1:4] <- 0.8 * factors$x[, 1:4] + 0.6 * factors$y[, 1:4]
  spread <- exp(stats::rnorm(n, sd = noise))
  limits <- rep(stats::qnorm(1 - present, sd = sqrt(2)), each = n)
  tables <- lapply(factors, function(shared) {
    values <- shared[, run] + draw(60)
    exp(spread * values) * (values > limits)
  })
  c(tables, list(subjects = subjects, true = related & outer(run, run, "==") & run <= 4))
}

# Reorders the values of the first columns of two unrelated tables, so that each of x
# follows its own of y and nothing else. Zeros, ties and skew stay as they were.
plant_pairs <- function(study, count = 20, correlation = 0.7) {
  n <- nrow(study$x)
  study$true <- array(FALSE, c(ncol(study$x), ncol(study$y)))
  for (k in seq_len(count)) {
    shared <- sqrt(correlation) * stats::rnorm(n)
    for (side in c("x", "y")) {
      latent <- shared + sqrt(1 - correlation) * stats::rnorm(n)
      study[[side]][order(latent), k] <- sort(study[[side]][, k], na.last = TRUE)
    }
    study$true[k, k] <- TRUE
  }
  study
}

rare_to_common <- c(1, 0.5, 0.2, 0.1, 0.06)

pair_settings <- list(
  skew = function(related) draw_runs(related),
  unequal_noise = function(related) draw_runs(related, noise = 0.5),
  repeated = function(related) draw_runs(related, noise = 0.3, repeated = TRUE),
  mixed = function(related) draw_runs(related, present = rare_to_common),
  mixed_repeated = function(related) draw_runs(related, repeated = TRUE, present = rare_to_common),
  repeated_zeros = function(related) {
    plant_pairs(draw_null("repeated_zeros", 200, 100), 20 * related)
  }
)

# Benjamini and Hochberg's rule on Spearman's p-values, as users apply it.
spearman_discoveries <- function(x, y) {
  r <- suppressWarnings(stats::cor(x, y, method = "spearman"))
  p <- 2 * stats::pt(-abs(r) * sqrt((nrow(x) - 2) / (1 - r^2)), nrow(x) - 2)
  which(stats::p.adjust(p, "BH") <= 0.05)
}

pair_outcomes <- function(study) {
  fit <- analyse(study, resamples = 511)
  true <- study$true[cbind(fit$pairs$position_x, fit$pairs$position_y)]
  rates <- function(true) {
    c(fdr = sum(!true) / max(length(true), 1), power = sum(true) / max(sum(study$true), 1))
  }
  rbind(c(
    rates(true[fit$pairs$q.value <= 0.05]), rejected = rejects(fit$p.value),
    family_wise = any(!true & rejects(fit$pairs$p.adjusted)),
    bh = rates(study$true[spearman_discoveries(study$x, study$y)])
  ))
}

simulated <- function() {
  cells <- grid(setting = names(pair_settings), related = c(FALSE, TRUE))
  run_cells(cells, result_file("pairs-simulated"), function(cell) {
    draw <- function() pair_settings[[cell$setting]](cell$related)
    averages(if (cell$related) 200 else 250, function() pair_outcomes(draw()))
  })
}

# Nulls from real studies, cut to 80 random columns that are not all but zero, with pairs planted.
planted <- function() {
  by_diagnosis <- function(name) {
    function(study) shuffled_within(study, study$data[rownames(study$x), name])
  }
  nulls <- c(
    real_nulls[c("kim", "kostic")],
    jacobs = by_diagnosis("Study.Group"), franzosa = by_diagnosis("diseaseCat")
  )
  cut <- function(values) values[, sample(which(colSums(values != 0) >= 5), 80)]
  run_cells(grid(study = names(nulls)), result_file("pairs-planted"), function(cell) {
    draw <- nulls[[cell$study]](real_study(cell$study))
    averages(200, function() {
      study <- draw()
      study[c("x", "y")] <- lapply(study[c("x", "y")], cut)
      pair_outcomes(plant_pairs(study))
    })
  })
}

# Each column is above zero in 3 to 20% of the samples.
rare_counts <- function(n, p) {
  present <- stats::runif(n * p) < rep(stats::runif(p, 0.03, 0.2), each = n)
  present * draw_block("log_normal", n, p)
}

common_among_rare <- function() {
  study <- two_tables(function() cbind(stats::rnorm(100), rare_counts(100, 99)))
  study$y[, 1] <- study$y[, 1] + 0.6 * study$x[, 1]
  study
}

real_call <- function(name) {
  study <- real_study(name)
  if (name == "kim") study$covariates <- ~ Study.Group + Gender
  study
}

# The weight of a pair's own variance is a constant of the package, which this replaces.
weights <- function() {
  cells <- grid(weight = c(0, 0.125, 0.25, 0.5, 1))
  studies <- sapply(c("jacobs", "kostic", "kim", "franzosa"), real_call, simplify = FALSE)
  chosen <- asNamespace("sccatest")$own_variance_weight
  use <- function(weight) utils::assignInNamespace("own_variance_weight", weight, "sccatest")
  on.exit(use(chosen))
  run_cells(cells, result_file("pairs-weights"), function(cell) {
    use(cell$weight)
    counts <- lapply(studies, function(study) {
      found <- replicate(5, analyse(study)$significant_pairs)
      data.frame(median = stats::median(found), least = min(found))
    })
    data.frame(counts, averages(100, function() {
      cbind(common_pair = rejects(analyse(common_among_rare(), resamples = 255)$p.value))
    }))
  })
}

run_parts(list(simulated = simulated, planted = planted, weights = weights))
