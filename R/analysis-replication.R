# Do relations and pairs that were found in other samples hold in these?

# The `correlation` and the `score` of each of the `pairs`: usable columns `x` and `y`, and the
# `direction` in which its score is positive.
score_pairs <- function(tables, design, pairs, engine) {
  core_directed_scores(engine_data(tables), pair_scoring(design), pairs, engine)
}

# One-sided p-values of the `scores` of those pairs, the larger under the two `kinds` of
# resampling. All pairs are on one scale and pool their resamples, so a p-value can be small
# enough for a false discovery rate over thousands. Scores below `least` get the p-value 1.
directed_p_values <- function(tables, design, pairs, scores, kinds, engine, least = -Inf) {
  thresholds <- sort(scores[scores >= least]) - tied_scores
  if (length(thresholds) == 0L) {
    return(rep(1, length(scores)))
  }
  job <- list(
    data = engine_data(tables), scoring = pair_scoring(design), pairs = pairs,
    thresholds = thresholds
  )
  shares <- lapply(unname(kinds), function(kind) {
    items <- rbind(seq_along(kind$bundles))
    counts <- map_chunks(items, replication_chunk, c(job, list(kind = kind)), engine, "Resampling")
    resamples <- sum(bundle_size - vapply(kind$bundles, `[[`, NA, "observed"))
    # The data count as one more resample, with all their pairs.
    (Reduce(`+`, counts) + rev(seq_along(thresholds))) / (1 + resamples) / length(scores)
  })
  p_values <- do.call(pmax, shares)[match(scores - tied_scores, thresholds)]
  replace(p_values, is.na(p_values), 1)
}

# Scores this close are equal: the same products, summed in another order.
tied_scores <- 1e-9

replication_chunk <- function(job, items, engine) {
  job$kind$bundles <- job$kind$bundles[items]
  core_directed_counts(job, engine)
}

# The `correlation`, `score` and `q.value` of each of the `pairs`.
replicate_pairs <- function(tables, design, pairs, kinds, fdr, engine) {
  found <- score_pairs(tables, design, pairs, engine)
  # Normal theory only says which pairs are worth resampling: those that pass at twice the rate.
  least <- stats::qnorm(1 - min(2 * fdr, 0.5)) / sqrt(pair_scoring(design)$df + 1)
  kinds <- lapply(kinds, function(kind) {
    replace(kind, "bundles", list(Filter(function(bundle) bundle$counted > 0L, kind$bundles)))
  })
  p_values <- directed_p_values(tables, design, pairs, found$score, kinds, engine, least)
  c(found, list(q.value = stats::p.adjust(p_values, "BH")))
}

# A row for each column of the `scores`. A relation is tried beyond the earlier ones that held,
# and so does not fall with one that failed. After a failure, the p-values allow for the
# number of relations that are left.
replicate_relations <- function(scores, design, kinds, confidence, engine) {
  part <- design_part(design, seq_len(design$n))
  count <- ncol(scores$x)
  held <- integer()
  allowance <- 1L
  rows <- vector("list", count)
  for (k in seq_len(count)) {
    beyond <- beyond_earlier(lapply(scores, function(all) all[, c(held, k), drop = FALSE]))
    own <- lapply(beyond, function(all) all[, ncol(all), drop = FALSE])
    p_value <- min(allowance * test_scores(own, design, kinds, engine), 1)
    if (is_shown(p_value, confidence)) held <- c(held, k)
    if (!k %in% held) allowance <- max(allowance, count - k)
    rows[[k]] <- c(correlation_interval(own, part, confidence), p.value = p_value)
  }
  stack_columns(rows)
}

# The one-sided p-value of two scores of unit length.
test_scores <- function(scores, design, kinds, engine) {
  tables <- lapply(Map(new_table, names(scores), scores), prepared_table)
  pair <- list(x = 1L, y = 1L, direction = 1)
  score <- score_pairs(tables, design, pair, engine)$score
  max(directed_p_values(tables, design, pair, score, kinds, engine), least_p(kinds))
}

correlation_interval <- function(scores, part, confidence) {
  ends <- if (has_freedom(part)) {
    correlation_end(judge_scores(scores, part), part$unit_df, (1 + c(-1, 1) * confidence) / 2)
  } else {
    c(-1, 1)
  }
  correlation <- min(max(sum(scores$x * scores$y), -1), 1)
  list(correlation = correlation, conf.low = ends[1L], conf.high = ends[2L])
}
