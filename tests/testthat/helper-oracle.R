# The paper's formulas in slow, literal R. Nothing here calls the package.

oracle_centre <- function(values) sweep(values, 2, colMeans(values))

oracle_cov <- function(a, b = a) {
  crossprod(oracle_centre(a), oracle_centre(b)) / nrow(a)
}

oracle_standardize <- function(values) {
  values <- oracle_centre(sweep(values, 2, values[1, ]))
  spread <- sqrt(colMeans(values^2))
  sweep(values, 2, ifelse(spread > 0, spread, Inf), "/")
}

oracle_pillai <- function(x, y) {
  x <- oracle_standardize(x)
  y <- oracle_standardize(y)
  cross <- oracle_cov(x, y)
  sum(diag(solve(oracle_cov(x), cross) %*% solve(oracle_cov(y), t(cross))))
}

oracle_first_best <- function(scores) which(scores >= max(scores) - 1e-10)[1]

# Lemma 1: what each column of `own` would add. Unusable columns score -1.
oracle_increments <- function(own, chosen, others) {
  residuals <- qr.resid(qr(own[, chosen, drop = FALSE]), own)
  left <- colMeans(residuals^2)
  cross <- oracle_cov(others, residuals)
  increments <- colSums(cross * solve(oracle_cov(others), cross)) / left
  ifelse(left > 1e-10, increments, -1)
}

# Algorithm 1.
oracle_greedy <- function(x, y, sx, sy, tolerance = 0) {
  x <- unname(oracle_standardize(x))
  y <- unname(oracle_standardize(y))
  squared <- (crossprod(y, x) / nrow(x))^2
  squared[colSums(y^2) == 0, ] <- -1
  squared[, colSums(x^2) == 0] <- -1
  first <- arrayInd(oracle_first_best(squared), dim(squared))
  start <- list(x = first[2], y = first[1], increments = squared[first])
  oracle_steps(x, y, sx, sy, tolerance, start)
}

# The greedy steps on standardized blocks, from the columns already `found`.
oracle_steps <- function(x, y, sx, sy, tolerance, found) {
  repeat {
    in_x <- in_y <- -1
    if (length(found$x) < sx) in_x <- oracle_increments(x, found$x, y[, found$y, drop = FALSE])
    if (length(found$y) < sy) in_y <- oracle_increments(y, found$y, x[, found$x, drop = FALSE])
    if (max(in_x, in_y) < tolerance) {
      return(found)
    }
    if (max(in_y) > max(in_x) + 1e-10) {
      found$y <- c(found$y, oracle_first_best(in_y))
    } else {
      found$x <- c(found$x, oracle_first_best(in_x))
    }
    found$increments <- c(found$increments, max(in_x, in_y))
  }
}

# The second search: significant pairs with significant residuals, then greedy steps.
oracle_second_search <- function(x, y, sx, sy) {
  x <- unname(oracle_standardize(x))
  y <- unname(oracle_standardize(y))
  sizes <- abs(cor(x, y))
  df <- nrow(x) - 2
  significant <- function(r) 2 * pt(-abs(r) * sqrt(df / (1 - r^2)), df) * length(sizes) <= 0.05
  pairs <- arrayInd(head(order(-sizes), min(200, sum(significant(sizes)))), dim(sizes))
  found <- list(x = integer(), y = integer())
  residual <- function(block, given, k) qr.resid(qr(cbind(1, block[, given])), block[, k])
  while (nrow(pairs) > 0 && length(found$x) < min(sx, sy)) {
    traces <- apply(pairs, 1, function(pair) {
      usable <- !pair[1] %in% found$x && !pair[2] %in% found$y &&
        significant(cor(residual(x, found$x, pair[1]), residual(y, found$y, pair[2])))
      if (!usable) {
        return(-1)
      }
      oracle_pillai(cbind(x[, c(found$x, pair[1])]), cbind(y[, c(found$y, pair[2])]))
    })
    if (max(traces, -1) < 0) break
    found <- Map(c, found, pairs[which.max(traces), ])
  }
  if (length(found$x) > 1) oracle_steps(x, y, sx, sy, 0, found)[c("x", "y")]
}

# The best of all pairs of these column sets.
oracle_best_sets <- function(x, y, x_sets, y_sets) {
  grid <- expand.grid(y = seq_along(y_sets), x = seq_along(x_sets))
  traces <- mapply(function(a, b) {
    oracle_pillai(x[, x_sets[[a]], drop = FALSE], y[, y_sets[[b]], drop = FALSE])
  }, grid$x, grid$y)
  best <- grid[oracle_first_best(traces), ]
  list(x = x_sets[[best$x]], y = y_sets[[best$y]], traces = traces)
}

