# The whole test of two prepared tables, named x and y, under a design.

# The resamples that a correction adds are drawn only if at most so many of the first ones are
# as extreme as the data. Otherwise the first p-value stands, and is precise enough. Either way
# it is valid: one below that limit comes from all resamples, and one above it from the first.
most_as_extreme <- 10L

# The `test` of any relation, the `pairs`, and the count of `resamples` as run. rescore()
# may improve on the scores of the observed pairs.
test_tables <- function(tables, design, sizes, settings, engine, rescore = identity) {
  kinds <- draw_resamples(design, first_resamples(settings))
  warn_if_few_subjects(kinds, design)
  census <- observe_pairs(tables, design, settings, engine, rescore)
  warn_if_perfect(lapply(census$strongest, `[`, 1L), tables)
  grams <- prefers_grams(tables, design, sizes, length(census$strongest$x), engine)
  resampled <- resample(tables, design, sizes, kinds, census, grams, engine)
  path <- sparse_path(tables, census, sizes, engine)
  test <- test_relation(resampled, kinds, path)
  drawn <- length(kinds$flips$bundles)
  may_pass <- test$p_values[["both"]] * drawn * bundle_size <= most_as_extreme
  if (may_pass && drawn < length(counted_bundles(settings$resamples))) {
    more <- draw_resamples(design, settings$resamples, drawn)
    resampled <- resample(tables, design, sizes, more, census, grams, engine, resampled)
    test <- test_relation(resampled, kinds, path)
  }
  list(
    test = test, resamples = length(resampled$flips$dense),
    pairs = find_distinct_pairs(
      tables, census, resampled, test$p_values[["both"]], settings, engine
    )
  )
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
