# Reruns Table 1 of McKeague and Zhang: n = 500, one ordering, 500 replicates.
#
#   Rscript bench/table1.R           all cells that bench/results lacks
#   Rscript bench/table1.R --check   three small settings, against those stored
source("bench/study.R")

published <- read.csv("bench/published-table1.csv")
stored_file <- "bench/results/table1.csv"
replicates <- 500

measure <- function(cell) {
  wanted <- merge(published, cell)
  # Methods that the paper ran at the same levels share a call.
  levels <- tapply(wanted$s, wanted$method, function(s) toString(sort(s)))
  results <- lapply(split(names(levels), levels), function(methods) {
    seed_cell(cell)
    s <- sort(wanted$s[wanted$method == methods[1]])
    scca_power(500, cell$p, cell$model, cell$tau, s, methods, replicates, orderings = 1)
  })
  do.call(rbind, lapply(results, tidy))[c("s", "method", "rejected")]
}

compare <- function(results) {
  both <- merge(
    results, published,
    by = c("p", "model", "tau", "s", "method"), suffixes = c("", "_paper")
  )
  variance <- function(share) share * (1 - share) / replicates
  both$allowed <- 0.02 + 3 * sqrt(variance(both$rejected) + variance(both$rejected_paper))
  both$agrees <- abs(both$rejected - both$rejected_paper) <= both$allowed
  both
}

cells <- unique(published[c("p", "model", "tau")])
if ("--check" %in% commandArgs()) {
  small <- cell_keys(cells) %in% c("100 N 0", "100 A1 0.3", "100 A2 0.3")
  results <- run_cells(cells[small, ], tempfile(), measure)
  stored <- merge(results, read_result(stored_file), setdiff(names(results), "commit"))
  stopifnot("the stored results are stale" = nrow(stored) == nrow(results))
} else {
  results <- run_cells(cells, stored_file, measure)
}

both <- compare(results)
cat(
  sum(both$agrees), "of", nrow(both),
  "cells lie within 0.02 plus three standard errors of the paper's.\n"
)
if (!all(both$agrees)) print(both[!both$agrees, ], digits = 3, row.names = FALSE)
stopifnot("a one-step cell disagrees" = all(both$agrees[both$method == "one_step"]))
