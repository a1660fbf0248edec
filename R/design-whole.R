# The design of a study: all that is known of its samples. It is made once and never
# changed. A study that needs a curve gets a new one.
#   samples           their count
#   terms             how the user's covariates are fitted, or NULL
#   depth             for each table of counts, how its depth is read; see design-depth.R
#   slopes            the matrix of those covariates and tables' depths, with `labels`
#   curves            see design-curves.R
#   covariates        the slopes and the columns of the curves
#   subjects          NULL, or each sample's subject, numbered by first appearance,
#                     and as the user named it in `subject_labels`
#   subjects_call     any formula that gave them; `hidden` if a covariate did
#   blocks            each sample's block
#   adjustment        of the samples; NULL where the values can stay as they are
#   compare
# The analysed rows are the samples, less any that are set aside, or after
# `compare = "between"` the subjects' means.
#   n, kept           their count, and the samples that are not set aside
#   units, unit_name  each row's independent unit, and what the user calls those
#   row_covariates, row_adjustment, and the degrees of freedom `df` that they leave
#   strata            for scca(), which rows its permutations exchange
#   basis             all that the rows are orthogonal to, other than subjects' means

# `rules` is as in study.R, and `depth` as from find_depth().
new_design <- function(annotations, samples, rules, depth = NULL, curves = list()) {
  given <- annotations$subjects
  found <- if (!is.null(given)) read_subjects(given, rules$compare)
  subjects <- if (!is.null(given)) match(found$labels, unique(found$labels))
  blocks <- if (!is.null(annotations$blocks)) combination_numbers(annotations$blocks$values)
  terms <- fit_terms(annotations$covariates)
  own <- covariate_matrix(annotations$covariates$values, terms)
  slopes <- cbind(matrix(0, samples, 0L), own, depth$covariates)
  covariates <- with_curves(slopes, curves)
  within <- rules$compare == "within"
  adjustment <- new_adjustment(covariates, if (within) subjects else blocks, rules$turn)
  kept <- setdiff(seq_len(samples), adjustment$set_aside)
  units <- found$unit %||% seq_along(kept)
  splitting <- if (!rules$published) annotations$covariates$values
  cells <- if (within) subjects else covariate_cells(splitting, units)
  rows <- if (rules$compare == "between") which(!duplicated(units)) else seq_along(units)
  row_covariates <- covariates
  row_adjustment <- adjustment
  if (rules$compare == "between") {
    row_covariates <- subject_means(covariates, subjects)
    row_adjustment <- new_adjustment(row_covariates)
  }
  count <- nrow(row_covariates)
  list(
    samples = samples, terms = terms, depth = depth$readings, slopes = slopes,
    proportions = are_rescaled(depth$readings),
    labels = c(slope_labels(terms), depth$labels), curves = curves, covariates = covariates,
    subjects = subjects, subject_labels = found$labels, subjects_call = given$source$call,
    hidden = isTRUE(given$hidden), blocks = adjustment$blocks,
    adjustment = if (!rules$published || !is.null(terms)) adjustment, compare = rules$compare,
    n = length(rows), kept = kept, units = units[rows], unit_name = found$name,
    row_covariates = row_covariates, row_adjustment = row_adjustment,
    df = freedom(row_adjustment)[["after"]],
    strata = if (!rules$published) plan_strata(units[rows], cells[rows], row_covariates, within),
    basis = cbind(if (!within) rep(1 / sqrt(count), count), row_adjustment$basis)
  )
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
