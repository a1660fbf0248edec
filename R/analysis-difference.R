# Do the correlations differ between two groups? The test of any relation, on tables
# that are joined so that a cross-product is a difference (see prepare-joined.R).

# `tables` and `designs` have an entry for each group, and `units` is as for
# join_designs(). Returns the `p_value`, the `resamples`, and the `count` and `frame` of
# the pairs.
compare_groups <- function(tables, designs, units, settings, engine) {
  design <- join_designs(designs, units)
  joined <- Map(
    function(side, sign) join_tables(lapply(tables, `[[`, side), sign, names(tables)),
    c(x = "x", y = "y"), c(-1, 1)
  )
  in_first <- seq_len(design$n) <= designs[[1L]]$n
  df <- c(designs[[1L]]$df, designs[[2L]]$df)
  measure <- function(pairs) measure_differences(pairs, joined, in_first, df, design$units)
  alpha <- max(1 - settings$conf_level, settings$fdr)
  gain <- function(pairs) clear_gains(measure(pairs), df, prod(widths(joined)), alpha)
  # The greedy steps would add up differences that have no common direction.
  found <- test_tables(joined, design, c(x = 1L, y = 1L), settings, engine, function(census) {
    rescore_census(census, gain, design$n)
  })
  each <- measure(found$pairs$listed)
  frame <- found$pairs$frame
  frame$correlation <- each$both
  list(
    p_value = found$test$p_values[["both"]], resamples = found$resamples, count = found$pairs$count,
    frame = data.frame(
      frame,
      group_1 = names(tables)[1L], group_2 = names(tables)[2L], correlation_1 = each$first,
      correlation_2 = each$second, difference = each$first - each$second
    )
  )
}

# Each pair's correlation in the `first` and the `second` group and in `both`, and the
# `gain` of its score from centring.
#
# Sign flips give a difference the variance of the products x y. Where the groups share a
# correlation r, its true variance is that of x y - r (x^2 + y^2) / 2, which is smaller.
# The gain is the ratio of the two standard deviations. r is shrunk by its standard error,
# so that most unrelated pairs keep their score exactly.
measure_differences <- function(pairs, tables, in_first, df, units) {
  signs <- ifelse(in_first, 1, -1)
  stack_columns(lapply(column_chunks(tables$x$values, length(pairs$x)), function(some) {
    x <- usable_values(tables$x, pairs$x[some])
    y <- usable_values(tables$y, pairs$y[some])
    products <- x * y
    first <- 2 * colSums(products[in_first, , drop = FALSE])
    second <- -2 * colSums(products[!in_first, , drop = FALSE])
    both <- (df[1L] * first + df[2L] * second) / sum(df)
    common <- sign(both) * pmax(abs(both) - 1 / sqrt(sum(df)), 0)
    centred <- products - outer(signs, common / 2) * (x^2 + y^2)
    spread <- function(values) sqrt(colSums(rowsum(values, units)^2)) + explained_tolerance
    list(first = first, second = second, both = both, gain = spread(products) / spread(centred))
  }))
}

# Ranking m samples weakens a correlation r by up to this many times r sqrt(1 - r^2) log(m) / m.
rank_weakening <- 0.7

# The p-values of Fisher's test, between correlations `first` and `second` with these `df`. What
# the ranks of the smaller group may have lost is no difference.
fisher_p <- function(first, second, df) {
  bounded <- function(r) pmin(pmax(r, equal_traces - 1), 1 - equal_traces)
  small <- bounded(if (df[1L] < df[2L]) first else second)
  large <- bounded(if (df[1L] < df[2L]) second else first)
  weakened <- large * (1 - rank_weakening * sqrt(1 - large^2) * abs(diff(log(df) / df)))
  nearest <- pmin(pmax(small, pmin(large, weakened)), pmax(large, weakened))
  2 * stats::pnorm(-abs(atanh(small) - atanh(nearest)) / sqrt(sum(1 / pmax(df - 2, 1))))
}

# The resamples are not centred. Where all pairs share one factor, they act as a single pair,
# though the centred differences are as many chances as there are pairs. And a small group's
# spread is often too small by chance. So a pair gains only if Fisher's test finds it too, under
# Benjamini and Hochberg's rule at `alpha` for all `count` pairs.
clear_gains <- function(measured, df, count, alpha) {
  chances <- stats::p.adjust(fisher_p(measured$first, measured$second, df), "BH")
  ifelse(chances * count / length(chances) <= alpha, measured$gain, pmin(measured$gain, 1))
}

# Only the strongest pairs are scored anew: those that this many values cover.
most_rescored_values <- 2e7

# The `census`, with the scores of its strongest pairs times gain(pairs).
rescore_census <- function(census, gain, rows) {
  pairs <- census$strongest
  some <- seq_len(min(length(pairs$x), max(fewest_candidates, most_rescored_values %/% rows)))
  before <- pairs$bin[some]
  pairs$score[some] <- pmin(pairs$score[some] * gain(lapply(pairs, `[`, some)), 1)
  pairs$bin[some] <- core_bins(pairs$score[some])
  original <- pairs$x[some] %in% census$originals$x & pairs$y[some] %in% census$originals$y
  moved <- function(chosen) {
    tabulate(pairs$bin[some][chosen] + 1L, bin_count) - tabulate(before[chosen] + 1L, bin_count)
  }
  census$scores <- census$scores + moved(original)
  census$copies <- census$copies + moved(!original)
  census$strongest <- lapply(pairs, `[`, order(-round(pairs$score, 9L)))
  census
}

# The groups' `studies`, each questioned if it differs from another. `comparisons` has a column
# with the two groups of each of those that were `found`.
question_groups <- function(studies, found, comparisons, settings, engine) {
  differ <- is_shown(vapply(found, `[[`, 0, "p_value"), settings$conf_level)
  speak <- new_speaker()
  Map(function(study, group) {
    speak(
      paste("In group", quoted(group)),
      question_finding(study, group %in% comparisons[, differ], engine)
    )
  }, studies, names(studies))
}
