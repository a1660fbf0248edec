# Through which variables? Family-wise p-values and q-values of pairs, from counts
# in narrow bins of |correlation|. No p x q matrix is held.

# These are kBins and the resamples of CountRule in the core's tally.h.
bin_count <- 16384L

counted_resamples <- 64L

# A result lists at least and at most so many pairs.
fewest_pairs <- 10L

most_pairs <- function() {
  check_count(getOption("sccatest.max_pairs", 1e5), "options(sccatest.max_pairs)", fewest_pairs)
}

# So many of the strongest pairs are always candidates for a q-value.
fewest_candidates <- 100L

# Where a resample has more candidates than this, a regular sample of them is counted.
most_counted <- 1e4

# Normal theory only says which pairs are worth resampling: those that it would
# find at twice the rate. It is not the source of any p-value.
normal_tail <- function(bins, df) {
  r <- bins / bin_count
  2 * stats::pt(r * sqrt(df / (1 - r^2)), df, lower.tail = FALSE)
}

take_census <- function(tables, least_bin, engine) {
  most <- most_pairs()
  check_memory(
    held_bytes(tables) + pair_bytes(most, job_size(tables, engine)), "The list of pairs",
    "Lower `options(sccatest.max_pairs = )`"
  )
  with_progress(engine, "Counting pairs", function(engine) {
    core_census(engine_data(tables), least_bin, min(fewest_candidates, most), most, engine)
  })
}

# The observed pairs, and the rule by which the core is to count resampled ones.
observe_pairs <- function(tables, design, fdr, engine) {
  rate <- min(2 * fdr, 1)
  df <- max(freedom(design$row_adjustment)[["after"]] - 1, 1)
  t <- stats::qt(rate / 2, df, lower.tail = FALSE)
  census <- take_census(tables, floor(bin_count * t / sqrt(df + t^2)), engine)
  pairs <- sum(census$counts)
  bins <- which(census$counts > 0) - 1L
  reached <- as_strong(census$counts)[bins + 1L]
  expected <- pairs * normal_tail(bins, df)
  weakest <- min(
    max(which(reached >= min(fewest_candidates, pairs))), which(expected <= rate * reached)
  )
  census$counting <- list(
    least_bin = bins[weakest], thinning = max(1, ceiling(expected[weakest] / most_counted))
  )
  census
}

as_strong <- function(counts) rev(cumsum(rev(counts)))

# The q-value of each bin. As in a p-value, the data count as one more resample.
bin_q_values <- function(census, resampled, widths) {
  counted <- do.call(pmax, lapply(unname(resampled), function(null) as_strong(null$counts)))
  by_chance <- (1 + counted) / (1 + counted_resamples) / counted_share(census$counting, widths)
  rates <- by_chance / as_strong(census$counts)
  rates[census$counts == 0 | seq_len(bin_count) <= census$counting$least_bin] <- 1
  pmin(cummin(rates), 1)
}

# The share of pairs that CountRule takes.
counted_share <- function(counting, widths) {
  step <- counting$thinning
  runs <- (seq_len(min(widths)) - 1L) %/% 32L
  sum((max(widths) - 1 - (-runs) %% step) %/% step + 1) / prod(widths)
}

# The share of resamples whose strongest pair is as strong. The first bundle's
# permutations may keep part of a relation, so it serves only if it is alone.
family_wise_p <- function(sizes, resampled, kinds) {
  do.call(pmax, unname(Map(function(null, kind) {
    maxima <- null$traces[1L, ]
    if (length(kind$bundles) > 1L) maxima <- maxima[-seq_len(bundle_size - 1L)]
    pmax(share_as_large(sizes, c(Inf, maxima)), 1 / kind$possible)
  }, resampled, kinds)))
}

# The `frame` of pairs for the user, and what describe_variables() needs.
find_pairs <- function(tables, census, resampled, kinds, fdr, engine) {
  q_values <- pmax(bin_q_values(census, resampled, widths(tables)), least_p(kinds))
  significant <- q_values <= fdr
  count <- sum(census$counts[significant])
  judge <- function(found) {
    list(
      correlation = found$correlation,
      p.adjusted = family_wise_p(abs(found$correlation), resampled, kinds),
      q.value = q_values[found$bin + 1L]
    )
  }
  shown <- seq_len(min(max(count, fewest_pairs), length(census$strongest$x)))
  listed <- lapply(census$strongest, `[`, shown)
  partners <- if (count > length(shown)) {
    take_census(tables, which.max(significant) - 1L, engine)$partners
  } else {
    Map(tabulate, lapply(listed[c("x", "y")], `[`, seq_len(count)), widths(tables))
  }
  list(
    least_size = if (count > 0) (which.max(significant) - 1) / bin_count - equal_traces else Inf,
    count = count, listed = listed, partners = partners, judge = judge, best = census$best,
    frame = list2DF(c(pair_columns(listed, tables), judge(listed)))
  )
}
