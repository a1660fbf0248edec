#' Do the relations go with a disease, a trait or survival?
#'
#' Tests the significant relations of an analysis against outcomes. The relations were fitted
#' without the outcomes, so the test is not circular. The same call shows whether a relation is a
#' batch that was forgotten. [sccatest-glossary] defines the terms.
#'
#' Each sample's score on a relation is the sum of its two held-out scores. The test permutes those
#' scores, with the fit's own covariates, curves, subjects, coordinates and kinship. It also holds
#' where the scores are skewed, or spread more in one group. If the fit has no significant relation,
#' its first is tested. Each outcome uses the samples that have it.
#'
#' \describe{
#'   \item{Numbers and ordered factors}{They become normal scores, unless the fit had
#'     `transform = "none"`. Numbers that are codes for more than two groups need `factor()`.}
#'   \item{Groups}{With two, a positive correlation means higher scores in the second. With more,
#'     `correlation` is the multiple correlation, which has no sign. The test has little power for
#'     a group of only a few subjects, because it does not take their spread from the others.}
#'   \item{Censored times}{A [survival::Surv()] object becomes its martingale residuals from a Cox
#'     model of the covariates. A positive correlation means that higher scores go with earlier
#'     events. For a hazard ratio, pass `predict(fit, type = "held_out")` to `survival::coxph()`.}
#' }
#'
#' An outcome cannot be one of the fit's covariates, because the scores no longer hold its effect.
#' Fit again without it. `remaining` then tells a relation that is only the difference between
#' patients and controls, where it is near 0, from one that also holds among them.
#'
#' @inheritParams scca
#' @param fit A result of [scca()].
#' @param outcomes A vector, a factor, a `Surv` object, a data frame of those, or a formula such as
#'   `~ diagnosis + Surv(days, died)`. They are matched to the fit's samples by name, and may have
#'   missing values.
#' @param data `NULL`, or the sample sheet in which that formula is evaluated.
#' @param resamples A whole number: how many permutations to draw, rounded up as in [scca()]. More
#'   are drawn where a p-value is small, until it can pass the adjustment for the number of effects.
#' @return A list of class `"scca_outcomes"`:
#' \describe{
#'   \item{`p.value`}{The p-value for the hypothesis that no outcome goes with any relation.}
#'   \item{`outcomes`}{A row for each `outcome`, with its count of `samples`, its `p.value` for all
#'     relations together, and `p.adjusted` by Holm's rule over the outcomes. `kind` says how it
#'     was read.}
#'   \item{`effects`}{A row for each `outcome` and `relation`, with the `correlation`, `conf.low`,
#'     `conf.high` and `p.value`. `p.adjusted` is by Holm's rule over all rows, and is never below
#'     that of its outcome. `original` is the relation's own correlation in the outcome's samples,
#'     and `remaining` is the same once that outcome is adjusted for.}
#'   \item{`scores`, `values`}{The scores and the outcomes, for the plot.}
#'   \item{`data`, `diagnostics`, `settings`, `format_version`}{As in [scca()]. The level of the
#'     intervals is the fit's.}
#' }
#' @seealso [print.scca_outcomes()] for the printout, the plots and data frames.
#' @examples
#' set.seed(1)
#' fit <- scca(scca_example$x, scca_example$y)
#' sheet <- data.frame(
#'   diagnosis = ifelse(scca_example$x[, 2] + rnorm(400, sd = 2) > 0, "ill", "healthy"),
#'   batch = c("a", "b", "c", "d")
#' )
#' found <- scca_outcomes(fit, ~ diagnosis + batch, data = sheet)
#' found
#' plot(found, outcome = "diagnosis")
#' @export
scca_outcomes <- function(fit, outcomes, data = NULL, resamples = 999,
                          threads = getOption("sccatest.threads", 2), progress = interactive(),
                          ...) {
  check_dots(...)
  if (missing(fit) || !inherits(fit, "scca_analysis")) {
    abort("`fit` must be a result of scca().", "Run scca() on the two tables, and pass its result.")
  }
  if (missing(outcomes)) {
    abort("`outcomes` is missing.", "Pass a vector, or a formula such as `~ diagnosis`.")
  }
  scores <- outcome_scores(fit)
  resamples <- check_count(resamples, "resamples")
  engine <- new_engine(threads, progress)
  given <- read_outcomes(outcomes, substitute(outcomes), data, fit)
  rules <- scca_rules("none", fit$settings$compare, "none")
  settings <- c(fit$settings[c("fdr", "conf_level")], resamples = resamples, asked = resamples)
  settings$resamples <- divide_settings(settings, length(given) * ncol(scores$x))$resamples
  speak <- new_speaker()
  found <- Map(function(outcome, name) {
    speak(paste("For outcome", quoted(name)), {
      study <- outcome_study(outcome, scores, fit, rules, engine)
      test_outcome(study, settings, engine)
    })
  }, given, names(given))
  new_outcomes(found, given, scores, fit)
}

# The held-out scores, with a row for each sample.
outcome_scores <- function(fit) {
  scores <- held_out_of(fit)
  if (is.na(fit$relations$correlation[1L])) {
    abort(
      "`fit` has too few subjects to give held-out scores.",
      "Analyse more subjects, or use fewer covariates."
    )
  }
  rows <- if (fit$settings$compare == "between") fit$model$subjects else TRUE
  lapply(scores, function(all) `rownames<-`(all[rows, , drop = FALSE], fit$model$ids))
}
