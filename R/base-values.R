# Small operations on vectors and matrices.

# What is left of a column counts as rounding error below this share of it.
explained_tolerance <- 1e-7

# Traces this close are equal: the same value, summed in another order.
equal_traces <- 1e-9

holds_numbers <- function(values) is.numeric(values) || is.logical(values)

is_text <- function(column) is.character(column) || is.factor(column)

is_whole <- function(values) {
  is.numeric(values) && all(values == round(values) & abs(values) < Inf, na.rm = TRUE)
}

# At most `most` of the numbers up to `count`, evenly spaced.
evenly <- function(count, most) round(seq.int(1L, count, length.out = min(count, most)))

# One number for each combination of the values of `columns`, by first appearance.
combination_numbers <- function(columns) {
  number <- function(values) match(values, unique(values))
  number(do.call(paste, unname(lapply(columns, number))))
}

# The user's own value for each of them.
combination_labels <- function(columns) {
  if (length(columns) == 1L) columns[[1L]] else do.call(paste, c(unname(columns), sep = ":"))
}

centre_within <- function(values, blocks) {
  # Subtracting a member first keeps an offset from costing digits.
  values <- values - values[match(blocks, blocks), , drop = FALSE]
  values - (rowsum(values, blocks) / tabulate(blocks))[blocks, , drop = FALSE]
}

subject_means <- function(values, subjects) unname(rowsum(values, subjects)) / tabulate(subjects)

# Centred and of unit length, whatever the scale.
unit_columns <- function(values) {
  values <- values / rep(apply(abs(values), 2L, max), each = nrow(values))
  values <- values - rep(colMeans(values), each = nrow(values))
  values / rep(sqrt(colSums(values^2)), each = nrow(values))
}

cross_correlations <- function(x, y) crossprod(unit_columns(x), unit_columns(y))

# For each of `values`, the share of `among` that is as large, but for rounding.
share_as_large <- function(values, among = values, rounding = 1e-7) {
  (length(among) - findInterval(values - rounding, sort(among), left.open = TRUE)) / length(among)
}

# The distinct values that any of the `lists` has in a `field`.
gather <- function(field, lists) unique(unlist(lapply(lists, `[[`, field), use.names = FALSE))

plain_frame <- function(frame) list2DF(lapply(frame, identity))

# Lists of columns, one below the other.
stack_columns <- function(parts) list2DF(do.call(Map, c(c, unname(parts))))

# Work on so many values at a time needs little memory, and can be interrupted.
values_per_chunk <- 5e5

# The numbers up to `count`, in runs for that many columns of `values`.
column_chunks <- function(values, count = ncol(values)) {
  size <- ceiling(values_per_chunk / nrow(values))
  lapply(seq.int(1L, count, size), function(first) first:min(first + size - 1L, count))
}
