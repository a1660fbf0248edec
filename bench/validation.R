# Size, power and coverage of the published tests, for docs/validation-sccatest.md.
#
#   Rscript bench/validation.R [size] [gbm] [covariates] [power] [coverage] [rivals]
#
# With no argument it runs every part. Each resumes from bench/results. The GBM
# parts read the folder in SCCATEST_DATA if that is set, and else the cache. The
# rivals need the packages PMA and energy.
source("bench/study.R")
source("tests/testthat/helper-families.R")

replicates <- 1000

# Both tests on one data set, with a row for each s.
both_tests <- function(x, y, s = c(1, 3)) {
  path <- quietly(scca_path(x, y, s))
  exact <- vapply(s, function(size) {
    quietly(scca_permtest(x, y, size, permutations = 99, pairs = 1))$p.value
  }, numeric(1))
  cbind(
    s,
    one_step = rejects(path$p.value), flagged = !path$reliable,
    unflagged = rejects(path$p.value) & path$reliable, permutation = rejects(exact)
  )
}

size <- function() {
  cells <- grid(family = names(families), n = c(60, 200, 500))
  run_cells(cells, result_file("size"), function(cell) {
    draw <- function() draw_block(cell$family, cell$n, 100)
    averages(replicates, function() both_tests(draw(), draw()))
  })
}

gbm <- function() {
  folder <- Sys.getenv("SCCATEST_DATA")
  data <- gbm_data(if (nzchar(folder)) file.path(folder, "STATegRa_S1.rda"))
  genes <- unname(data$genes)
  mirna <- unname(data$mirna)
  run_cells(grid(data = "shuffled"), result_file("gbm-shuffled"), function(cell) {
    averages(replicates, function() both_tests(genes, mirna[sample(nrow(mirna)), ]))
  })
}

covariates <- function() {
  cells <- grid(
    family = c("normal", "t3", "log_normal", "negative_binomial", "rare_binary"),
    blocks = c(1, 10, 100)
  )
  run_cells(cells, result_file("covariates"), function(cell) {
    averages(replicates, function() {
      data <- draw_confounded(200, 100, 20, cell$blocks, cell$family)
      # sccatest() has no blocks, so it takes them as one more covariate.
      fit <- quietly(
        sccatest(data$x, data$y, 3, covariates = data.frame(data$z, factor(data$blocks)))
      )
      exact <- quietly(scca_permtest(
        data$x, data$y, 3,
        permutations = 99, covariates = data$z, blocks = if (cell$blocks > 1) data$blocks
      ))
      cbind(
        one_step = rejects(fit$p.value),
        unflagged = rejects(fit$p.value) && fit$diagnostics$reliable,
        permutation = rejects(exact$p.value), permutation_flagged = !exact$diagnostics$reliable,
        permutation_unflagged = rejects(exact$p.value) && exact$diagnostics$reliable
      )
    })
  })
}

power <- function() {
  cells <- grid(p = c(10, 30, 100, 1000), model = c("A1", "A2"), tau = c(0.3, 0.4))
  run_cells(cells, result_file("power"), function(cell) {
    # Fewer permutations save hours, and can only cost power.
    permutations <- if (cell$p < 1000) 199 else 59
    result <- scca_power(
      500, cell$p, cell$model, cell$tau, 3, "permutation", replicates,
      permutations = permutations
    )
    data.frame(replicates, permutations, rejected = result$rejected)
  })
}

coverage <- function() {
  cells <- grid(p = c(10, 100, 1000), model = c("N", "A1", "A2"), tau = c(0, 0.2, 0.4, 0.6, 0.8))
  cells <- cells[(cells$model == "N") == (cells$tau == 0), ]
  run_cells(cells, result_file("coverage"), function(cell) {
    averages(replicates, function() {
      data <- scca_simulate(500, cell$p, model = cell$model, tau = cell$tau)
      fit <- quietly(sccatest(data$x, data$y, 3))
      wald <- confint(fit)
      conservative <- confint(fit, type = "conservative")
      covers <- function(ends) ends[1] <= cell$tau && cell$tau <= ends[2]
      cbind(
        wald = covers(wald), wald_width = wald[2] - wald[1],
        conservative = covers(conservative), conservative_width = conservative[2] - conservative[1]
      )
    })
  })
}

rivals <- function() {
  run_cells(grid(setting = names(rival_settings)), result_file("rivals"), function(cell) {
    averages(100, function() {
      data <- rival_settings[[cell$setting]]()
      fit <- quietly(sccatest(data$x, data$y, 3))
      pma <- PMA::CCA.permute(data$x, data$y, typex = "standard", typez = "standard", trace = FALSE)
      cbind(
        one_step = rejects(fit$p.value) && fit$diagnostics$reliable,
        permutation = rejects(scca_permtest(data$x, data$y, permutations = 199)$p.value),
        # The p-value of the penalty that CCA.permute() picks.
        pma = rejects(pma$pvals[which.max(pma$zstats)]),
        dcor = rejects(energy::dcorT.test(data$x, data$y)$p.value)
      )
    })
  })
}

run_parts(list(
  size = size, gbm = gbm, covariates = covariates, power = power, coverage = coverage,
  rivals = rivals
))
