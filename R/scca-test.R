# Related? Two statistics under two kinds of resampling. The larger p-value of
# the two kinds holds if either kind does.

# For each kind: the resamples' greedy `traces` and `dense` statistics, the
# `observed_dense` one, and the `counts` of strong pairs that `counting` asks for.
resample <- function(study, sizes, kinds, counting, grams = prefers_grams(study, sizes)) {
  job <- c(counting, list(
    data = engine_data(study), sizes = sizes, basis = study$basis, grams = grams, kinds = kinds,
    stand_ins = list(study$x$stand_ins, study$y$stand_ins)
  ))
  count <- length(kinds[[1L]]$groups)
  items <- rbind(kind = rep(seq_along(kinds), each = count), group = seq_len(count))
  groups <- do.call(c, map_chunks(items, resample_chunk, job, study$engine, "Resampling"))
  lapply(split(groups, factor(names(kinds), names(kinds))[items["kind", ]]), function(some) {
    list(
      traces = do.call(cbind, lapply(some, `[[`, "traces")),
      dense = unlist(lapply(some, `[[`, "dense")),
      observed_dense = some[[1L]]$observed_dense, counts = some[[count]]$counts
    )
  })
}

resample_chunk <- function(job, items, engine) {
  kinds <- lapply(unique(items["kind", ]), function(k) {
    kind <- job$kinds[[k]]
    kind$groups <- kind$groups[items["group", items["kind", ] == k]]
    kind
  })
  do.call(c, core_resample(job, kinds, engine))
}

# The core can work from n x n matrices and screen the pairs, or score every pair
# exactly. Both give the same result. The costs are in processor cycles, roughly.
prefers_grams <- function(study, sizes) {
  n <- as.double(study$n)
  widths <- study$widths + 2 * ncol(study$basis) +
    c(ncol(study$x$stand_ins), ncol(study$y$stand_ins))
  columns <- sum(widths)
  pairs <- prod(widths)
  bytes <- study$held_bytes + resampling_bytes(study, sizes, widths)
  cycles <- c(
    grams = n^2 * (40 + columns / 100) + pairs * (50 + n / 20), exact = pairs * (3000 + n / 4)
  )
  cycles[bytes > limit_option("sccatest.max_memory", 8e9)] <- Inf
  way <- if (all(cycles == Inf)) which.min(bytes) else which.min(cycles)
  check_memory(bytes[[way]], "Resampling", "Use fewer variables or `threads`")
  names(way) == "grams"
}

# The `p_values`, and for each kind its own and its standardised statistics, with
# the observed ones first. `path` is the greedy search of the data.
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
  increments <- c(path$increment, numeric(nrow(null$traces) - length(path$increment)))
  paths <- compare_paths(cbind(sqrt(cumsum(increments)), null$traces))
  cbind(
    sparse = c(max(paths$z), paths$null), dense = standardise(c(null$observed_dense, null$dense))
  )
}

standardise <- function(values) {
  spread <- stats::sd(values)
  (values - mean(values)) / if (spread > equal_traces) spread else Inf
}

# For each of `values`, the share of `among` that is as large, but for rounding.
share_as_large <- function(values, among = values) {
  (length(among) - findInterval(values - 1e-7, sort(among))) / length(among)
}
