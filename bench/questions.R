# Error rates and power of scca_difference() and scca_tables(), for docs/validation.md.
#
#   Rscript bench/questions.R [difference] [splits] [power] [tables]
#
# With no argument it runs every part. Each resumes from bench/results. The real
# studies come from the folder SCCATEST_DATA.
source("bench/study.R")
source("bench/real.R")
for (name in c("families", "studies")) source(paste0("tests/testthat/helper-", name, ".R"))
source("bench/scca-settings.R")

# What users run today: Fisher's z of Spearman's correlations, and Benjamini and Hochberg's
# rule. It gets residuals on the covariates, and knows no subjects.
fisher_discoveries <- function(study) {
  z <- lapply(split(seq_along(study$groups), study$groups), function(rows) {
    design <- qr(cbind(rep(1, length(rows)), study$covariates[rows, , drop = FALSE]))
    ranks <- lapply(study[c("x", "y")], \(values) qr.resid(design, apply(values[rows, ], 2, rank)))
    df <- length(rows) - 2 - design$rank
    list(value = atanh(stats::cor(ranks$x, ranks$y)), variance = 1 / df)
  })
  p <- utils::combn(z, 2, function(two) {
    gap <- two[[1]]$value - two[[2]]$value
    2 * stats::pnorm(-abs(gap) / sqrt(two[[1]]$variance + two[[2]]$variance))
  })
  which(stats::p.adjust(p, "BH") <= 0.05)
}

# Only the first pair may truly differ, and only if it was `planted`.
outcomes <- function(study, planted = FALSE) {
  fit <- suppressMessages(quietly(run_difference(study, resamples = 255)))
  found <- fit$pairs[fit$pairs$q.value <= 0.05, ]
  rates <- function(true) c(fdr = sum(!true) / max(length(true), 1), power = any(true))
  rbind(c(
    rejected = rejects(fit$p.value), rates(planted & found$position_x + found$position_y == 2),
    fisher = rates(planted & suppressWarnings(fisher_discoveries(study)) == 1)
  ))
}

difference <- function() {
  cell <- function(relation, sizes, covariates = 0, subjects = "none") {
    data.frame(relation, sizes, covariates, subjects)
  }
  kinds <- c("sparse", "broad")
  cells <- rbind(
    cell(c("none", kinds), "30+120"), cell(kinds, "60+60", 2:1, "both"),
    cell(kinds, "45+90", 1:2, "nested"), cell(kinds, "40+60+80")
  )
  run_cells(cells, result_file("difference-size"), function(cell) {
    sizes <- as.integer(strsplit(cell$sizes, "+", fixed = TRUE)[[1]])
    averages(400, function() {
      outcomes(draw_groups(cell$relation, sizes, 30, cell$covariates, cell$subjects))
    })
  })
}

# One real group is split at random, one to two. Each split takes 60 random columns of each table.
splits <- function() {
  run_cells(grid(study = c("franzosa", "kim")), result_file("difference-splits"), function(cell) {
    study <- real_study(cell$study)
    sheet <- study$data[rownames(study$x), ]
    rows <- if (cell$study == "kim") sheet$Study.Group == "Control" else sheet$diseaseCat == "CD"
    tables <- lapply(study[c("x", "y")], function(table) usable_columns(table[rows, ]))
    averages(400, function() {
      some <- lapply(tables, function(values) values[, sample(ncol(values), 60)])
      outcomes(c(some, list(groups = sample(rep_len(c("a", "b", "b"), sum(rows))))))
    })
  })
}

power <- function() {
  run_cells(grid(p = c(30, 100)), result_file("difference-power"), function(cell) {
    averages(300, function() {
      study <- c(null_studies$normal(200, cell$p), list(groups = rep(c("a", "b"), each = 100)))
      study$y[1:100, 1] <- 0.7 * study$x[1:100, 1] + sqrt(0.51) * study$y[1:100, 1]
      outcomes(study, planted = TRUE)
    })
  })
}

# Four tables of different kinds, which each lack a tenth of 80 samples. Only the first two
# are related, and only if `related`.
tables <- function() {
  run_cells(grid(related = c(FALSE, TRUE)), result_file("tables"), function(cell) {
    averages(300, function() {
      names <- list(paste0("s", 1:80), NULL)
      shared <- cell$related * stats::rnorm(80)
      spread <- exp(stats::rnorm(80, sd = 0.3))
      kinds <- c(a = "normal", b = "t3", c = "log_normal", d = "negative_binomial")
      tables <- Map(function(family, signal) {
        values <- structure(draw_block(family, 80, 15) + signal, dimnames = names)
        (if (family == "normal" || family == "t3") values * spread else values)[sample(80, 72), ]
      }, kinds, list(shared, shared, 0, 0))
      fit <- suppressMessages(quietly(scca_tables(tables, resamples = 255, sx = 1, relations = 0)))
      found <- rejects(fit$links$p.adjusted)
      true <- cell$related & seq_along(found) == 1
      cbind(family_wise = any(found & !true), power = any(found & true))
    })
  })
}

run_parts(list(difference = difference, splits = splits, power = power, tables = tables))
