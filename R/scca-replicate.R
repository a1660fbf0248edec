#' Do the findings hold in new samples?
#'
#' Tries the relations and the significant pairs of an analysis in a second cohort.
#' Nothing is searched for or fitted again, so a small cohort can confirm what only
#' a large one could find.
#'
#' The new tables are prepared from themselves and their own covariates, as in
#' [scca()], so they may be on another scale. Variables are matched by name, in any
#' order. One that is absent, or too rare in the new samples, gets no weight.
#'
#' @section Relations:
#' The weights of `fit` give the scores of the new samples. Each significant relation
#' is tried, or the first if none was significant. Its p-value is one-sided, and is
#' the larger of those from permutations and from sign flips, so it holds with few
#' subjects too. A later relation is tried beyond the earlier ones that held. Once
#' one has failed, the later p-values are multiplied by the number that are left.
#'
#' @section Pairs:
#' Each significant pair that `fit` lists is tested in its original direction. The
#' false discovery rate is over those pairs alone. A pair that is not significant
#' again has not been refuted: a small cohort lacks the power for most. The share
#' that keep their sign is then more telling, as chance would give one half.
#'
#' @section Samples that the fit saw:
#' They would confirm anything, so they get a warning, and `reliable` is `FALSE`.
#' They are known by their names, or by their values. New samples of the same
#' subjects cannot be known, and are no independent replication either.
#'
#' @inheritParams scca
#' @param fit A result of [scca()]. If it has no relations, as those of earlier
#'   releases do not, only its pairs are tried.
#' @param x,y The new samples' tables, in the same roles as in `fit`.
#' @param compare,transform,counts,curves As in [scca()]. By default they are those
#'   of `fit`.
#' @param conf.level A number between 0 and 1: the level of the intervals. A relation
#'   holds if its p-value is at most one less this.
#' @return A list of class `"scca_replication"`:
#' \describe{
#'   \item{`p.value`}{That of the first relation, or `NA` if `fit` has none.}
#'   \item{`relations`}{A row for each relation that was tried: `relation`, its
#'     `original` held-out correlation, the `correlation` in the new samples with
#'     `conf.low` and `conf.high`, and `p.value`. `absent_x` and `absent_y` are the
#'     shares of each score's squared weights that lay on absent variables.}
#'   \item{`significant_relations`}{How many hold.}
#'   \item{`pairs`}{A row for each pair that could be tested, strongest first:
#'     `variable_x`, `variable_y`, their positions in the new tables, the `original`
#'     and the new `correlation`, `q.value`, and the `relation` that it had in `fit`.}
#'   \item{`significant_pairs`, `absent_pairs`}{How many have `q.value` at most `fdr`,
#'     and how many could not be tested.}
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
  rules <- scca_rules(transform, compare, counts, curves)
  settings <- scca_settings(resamples, fdr, conf.level)
  engine <- new_engine(threads, progress)
  annotations <- list(covariates = covariates, subjects = subjects)
  study <- read_study(x, y, annotations, data, assay, rules, engine)
  fields <- replicate_fit(fit, study, settings, engine)
  settings$resamples <- length(counted_bundles(settings$resamples)) * bundle_size - 1L
  result <- new_result(
    "scca_replication", fields, study, name_data(substitute(x), substitute(y)),
    c(study$rules[c("compare", "transform", "counts", "curves")], settings)
  )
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
