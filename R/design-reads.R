# From a table of counts in any form, back to its reads.
#
# Proportions, size factors, logarithms and log-ratios all keep a sample's values on a
# ladder, whose rungs are one read apart once any logarithm is undone. A table's *form* has
#   name     "counts", "proportions" (any scaling of the rows), "logarithms", "roots", or
#            "unknown" if there is no ladder, as after rounding or dividing by genes' lengths
#   base     that of the logarithms
#   pseudo   the reads that were added to every count
#   floors   for an unknown form whose columns were shifted, each column's value for zero
#   sparse   for an unknown form, whether zeros stayed 0 while other values went below that

# So many rows and columns show whether a table holds counts, and fewer rows show a ladder.
depth_rows <- 1000L
depth_columns <- 500L
ladder_rows <- 30L

ladder_forms <- c(
  list(list(name = "proportions"), list(name = "roots")),
  lapply(c(exp(1), 2, 10), function(base) list(name = "logarithms", base = base))
)

find_form <- function(values) {
  some <- values[evenly(nrow(values), ladder_rows), , drop = FALSE]
  signed <- any(some < 0, na.rm = TRUE)
  if (!signed && are_counts(some) && !are_stretched(values)) {
    return(list(name = "counts"))
  }
  possible <- Filter(function(form) !signed | form$name == "logarithms", ladder_forms)
  find_ladder(some, possible) %||% unknown_form(values)
}

# The first of the `forms` that puts the `values` on a ladder, or NULL.
find_ladder <- function(values, forms) {
  if (any(is.infinite(values)) || is_rounded(values)) {
    return(NULL)
  }
  for (form in forms) {
    scaled <- undo_form(values, form)
    read <- if (!any(is.infinite(scaled))) find_rungs(scaled)
    if (!is.null(read) && is_ladder(read)) {
      return(c(form, pseudo = min(scaled / read$size, na.rm = TRUE)))
    }
  }
  NULL
}

# Totals that differ by less than this share are one total, but for rounding.
total_rounding <- 0.01

# An aligner that splits some reads leaves at least this share of the counts whole.
least_whole_share <- 0.25

# Counts per million may be whole too. Their totals are then nearly equal, but not quite.
are_counts <- function(values) {
  seen <- values[which(values > 0)]
  totals <- rowSums(values, na.rm = TRUE)
  totals <- totals[totals > 0]
  length(seen) == 0L || mean(seen == round(seen)) >= least_whole_share &&
    (max(totals) == min(totals) || max(totals) > (1 + total_rounding) * min(totals))
}

# Counts that were divided by size factors and rounded are whole too. But their shallow samples,
# which have the most zeros, were scaled up, and so have no ones. Nor may a sample with hardly
# any reads, which says nothing.
are_stretched <- function(values) {
  read <- rowSums(values > 0, TRUE) >= ladder_gaps
  signs <- cbind(rowSums(values == 0, TRUE), rowSums(values == 1, TRUE) == 0)[read, , drop = FALSE]
  sum(read) > 2L && any(values == 1, na.rm = TRUE) && is_whole(values) &&
    go_together(signs, new_adjustment(signs[, 0L]), stretched_alpha)
}

stretched_alpha <- 0.001

# Each row as a multiple of its reads.
undo_form <- function(values, form) {
  switch(form$name,
    logarithms = form$base^(values - row_least(values)),
    roots = values^2,
    values
  )
}

row_least <- function(values) apply(values, 1L, min, Inf, na.rm = TRUE)

# A ladder is judged by so many gaps between a row's lowest values. The narrowest may span
# so many reads, and each may be off by this part of a read.
ladder_gaps <- 8L
widest_gap <- 100L
rung_tolerance <- 0.005

