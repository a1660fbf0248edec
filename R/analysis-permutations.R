# The permutation test of scca_permtest().

run_permutations <- function(tables, design, sizes, permutations, pair_count, engine) {
  count <- count_orders(permutations, "permutations", design)
  size <- job_size(tables, engine)
  check_memory(
    permutation_bytes(count, sizes, size) + noise_bytes(size) + pair_bytes(pair_count, size),
    paste("The test with", counted(count, "permutation"), "and", counted(pair_count, "pair")),
    "Ask for fewer `permutations` or `pairs`"
  )
  orders <- make_permutations(permutations, design)
  steps <- greedy_steps(tables, engine, sizes)
  job <- list(data = engine_data(tables), sizes = sizes)
  increments <- do.call(cbind, map_chunks(orders, permute_chunk, job, engine, "Permuting"))
  permuted <- sqrt(matrix(apply(increments, 2L, cumsum), nrow(increments)))
  traces <- cbind(path_traces(steps, nrow(permuted)), permuted)
  strongest <- with_progress(engine, "Ranking pairs", function(engine) {
    core_top_pairs(engine_data(tables), pair_count, engine)
  })
  c(compare_paths(traces), list(
    steps = steps, diagnostics = diagnose_permutations(steps, traces, tables, design),
    pairs = list2DF(c(pair_columns(strongest, tables), list(
      correlation = strongest$correlation,
      p.adjusted = share_as_large(abs(strongest$correlation), c(Inf, permuted[1L, ]), equal_traces)
    )))
  ))
}

permute_chunk <- function(job, permutations, engine) {
  core_permute(job$data, job$sizes[["x"]], job$sizes[["y"]], permutations, engine)
}
