# Related? Two statistics under two kinds of resampling. The larger p-value of
# the two kinds holds if either kind does.

# For each kind: the resamples' sparse `traces` and `dense` statistics, the
# `observed_dense` one, and the `strong` and `sampled` counts of pairs that the
# `census` asks for. `grams` is as from prefers_grams(). An `earlier` result is added to.
resample <- function(tables, design, sizes, kinds, census, grams, engine, earlier = list()) {
  job <- c(census[c("scoring", "counting")], list(
    data = engine_data(tables), sizes = sizes, basis = design$basis, grams = grams, kinds = kinds,
    stand_ins = lapply(tables, `[[`, "stand_ins")
  ))
  count <- length(kinds[[1L]]$bundles)
  items <- rbind(kind = rep(seq_along(kinds), each = count), bundle = seq_len(count))
  chunks <- map_chunks(items, resample_chunk, job, engine, "Resampling", share = 0.7)
  parts <- c(earlier, do.call(c, unname(chunks)))
  lapply(split(parts, factor(names(parts), names(kinds))), function(some) {
    field <- function(name) unname(lapply(some, `[[`, name))
    list(
      traces = matrix(unlist(field("traces")), sum(sizes) - 1L), dense = unlist(field("dense")),
      observed_dense = some[[1L]]$observed_dense,
      strong = Reduce(`+`, field("strong")), sampled = Reduce(`+`, field("sampled"))
    )
  })
}

resample_chunk <- function(job, items, engine) {
  present <- unique(items["kind", ])
  kinds <- lapply(present, function(k) {
    kind <- job$kinds[[k]]
    kind$bundles <- kind$bundles[items["bundle", items["kind", ] == k]]
    kind
  })
  stats::setNames(core_resample(job, kinds, engine), names(job$kinds)[present])
}

# The core can work from n x n matrices and screen the pairs, or score every pair
# exactly. Both give the same result. The costs are the processor cycles that each takes
# beyond the work of both, fitted to 20 shapes of 100 to 5000 rows.
# `listed` is the count of the observed pairs that are held meanwhile.
prefers_grams <- function(tables, design, sizes, listed, engine) {
  size <- job_size(tables, engine)
  n <- size$n
  extra <- 2 * ncol(design$basis) + vapply(tables, function(table) ncol(table$stand_ins), 0L)
  pairs <- prod(size$widths + extra)
  bytes <- held_bytes(tables) + pair_bytes(listed, size) +
    resampling_bytes(sizes, extra, design$units, size)
  cycles <- c(grams = n^2 * (190 + sum(size$widths + extra) / 13), exact = pairs * (3700 + n / 2))
  cycles[bytes > memory_limit()] <- Inf
  way <- if (all(cycles == Inf)) which.min(bytes) else which.min(cycles)
  check_memory(bytes[[way]], "Resampling", "Use fewer variables or `threads`")
  names(way) == "grams"
}

# The traces of the greedy search from the pair with the best score.
sparse_path <- function(tables, census, sizes, engine) {
  core_sparse_path(engine_data(tables), lapply(census$strongest, `[`, 1L), sizes, engine)
}

is_shown <- function(p_value, conf_level) p_value <= 1 - conf_level + equal_traces

# The `p_values`, and for each kind its own and its standardised statistics, with
# the observed ones first. `path` is the sparse_path() of the data.
#
# Each statistic gets the larger p-value of the two kinds, so one kind may guard
# the sparse statistic and the other the dense. They are combined by the smaller
# p-value, which the same resamples calibrate.
test_relation <- function(resampled, kinds, path) {
  statistics <- lapply(resampled, standardised_statistics, path)
  shares <- Map(function(values, kind) {
    pmax(apply(values, 2L, share_as_large), 1 / kind$possible)
  }, statistics, kinds)
  parts <- pmax(shares$permutations[1L, ], shares$flips[1L, ])
  smaller <- function(p) pmin(p[, "sparse"], p[, "dense"])
  both <- vapply(shares, function(p) mean(smaller(p) <= min(parts)), numeric(1L))
  list(
    p_values = c(both = max(both, least_p(kinds)), parts),
    kinds = Map(list, p.values = lapply(shares, function(p) p[1L, ]), statistics = statistics)
  )
}

standardised_statistics <- function(null, path) {
  paths <- compare_paths(cbind(path, null$traces, deparse.level = 0L))
  cbind(
    sparse = c(max(paths$z), paths$null), dense = standardise(c(null$observed_dense, null$dense))
  )
}

standardise <- function(values) {
  spread <- stats::sd(values)
  (values - mean(values)) / if (spread > equal_traces) spread else Inf
}
