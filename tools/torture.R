# Calls every binding with a garbage collection at each allocation, and compares
# the results with those of a normal run. tools/sanitize.sh runs this.
core <- asNamespace("sccatest")
set.seed(1)
data <- sccatest::scca_simulate(20, 4, 3, "A1", 0.5)
engine <- core$new_engine(2, FALSE)
study <- core$read_study(
  data$x, data$y, list(subjects = rep(1:10, 2)), NULL, NULL, core$scca_rules("rank", "all"), engine
)
design <- study$design
tables <- core$engine_data(study$tables)
orders <- replicate(2, sample(20))
search <- function(method) {
  list(method = method, sx = 1:2, sy = 1:2, tolerance = 0)
}
kinds <- core$draw_resamples(design, 1)
scoring <- core$pair_scoring(design)
settings <- core$scca_settings(1, 0.05, 0.95, 0)
census <- core$observe_pairs(study$tables, design, settings, engine, identity)
job <- c(census[c("scoring", "counting")], list(
  data = tables, sizes = c(2, 2), units = design$units, grams = TRUE, plain = tables,
  dense = core$dense_statistics(study$tables, design, engine)$grams
))
gram <- study$tables$x$grams$plain
nearness <- list(vectors = diag(20), spectra = cbind(1, 2^seq(1, -1, length.out = 20)))
directed <- list(x = 1:2, y = 2:1, direction = c(1, -1))
replication <- list(
  data = tables, scoring = scoring, pairs = directed, thresholds = 0:1 / 4, kind = kinds$flips
)
relations <- c(core$draw_splits(design, 2), design$row_adjustment, list(
  count = 2, units = design$units, incomplete = list(x = 1L, y = integer()), last_only = FALSE
))
misfit <- list(
  directions = data$y, weights = diag(30)[, 1:2], units = design$units, first = c(1L, 1L),
  last = 2:3, freedom = 17
)

calls <- expression(
  core$core_relations(tables, relations, engine),
  core$core_held_folds(),
  core$core_score_products(tables$x, tables$y$values, design$units, engine),
  core$core_overlaps(list(x = tables$x, y = tables$x), engine),
  core$core_transforms(data$x, 1:2, c(TRUE, FALSE), diag(2), design$adjustment, engine),
  core$core_directed_scores(tables, scoring, directed, engine),
  core$core_directed_counts(replication, engine),
  core$core_resample(job, kinds, engine),
  core$core_census(tables, scoring, 5000, 3, 10, engine),
  core$core_sparse_path(tables, lapply(census$strongest, `[`, 1L), c(2, 2), engine),
  core$core_held_out(
    tables, list(method = "refined", sx = 2, sy = 2, tolerance = 0), design$units, cbind(10:1),
    c(5L, 8L), design$adjustment$basis, 1, engine
  ),
  core$core_misfit(tables$x, misfit, engine),
  core$core_pooled_misfit(tables$x, gram, misfit, engine),
  core$core_product(data$x, t(data$x), engine),
  core$core_ordered_basis(data$x, 1e-3, engine),
  core$core_even(tables$x, gram, list(units = design$units, blocks = integer(), spare = 1), engine),
  core$core_weigh(tables$x, gram, design$units, engine),
  core$core_dense(tables, job$dense$dense, design$units, engine),
  core$core_spectrum(crossprod(data$x), engine),
  core$core_whiten(data$x, nearness, engine),
  core$core_sizes(),
  core$core_bins(0:2 / 2),
  core$times_sampled(census, c(4, 3), 255),
  core$core_kernel_bits("portable"),
  core$core_inspect(data$x, engine),
  core$prepare_columns(data$x, core$new_adjustment(data$y, turn = TRUE), engine, rank = TRUE),
  core$core_one_step(tables, search("greedy"), orders, 10, 5, TRUE, engine),
  core$core_one_step(tables, search("exhaustive"), orders, 10, 5, FALSE, engine),
  core$core_one_step(tables, search("window"), orders, 10, 5, TRUE, engine),
  core$core_permute(tables, 2, 2, orders, engine),
  core$core_top_pairs(tables, 3, engine),
  core$core_fit(tables, TRUE, engine),
  core$core_all_traces(tables, 2, 1, engine),
  core$core_count_subsets(tables, 1:2, 1:2, orders, 10L, engine)
)
invisible(compiler::enableJIT(0))
for (call in calls) {
  expected <- eval(call)
  gctorture(TRUE)
  found <- eval(call)
  gctorture(FALSE)
  stopifnot(identical(found, expected))
}
cat(length(calls), "calls give the same results under gctorture().\n")
