# The design of a study: all that is known of its samples. It is made once and never
# changed. A study that needs a curve gets a new one.
#   samples           their count
#   terms             how the user's covariates are fitted, or NULL
#   depth             for each table of counts, how its depth is read; see design-depth.R
#   slopes            the matrix of those covariates and tables' depths, with `labels`
#   curves            see design-curves.R
#   covariates        the slopes and the columns of the curves
#   subject_labels    NULL, or each sample's subject as the user named it
#   subjects_call     any formula that gave them, or the covariate in which they were `hidden`
#   unit_name         what the user calls the independent units
#   blocks            each sample's block
#   adjustment        of the samples; NULL where the values can stay as they are
#   nearness          NULL, or see prepare-nearness.R; straight_design() adds it
#   kept              the samples that are not set aside
# and the fields of its analysed rows (see design-rows.R). Those are the kept samples, or after
# `compare = "between"` the subjects' means.

# `rules` is as in study.R, and `depth` as from find_depth(). Any subjects are settled.
new_design <- function(annotations, samples, rules, depth = NULL, curves = list()) {
  given <- annotations$subjects
  compare <- given$compare %||% "all"
  subjects <- if (!is.null(given)) combination_numbers(given$values["label"])
  blocks <- if (!is.null(annotations$blocks)) combination_numbers(annotations$blocks$values)
  terms <- fit_terms(annotations$covariates)
  own <- covariate_matrix(annotations$covariates$values, terms)
  slopes <- cbind(matrix(0, samples, 0L), own, depth$covariates)
  covariates <- with_curves(slopes, curves)
  within <- compare == "within"
  adjustment <- new_adjustment(covariates, if (within) subjects else blocks, rules$turn)
  kept <- setdiff(seq_len(samples), adjustment$set_aside)
  units <- if (is.null(given)) seq_along(kept) else combination_numbers(given$values["unit"])
  splitting <- if (!rules$published) annotations$covariates$values
  cells <- if (within) subjects else covariate_cells(splitting, units)
  rows <- if (compare == "between") which(!duplicated(units)) else seq_along(units)
  row_covariates <- covariates
  row_adjustment <- adjustment
  if (compare == "between") {
    row_covariates <- subject_means(covariates, subjects)
    row_adjustment <- new_adjustment(row_covariates)
  }
  strata <- if (!rules$published) plan_strata(units[rows], cells[rows], row_covariates, within)
  c(new_rows(units[rows], subjects, compare, row_covariates, row_adjustment, strata), list(
    samples = samples, terms = terms, depth = depth$readings, slopes = slopes,
    labels = c(slope_labels(terms), depth$labels), curves = curves, covariates = covariates,
    subject_labels = given$values$label, subjects_call = given$call, hidden = given$hidden,
    unit_name = given[["name"]], blocks = adjustment$blocks, kept = kept,
    adjustment = if (!rules$published || !is.null(terms)) adjustment
  ))
}

# Each sample's independent unit.
sample_subjects <- function(design) {
  if (design$compare == "between") design$subjects else design$units
}

# The samples that the design fits wholly, as it does one that is alone in its group.
# They say nothing about a relation.
fitted_samples <- function(design) {
  blocks <- design$row_adjustment$blocks
  left <- 1 - 1 / tabulate(blocks)[blocks] - rowSums(design$row_adjustment$basis^2)
  (left < explained_tolerance)[if (design$compare == "between") design$subjects else TRUE]
}

unit_noun <- function(design) if (is.null(design$subjects)) "sample" else "subject"

describe_rows <- function(design) {
  paste0(design$n, if (!is.null(design$adjustment$set_aside)) " after adjusting for `covariates`")
}
