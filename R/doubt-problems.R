#' When a result cannot be trusted
#'
#' Every test rests on assumptions. The p-values of [sccatest()] and [scca_path()] need a
#' normal approximation to hold, and that of [scca_permtest()] needs samples that can be
#' exchanged. The package checks for the ways in which its results are known to mislead.
#'
#' If a check finds a problem, `reliable` is `FALSE`, the printout says so, and a warning of
#' class `sccatest_unreliable` tells you what to do. No check changes a number. Most of the
#' problems below concern the published tests, and [scca()] is made for data that has them.
#' [sccatest-glossary] defines the terms.
#'
#' @section Sequencing depth, compositions, curves and codes:
#' These checks are made as the data is read.
#'
#' The problem `"depth"` means that both tables look like counts, and that their samples' depths
#' go together beyond what the covariates explain. Proportions, size factors, logarithms,
#' log-ratios and presence do not remove the depth, because deep samples still have fewer zeros.
#' Use [scca()], and name the tables in `counts`, in whichever of these forms you have them. If the
#' totals are part of your question, or the tables are not counts, set `counts = "none"`.
#'
#' The problem `"composition"` means that the two tables together add up to the same total in
#' every sample. Divide each by its own row totals.
#'
#' The problem `"curve"` means that both tables clearly follow a curve in the covariates that
#' the adjustment misses. [scca()] fits such a curve, unless `curves = FALSE` or the samples
#' are too few. In that last case, analyse a narrower range of the covariate.
#'
#' The problem `"codes"` means that a few values of a covariate, such as -9999 or 1e20, lie so far
#' from the others that they look like codes for missing values. Set them to `NA`. If they are
#' real, pass the covariate's logarithm or ranks, or wrap it in `I()`.
#'
#' @section A few samples make the relation:
#' Two samples of one person are alike in both tables, whether or not the tables are related. So
#' are relatives, blanks, pooled controls, and samples with a code such as -9999 in both tables.
#' A handful of them is enough for a significant result.
#'
#' After a significant result, [scca()] and [scca_tables()] therefore look for such samples. If
#' there are any, they test the tables again with one sample of each set, and with none that has a
#' code. If that shows no relation at the 2.5% level, the problem is named `"samples"`, and
#' `suspect_samples` has the samples' names, or their row numbers if they have no names. A relation
#' that the other samples show too stays reliable, though some of its pairs may be due to the few.
#' [scca_replicate()] asks the same of the new samples, and [scca_difference()] of each group.
#'
#' Leave out blanks, pools and controls, and set codes to `NA`. Give repeats or relatives one
#' label in `subjects`, or pass their `kinship`. The values cannot tell blanks from a small group
#' of real samples. If that is what they are, the result says only that this group stands out in
#' both tables. With the group among the `covariates`, you can ask whether there is more.
#'
#' With `coordinates` or `kinship`, and where one table holds only factors, only codes are looked
#' for. Among more than 700 samples, relatives are found only in part.
#'
#' @section There are few subjects:
#' The interval of [scca()] uses a normal approximation over half of the subjects. With fewer
#' than ten subjects it cannot be trusted, and the problem is named `"subjects"`. The p-values
#' are still valid.
#'
#' @section The fit has seen the new samples:
#' In [scca_replicate()], the problem `"seen"` means that a new sample has the name or the
#' values of one that was fitted. `seen_samples` has the names of such samples. If they have
#' no names, it has their row numbers among the samples that were analysed.
#'
#' @section The selection rests on a few samples:
#' In skewed, heavy-tailed or mostly zero data, the search finds columns of `x` and `y` that
#' share one extreme sample by chance. [sccatest()] can then call most unrelated tables related.
#'
#' At each checkpoint, the check takes the geometric mean of a sample's leverage in the
#' selected columns of `x` and in those of `y`, and keeps the largest. The average over
#' checkpoints and orderings is `leverage`. Above 0.4, it is the problem `"leverage"`.
#'
#' Adjusting for covariates spreads a few samples over the others, which would hide an extreme
#' sample among them. Their leverage in the final selection is therefore checked too, before
#' they are spread.
#'
#' Use [scca()] for such data. `transform = "rank"` cures heavy tails, but does not help with
#' columns that are mostly one value.
#'
#' @section Sigma is near zero:
#' Each checkpoint is weighted by the inverse of sigma, the standard deviation of its gradient.
#' Sigma vanishes if the selected variables are perfectly correlated in the samples so far, and
#' that checkpoint then takes all the weight. If `smallest_sigma` is below 0.0001, the problem
#' is named `"sigma"`.
#'
#' Remove any variable that is in both tables, or use [scca()].
#'
#' @section There are too many variables for the burn-in:
#' The first fit has only `burn_in` samples. With too many variables it fits noise, and the
#' estimate falls towards zero or below. `variables_per_row` is the number of variables selected
#' from both tables, divided by `burn_in`. Above 0.4, it is the problem `"burn_in"`.
#'
#' Lower `sx` and `sy`, or raise `burn_in`.
#'
#' @section An estimate is far outside the possible range:
#' The root-Pillai trace lies between 0 and `sqrt(min(sx, sy))`. But a column that was nearly
#' constant in the samples of a fit can give a later sample any score.
#'
#' Small negative estimates are usual for unrelated tables, so distances from the range are
#' measured in units of `1 / sqrt(n - burn_in)`. The problem `"range"` means that one
#' ordering's estimate is 3 units above the range or 12 below it, or that their mean is 5 units
#' below it. With fewer than six orderings, that 5 becomes 12 divided by the square root of
#' their number. For `target = "pillai"`, the limits allow for its downward bias.
#'
#' Use [scca()], whose estimate stays in range.
#'
#' @section Noise is unequal in both tables:
#' If the same samples or groups are noisier in `x` and in `y`, chance correlations are larger
#' than the published tests expect. Passing the groups as `covariates` does not help, but passing
#' them as `blocks` does. `noise_inflation` is the factor by which unequal noise raises the
#' variance of the average correlation, and `noise_z` is the evidence for it. Both come from at
#' most 200 columns of each table, after removing what their correlations explain.
#'
#' The problem `"noise"` means that the factor is above 1.03 and that z is above 3.5. A z above
#' 1.5 is enough if dividing the observed relation by the factor would make it no longer
#' significant at the 5% level.
#'
#' It is not counted as a problem if a selected pair is significant under any noise. That is
#' judged by the sum of the pair's products, divided by the square root of their sum of squares,
#' with Bonferroni's correction for all pairs. The relation is then real, though the p-values of
#' weaker pairs may be too small.
#'
#' Use [scca()], which allows for unequal noise.
#'
#' @section A sample or two decide the permutation test:
#' Columns that are nearly constant except in one sample win most searches, in permuted data
#' too. The test stays exact, but it misses clear relations. `support` is roughly the number of
#' samples that carry the strongest pair. It is `sum(r^2)^2 / sum(r^4)`, for whichever of the
#' pair's centred columns `r` gives less. The problem `"support"` means that it is below 2.5, or
#' below a tenth of the samples if that is less.
#'
#' Use [scca()], which leaves such columns out.
#'
#' @section The permutation test with covariates:
#' Without `covariates`, [scca_permtest()] is exact for independent tables. With them, it is
#' exact only for normal errors. Adjusting spreads an extreme value over the other samples in a
#' way that no permutation reproduces, so heavy tails make the test reject too often.
#'
#' The check takes a sample's joint leverage in the residuals of the selected columns, and
#' divides it by the share of the sample's value that adjusting leaves in its own row. If the
#' largest is above 0.3, the problem is named `"residuals"`. This also catches skewed counts.
#'
#' If the covariates are groups, you can pass them as `blocks` instead, which is exact for any
#' distribution. Otherwise use [scca()], or remove the skew first.
#'
#' @section The diagnostics field:
#' `fit$diagnostics` is a list. It holds `reliable`, the measures above, and `problems`, which
#' names the problems that were found. The result of [scca_path()] has a column `reliable`
#' instead, and its measures are in `attr(path, "diagnostics")`.
#'
#' No check can show that your samples are independent, or tell whether you chose `sx` and `sy`
#' after looking at the data.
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
  codes = "a covariate seems to hold codes for missing values",
  samples = "a few samples may make the relation",
  leverage = "the selection rests on a few samples",
  sigma = "sigma is near zero at a checkpoint",
  burn_in = "there are too many variables for the burn-in",
  range = "an estimate is far outside the possible range",
  noise = "some samples are noisier than others in both tables",
  subjects = "the interval needs ten subjects or more",
  seen = "the fit saw some of these samples, to judge by their names or their values",
  support = "the strongest pair has a column that rests on a sample or two",
  residuals = paste(
    "the selection rests on a few samples,",
    "which adjusting for `covariates` spreads over the rest"
  )
)

problem_remedies <- c(
  depth = "Use scca() with `counts`, to name the tables of counts, or with `counts = \"none\"`.",
  composition = "Divide each table by its own row totals.",
  curve = "Use scca() with `curves = TRUE`, or analyse a narrower range of the covariate.",
  codes = "Set those values of the covariate to NA.",
  samples = paste(
    "Leave out blanks, pools and controls.",
    "Give repeats or relatives one label in `subjects`, or pass their `kinship`."
  ),
  leverage = "Use scca(). For heavy tails, try `transform = \"rank\"` here or in scca_permtest().",
  sigma = "Remove variables that are in both tables, or use scca().",
  burn_in = "Select fewer variables, or raise `burn_in`.",
  range = "Use scca(), whose estimate stays in range.",
  noise = "Use scca(), which allows for unequal noise.",
  subjects = "Rely on the p-value, which allows for the small number of subjects.",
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

# The problems of the study itself are doubts, which give their own warnings.
study_problems <- c("depth", "composition", "curve", "codes", "samples")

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
