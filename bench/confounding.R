# False findings from sequencing depth, from a few samples and from small groups, for
# docs/diagnostics.md and docs/validation.md.
#
#   Rscript bench/confounding.R [depth] [removed] [bloom] [counts] [samples] [ordinary] [groups]
#                               [real]
#
# With no argument it runs every part. Each resumes from bench/results. The real
# studies come from the folder SCCATEST_DATA.
source("bench/study.R")
source("bench/real.R")
for (name in c("families", "studies", "confounding")) {
  source(paste0("tests/testthat/helper-", name, ".R"))
}

core <- asNamespace("sccatest")
engine <- core$new_engine(1, FALSE)
hushed <- function(work) suppressMessages(quietly(work))
widths <- c(50, 1000)

read_tables <- function(study, ...) {
  annotations <- list(covariates = study$covariates, subjects = study$subjects)
  rules <- core$scca_rules("rank", "all", ...)
  hushed(core$read_study(study$x, study$y, annotations, study$data, NULL, rules, engine))
}

# What scca() says, without its estimates. A data set that is flagged as it is read is not tested.
verdict <- function(study, ...) {
  study <- read_tables(study, ...)
  rejected <- length(study$problems) == 0 && {
    sizes <- core$check_sparsity(3, 3, c(FALSE, FALSE), study$tables, study$design)
    settings <- core$scca_settings(255, 0.05, 0.95)
    found <- quietly(core$test_tables(study$tables, study$design, sizes, settings, engine))
    rejects(found$test$p_values[["both"]])
  }
  flagged <- length(quietly(core$question_finding(study, rejected, engine))$problems) > 0
  cbind(called = rejected && !flagged, flagged = flagged)
}

measure <- function(part, cells, replicates, once) {
  run_cells(cells, result_file(paste0("confounding-", part)), function(cell) {
    averages(if (is.function(replicates)) replicates(cell) else replicates, \() once(cell))
  })
}

# Shared depth, where the user says nothing of it.
depth <- function() {
  common <- c("counts", "proportions", "clr", "logarithms", "presence")
  cells <- rbind(grid(p = 50, form = names(transformed_forms)), grid(p = 1000, form = common))
  measure("depth", cells, 500, function(cell) {
    verdict(draw_shared_depth(cell$form, 100, cell$p), curves = FALSE)
  })
}

# The same with `counts`. Forms that give back the same reads are alike, and not all are run.
removed <- function() {
  forms <- c("counts", "proportions", "clr", "presence", "rounded_clr", "log_tpm")
  cells <- rbind(
    grid(p = widths, form = forms, closed = TRUE), grid(p = widths, form = "counts", closed = FALSE)
  )
  measure("removed", cells, \(cell) if (cell$p == 50) 100 else 40, function(cell) {
    verdict(draw_shared_depth(cell$form, 100, cell$p, cell$closed), counts = c("x", "y"))
  })
}

# The other table has a bloom too, or says who has one.
bloom <- function() {
  cells <- grid(p = widths, form = c("counts", "proportions", "clr"), other = c("counts", "label"))
  measure("bloom", cells, \(cell) if (cell$p == 50) 50 else 10, function(cell) {
    study <- draw_bloom(cell$form, 100, cell$p)
    if (cell$other == "label") study$y <- data.frame(ill = gl(2, 50))
    verdict(study, counts = c("x", if (cell$other == "counts") "y"))
  })
}

counts <- function() {
  form <- names(count_forms)
  cells <- rbind(
    grid(form = form, reads = c(150, 20000), dominant = c(FALSE, TRUE), related = FALSE),
    grid(form = form, reads = 2000, dominant = c(FALSE, TRUE), related = TRUE)
  )
  measure("counts", cells, \(cell) if (cell$related) 50 else 100, function(cell) {
    study <- draw_counts(cell$form, 80, 30, cell$reads, cell$dominant, cell$related)
    verdict(study, counts = c("x", "y"))
  })
}