oracle_exhaustive <- function(x, y, sx, sy, ...) {
  subsets <- function(width, size) combn(width, size, simplify = FALSE)
  oracle_best_sets(x, y, subsets(ncol(x), sx), subsets(ncol(y), sy))
}

oracle_window <- function(x, y, sx, sy, ...) {
  windows <- function(width, size) lapply(0:(width - size), `+`, seq_len(size))
  oracle_best_sets(x, y, windows(ncol(x), sx), windows(ncol(y), sy))
}

# The canonical gradient at every row, under the law of the first j.
oracle_gradient <- function(x, y, j = nrow(x), root = TRUE) {
  fitted <- seq_len(j)
  rescale <- function(values) {
    values <- sweep(values, 2, colMeans(values[fitted, , drop = FALSE]))
    sweep(values, 2, sqrt(colMeans(values[fitted, , drop = FALSE]^2)), "/")
  }
  x <- rescale(x)
  y <- rescale(y)
  x_inverse <- solve(oracle_cov(x[fitted, , drop = FALSE]))
  y_inverse <- solve(oracle_cov(y[fitted, , drop = FALSE]))
  cross <- oracle_cov(x[fitted, , drop = FALSE], y[fitted, , drop = FALSE])
  form <- function(a, middle, b) rowSums((a %*% middle) * b)
  gradient <- -form(x, x_inverse %*% cross %*% y_inverse %*% t(cross) %*% x_inverse, x) -
    form(y, y_inverse %*% t(cross) %*% x_inverse %*% cross %*% y_inverse, y) +
    2 * form(y, y_inverse %*% t(cross) %*% x_inverse, x)
  pillai <- sum(diag(x_inverse %*% cross %*% y_inverse %*% t(cross)))
  if (root) {
    return(list(trace = sqrt(pillai), values = gradient / (2 * sqrt(pillai))))
  }
  list(trace = pillai, values = gradient)
}

oracle_ordering <- function(x, y, sx, sy, burn_in, stride, root, search, tolerance) {
  n <- nrow(x)
  scores <- sigmas <- leverages <- numeric()
  for (j in seq(burn_in, n - 1, by = stride)) {
    found <- search(x[1:j, , drop = FALSE], y[1:j, , drop = FALSE], sx, sy, tolerance)
    chosen_x <- x[, found$x, drop = FALSE]
    chosen_y <- y[, found$y, drop = FALSE]
    gradient <- oracle_gradient(chosen_x, chosen_y, j, root)
    seen <- gradient$values[1:j]
    upcoming <- (j + 1):min(n, j + stride)
    scores <- c(scores, gradient$trace + gradient$values[upcoming])
    sigmas <- c(sigmas, rep(sqrt(mean((seen - mean(seen))^2)), length(upcoming)))
    leverage <- function(values) hat(oracle_standardize(values[1:j, , drop = FALSE]), FALSE)
    leverages <- c(leverages, sqrt(max(leverage(chosen_x) * leverage(chosen_y))))
  }
  sigma_bar <- 1 / mean(1 / sigmas)
  c(
    estimate = mean(sigma_bar / sigmas * scores),
    stderr = sigma_bar / sqrt(n - burn_in), leverage = mean(leverages)
  )
}

oracle_test <- function(x, y, sx, sy = sx, orderings, burn_in = ceiling(nrow(x) / 2), stride = 20,
                        root = TRUE, search = oracle_greedy, tolerance = 0) {
  each <- apply(orderings, 2, function(rows) {
    oracle_ordering(
      x[rows, , drop = FALSE], y[rows, , drop = FALSE],
      sx, sy, burn_in, stride, root, search, tolerance
    )
  })
  c(as.list(rowMeans(each)), list(selected = search(x, y, sx, sy, tolerance)[c("x", "y")]))
}

oracle_permutation_p <- function(x, y, sx, sy, permutations) {
  traces <- rbind(apply(cbind(seq_len(nrow(x)), permutations), 2, function(rows) {
    sqrt(cumsum(oracle_greedy(x, y[rows, , drop = FALSE], sx, sy)$increments))
  }))
  statistics <- apply(scale(t(traces)), 1, max)
  mean(statistics >= statistics[1] - 1e-7)
}
