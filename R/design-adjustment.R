# The one adjustment for covariates. It removes the mean of each of its `blocks`,
# and then what an orthonormal `basis` of the covariates explains.
#
# Least-squares residuals on k covariates are not independent rows: they span
# only n - k dimensions. The published tests need independent rows, so for them,
# as in Theil's residuals, k rows are `set_aside` and the residuals are turned along
# a `mirror`, as little as possible, until they vanish on those rows. The other
# rows keep their identity, every cross-product is unchanged, and for normal
# errors the rows are distributed exactly like n - k independent ones after
# centring. All this happens among the differences within blocks, so that no
# block's mean leaks into the rows of another.

new_adjustment <- function(covariates, blocks = NULL, turn = FALSE) {
  blocks <- blocks %||% rep(1L, nrow(covariates))
  decomposition <- qr(vary_within(covariates, blocks), tol = explained_tolerance)
  basis <- qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
  adjustment <- list(blocks = blocks, basis = basis)
  if (!turn || ncol(basis) == 0L) {
    return(adjustment)
  }
  set_aside <- rows_to_set_aside(basis)
  spikes <- outer(seq_along(blocks), set_aside, `==`) + 0
  target <- qr.Q(qr(centre_within(spikes, blocks)))
  # Reflecting along the bisectors of the principal angles swaps the two spaces.
  angles <- svd(crossprod(basis, target))
  bisectors <- basis %*% angles$u + target %*% angles$v
  mirror <- sweep(bisectors, 2L, sqrt(2 + 2 * angles$d), `/`)
  c(adjustment, list(set_aside = set_aside, mirror = mirror))
}

# The covariates' differences within blocks, without those that are rounding error.
vary_within <- function(covariates, blocks) {
  within <- centre_within(covariates, blocks)
  within[, colSums(abs(within)) <= explained_tolerance * colSums(abs(covariates))] <- 0
  within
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

# The degrees of freedom of a complete column, before and after the covariates.
freedom <- function(adjustment) {
  within <- length(adjustment$blocks) - max(adjustment$blocks)
  c(before = within, after = within - ncol(adjustment$basis))
}
