#' Do the findings hold in new samples?
#'
#' Tries the relations and the significant pairs of an analysis in a second cohort.
#' Nothing is searched for or fitted again, so a small cohort can confirm what only a large
#' one could find. [sccatest-glossary] defines the terms.
#'
#' The new tables are prepared as in [scca()], using only their own values and covariates,
#' so they may be on another scale. Variables are matched by name, in any order. A variable
#' that is absent, or too rare in the new samples, gets no weight.
#'
#' @section Relations:
#' The weights of `fit` give the scores of the new samples. Each significant relation
#' is tried, or the first if none was significant. Its p-value is one-sided, and is
#' the larger of those from permutations and from sign flips, so it is valid with few
#' subjects too. A later relation is tested after removing the earlier ones that held. Once
#' one has failed, the later p-values are multiplied by the number that are left.
#'
#' @section Pairs:
#' Each significant pair that `fit` lists is tested in its original direction. The
#' false discovery rate is over those pairs alone. A pair that is not significant
#' again has not been refuted: a small cohort lacks the power to confirm most pairs. The share
#' that keep their sign is then more telling, as chance would give one half.
#'
#' @section Samples that the fit saw:
#' Samples that were used in the fit would confirm anything. If any are recognised by their
#' names or their values, you get a warning, and `reliable` is `FALSE`. New samples of the
#' same subjects cannot be recognised, but they are not an independent replication either.
#'
#' @inheritParams scca
#' @param fit A result of [scca()]. If it has no relations, for example because an earlier
#'   release made it, only its pairs are tried.
#' @param x,y The new samples' tables, in the same roles as in `fit`.
#' @param compare,transform,counts,curves As in [scca()]. By default they are those
#'   of `fit`.
#' @param conf.level A number between 0 and 1: the confidence level of the intervals. A
#'   relation holds if its p-value is at most `1 - conf.level`.
#' @return A list of class `"scca_replication"`:
#' \describe{
#'   \item{`p.value`}{The p-value of the first relation, or `NA` if `fit` has none.}
#'   \item{`relations`}{A row for each relation that was tried: `relation`, its
#'     `original` held-out correlation, the `correlation` in the new samples with
#'     `conf.low` and `conf.high`, and `p.value`. `absent_x` and `absent_y` are the
#'     shares of each score's squared weights that lay on absent variables.}
#'   \item{`significant_relations`}{The number of relations that hold.}
#'   \item{`pairs`}{A row for each pair that could be tested, strongest first:
#'     `variable_x`, `variable_y`, their positions in the new tables, the `original`
#'     and the new `correlation`, `q.value`, and the `relation` that it had in `fit`.}
#'   \item{`significant_pairs`, `absent_pairs`}{The number of pairs whose `q.value` is at
#'     most `fdr`, and the number that could not be tested.}
#'   \item{`left_out`, `data`, `diagnostics`, `settings`, `format_version`}{As in
#'     [scca()].}
#' }
#' @seealso [print.scca_replication()] for the printout, the plot and data frames.
#' @examples
#' set.seed(1)
#' x <- scca_example$x
#' y <- scca_example$y
#' fit <- scca(x[1:300, ], y[1:300, ])
#' again <- scca_replicate(fit, x[301:400, ], y[301:400, ])
#' again
#' plot(again, "pairs")
#' @export
scca_replicate <- function(fit, x, y, covariates = NULL, subjects = NULL, data = NULL,
                           resamples = 999, fdr = 0.05, compare = fit$settings$compare,
                           transform = fit$settings$transform, conf.level = 0.95, assay = NULL,
                           threads = getOption("sccatest.threads", 2), progress = interactive(),
                           ..., counts = fit$settings$counts,
                           curves = !isFALSE(fit$settings$curves)) {
  check_dots(...)
  if (!inherits(fit, "scca_analysis")) {
    reject("fit", "a result of scca()", fit, "Run scca() on the first cohort, and pass its result.")
  }
  model <- stored_model(fit)
  # The comparison that a covariate brought about comes with that covariate.
  if (missing(compare) && !is.null(model$hidden)) compare <- "all"
  rules <- scca_rules(transform, compare, counts, curves, hidden = model$hidden)
  settings <- scca_settings(resamples, fdr, conf.level)
  engine <- new_engine(threads, progress)
  annotations <- list(covariates = covariates, subjects = subjects)
  matched <- read_matched(
    both_objects(x, y), annotations, data, assay, rules,
    fitted = fitted_assays(model)
  )
  study <- prepare_study(matched, rules, engine)
  fields <- replicate_fit(fit, study, settings, engine)
  settings$resamples <- length(counted_bundles(settings$resamples)) * bundle_size - 1L
  name <- name_data(substitute(x), substitute(y))
  result <- new_result("scca_replication", fields, study, name, settings)
  warn_if_unreliable(result$diagnostics$problems)
  result
}

replicate_fit <- function(fit, study, settings, engine) {
  tables <- study$tables
  design <- study$design
  relations <- match_relations(fit, tables)
  pairs <- match_pairs(fit, tables)
  mention_unadjusted(fit, design)
  seen <- which(seen_samples(fit, tables))
  kinds <- draw_resamples(design, settings$resamples)
  warn_if_few_subjects(kinds, design)
  relations <- replicated_relations(fit, relations, if (!is.null(relations)) {
    replicate_relations(relations$scores, design, kinds, settings$conf_level, engine)
  })
  found <- replicate_pairs(tables, design, pairs$columns, kinds, settings$fdr, engine)
  list(
    p.value = relations$p.value[1L], relations = relations,
    significant_relations = sum(is_shown(relations$p.value, settings$conf_level)),
    pairs = replicated_pairs(pairs, found, tables),
    significant_pairs = sum(found$q.value <= settings$fdr), absent_pairs = pairs$absent,
    left_out = left_out_frame(tables), method = "Replication in new samples",
    diagnostics = new_diagnostics(
      c(seen = length(seen) > 0L),
      seen_samples = tables$x$ids[seen] %||% seen
    )
  )
}

mention_unadjusted <- function(fit, design) {
  lacking <- c(
    covariates = !is.null(fit$model$terms) && is.null(design$terms),
    subjects = fit$data$repeated && is.null(design$subjects)
  )
  for (arg in names(which(lacking))) {
    inform("`fit` had ", code(arg), ", and this call has none. Pass them if they apply here too.")
  }
}
