# Through which variables? Family-wise p-values and q-values of the pairs in a census.

# The best score of each resample in the bundles that count pairs.
pair_maxima <- function(null) {
  maxima <- null$traces[1L, ]
  if (length(maxima) < bundle_size) maxima else maxima[-seq_len(bundle_size - 1L)]
}

family_wise_p <- function(scores, resampled) {
  maxima <- lapply(unname(resampled), pair_maxima)
  do.call(pmax, lapply(maxima, function(values) share_as_large(scores, c(Inf, values))))
}

# The q-value of each bin. As in a p-value, the data count as one more resample.
bin_q_values <- function(census, resampled, widths) {
  bins <- seq_len(bin_count) - 1L
  resamples <- length(pair_maxima(resampled[[1L]]))
  larger <- function(field) Reduce(pmax, lapply(resampled, function(null) as_strong(null[[field]])))
  sampled <- larger("sampled")
  by_chance <- ifelse(
    bins >= census$counting$strong_bin, (1 + larger("strong")) / (1 + resamples),
    (1 + sampled) / times_sampled(census, widths, resamples)
  )
  rates <- by_chance / as_strong(census$scores)
  uncounted <- bins < census$counting$sampled_bin |
    (bins < census$counting$strong_bin & sampled > census$counting$enough[, "sampled"])
  rates[census$scores == 0 | uncounted] <- 1
  pmin(cummin(rates), 1)
}

# No pair claims more than the test of any relation does. Where `fdr` is laxer than
# that test and it fails, this alone would still let pairs pass.
least_q_value <- function(p_value, settings) {
  if (p_value <= settings$fdr && !is_shown(p_value, settings$conf_level)) 1 else p_value
}

# The `frame` of pairs for the user, their `count`, how many of those are `copied`,
# and what describe_variables() and leading_correlations() need.
find_pairs <- function(tables, census, resampled, p_value, settings, engine) {
  q_values <- bin_q_values(census, resampled, widths(tables))
  q_values <- pmax(q_values, least_q_value(p_value, settings))
  significant <- q_values <= settings$fdr
  least_bin <- bin_count - sum(significant)
  copied <- sum(census$copies[significant])
  count <- sum(census$scores[significant]) + copied
  judge <- function(found) {
    list(
      correlation = found$correlation,
      p.adjusted = pmax(family_wise_p(found$score, resampled), p_value),
      q.value = q_values[found$bin + 1L],
      statistic = sign(found$correlation) * found$score * sqrt(census$scoring$df)
    )
  }
  shown <- seq_len(min(max(count, fewest_pairs), length(census$strongest$x)))
  listed <- lapply(census$strongest, `[`, shown)
  partners <- if (count > length(shown)) {
    take_census(tables, census$scoring, least_bin, engine)$partners
  } else {
    Map(tabulate, lapply(listed[c("x", "y")], `[`, seq_len(count)), widths(tables))
  }
  # The places of the significant pairs among a few `usable` columns of each table.
  among <- function(usable) {
    all <- prod(lengths(usable))
    data <- engine_data(tables, usable)
    found <- core_census(data, census$scoring, 0L, all, all, engine)$strongest
    cbind(found$x, found$y)[found$bin >= least_bin, , drop = FALSE]
  }
  list(
    count = count, copied = copied, listed = listed, partners = partners, best = census$best,
    judge = judge, among = among, frame = list2DF(c(pair_columns(listed, tables), judge(listed)))
  )
}
