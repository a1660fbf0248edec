#' When a result cannot be trusted
#'
#' The p-value of [sccatest()] and [scca_path()] rests on a normal
#' approximation, and that of [scca_permtest()] on exchangeable samples. Checks
#' look for the ways in which they are known to mislead. If one fires,
#' `reliable` is `FALSE`, a warning of class `sccatest_unreliable` gives the
#' remedy, and printouts show it. No check changes a number. [scca()] is made
#' for the data that fails them.
#'
#' @section Selection rests on a few rows:
#' In skewed, heavy-tailed or sparse data the search finds columns of `x` and
#' `y` that share one extreme sample by chance, and the test can then reject
#' most true null hypotheses. At each checkpoint the check takes the largest
#' geometric mean of a row's leverage in the selected `x` columns and in the
#' selected `y` columns. The average over checkpoints and orderings is
#' `leverage`, and the limit is 0.4.
#'
#' Adjusting for covariates spreads a few rows over the others, which would
#' hide an extreme sample among them. Their leverage in the final selection is
#' therefore checked too, before they are spread.
#'
#' Use [scca()]. `transform = "rank"` cures heavy tails, but not columns that
#' are mostly one value.
#'
#' @section Sigma is near zero:
#' Each checkpoint is weighted by the inverse of sigma, the standard deviation
#' of its gradient. Sigma vanishes where the selected variables are perfectly
#' correlated on the rows so far, and that checkpoint then takes all the
#' weight. The limit for `smallest_sigma` is 0.0001.
#'
#' Remove variables that are in both blocks, or use [scca()].
#'
#' @section Too many variables for the burn-in:
#' The first fit has only `burn_in` rows. With too many variables it fits
#' noise, and the estimate collapses towards zero or below. `variables_per_row`
#' is the number selected in both blocks over `burn_in`, and the limit is 0.4.
#'
#' Lower `sx` and `sy`, or raise `burn_in`.
#'
#' @section An estimate is far outside the possible range:
#' The root-Pillai trace lies between 0 and `sqrt(min(sx, sy))`. A column that
#' was nearly constant on a fit's rows can give a later row any score. Small
#' negative estimates are usual for unrelated blocks, so distances are in units
#' of `1 / sqrt(n - burn_in)`. The problem `"range"` fires if one ordering's
#' estimate is 3 units above the range or 12 below it, or if their mean is 5
#' below it. With fewer than six orderings, that 5 is 12 over the root of their
#' number. For `target = "pillai"` the limits allow for its downward bias.
#'
#' Use [scca()].
#'
#' @section Noise is unequal in both blocks:
#' If the same samples or groups are noisier in `x` and in `y`, chance
#' correlations are larger than either test expects. Groups as `covariates` do
#' not help, but groups as `blocks` do. `noise_inflation` is the factor by which
#' this raises the variance of the average correlation, and `noise_z` is the
#' evidence for it. Both come from at most 200 columns of each block, less what
#' their correlations explain.
#'
#' The problem `"noise"` fires if the factor is above 1.03 and z above 3.5, or
#' above 1.5 where dividing the observed relation by the factor would undo a
#' rejection at the 5% level. It does not fire if a selected
#' pair is significant under any noise: by the sum of its products over the
#' root of their sum of squares, with Bonferroni's correction for all pairs. The
#' relation is then real, though the p-values of weaker pairs may be too small.
#'
#' Use [scca()].
#'
#' @section The permutation test is won by a sample or two:
#' Columns that are nearly constant but for one sample win most searches, on
#' permuted data too. The test stays exact, but misses clear relations.
#' `support` is the smaller `sum(r^2)^2 / sum(r^4)` of the strongest pair's
#' centred columns `r`: about the number of samples that carry it. The limit is
#' 2.5, or a tenth of the rows if that is less.
#'
#' Use [scca()].
#'
#' @section The permutation test with covariates:
#' Without `covariates`, [scca_permtest()] is exact for independent blocks. With
#' them it is exact for normal errors only. Adjusting spreads an extreme value
#' over the other rows in a way that no permutation reproduces, and heavy tails
#' then make the test reject too often. The check takes the largest joint
#' leverage of a sample in the selected columns' residuals, over the share of
#' its value that adjusting leaves in its own row. The limit is 0.3, which
#' also catches skewed counts, and the problem is named `"residuals"`.
#'
#' Covariates that are groups can be passed as `blocks` instead, which is exact
#' for any distribution. Otherwise use [scca()], or remove the skew first.
#'
#' @section Few subjects:
#' This is the one check of [scca()]. Its interval rests on a normal approximation
#' over half of the subjects, so with fewer than ten the problem `"subjects"` fires.
#' Its p-values still hold.
#'
#' @section The diagnostics field:
#' `fit$diagnostics` is a list of `reliable`, the measures above, and
#' `problems`: those of `"leverage"`, `"sigma"`, `"burn_in"`, `"range"`,
#' `"noise"`, `"support"`, `"residuals"` and `"subjects"` that fired. A path
#' has the column `reliable`, and the measures in
#' `attr(path, "diagnostics")`.
#'
#' No check can tell whether samples are independent, or whether sparsity was
#' chosen from the same data.
#'
#' @examples
#' set.seed(1)
#' x <- matrix(rlnorm(60 * 100), 60)
#' y <- matrix(rlnorm(60 * 100), 60)
#' fit <- suppressWarnings(sccatest(x, y))
#' fit$diagnostics
#'
#' scca_permtest(x, y, sx = 1, transform = "rank")$p.value
#' @name sccatest-diagnostics
#' @aliases diagnostics
NULL

