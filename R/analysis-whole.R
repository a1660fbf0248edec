# The whole test of two prepared tables, named x and y, under a design.

# The resamples that a correction adds are drawn only if at most so many of the first ones are
# as extreme as the data. Otherwise the first p-value stands, and is precise enough. Either way
# it is valid: one below that limit comes from all resamples, and one above it from the first.
most_as_extreme <- 10L

may_pass <- function(p_value, resamples) p_value * resamples <= most_as_extreme

# The `test` of any relation, the `pairs`, and the count of `resamples` as run. rescore()
# may improve on the scores of the observed pairs.
test_tables <- function(tables, design, sizes, settings, engine, rescore = identity) {
  kinds <- draw_resamples(design, first_resamples(settings))
  warn_if_few_subjects(kinds, design)
  plain <- tables
  tables <- lapply(plain, half_evened, design, engine)
  dense <- dense_statistics(plain, design, engine, shared = identical(tables, plain))
  census <- observe_pairs(tables, design, settings, engine, rescore)
  if (!dense$shared) census <- with_plain_correlations(census, plain, design, engine)
  warn_if_perfect(lapply(census$strongest, `[`, 1L), tables)
  grams <- prefers_grams(tables, dense, design, sizes, length(census$strongest$x), engine)
  resampled <- resample(tables, dense, design, sizes, kinds, census, grams, engine)
  path <- sparse_path(tables, census, sizes, engine)
  weight <- sparse_weight(tables, design)
  test <- test_relation(resampled, kinds, path, dense, weight)
  drawn <- length(kinds$flips$bundles)
  all_drawn <- drawn == length(counted_bundles(settings$resamples))
  if (!all_drawn && may_pass(test$p_values[["both"]], drawn * bundle_size)) {
    more <- draw_resamples(design, settings$resamples, drawn)
    resampled <- resample(tables, dense, design, sizes, more, census, grams, engine, resampled)
    test <- test_relation(resampled, kinds, path, dense, weight)
  }
  list(
    test = test, resamples = ncol(resampled$flips$dense),
    pairs = find_distinct_pairs(
      tables, census, resampled, test$p_values[["both"]], settings, engine
    )
  )
}

# The table whose pairs are tested. Its rows are evened half way: wholly evened ones are best for a
# relation that varies as the noise does, and plain ones for one that lies between subjects or
# in the samples with the fewest zeros.
half_evened <- function(table, design, engine) {
  weights <- table$grams$half_weights
  if (length(weights) == 0L) {
    return(table)
  }
  gram <- replace(plain_gram(table, design), "weights", list(weights))
  labels <- usable_labels(table, seq_along(table$columns))
  values <- core_weigh(table[c("values", "columns")], gram, design$units, engine)
  own <- new_table(table$arg, values, labels, table$positions[table$columns], table$width)
  prepared_table(own, bytes = table$bytes + 8 * length(values))
}

# The `census` of evened tables, with the correlations of the `plain` ones.
with_plain_correlations <- function(census, plain, design, engine) {
  correlate <- function(pairs) {
    known <- which(!is.na(pairs$x + pairs$y))
    listed <- list(x = pairs$x[known], y = pairs$y[known], direction = rep(1, length(known)))
    pairs$correlation[known] <- score_pairs(plain, design, listed, engine)$correlation
    pairs
  }
  census$strongest <- correlate(census$strongest)
  census$best <- lapply(census$best, correlate)
  census
}

warn_if_few_subjects <- function(kinds, design) {
  warn_if_few_resamples(
    round(1 / least_p(kinds)), paste("The", counted(max(design$units), unit_noun(design))),
    paste0(
      "A smaller p-value needs more ", unit_noun(design), "s. ",
      "Batches of independent samples belong in `covariates`."
    )
  )
}
