#' Do the findings hold in new samples?
#'
#' Tries the relations and the significant pairs of an analysis in a second cohort.
#' Nothing is searched for or fitted again, so a small cohort can confirm what only a large
#' one could find. [sccatest-glossary] defines the terms.
#'
#' The new tables are prepared as in [scca()], using only their own values and covariates,
#' so they may be on another scale. Variables are matched by name, in any order, and also if
#' [make.names()] has respelt them. A variable that is absent, or too rare in the new samples, gets
#' no weight. From a Bioconductor object, the assay is by default the one that `fit` took.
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
#' that keep their sign is then more telling, as chance would give one half. The printout names
#' any variable whose pairs all clearly reverse, as they do if a genotype counts the other allele.
#'
#' @section Samples that the fit saw:
#' Samples that were used in the fit would confirm anything. If any are recognised, you get a
#' warning, and `reliable` is `FALSE`. They are known by their names, or by their ranks among the
#' other samples in up to 100 variables of each table. So they are also found after renaming,
#' rescaling, rounding or taking logarithms, and in counts and genotypes.
#'
#' Some cannot be recognised, and are no independent replication either:
#' * New samples of the same subjects, and samples that were measured again.
#' * Samples whose values were changed, if the tables have only about ten variables between them,
#'   a few dozen of counts or codes, or only variables that are nearly copies of each other. A fit
#'   from an earlier release keeps only its selected variables, and so is such a case.
#' * Samples after a change that reorders them a lot, as a correction for batches may.
#'
#' If both cohorts have more than 7,000 samples, the ranks of only some new ones are compared.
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
#'   \item{`unit_df`}{The degrees of freedom of the intervals.}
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
                           curves = !isFALSE(fit$settings$curves), coordinates = NULL,
                           kinship = NULL) {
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
  annotations <- list(
    covariates = covariates, subjects = subjects, coordinates = coordinates, kinship = kinship
  )
  matched <- read_matched(
    both_objects(x, y), annotations, data, assay, rules,
    fitted = fitted_assays(model)
  )
  study <- prepare_study(matched, rules, engine)
  fields <- replicate_fit(fit, study, settings, engine)
  replicated <- fields$significant_relations + fields$significant_pairs > 0L
  study <- question_finding(study, replicated, engine)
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
  mention_unadjusted(fit, study)
  seen <- which(seen_samples(stored_model(fit), tables, engine))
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
    unit_df = design_part(design, seq_len(design$n))$unit_df,
    left_out = left_out_frame(tables), method = "Replication in new samples",
    diagnostics = new_diagnostics(
      c(seen = length(seen) > 0L),
      seen_samples = tables$x$ids[seen] %||% study$numbers[seen]
    )
  )
}

# Which samples of the new `tables` a fit's `model` saw, to judge by names, values and ranks.
seen_samples <- function(model, tables, engine) {
  # The `old` and the `new` values of the columns that both have, if `kept` has any.
  shared <- function(kept, old) {
    sides <- Map(function(table, fitted, own) {
      columns <- locate_variables(table, fitted, own$selected)
      found <- !is.na(columns) & !is.null(old(own))
      list(old = old(own)[, found, drop = FALSE], new = table$raw[, columns[found], drop = FALSE])
    }, tables, model[names(tables)], kept[names(tables)])
    do.call(Map, c(cbind, unname(sides)))
  }
  values <- shared(model, function(own) own$knots$values)
  marks <- if (is.null(model$marks)) values else shared(model$marks, function(own) own$ranks)
  seen <- (tables$x$ids %||% rep(NA, nrow(values$new))) %in% model$ids
  if (ncol(values$new) > 0L) seen <- seen | find_copies(values$old, values$new)
  if (ncol(marks$new) == 0L) {
    return(seen)
  }
  old <- if (is.raw(marks$old)) marks$old else rank_bytes(marks$old, engine)
  seen | find_twins(old, rank_bytes(marks$new, engine))
}

mention_unadjusted <- function(fit, study) {
  design <- study$design
  lacking <- c(
    covariates = !is.null(fit$model$terms) && is.null(design$terms),
    subjects = fit$data$repeated && is.null(design$subjects),
    stats::setNames(!fit$data$nearness %in% names(study$annotations), fit$data$nearness)
  )
  for (arg in names(which(lacking))) {
    inform("`fit` had ", code(arg), ", and this call has none. Pass them if they apply here too.")
  }
}
