#' When the asymptotic p-value cannot be trusted
#'
#' The p-value of [sccatest()] and [scca_path()] rests on a normal
#' approximation. Three checks look for the ways in which it is known to fail.
#' If one fires, `reliable` is `FALSE`, a warning of class
#' `sccatest_unreliable` gives the remedy, and printouts and plots show it.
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
#' Use [scca_permtest()], which needs no assumption about the distribution.
#' `transform = "rank"` cures heavy tails, but not columns that are mostly one
#' value.
#'
#' @section Sigma is near zero:
#' Each checkpoint is weighted by the inverse of sigma, the standard deviation
#' of its gradient. Sigma vanishes where the selected variables are perfectly
#' correlated on the rows so far, and that checkpoint then takes all the
#' weight. The limit for `smallest_sigma` is 0.0001.
#'
#' Remove variables that are in both blocks, or use [scca_permtest()].
#'
#' @section Too many variables for the burn-in:
#' The first fit has only `burn_in` rows. With too many variables it fits
#' noise, and the estimate collapses towards zero or below. `variables_per_row`
#' is the number selected in both blocks over `burn_in`, and the limit is 0.4.
#'
#' Lower `sx` and `sy`, or raise `burn_in`.
#'
#' @section The permutation test with covariates:
#' Without `covariates`, [scca_permtest()] is exact and always `reliable`. With
#' them it is exact for normal errors only. Adjusting spreads an extreme value
#' over the other rows in a way that no permutation reproduces, and heavy tails
#' then make the test reject too often. The check takes the largest joint
#' leverage of a sample in the selected columns' residuals, over the share of
#' its value that adjusting leaves in its own row. The limit is 0.3, which
#' also catches skewed counts, and the problem is named `"residuals"`.
#'
#' Covariates that are groups can be passed as `blocks` instead, which is exact
#' for any distribution. Otherwise remove the skew before adjusting.
#'
#' @section The diagnostics field:
#' `fit$diagnostics` is a list of `reliable`, the measures above, and
#' `problems`: those of `"leverage"`, `"sigma"` and `"burn_in"` that fired. A
#' path has the column `reliable`, and the measures in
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
#' scca_permtest(x, y, sx = 1)$p.value
#' @name sccatest-diagnostics
#' @aliases diagnostics
NULL

diagnostic_limits <- c(leverage = 0.4, sigma = 1e-4, burn_in = 0.4, residuals = 0.3)

problem_causes <- c(
  leverage = "the selection rests on a few rows",
  sigma = "sigma is near zero at a checkpoint",
  burn_in = "there are too many variables for the burn-in",
  residuals = paste(
    "the selection rests on a few rows,", "which adjusting for `covariates` spreads over the rest"
  )
)

problem_remedies <- c(
  leverage = "Use scca_permtest(), or try `transform = \"rank\"` for heavy tails.",
  sigma = "Remove variables that are in both blocks, or use scca_permtest().",
  burn_in = "Select fewer variables, or raise `burn_in`.",
  residuals = paste(
    "If the covariates are groups, pass them as `blocks` instead, which is exact.",
    "Otherwise remove the skew, with logarithms or `transform = \"rank\"`."
  )
)

diagnose <- function(level, burn_in, input) {
  leverage <- max(mean(level$leverage), set_aside_leverage(level$steps, input))
  smallest_sigma <- min(level$smallest_sigma)
  variables_per_row <- max(level$most_selected) / burn_in
  fired <- c(
    leverage = leverage > diagnostic_limits[["leverage"]],
    sigma = smallest_sigma < diagnostic_limits[["sigma"]],
    burn_in = variables_per_row > diagnostic_limits[["burn_in"]]
  )
  list(
    reliable = !any(fired), problems = names(fired)[fired], leverage = leverage,
    smallest_sigma = smallest_sigma, variables_per_row = variables_per_row
  )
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
diagnose_permutations <- function(steps, input) {
  plan <- input$covariates$plan
  if (length(plan$set_aside) == 0L) {
    return(list(reliable = TRUE, problems = character(), leverage = NULL))
  }
  # The share of a sample's value that stays in its own row.
  unsmeared <- 1 - 1 / tabulate(plan$groups)[plan$groups] - rowSums(plan$basis^2)
  leverage <- max(residual_leverage(steps, input) / pmax(unsmeared, explained_tolerance))
  reliable <- leverage <= diagnostic_limits[["residuals"]]
  problems <- if (reliable) character() else "residuals"
  list(reliable = reliable, problems = problems, leverage = leverage)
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
