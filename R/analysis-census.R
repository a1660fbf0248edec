# The pairs as observed: their scores, counted in narrow bins, and which of them
# are worth counting in the resamples. No p x q matrix is held.

# How far a pair's own variance replaces that of normal data; see the core's
# studentiser.h. More would cap the scores of studies with few subjects, and less
# would let pairs of rare variables hide the others. bench/pairs.R compares weights.
own_variance_weight <- 0.25

pair_scoring <- function(design) {
  list(subjects = design$units, df = design$df, weight = own_variance_weight)
}

# A result lists at least and at most so many pairs.
fewest_pairs <- 10L

most_pairs <- function() {
  check_count(getOption("sccatest.max_pairs", 1e5), "options(sccatest.max_pairs)", fewest_pairs)
}

# So many of the strongest pairs are always candidates for a q-value. So are as many
# as normal theory would find at this multiple of the false discovery rate.
fewest_candidates <- 100L
candidate_slack <- 2

# Counting is slow, so each pair is counted in only this many of the resamples, and
# in fewer still where there are more candidates than `most_counted`.
sampled_resamples <- 64L
most_counted <- 2e4
# Below so many pairs times rows it is quick. If there is more to find than the fewest
# candidates, every resample then counts, so that the seed hardly moves the number found.
fully_counted <- 1e7

# A score costs more than a correlation. So a first census takes it only of the pairs
# that normal theory puts in this upper share, which nearly always holds the candidates
# of unrelated tables.
first_scored <- function(pairs) max(0.005, 10 * fewest_candidates / pairs)

# Normal theory only says which pairs are worth resampling. It gives no p-value.
normal_tail <- function(bin, scoring) {
  stats::pbeta((bin / bin_count)^2, 1 / 2, (scoring$df - 1) / 2, lower.tail = FALSE)
}

normal_bin <- function(tail, scoring) {
  square <- stats::qbeta(min(tail, 1), 1 / 2, (scoring$df - 1) / 2, lower.tail = FALSE)
  min(floor(bin_count * sqrt(square)), bin_count - 1L)
}

as_strong <- function(counts) sum(counts) - cumsum(counts) + counts

take_census <- function(tables, scoring, least_bin, engine) {
  most <- most_pairs()
  check_memory(
    held_bytes(tables) + pair_bytes(most, job_size(tables, engine)), "The list of pairs",
    "Lower `options(sccatest.max_pairs = )`"
  )
  with_progress(engine, "Counting pairs", function(engine) {
    core_census(engine_data(tables), scoring, least_bin, fewest_pairs, most, engine)
  })
}

# The census, with its `scoring` and the `counting` that the resamples are to do.
observe_pairs <- function(tables, design, settings, engine, rescore = identity) {
  scoring <- pair_scoring(design)
  rate <- candidate_slack * settings$fdr
  census_from <- function(tail) take_census(tables, scoring, normal_bin(tail, scoring), engine)
  tail <- first_scored(prod(widths(tables)))
  census <- census_from(tail)
  candidates <- count_candidates(census$correlations, scoring, rate)
  # Scores in the bulk of chance are of no use, unless there are few pairs.
  if (sum(census$scores) < candidates && tail < 2 * rate) census <- census_from(2 * rate)
  if (sum(census$scores) < min(candidates, fewest_candidates)) census <- census_from(1)
  census <- rescore(census)
  census$scoring <- scoring
  census$counting <- plan_counting(census, widths(tables), candidates, rate, settings)
  census
}

# By Benjamini and Hochberg's rule, on the counts of correlations.
count_candidates <- function(counts, scoring, rate) {
  bins <- which(counts > 0) - 1L
  reached <- as_strong(counts)[bins + 1L]
  found <- reached[sum(counts) * normal_tail(bins, scoring) <= rate * reached]
  max(found, min(fewest_candidates, sum(counts)))
}

# The fields of CountRule. The strongest pairs are counted in every resample: so
# many that for the others, one count in the sample weighs less than the least p-value.
#
# A bin's count may stop once it is `enough` to show a q-value of 1. Beyond the fewest candidates,
# one above `rate` is of no use either.
plan_counting <- function(census, widths, candidates, rate, settings) {
  reached <- as_strong(census$scores)
  holding <- function(pairs) sum(reached >= min(pairs, candidates, reached[1L])) - 1L
  turns <- ceiling(counted_resamples(first_resamples(settings)) / sampled_resamples)
  in_all <- candidates > fewest_candidates &&
    prod(widths, length(census$scoring$subjects)) < fully_counted
  census$counting <- list(
    strong_bin = holding(max(fewest_pairs, turns)), sampled_bin = holding(candidates),
    thinning = (if (in_all) 1 else turns) * ceiling(candidates / most_counted)
  )
  resamples <- counted_resamples(settings$resamples)
  rates <- ifelse(seq_len(bin_count) > holding(fewest_candidates), 1, rate)
  c(census$counting, list(enough = reached * cbind(
    strong = resamples + 1, sampled = rates * times_sampled(census, widths, resamples)
  )))
}

# In how many of the counted `resamples` a pair is sampled, on average, copies aside.
times_sampled <- function(census, widths, resamples) {
  columns <- census$originals[order(-widths)]
  core_times_sampled(census$counting, columns[[1L]], columns[[2L]], resamples)
}

# A correction for many comparisons raises `resamples` beyond those that were `asked` for. The
# first ones are then at least two bundles, so that the same ones count pairs if more follow.
first_resamples <- function(settings) {
  min(settings$resamples, max(settings$asked %||% Inf, bundle_size))
}
