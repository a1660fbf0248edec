# Related? Two statistics under two kinds of resampling. The larger p-value of
# the two kinds holds if either kind does.

# For each kind: the resamples' sparse `traces`, a row of them for each of the `dense` statistics,
# the `observed_dense` ones, and the `strong` and `sampled` counts of pairs that the `census` asks
# for. `grams` is as from prefers_grams(). An `earlier` result is added to.
resample <- function(tables, dense, design, sizes, kinds, census, grams, engine, earlier = list()) {
  kinds <- lapply(kinds, function(kind) replace(kind, "scale", kind$scale * dense$inflation))
  job <- c(census[c("scoring", "counting")], list(
    data = engine_data(tables), plain = if (!dense$shared) engine_data(dense$tables),
    dense = dense$grams, units = design$units, sizes = sizes, grams = grams, kinds = kinds
  ))
  count <- length(kinds[[1L]]$bundles)
  items <- rbind(kind = rep(seq_along(kinds), each = count), bundle = seq_len(count))
  chunks <- map_chunks(items, resample_chunk, job, engine, "Resampling", share = 0.7)
  parts <- c(earlier, do.call(c, unname(chunks)))
  lapply(split(parts, factor(names(parts), names(kinds))), function(some) {
    field <- function(name) unname(lapply(some, `[[`, name))
    list(
      traces = matrix(unlist(field("traces")), sum(sizes) - 1L),
      dense = matrix(unlist(field("dense")), length(dense$grams)),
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
prefers_grams <- function(tables, dense, design, sizes, listed, engine) {
  size <- job_size(tables, engine)
  n <- size$n
  extra <- vapply(dense$grams, function(two) {
    vapply(two, function(gram) 2 * ncol(gram$basis) + ncol(gram$extra), 0)
  }, numeric(2L))
  pairs <- if (dense$shared) {
    prod(size$widths + rowSums(extra))
  } else {
    sum(apply(size$widths + extra, 2L, prod)) + prod(size$widths)
  }
  copies <- 8 * n * sum(size$widths) * (ncol(extra) - 1) + 8 * n * min(size$widths)
  bytes <- held_bytes(tables) + pair_bytes(listed, size) +
    resampling_bytes(sizes, rowSums(extra), design$units, size) +
    c(grams = 16 * n^2 * (ncol(extra) - 1), exact = copies)
  cycles <- c(
    grams = n^2 * sum(190 + colSums(size$widths + extra) / 13), exact = pairs * (3700 + n / 2)
  )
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

# With few rows for many pairs, only an all but perfect pair can stand out, and it does so at any
# level. So the sparse statistic then gets less of the error rate.
sparse_weight <- function(tables, design) {
  min(max((design$df / (4 * log(prod(widths(tables)))))^2, 0.2), 1)
}

# The `p_values`, and for each kind its own and its standardised statistics, with
# the observed ones first. `path` is the sparse_path() of the data.
#
# Each statistic gets the larger p-value of the two kinds, so one kind may guard
# the sparse statistic and the other the dense. They are combined by the smallest
# p-value, which the same resamples calibrate. The sparse one is first divided by its `weight`.
test_relation <- function(resampled, kinds, path, dense, weight) {
  statistics <- lapply(resampled, function(null) {
    paths <- compare_paths(cbind(path, null$traces, deparse.level = 0L))
    cbind(sparse = c(max(paths$z), paths$null), standardised_dense(null, dense))
  })
  shares <- Map(function(values, kind) {
    pmax(apply(values, 2L, share_as_large), 1 / kind$possible)
  }, statistics, kinds)
  # Of some statistics together, under some kinds.
  combined <- function(parts, shares) {
    larger <- Reduce(pmax, lapply(shares, function(p) p[1L, parts, drop = FALSE]))
    if (length(parts) == 1L) {
      return(larger[[1L]])
    }
    weights <- ifelse(parts == "sparse", weight, 1)
    smallest <- function(p) do.call(pmin, Map(\(part, weight) p[, part] / weight, parts, weights))
    max(vapply(shares, function(p) mean(smallest(p) <= smallest(larger)), 0), min(larger))
  }
  all <- colnames(shares[[1L]])
  by_part <- function(shares) {
    c(sparse = combined("sparse", shares), dense = combined(all[-1L], shares))
  }
  list(
    p_values = c(both = max(combined(all, shares), least_p(kinds)), by_part(shares)),
    kinds = Map(list, p.values = lapply(shares, \(p) by_part(list(p))), statistics = statistics)
  )
}