# For each row, the `size` of one read: the largest that divides all of its `gaps`, which
# are counted. Where none `fits`, it is the narrowest gap.
find_rungs <- function(scaled) {
  gaps <- apply(scaled, 1L, function(row) {
    diff(sort.int(unique(c(signif(row, 12L), use.names = FALSE))))[seq_len(ladder_gaps)]
  })
  size <- apply(gaps, 2L, min, Inf, na.rm = TRUE)
  fits <- colSums(!is.na(gaps)) == 0L
  for (reads in seq_len(widest_gap)) {
    open <- which(!fits)
    rungs <- gaps[, open, drop = FALSE] * rep(reads / size[open], each = ladder_gaps)
    # Huge numbers are all whole.
    off <- abs(rungs - round(rungs)) > rung_tolerance | rungs > 1 / explained_tolerance
    found <- open[colSums(off, na.rm = TRUE) == 0]
    size[found] <- size[found] / reads
    fits[found] <- TRUE
    if (all(fits)) break
  }
  list(size = size, fits = fits, gaps = colSums(!is.na(gaps)))
}

# Fewer than three gaps may fit by chance.
is_ladder <- function(read) mean(read$fits) >= 0.9 && stats::median(read$gaps) >= 3L

# Rounding makes a ladder of its own, with the same rungs in every row.
is_rounded <- function(values) {
  read <- find_rungs(values)
  sizes <- read$size[read$size < Inf]
  is_ladder(read) && stats::mad(sizes) < explained_tolerance * stats::median(sizes)
}

# Counts in any form have at least this share of tied values.
least_tied_share <- 0.02

# Rounding gives measurements of either sign fewer zeros than this.
least_sparse_share <- 0.2

# Zeros are tied at the least value of their row, or else at that of their column.
unknown_form <- function(values) {
  floors <- apply(values, 2L, min, Inf, na.rm = TRUE)
  by_column <- sum(values == rep(floors, each = nrow(values)), na.rm = TRUE) - ncol(values)
  by_row <- sum(values == row_least(values) | values == 0, na.rm = TRUE)
  sparse <- any(values < 0, na.rm = TRUE) && mean(values == 0, na.rm = TRUE) > least_sparse_share
  shifted <- by_column > by_row + least_tied_share * length(values)
  list(name = "unknown", floors = if (shifted) floors, sparse = sparse)
}

# The reads behind `values`. An unknown form gives only how far each is above its zero.
as_reads <- function(values, form) {
  switch(form$name,
    counts = values,
    shares = values / least_positive(values, Inf),
    unknown = above_zero(values, form),
    {
      scaled <- undo_form(values, form)
      pmax(scaled / find_rungs(scaled)$size - form$pseudo, 0)
    }
  )
}

above_zero <- function(values, form) {
  if (!is.null(form$floors)) values <- pmax(values - rep(form$floors, each = nrow(values)), 0)
  least <- row_least(values)
  is_zero <- least < 0 | rowSums(values == least, TRUE) > 1L
  (values - ifelse(is_zero, least, 0)) * (values != 0 | !form$sparse)
}

# A value this far below the next of its row is a zero with an offset added.
offset_ratio <- 1e-4

# Each row's least positive value, which among proportions stands for one read.
least_positive <- function(values, otherwise = 1) {
  apply(values, 1L, function(row) {
    row <- row[which(row > 0)]
    least <- min(row, Inf)
    following <- min(row[row > least], Inf)
    if (least < offset_ratio * following && following < Inf) least <- following
    if (least < Inf) least else otherwise
  })
}

# So little of a depth's variance is left by covariates that hold it in nearly the same form.
negligible_share <- 1e-4

# Whether an `adjustment` leaves a positive correlation in the `pair` of columns, which
# chance gives less often than `alpha`.
go_together <- function(pair, adjustment, alpha) {
  basis <- adjustment$basis
  pair <- centre_within(pair, adjustment$blocks)
  left <- crossprod(pair - basis %*% crossprod(basis, pair))
  df <- freedom(adjustment)[["after"]] - 1L
  r <- left[1L, 2L] / sqrt(prod(diag(left)))
  varies <- all(diag(left) > negligible_share * colSums(pair^2))
  df > 0L && varies && isTRUE(r * sqrt(df / max(1 - r^2, 0)) > stats::qt(1 - alpha, df))
}
