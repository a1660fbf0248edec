# The design of a study: all that is known of its samples. It is made once, from
# the matched annotations alone, and never changed.
#   samples           their count
#   terms, covariates how the covariates are fitted, or NULL, and their matrix
#   subjects          NULL, or each sample's subject, numbered by first appearance,
#                     as the user named it in `subject_labels`, and any `subjects_call`
#   blocks            each sample's block
#   adjustment        of the samples; NULL where the values can stay as they are
#   compare
# The analysed rows are the samples, less any that are set aside, or after
# `compare = "between"` the subjects' means.
#   n, kept           their count, and the samples that are not set aside
#   units             each row's independent unit: its subject, or itself
#   row_covariates, row_adjustment
#   strata            for scca(), which rows its permutations exchange
#   basis             all that the rows are orthogonal to, other than subjects' means

# `rules` is as in study.R.
new_design <- function(annotations, samples, rules) {
  numbered <- function(table) if (!is.null(table)) combination_numbers(table$values)
  subjects <- numbered(annotations$subjects)
  blocks <- if (rules$compare == "within") subjects else numbered(annotations$blocks)
  terms <- fit_terms(annotations$covariates)
  covariates <- covariate_matrix(annotations$covariates$values, terms) %||% matrix(0, samples, 0L)
  adjustment <- new_adjustment(covariates, blocks, rules$turn)
  kept <- setdiff(seq_len(samples), adjustment$set_aside)
  between <- rules$compare == "between"
  units <- if (between) seq_len(max(subjects)) else subjects %||% seq_along(kept)
  row_covariates <- if (between) subject_means(covariates, subjects) else covariates
  row_adjustment <- if (between) new_adjustment(row_covariates) else adjustment
  rows <- nrow(row_covariates)
  list(
    samples = samples, terms = terms, covariates = covariates, subjects = subjects,
    subject_labels = if (!is.null(subjects)) combination_labels(annotations$subjects$values),
    subjects_call = annotations$subjects$source$call,
    blocks = adjustment$blocks, adjustment = if (!rules$published || !is.null(terms)) adjustment,
    compare = rules$compare, n = length(units), kept = kept, units = units,
    row_covariates = row_covariates, row_adjustment = row_adjustment,
    strata = if (!rules$published) plan_strata(units, row_covariates, rules$compare),
    basis = cbind(if (rules$compare != "within") rep(1 / sqrt(rows), rows), row_adjustment$basis)
  )
}

# Each sample's subject, which is itself if there are none.
sample_subjects <- function(design) design$subjects %||% seq_len(design$samples)

unit_noun <- function(design) if (is.null(design$subjects)) "sample" else "subject"

describe_rows <- function(design) {
  paste0(design$n, if (!is.null(design$adjustment$set_aside)) " after adjusting for `covariates`")
}
