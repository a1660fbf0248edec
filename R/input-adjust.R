# Adjusting for covariates.
#
# Least-squares residuals on k covariates are not independent rows: they span
# only n - k dimensions. As in Theil's residuals, k rows are set aside and the
# residuals are turned, as little as possible, until they vanish on those rows.
# The other rows keep their identity, every cross-product is unchanged, and for
# normal errors the rows are distributed exactly like n - k independent ones
# after centring. With blocks, all this happens among the differences within
# blocks, so that no block's level leaks into the rows of another.

# What is left of a column counts as rounding error below this share of it.
explained_tolerance <- 1e-7

centre_within <- function(values, groups) {
  # Subtracting a member first keeps an offset from costing digits.
  values <- values - values[match(groups, groups), , drop = FALSE]
  values - (rowsum(values, groups) / tabulate(groups))[groups, , drop = FALSE]
}

# The covariates' differences within groups, without those that are rounding error.
vary_within <- function(design, groups) {
  within <- centre_within(design, groups)
  within[, colSums(abs(within)) <= explained_tolerance * colSums(abs(design))] <- 0
  within
}

covariate_basis <- function(design, groups) {
  decomposition <- qr(vary_within(design, groups), tol = explained_tolerance)
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}

plan_adjustment <- function(design, groups) {
  basis <- covariate_basis(design, groups)
  plan <- list(groups = groups, basis = basis, mirror = basis, set_aside = integer())
  if (ncol(basis) == 0L) {
    return(plan)
  }
  plan$set_aside <- rows_to_set_aside(basis)
  spikes <- outer(seq_along(groups), plan$set_aside, `==`) + 0
  target <- qr.Q(qr(centre_within(spikes, groups)))
  # Reflecting along the bisectors of the principal angles swaps the two spaces.
  angles <- svd(crossprod(basis, target))
  bisectors <- basis %*% angles$u + target %*% angles$v
  plan$mirror <- sweep(bisectors, 2L, sqrt(2 + 2 * angles$d), `/`)
  plan
}

# The rows that the covariates fit best, which leaves the least to turn. Ties go
# to the first row, so that rounding error does not choose.
rows_to_set_aside <- function(basis) {
  rows <- integer(ncol(basis))
  for (k in seq_along(rows)) {
    leverage <- rowSums(basis^2)
    rows[k] <- which.max(leverage >= max(leverage) * (1 - 1e-6))
    direction <- basis[rows[k], ] / sqrt(leverage[rows[k]])
    basis <- basis - tcrossprod(basis %*% direction, direction)
  }
  sort(rows)
}

plain_residuals <- function(centred, plan) {
  centred - plan$basis %*% crossprod(plan$basis, centred)
}
