# What the diagnostics catch, and their false alarms, for docs/diagnostics.md.
#
#   Rscript bench/diagnostics.R
#
# It resumes from bench/results. The cells with real data need SCCATEST_DATA to
# name a folder with liver.toxicity.rda and STATegRa_S1.rda.
source("bench/study.R")
source("bench/real.R")
source("tests/testthat/helper-families.R")

# Each setting returns a function that draws the arguments of both tests.
scaled <- function(p, draw_scales, ...) {
  function() {
    scales <- draw_scales()
    block <- function() scales * draw_block("normal", length(scales), p)
    list(x = block(), y = block(), ...)
  }
}

by_sample <- function(spread) scaled(80, function() rlnorm(60, 0, spread))

by_group <- function(ratio, adjusted) {
  group <- rep(c("a", "b"), c(45, 15))
  scaled(80, function() ifelse(group == "b", ratio, 1), covariates = if (adjusted) group)
}

liver <- function(column, transform) {
  study <- get(load(find_file("liver.toxicity.rda")))
  groups <- factor(study$treatment[[column]])
  genes <- unname(as.matrix(study$gene))
  clinic <- unname(as.matrix(study$clinic))
  function() {
    rows <- ave(seq_along(groups), groups, FUN = sample)
    list(x = genes, y = clinic[rows, ], covariates = groups, transform = transform)
  }
}

normal <- function(n, p, ...) function() scca_simulate(n, p, ...)[c("x", "y")]

# All columns of a block follow one factor, which the blocks may share.
factor_model <- function(shared) {
  function() {
    factors <- draw_block("normal", 60, 2)
    block <- function(k) factors[, k] + draw_block("normal", 60, 50)
    list(x = block(1), y = block(if (shared) 1 else 2))
  }
}

gbm <- function() {
  data <- gbm_data(find_file("STATegRa_S1.rda"))
  function() list(x = data$genes, y = data$mirna)
}

settings <- alist(
  sample_mild = by_sample(0.15), sample_strong = by_sample(0.3),
  group_mild = by_group(1.3, FALSE), group_strong = by_group(2, FALSE),
  group_mild_adjusted = by_group(1.3, TRUE), group_strong_adjusted = by_group(2, TRUE),
  liver_16 = liver("Treatment.Group", "none"), liver_16_rank = liver("Treatment.Group", "rank"),
  liver_dose = liver("Dose.Group", "none"), liver_dose_rank = liver("Dose.Group", "rank"),
  normal_narrow = normal(60, 5), normal_wide = normal(60, 80), normal_tall = normal(200, 20),
  normal_factor = factor_model(FALSE), related_factor = factor_model(TRUE),
  related_narrow = normal(60, 5, model = "A1", tau = 0.8),
  related_wide = normal(100, 50, model = "A2", tau = 0.8),
  gbm = gbm()
)

both_tests <- function(arguments) {
  path <- quietly(do.call(scca_path, c(arguments, list(s = c(1, 3)))))
  exact <- quietly(do.call(scca_permtest, c(arguments, permutations = 19, pairs = 1)))
  rejected <- c(path$p.value, exact$p.value) <= 0.05
  reliable <- c(path$reliable, exact$diagnostics$reliable)
  cbind(rejected, flagged = !reliable, unflagged = rejected & reliable)
}

cells <- data.frame(setting = names(settings))
results <- run_cells(cells, "bench/results/diagnostics.csv", function(cell) {
  draw <- eval(settings[[cell$setting]])
  # The GBM data is fixed, and only the orderings and permutations vary.
  replicates <- if (cell$setting == "gbm") 100 else 1000
  data.frame(
    test = c("one_step_1", "one_step_3", "permutation"),
    averages(replicates, function() both_tests(draw()))
  )
})
print(results, row.names = FALSE)
