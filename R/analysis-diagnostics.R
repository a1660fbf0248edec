# The measures behind `reliable` in the published tests.

# help("sccatest-diagnostics") gives each limit's reason.
diagnostic_limits <- c(
  leverage = 0.4, sigma = 1e-4, burn_in = 0.4, residuals = 0.3, support = 2.5,
  above_range = 3, below_range = 5, ordering_below_range = 12
)

# `fit` is as from summarise_sparsity(), and `noise` the result of common_noise().
diagnose <- function(fit, settings, noise, tables, design) {
  core <- fit$core
  set_aside <- design$adjustment$set_aside
  leverage <- max(mean(core$leverage), if (!is.null(set_aside)) {
    residual_leverage(core$steps, tables, design)[set_aside]
  })
  smallest_sigma <- min(core$smallest_sigma)
  variables_per_row <- max(core$most_selected) / settings$burn_in
  p_value <- function(divisor) stats::pnorm(fit$statistic / divisor, lower.tail = FALSE)
  fired <- c(
    leverage = leverage > diagnostic_limits[["leverage"]],
    sigma = smallest_sigma < diagnostic_limits[["sigma"]],
    burn_in = variables_per_row > diagnostic_limits[["burn_in"]],
    range = is_out_of_range(fit, settings, design$n),
    noise = noise_misleads(noise, p_value, core$steps, tables, design)
  )
  new_diagnostics(
    fired,
    leverage = leverage, smallest_sigma = smallest_sigma, variables_per_row = variables_per_row,
    noise_inflation = noise$inflation, noise_z = noise$z
  )
}

# Even on normal data, overfitted checkpoints pull an estimate below zero by many
# of its own standard errors. So the unit is the standard error under the null.
is_out_of_range <- function(fit, settings, n) {
  each <- fit$core$estimate
  unit <- 1 / sqrt(n - settings$burn_in)
  lowest <- 0
  if (settings$target == "pillai") {
    # Without a relation, its estimate is near minus the first fit's trace.
    lowest <- -fit$sample_estimate * n / settings$burn_in
    unit <- unit * max(2 * sqrt(-lowest), 1)
  }
  for_one <- diagnostic_limits[["ordering_below_range"]]
  for_mean <- max(diagnostic_limits[["below_range"]], for_one / sqrt(length(each)))
  min(each) < lowest - for_one * unit || fit$estimate < lowest - for_mean * unit ||
    max(each) > fit$largest_possible + diagnostic_limits[["above_range"]] * unit
}

# For each sample, its joint leverage in the selected columns' plain residuals.
residual_leverage <- function(steps, tables, design) {
  leverages <- Map(function(table, usable) {
    values <- transformed_columns(table, table$columns[usable])
    stats::hat(unit_columns(plain_residuals(values, design$adjustment)), intercept = FALSE)
  }, tables, chosen_columns(steps))
  sqrt(leverages$x * leverages$y)
}

# Adjusting smears an extreme value over the other rows, in the same pattern in
# x and in y. No permutation reproduces that, so chance pairs that share an
# extreme sample look too strong.
smeared_leverage <- function(steps, tables, design) {
  if (!is.null(design$adjustment$set_aside)) {
    # The share of a sample's value that stays in its own row.
    unsmeared <- 1 - 1 / tabulate(design$blocks)[design$blocks] - rowSums(design$adjustment$basis^2)
    max(residual_leverage(steps, tables, design) / pmax(unsmeared, explained_tolerance))
  }
}

# `traces` is as for compare_paths().
diagnose_permutations <- function(steps, traces, tables, design) {
  p_value <- function(divisor) {
    traces[, 1L] <- traces[, 1L] / divisor
    min(compare_paths(traces)$p_adjusted)
  }
  leverage <- smeared_leverage(steps, tables, design)
  # About how many samples carry the thinner column of the strongest pair.
  first_pair <- Map(usable_values, tables, c(steps$x[1L], steps$y[1L]))
  support <- 1 / max(colSums(unit_columns(do.call(cbind, first_pair))^4))
  noise <- common_noise(tables, design)
  fired <- c(
    residuals = isTRUE(leverage > diagnostic_limits[["residuals"]]),
    # A normal column has about n / 3, so small studies get a lower limit.
    support = support < min(diagnostic_limits[["support"]], design$n / 10),
    noise = noise_misleads(noise, p_value, steps, tables, design)
  )
  new_diagnostics(
    fired,
    leverage = leverage, support = support, noise_inflation = noise$inflation, noise_z = noise$z
  )
}