samples <- function() {
  codes <- c(age_1e20 = 1e20, age_9999 = -9999)
  cells <- grid(p = widths, kind = c(names(few_samples), names(codes)))
  # At 1000 columns, only repeats come near the level.
  replicates <- function(cell) if (cell$p == 50 || cell$kind == "repeats") 500 else 100
  measure("samples", cells, replicates, function(cell) {
    if (cell$kind %in% names(codes)) {
      return(verdict(draw_coded_age(codes[[cell$kind]], 100, cell$p), curves = FALSE))
    }
    verdict(draw_few_samples(cell$kind, 100, cell$p))
  })
}

# Studies that should get no warning. A relation's strength varies from hard to find to plain.
ordinary <- function() {
  signal <- function(n, p, strength = stats::runif(1, 0.05, 0.6)) {
    shared <- strength * stats::rnorm(n)
    two_tables(function() draw_correlated(n, p) + outer(shared, stats::rnorm(p)))
  }
  subtypes <- function(study, types) {
    lapply(study, \(values) values + draw_block("normal", max(types), ncol(values))[types, ] / 2)
  }
  kinds <- list(
    unrelated = function(p) draw_null(sample(names(null_studies), 1), 100, p, sample(c(0, 3), 1)),
    related = function(p) signal(sample(c(30, 100), 1), p),
    zeros = function(p) lapply(signal(100, p), function(values) pmax(exp(values) - 1, 0)),
    subtypes = function(p) subtypes(signal(100, p, 0), sample(4, 100, TRUE)),
    subgroup = function(p) subtypes(signal(100, p, 0.5), 1 + (1:100 <= 8))
  )
  cells <- grid(p = widths, kind = names(kinds))
  measure("ordinary", cells, \(cell) if (cell$p == 50) 200 else 50, function(cell) {
    study <- kinds[[cell$kind]](cell$p)
    tryCatch(verdict(study), sccatest_error = \(error) cbind(called = FALSE, flagged = FALSE))
  })
}

# A small group beside one of 300, from one population.
groups <- function() {
  cells <- rbind(grid(p = 50, small = c(10, 25), r = 0.96), list(1000, 10, 0.96))
  measure("groups", cells, \(cell) if (cell$p == 50) 200 else 50, function(cell) {
    study <- draw_one_population(c(cell$small, 300), cell$p, cell$r)
    # No screen can rule out pairs that are all alike, and a million of them would take too long.
    if (cell$p == 1000) study$y <- study$y[, 1:5]
    fit <- hushed(run_difference(study, resamples = 255))
    reliable <- fit$diagnostics$reliable
    cbind(called = rejects(fit$p.value) && reliable, flagged = !reliable)
  })
}

# Each study with and without its covariates and subjects.
real <- function() {
  pregnancy <- pregnancy_study(find_file)
  links <- utils::combn(names(pregnancy$tables), 2, paste, collapse = "+")
  cells <- grid(study = c(names(real_studies), links), covariates = 0:1, subjects = 0:1)
  has <- function(name, what) name %in% links || !is.null(real_study(name)[[what]])
  for (what in c("covariates", "subjects")) {
    having <- Filter(function(name) has(name, what), unique(cells$study))
    cells <- cells[!cells[[what]] | cells$study %in% having, ]
  }
  run_cells(cells, result_file("confounding-real"), function(cell) {
    study <- if (cell$study %in% links) {
      two <- pregnancy$tables[strsplit(cell$study, "+", fixed = TRUE)[[1]]]
      names(two) <- c("x", "y")
      c(two, pregnancy["data"], covariates = ~Y, subjects = ~subjectID)
    } else {
      real_study(cell$study)
    }
    for (name in c("covariates", "subjects")) if (!cell[[name]]) study[[name]] <- NULL
    if (is.null(study$covariates) && is.null(study$subjects)) study$data <- NULL
    verdict(study) + 0
  })
}

run_parts(list(
  depth = depth, removed = removed, bloom = bloom, counts = counts, samples = samples,
  ordinary = ordinary, groups = groups, real = real
))
