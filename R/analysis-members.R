# Which variables belong to a relation, and how much of a table does it explain?
#
# A loading is a correlation with the table's own score, and can be large for a variable that has
# nothing to do with the other table. So each variable is set against the other table's held-out
# score.

# For each table, its usable columns' `cross_loadings` and `q_values` with a column for each
# relation, and the share that each has `explained`. `p_values` are the significant relations'.
find_members <- function(tables, fitted, held_out, p_values, design, engine) {
  correlations <- colSums(held_out$x * held_out$y)
  part <- design_part(design, seq_len(design$n))
  members <- Map(function(table, own, scores) {
    found <- cross_loadings(table, scores, part, engine)
    r <- found$correlations
    # The variable helped to fit the other table's score, on other rows.
    doubled <- 1 + own$loadings^2 * rep(1 - correlations^2, each = nrow(r))
    own_p <- r * NA
    for (k in seq_along(p_values)) {
      own_p[, k] <- member_p_values(
        r[, k] / sqrt(doubled[, k] * (1 - r[, k]^2)), found$variances[, k], found$subjects[k],
        design$df
      )
    }
    list(
      cross_loadings = r, p_values = own_p,
      explained = colMeans(r^2 - (1 - r^2) * doubled * found$variances)
    )
  }, engine_data(tables), fitted, rev(held_out))
  Map(c, members, member_q_values(lapply(members, `[[`, "p_values"), p_values))
}

# The false discovery rate holds for each table's members, and for those of both together. No
# member claims more than its relation does.
member_q_values <- function(own, of_relations) {
  adjusted <- function(p_values) array(apply(p_values, 2L, stats::p.adjust, "BH"), dim(p_values))
  together <- adjusted(do.call(rbind, own))
  table_of <- rep(seq_along(own), vapply(own, nrow, 0L))
  Map(function(p_values, table) {
    least <- rep(of_relations[seq_len(ncol(p_values))], each = nrow(p_values))
    list(q_values = pmax(adjusted(p_values), together[table_of == table, ], least))
  }, own, seq_along(own))
}

# The `correlations` of a table's columns with scores of unit length, and their `variances` by
# chance, which are about 1 / df for independent normal values. Those come from the subjects'
# parts of the product, and rest on so many `subjects` of equal weight.
cross_loadings <- function(table, scores, part, engine) {
  found <- core_score_products(table, scores, part$units, engine)
  r <- pmin(pmax(found$sums, equal_traces - 1), 1 - equal_traces)
  leverage <- pmin(colSums(rowsum(scores^2, part$units)^2), 1 - equal_traces)
  restored <- max(part$units) / max(part$unit_df, 1) / (1 - leverage)
  list(
    correlations = r, variances = found$squares / (1 - r^2) * rep(restored, each = nrow(r)),
    subjects = 1 / pmax(leverage, 1 / max(part$units))
  )
}

# Moderated t-tests of the `effects`. A column's own variance is unsure, so it is drawn towards the
# table's mean, the more so the more alike the columns are. As in a pair, it keeps some weight.
member_p_values <- function(effects, variances, subjects, df) {
  variances <- pmax(variances, equal_traces)
  borrowed <- subjects * min(1 / own_variance_weight - 1, length(variances) - 1)
  if (length(variances) > 1L) {
    excess <- max(stats::var(log(variances)) - trigamma(subjects / 2), equal_traces)
    # This solves trigamma(borrowed / 2) = excess, to two terms.
    borrowed <- min(borrowed, (1 + sqrt(1 + 2 * excess)) / excess)
  }
  moderated <- (subjects * variances + borrowed * max(mean(variances), 1 / df)) /
    (subjects + borrowed)
  t <- effects / sqrt(pmax(moderated, 1 / df))
  2 * stats::pt(-abs(t), max(min(subjects + borrowed, df - 1), 1))
}
