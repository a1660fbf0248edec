# Calls every binding with a garbage collection at each allocation, and compares
# the results with those of a normal run. tools/sanitize.sh runs this.
core <- asNamespace("sccatest")
set.seed(1)
data <- sccatest::scca_simulate(20, 4, 3, "A1", 0.5)
engine <- core$new_engine(2, FALSE)
blocks <- core$engine_data(core$read_input(data$x, data$y, NULL, "none", na.fail, NULL, engine))
orders <- replicate(2, sample(20))
search <- function(method) {
  list(method = method, sx = 1:2, sy = 1:2, tolerance = 0)
}
study <- core$read_study(data$x, data$y, NULL, rep(1:10, 2), NULL, NULL, engine)
study <- core$prepare_study(study, "all", "rank")
prepared <- core$engine_data(study)
kinds <- core$draw_resamples(study, 1)
job <- list(
  data = prepared, sizes = c(2, 2), basis = study$basis, grams = TRUE, least_bin = 5000,
  thinning = 1, stand_ins = list(study$x$stand_ins, study$y$stand_ins)
)

calls <- expression(
  core$core_resample(job, kinds, engine),
  core$core_census(prepared, 5000, 3, 10, engine),
  core$core_held_out(
    prepared, list(method = "refined", sx = 2, sy = 2, tolerance = 0), study$units, cbind(10:1),
    c(5L, 8L), study$plan$basis, 1, engine
  ),
  core$core_kernel_bits("portable"),
  core$core_inspect(data$x, engine),
  core$prepare_values(data$x, TRUE, core$plan_adjustment(data$y, rep(1L, 20)), engine, TRUE),
  core$core_one_step(blocks, search("greedy"), orders, 10, 5, TRUE, engine),
  core$core_one_step(blocks, search("exhaustive"), orders, 10, 5, FALSE, engine),
  core$core_one_step(blocks, search("window"), orders, 10, 5, TRUE, engine),
  core$core_permute(blocks, 2, 2, orders, engine),
  core$core_top_pairs(blocks, 3, engine),
  core$core_fit(blocks, TRUE, engine),
  core$core_all_traces(blocks, 2, 1, engine),
  core$core_count_subsets(blocks, 1:2, 1:2, orders, 10L, engine)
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
