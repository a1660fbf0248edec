# Scores on rows that their weights never saw. They come as a list of two matrices, x and y,
# with a column for each relation.

# A column that is no longer than `shortest` becomes zero.
unit_length <- function(values, shortest = explained_tolerance^2) {
  values %*% unit_scales(values, shortest)
}

unit_scales <- function(values, shortest = explained_tolerance^2) {
  diag(inverse_lengths(values, shortest), ncol(values))
}

inverse_lengths <- function(values, shortest = explained_tolerance^2) {
  lengths <- sqrt(.colSums(values^2, nrow(values), ncol(values)))
  lengths[lengths <= shortest] <- Inf
  1 / lengths
}

# Each score, made uncorrelated with the other table's earlier ones, at unit length. The two
# scores' product is then a Schur complement. Its mean is 0 if the tables have no more
# relations than the earlier ones, however poorly those were fitted. Only the first
# `among` relations count as earlier ones.
beyond_earlier <- function(scores, among = ncol(scores$x)) {
  # The work is done on the scores' weights, which are far fewer than their rows.
  u <- unit_scales(scores$x)
  v <- unit_scales(scores$y)
  products <- crossprod(scores$x, scores$y)
  for (k in seq_len(min(among, ncol(u) - 1L))) {
    shared <- crossprod(u, products %*% v)
    if (abs(shared[k, k]) < explained_tolerance) next
    later <- (seq_len(ncol(u)) > k) / shared[k, k]
    u <- u - tcrossprod(u[, k], shared[, k] * later)
    v <- v - tcrossprod(v[, k], shared[k, ] * later)
  }
  lapply(list(x = scores$x %*% u, y = scores$y %*% v), unit_length, explained_tolerance)
}

# Some `rows` of a design, adjusted by themselves: their `units`, and the degrees of freedom
# that the covariates leave to those rows and to those units.
design_part <- function(design, rows) {
  renumbered <- function(values) match(values[rows], unique(values[rows]))
  units <- renumbered(design$units)
  if (max(0L, units) < 2L) {
    return(list(units = units, row_df = 0, unit_df = 0))
  }
  whole <- design$row_adjustment
  adjustment <- new_adjustment(whole$basis[rows, , drop = FALSE], renumbered(whole$blocks))
  df <- freedom(adjustment)
  others <- max(units) - 1
  # A covariate that is constant within subjects takes a whole one from them.
  taken <- sum(rowsum(adjustment$basis, units)^2 / tabulate(units))
  list(
    units = units, row_df = df[["after"]],
    unit_df = min(others * df[["after"]] / max(df[["before"]], 1), others - taken)
  )
}

# With less than one, a correlation says nothing.
has_freedom <- function(part) part$unit_df > 1 - explained_tolerance

fisher_z <- function(correlation) {
  most <- 1 - equal_traces
  beyond <- which(abs(correlation) > most)
  atanh(replace(correlation, beyond, sign(correlation[beyond]) * most))
}

# For scores of unit length on a design_part(): each `correlation`, the normal deviate `z` of
# Student's test of the subjects' products, and the `stderr` of Fisher's z. That is the
# jackknife's over subjects, and at least that of normal theory.
judge_scores <- function(scores, part) {
  by_unit <- function(values) {
    if (max(part$units) == length(part$units)) values else rowsum(values, part$units)
  }
  products <- by_unit(scores$x * scores$y)
  count <- nrow(products)
  correlation <- pmin(pmax(colSums(products), -1), 1)
  squares <- count * colSums(products^2)
  t <- correlation * sqrt(part$unit_df / pmax(squares - correlation^2, equal_traces^2))
  tail <- stats::pt(-abs(t), part$unit_df, log.p = TRUE)
  left <- abs((1 - by_unit(scores$x^2)) * (1 - by_unit(scores$y^2))) + equal_traces^2
  without <- fisher_z((rep(correlation, each = count) - products) / sqrt(left))
  variance <- diag(stats::var(without)) * (count - 1)^3 / count / part$unit_df
  cbind(
    correlation,
    z = -sign(t) * stats::qnorm(tail, log.p = TRUE),
    stderr = sqrt(pmax(variance, 1 / max(part$row_df - 2, 1)))
  )
}

# The end of an interval for each correlation of judge_scores(), with this `chance` below it.
correlation_end <- function(judged, df, chance) {
  unname(tanh(fisher_z(judged[, "correlation"]) + stats::qt(chance, df) * judged[, "stderr"]))
}
