# A column with missing values is adjusted on its own rows, and so loses other
# directions than a complete one. Where both tables lack the same samples, they lose
# the same ones, and the dense statistic would take that for a relation. So it gets
# stand-ins for what was lost: the fit of the covariates to the column with random signs.

# Beyond this many incomplete columns, a random few stand for all.
most_stand_ins <- 1000L

# `found` is the report of prepare_columns() on the `raw` values.
draw_stand_ins <- function(raw, found, incomplete, design, engine) {
  count <- min(length(incomplete), most_stand_ins)
  if (count == 0L) {
    return(matrix(0, design$n, 0L))
  }
  columns <- incomplete[sort(sample.int(length(incomplete), count))]
  subjects <- sample_subjects(design)
  signs <- matrix(sample(c(-1, 1), max(subjects) * count, TRUE), max(subjects))
  values <- found$values[, columns, drop = FALSE]
  flipped <- values * signs[subjects, , drop = FALSE]
  compared <- function(values) {
    if (design$compare == "between") values <- subject_means(values, subjects)
    plain_residuals(values, design$row_adjustment, engine)
  }
  kept <- plain_residuals(replace(flipped, is.na(raw[, columns]), NA), design$adjustment, engine)
  squares <- colSums(compared(values)^2) * found$freedom[columns]
  compared(flipped - kept) * rep(sqrt(length(incomplete) / count / squares), each = design$n)
}