diagnostic_limits <- c(
  leverage = 0.4, sigma = 1e-4, burn_in = 0.4, residuals = 0.3, support = 2.5,
  noise = 1.03, noise_z = 3.5, noise_z_at_stake = 1.5,
  above_range = 3, below_range = 5, ordering_below_range = 12
)

problem_causes <- c(
  leverage = "the selection rests on a few rows",
  sigma = "sigma is near zero at a checkpoint",
  burn_in = "there are too many variables for the burn-in",
  range = "an estimate is far outside the possible range",
  noise = "some samples are noisier than others in both blocks",
  subjects = "the interval needs ten subjects or more",
  support = "the strongest pair has a column that rests on a sample or two",
  residuals = paste(
    "the selection rests on a few rows,", "which adjusting for `covariates` spreads over the rest"
  )
)

problem_remedies <- c(
  leverage = "Use scca(). For heavy tails, try `transform = \"rank\"` here or in scca_permtest().",
  sigma = "Remove variables that are in both blocks, or use scca().",
  burn_in = "Select fewer variables, or raise `burn_in`.",
  range = "Use scca(), whose estimate stays in range.",
  noise = "Use scca(), which allows for unequal noise.",
  subjects = "Rely on the p-value, which allows for their number.",
  support = "Use scca(), which leaves such columns out.",
  residuals = paste(
    "Use scca(). Or, if the covariates are groups, pass them as `blocks` instead, which is exact;",
    "otherwise remove the skew, with logarithms or `transform = \"rank\"`."
  )
)

new_diagnostics <- function(fired, ...) {
  list(reliable = !any(fired), problems = names(fired)[fired], ...)
}

# `fit` is a level's summary, and `noise` the result of shared_noise().
diagnose <- function(fit, settings, noise, input) {
  level <- fit$core
  leverage <- max(mean(level$leverage), set_aside_leverage(level$steps, input))
  smallest_sigma <- min(level$smallest_sigma)
  variables_per_row <- max(level$most_selected) / settings$burn_in
  p_value <- function(divisor) stats::pnorm(fit$statistic / divisor, lower.tail = FALSE)
  fired <- c(
    leverage = leverage > diagnostic_limits[["leverage"]],
    sigma = smallest_sigma < diagnostic_limits[["sigma"]],
    burn_in = variables_per_row > diagnostic_limits[["burn_in"]],
    range = is_out_of_range(fit, settings, input$n),
    noise = noise_misleads(noise, p_value, level$steps, input)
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
residual_leverage <- function(steps, input) {
  plan <- input$covariates$plan
  leverages <- Map(function(table, usable) {
    values <- transformed_columns(table, table$columns[usable])
    residuals <- plain_residuals(centre_within(values, plan$groups), plan)
    stats::hat(unit_columns(residuals), intercept = FALSE)
  }, input[c("x", "y")], chosen_columns(steps))
  sqrt(leverages$x * leverages$y)
}

set_aside_leverage <- function(steps, input) {
  rows <- input$covariates$plan$set_aside
  if (length(rows) == 0L) 0 else max(residual_leverage(steps, input)[rows])
}

# Adjusting smears an extreme value over the other rows, in the same pattern in
# x and in y. No permutation reproduces that, so chance pairs that share an
# extreme sample look too strong.
smeared_leverage <- function(steps, input) {
  plan <- input$covariates$plan
  if (length(plan$set_aside) == 0L) {
    return(NULL)
  }
  # The share of a sample's value that stays in its own row.
  unsmeared <- 1 - 1 / tabulate(plan$groups)[plan$groups] - rowSums(plan$basis^2)
  max(residual_leverage(steps, input) / pmax(unsmeared, explained_tolerance))
}

# About how many samples carry the thinner column of the strongest pair.
first_pair_support <- function(steps, input) {
  min(vapply(c("x", "y"), function(side) {
    table <- input[[side]]
    1 / sum(unit_columns(table$values[, table$columns[steps[[side]][1L]], drop = FALSE])^4)
  }, numeric(1L)))
}

# `traces` is as for compare_paths().
diagnose_permutations <- function(steps, traces, input) {
  p_value <- function(divisor) {
    traces[, 1L] <- traces[, 1L] / divisor
    min(compare_paths(traces)$p_adjusted)
  }
  leverage <- smeared_leverage(steps, input)
  support <- first_pair_support(steps, input)
  noise <- shared_noise(input)
  fired <- c(
    residuals = isTRUE(leverage > diagnostic_limits[["residuals"]]),
    # A normal column has about n / 3, so small studies get a lower limit.
    support = support < min(diagnostic_limits[["support"]], input$n / 10),
    noise = noise_misleads(noise, p_value, steps, input)
  )
  new_diagnostics(
    fired,
    leverage = leverage, support = support, noise_inflation = noise$inflation, noise_z = noise$z
  )
}

# `where` says which results the problems concern.
verdict <- function(problems, where = NULL) {
  paste0(
    "The inference is not reliable", where, ": ",
    listing(unname(problem_causes[problems]), quote = identity), "."
  )
}

remedies <- function(problems) {
  c(unname(problem_remedies[problems]), "See help(\"sccatest-diagnostics\").")
}

warn_if_unreliable <- function(problems, where = NULL) {
  if (length(problems) > 0L) {
    warn(verdict(problems, where), remedies(problems), "sccatest_unreliable")
  }
}

print_verdict <- function(problems, where = NULL) {
  if (length(problems) == 0L) {
    cat("diagnostics: no problem found\n")
  } else {
    print_text(paste("diagnostics: WARNING.", verdict(problems, where)), exdent = 2L)
    print_text(remedies(problems), indent = 2L)
  }
}
