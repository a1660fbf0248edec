# Evening, capping and whitening in slow, literal R, with whole n x n matrices.

oracle_basis <- function(values) {
  parts <- qr(values, tol = 1e-5)
  qr.Q(parts)[, seq_len(parts$rank), drop = FALSE]
}

oracle_cap <- function(eigenvalues, rows, width, margin) {
  edge <- margin * (1 / sqrt(rows) + 1 / sqrt(width))^2
  cap <- edge * sum(eigenvalues)
  for (round in 1:20) cap <- edge * max(sum(pmin(eigenvalues, cap)), 0.2 * sum(eigenvalues))
  cap
}

# The `evened` Gram matrix and its `hat` matrix, or NULL, and the `half` evened columns.
oracle_evening <- function(values, stand_ins, study) {
  n <- nrow(values)
  p <- ncol(values)
  same <- outer(study$subjects, study$subjects, "==")
  within <- max(study$blocks) > 1
  means <- within * oracle_hat(outer(study$blocks, unique(study$blocks), "==") + 0)
  design <- eigen(study$hat - means, TRUE)
  design <- design$vectors[, design$values > 0.5, drop = FALSE]
  power <- function(noise, exponent) {
    parts <- eigen(noise, TRUE)
    parts$vectors %*% (pmax(parts$values, 0.02)^exponent * t(parts$vectors)) * same
  }
  measure <- function(gram, hat) {
    df <- n - sum(diag(hat + means))
    filled <- gram * df / sum(diag(gram)) + hat
    list(
      gram = gram, hat = hat, noise = (filled + means) * same,
      chance = sum(filled[!same]^2) / sum(outer(diag(filled), diag(filled))[!same]),
      rows = min(df, sum(diag(gram))^2 / sum(gram[same]^2))
    )
  }
  weighted <- function(noise) {
    weights <- power(noise, -1 / 2)
    hat <- tcrossprod(oracle_basis(weights %*% design))
    measure(tcrossprod((diag(n) - hat) %*% weights %*% cbind(values, stand_ins)), hat)
  }
  cap <- function(state) {
    if (0.8 * state$chance * p < 1) {
      return(state)
    }
    parts <- eigen(state$gram, TRUE)
    cut <- function(rows) {
      kept <- pmin(parts$values, oracle_cap(parts$values, rows, p, 1.5))
      measure(parts$vectors %*% (kept * t(parts$vectors)), state$hat)
    }
    cut(cut(state$rows)$rows)
  }
  tails <- max(sum(n * colSums(values^4) - 3), 0) / p^2
  real_share <- function(state) {
    1 - 2 * (state$chance * (sum(same) + n) + tails * n) / sum((state$noise - diag(n))^2)
  }
  further <- function(noise, state) {
    root <- power(noise, 1 / 2)
    root %*% (diag(n) + real_share(state) * (state$noise - diag(n))) %*% root
  }

  noise <- diag(n)
  plain <- state <- weighted(noise)
  others <- same & row(same) != col(same)
  alike <- min(sum(state$noise[others]) / sum(diag(state$noise)[row(same)[others]]), 0.9)
  if (isTRUE(!within & alike >= 0.05)) noise <- diag(1 - alike, n) + alike * same
  state <- weighted(noise)
  if (real_share(state) > 0) state <- weighted(noise <- further(noise, state))
  state <- cap(state)
  for (round in 2:3) {
    if (real_share(state) > 0) state <- cap(weighted(noise <- further(noise, state)))
  }
  if (identical(noise, diag(n))) {
    return(list(half = values, evened = if (state$chance < 0.8 * plain$chance) state))
  }
  hat <- tcrossprod(oracle_basis(cbind(1 - within, state$hat)))
  weights <- power(noise, -1 / 4)
  half <- scale(qr.resid(qr(weights %*% design), weights %*% values)) / sqrt(n - 1)
  list(
    half = half[, ],
    evened = list(gram = (diag(n) - hat) %*% state$gram %*% (diag(n) - hat), hat = hat)
  )
}

# Complete columns, whitened along the `nearness` of a design.
oracle_whitening <- function(values, nearness) {
  spectra <- nearness$spectra
  parts <- crossprod(nearness$vectors, values)
  m <- nrow(parts)
  flatten <- function(parts, rounds) {
    likelihood <- apply(parts, 2, function(part) {
      squares <- colSums(part^2 / spectra)
      (squares / min(squares))^(-m / 2)
    })
    prior <- first <- c(1, rep(1 / (ncol(spectra) - 1), ncol(spectra) - 1)) / 2
    posterior <- function() prop.table(prior * likelihood, 2)
    for (round in seq_len(rounds)) prior <- rowSums(posterior()) + 2 * first
    parts * sqrt((1 / spectra) %*% posterior())
  }
  polish <- function(parts) {
    reach <- max(3000 %/% ncol(parts) %/% 2, m %/% 60)
    local <- vapply(1:m, function(k) mean(parts[abs(1:m - k) <= reach, ]^2), 0)
    parts * sqrt(mean(parts^2) / local)
  }
  flat <- flatten(parts, 15)
  leading <- svd(flat)
  strong <- leading$d^2 > oracle_cap(leading$d^2, m, ncol(parts), 1.1)
  if (!any(strong)) {
    return(nearness$vectors %*% polish(flat))
  }
  factors <- oracle_basis(parts %*% leading$v[, strong, drop = FALSE])
  factors <- factors %*% eigen(crossprod(factors, 1:m * factors), TRUE)$vectors
  loadings <- crossprod(factors, parts)
  own <- polish(flatten(parts - factors %*% loadings, 15))
  nearness$vectors %*% (own + flatten(factors, 0) %*% loadings)
}
