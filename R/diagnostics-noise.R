# Samples that are noisier in both blocks make chance correlations larger than
# either test expects.

# The check reads so many columns of each block, evenly spaced.
noise_columns <- function(input) pmin(input$widths, min(max(2e5 %/% input$n, 8), 200))

# Usable columns with a mean square of 1, centred within the blocks of samples.
standardised_columns <- function(table, usable, groups) {
  values <- centre_within(unit_columns(table$values[, table$columns[usable], drop = FALSE]), groups)
  lengths <- sqrt(colSums(values^2))
  varying <- lengths > explained_tolerance
  values[, varying, drop = FALSE] * rep(sqrt(nrow(values)) / lengths[varying], each = nrow(values))
}

# `inflation` is the factor by which shared noise raises the variance of the
# average correlation, and `z` the evidence that there is any. A relation makes
# large values go together too, so its part, as in normal data, is taken off.
shared_noise <- function(input) {
  groups <- input$groups[input$rows]
  values <- Map(function(table, width, count) {
    standardised_columns(table, round(seq(1, width, length.out = count)), groups)
  }, input[c("x", "y")], input$widths, noise_columns(input))
  if (min(lengths(values)) == 0L) {
    return(list(inflation = 1, z = 0))
  }
  r <- pmin(abs(crossprod(values$x, values$y)) / input$n, 1)
  by_chance <- 1 / (input$n - max(groups))
  squares <- row_covariance(lapply(values, `^`, 2), groups)
  sizes <- row_covariance(lapply(values, abs), groups)
  related_squares <- max(2 * (mean(r^2) - by_chance), 0)
  related_sizes <- max((2 * mean(sqrt(1 - r^2) + r * asin(r) - 1) - by_chance) / pi, 0)
  # The larger that part, the less surely it is known.
  spread <- sizes$spread + 2 * related_sizes / sqrt(input$n)
  list(
    inflation = 1 + squares$value - related_squares,
    # Sizes have lighter tails than squares, and so make the better test.
    z = (sizes$value - related_sizes) / max(spread, explained_tolerance)
  )
}

# The covariance of two tables' row means, and its spread over permutations.
row_covariance <- function(values, groups) {
  means <- centre_within(cbind(rowMeans(values$x), rowMeans(values$y)), groups)
  squares <- rowsum(means^2, groups)
  variance <- sum(squares[, 1L] * squares[, 2L] / pmax(tabulate(groups) - 1, 1))
  list(value = mean(means[, 1L] * means[, 2L]), spread = sqrt(variance) / nrow(means))
}

# Whether a selected pair is significant among all pairs, even when the spread
# of its products is taken from the products themselves.
stands_out_of_any_noise <- function(steps, input) {
  values <- Map(
    standardised_columns, input[c("x", "y")], chosen_columns(steps), list(input$groups[input$rows])
  )
  z <- abs(crossprod(values$x, values$y)) / sqrt(crossprod(values$x^2, values$y^2))
  any(z > stats::qnorm(0.025 / prod(input$widths), lower.tail = FALSE), na.rm = TRUE)
}

# Less evidence is asked for where the noise could account for a rejection.
# p_value(divisor) is the test's, with the observed relation divided by that. The
# divisor is not the root of the inflation, as the pairs that win have the most.
noise_misleads <- function(noise, p_value, steps, input) {
  at_stake <- function() p_value(1) <= 0.05 && p_value(noise$inflation) > 0.05
  noise$inflation > diagnostic_limits[["noise"]] &&
    noise$z > diagnostic_limits[["noise_z_at_stake"]] &&
    (noise$z > diagnostic_limits[["noise_z"]] || at_stake()) &&
    !stands_out_of_any_noise(steps, input)
}
