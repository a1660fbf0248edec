# Samples that are noisier in both tables make chance correlations larger than
# either published test expects.

# The check reads this many values of each table, in evenly spaced columns, but
# never fewer or more columns than these.
noise_values <- 2e5
noise_widths <- c(8, 200)

noise_columns <- function(widths, n) {
  pmin(widths, min(max(noise_values %/% n, noise_widths[1L]), noise_widths[2L]))
}

noise_bytes <- function(size) 32 * size$n * sum(noise_columns(size$widths, size$n))

# Usable columns with a mean square of 1, centred within the blocks of samples.
standardised_columns <- function(table, usable, blocks) {
  values <- centre_within(unit_columns(usable_values(table, usable)), blocks)
  lengths <- sqrt(colSums(values^2))
  varying <- lengths > explained_tolerance
  values[, varying, drop = FALSE] * rep(sqrt(nrow(values)) / lengths[varying], each = nrow(values))
}

# `inflation` is the factor by which common noise raises the variance of the
# average correlation, and `z` the evidence that there is any. A relation makes
# large values go together too, so its part, as in normal data, is taken off.
common_noise <- function(tables, design) {
  blocks <- design$blocks[design$kept]
  usable <- Map(evenly, widths(tables), noise_columns(widths(tables), design$n))
  values <- Map(standardised_columns, tables, usable, list(blocks))
  if (min(lengths(values)) == 0L) {
    return(list(inflation = 1, z = 0))
  }
  r <- pmin(abs(crossprod(values$x, values$y)) / design$n, 1)
  by_chance <- 1 / (design$n - max(blocks))
  squares <- row_covariance(lapply(values, `^`, 2), blocks)
  sizes <- row_covariance(lapply(values, abs), blocks)
  related_squares <- max(2 * (mean(r^2) - by_chance), 0)
  related_sizes <- max((2 * mean(sqrt(1 - r^2) + r * asin(r) - 1) - by_chance) / pi, 0)
  # The larger that part, the less surely it is known.
  spread <- sizes$spread + 2 * related_sizes / sqrt(design$n)
  list(
    inflation = 1 + squares$value - related_squares,
    # Sizes have lighter tails than squares, and so make the better test.
    z = (sizes$value - related_sizes) / max(spread, explained_tolerance)
  )
}

# The covariance of two tables' row means, and its spread over permutations.
row_covariance <- function(values, blocks) {
  means <- centre_within(cbind(rowMeans(values$x), rowMeans(values$y)), blocks)
  squares <- rowsum(means^2, blocks)
  variance <- sum(squares[, 1L] * squares[, 2L] / pmax(tabulate(blocks) - 1, 1))
  list(value = mean(means[, 1L] * means[, 2L]), spread = sqrt(variance) / nrow(means))
}

# Whether a selected pair is significant among all pairs, even when the spread
# of its products is taken from the products themselves.
stands_out_of_any_noise <- function(steps, tables, design) {
  blocks <- design$blocks[design$kept]
  values <- Map(standardised_columns, tables, chosen_columns(steps), list(blocks))
  z <- abs(crossprod(values$x, values$y)) / sqrt(crossprod(values$x^2, values$y^2))
  any(z > stats::qnorm(usual_alpha / 2 / prod(widths(tables)), lower.tail = FALSE), na.rm = TRUE)
}

# The checks ask what would mislead a test at the error rate that most readers use.
usual_alpha <- 0.05

# `inflation` must pass the first limit, and `z` the second or, with less at stake,
# the third. Normal data then pass in all but about 1 study in 200.
noise_limits <- c(inflation = 1.03, z_at_stake = 1.5, z = 3.5)

# Less evidence is asked for where the noise could account for a rejection.
# p_value(divisor) is the test's, with the observed relation divided by that. The
# divisor is not the root of the inflation, as the pairs that win have the most.
noise_misleads <- function(noise, p_value, steps, tables, design) {
  at_stake <- function() p_value(1) <= usual_alpha && p_value(noise$inflation) > usual_alpha
  noise$inflation > noise_limits[["inflation"]] && noise$z > noise_limits[["z_at_stake"]] &&
    (noise$z > noise_limits[["z"]] || at_stake()) && !stands_out_of_any_noise(steps, tables, design)
}
