# A column with gaps is adjusted on its own rows, and so loses other directions than
# a complete one. Where both tables lack the same samples, they lose the same ones,
# and the dense statistic would take that for a relation. So it gets stand-ins for
# what was lost: the fit of the covariates to the column with random signs.

# Beyond this many columns with gaps, a random few stand for all.
most_stand_ins <- 1000L

# `values` are the unit residuals of each sample, and `freedom` their shares.
gap_stand_ins <- function(table, values, freedom, gappy, study) {
  if (length(gappy) == 0L) {
    return(matrix(0, study$n, 0L))
  }
  columns <- gappy[sort(sample.int(length(gappy), min(length(gappy), most_stand_ins)))]
  subjects <- study$subjects %||% seq_len(study$samples)
  signs <- matrix(sample(c(-1, 1), max(subjects) * length(columns), TRUE), max(subjects))
  flipped <- values[, columns, drop = FALSE] * signs[subjects, , drop = FALSE]
  adjust <- function(values, plan) prepare_values(values, FALSE, plan, study$engine)$values
  compared <- function(values) {
    adjust(if (study$compare == "between") subject_means(values, subjects) else values, study$plan)
  }
  lost <- flipped - adjust(replace(flipped, is.na(table$raw[, columns]), NA), study$sample_plan)
  squares <- colSums(compared(values[, columns, drop = FALSE])^2) * freedom[columns]
  compared(lost) * rep(sqrt(length(gappy) / length(columns) / squares), each = study$n)
}
