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
#' @section Sequencing depth, compositions and curves:
#' These three checks are made by every function, as it reads the data.
#'
#' The problem `"depth"` fires if both tables look like counts, or proportions of counts,
#' and their samples' totals go together beyond what the covariates explain. Use [scca()],
#' and name the tables in `counts`. If the totals are part of your question, or the tables
#' are not counts, set `counts = "none"`.
#'
#' The problem `"composition"` fires if the two tables add up to the same total in every
#' sample. Divide each by its own row totals.
#'
#' The problem `"curve"` fires if both tables clearly follow a curve in the covariates that
#' the adjustment misses. [scca()] fits such a curve, unless `curves = FALSE` or the samples
#' are too few. In that last case, analyse a narrower range of the covariate.
#'
#' @section Few subjects:
#' The interval of [scca()] rests on a normal approximation
#' over half of the subjects, so with fewer than ten the problem `"subjects"` fires.
#' Its p-values still hold.
#'
#' @section Samples that a fit saw:
#' In [scca_replicate()], the problem `"seen"` fires if a new sample has the name or
#' the values of one that was fitted. `seen_samples` has their names, or without
#' names their rows among those that were analysed.
#'
#' @section The diagnostics field:
#' `fit$diagnostics` is a list of `reliable`, the measures above, and
#' `problems`: those of `"leverage"`, `"sigma"`, `"burn_in"`, `"range"`,
#' `"depth"`, `"composition"`, `"curve"`, `"noise"`, `"support"`,
#' `"residuals"` and `"subjects"` that fired. A path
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

problem_causes <- c(
  depth = "sequencing depth may relate the tables",
  composition = "the tables are parts of one composition",
  curve = "both tables follow a curve in the covariates that was not removed",
  leverage = "the selection rests on a few rows",
  sigma = "sigma is near zero at a checkpoint",
  burn_in = "there are too many variables for the burn-in",
  range = "an estimate is far outside the possible range",
  noise = "some samples are noisier than others in both blocks",
  subjects = "the interval needs ten subjects or more",
  seen = "the fit saw some of these samples, as their names or their values show",
  support = "the strongest pair has a column that rests on a sample or two",
  residuals = paste(
    "the selection rests on a few rows,", "which adjusting for `covariates` spreads over the rest"
  )
)

problem_remedies <- c(
  depth = "Use scca() with `counts`, to name the tables of counts, or with `counts = \"none\"`.",
  composition = "Divide each table by its own row totals.",
  curve = "Use scca() with `curves = TRUE`, or analyse a narrower range of the covariate.",
  leverage = "Use scca(). For heavy tails, try `transform = \"rank\"` here or in scca_permtest().",
  sigma = "Remove variables that are in both blocks, or use scca().",
  burn_in = "Select fewer variables, or raise `burn_in`.",
  range = "Use scca(), whose estimate stays in range.",
  noise = "Use scca(), which allows for unequal noise.",
  subjects = "Rely on the p-value, which allows for their number.",
  seen = paste(
    "Leave out those that `$diagnostics$seen_samples` lists.",
    "If they are other samples with the same names, rename them."
  ),
  support = "Use scca(), which leaves such columns out.",
  residuals = paste(
    "Use scca(). Or, if the covariates are groups, pass them as `blocks` instead, which is exact;",
    "otherwise remove the skew, with logarithms or `transform = \"rank\"`."
  )
)

new_diagnostics <- function(fired, ...) {
  list(reliable = !any(fired), problems = names(fired)[fired], ...)
}

# The problems of the study itself were warned of when it was read.
study_problems <- c("depth", "composition", "curve")

with_problems <- function(diagnostics, problems) {
  diagnostics$problems <- c(problems, diagnostics$problems)
  diagnostics$reliable <- length(diagnostics$problems) == 0L
  diagnostics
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
  problems <- setdiff(problems, study_problems)
  if (length(problems) > 0L) {
    warn(verdict(problems, where), remedies(problems), "sccatest_unreliable")
  }
}
