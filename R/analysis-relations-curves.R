# One gradient can show as several linear relations. Zeros bend a strong one, so that its
# square is a second: the arch of ecologists. Where a covariate moves the zeros, the gradient
# times that covariate is another. And where both tables lack values in the same samples, the
# gradient in those samples is another. All are called curves here.

# A relation is a curve if the earlier ones account for this share of its correlation. Arches
# reach four fifths, and independent relations about a tenth.
curve_share <- 0.5

# A curve also runs through the variables of its gradient. The cosine between their squared
# loadings is 0.25 to 0.95, and below 0.1 for a group that has variables of its own. The lower this
# overlap, the more must be accounted for: the two add up to 1.1 or more for arches, and to 1 or
# less for real relations that are only partly one.
least_overlap <- 0.16
least_share_and_overlap <- 1.05

# Any three groups lie on a parabola, but they are no gradient. The best three pieces of a
# gradient leave a tenth of its variance or more, and three groups leave a few per cent.
most_within_groups <- 0.05

# For each relation that has a held-out correlation in `correlations`, the earlier one of
# which it is only a curve, or NA. `fitted` is as from fit_scores().
find_curves <- function(fitted, correlations, tables, design, engine) {
  curve_of <- rep(NA_integer_, length(correlations))
  if (length(correlations) < 2L) {
    return(curve_of)
  }
  gradients <- Reduce(`+`, Map(whole_scores, fitted, tables, list(design), list(engine)))
  gradients <- unit_length(gradients) * sqrt(design$n)
  slopes <- design$slopes
  if (design$compare == "between") slopes <- subject_means(slopes, design$subjects)
  for (k in seq_along(correlations)[-1L]) {
    earlier <- which(is.na(curve_of[seq_len(k - 1L)]))
    own <- lapply(earlier, function(e) {
      lost <- Map(lost_signal, fitted, tables, list(design), e, k)
      bends <- cbind(spline_factors(gradients[, e]), gradients[, which(curve_of == e)])
      gradients[, e] * cbind(bends, slopes, gradients[, e] * slopes, do.call(cbind, lost))
    })
    # Relations of like strength mix, and the square of a mixture holds their product.
    two <- which(outer(earlier, earlier, `<`), arr.ind = TRUE)
    mixed <- gradients[, earlier[two[, 1L]]] * gradients[, earlier[two[, 2L]]]
    accounted <- function(terms) accounted_correlation(terms, fitted, k, design)
    overlap <- loading_overlap(fitted, k, earlier)
    enough <- max(curve_share, least_share_and_overlap - overlap) * correlations[k]
    if (overlap < least_overlap || accounted(cbind(do.call(cbind, own), mixed)) <= enough) next
    e <- earlier[which.max(vapply(own, accounted, 0))]
    groups <- three_groups(gradients[, e])
    if (is.null(groups) || accounted(groups) <= curve_share * correlations[k]) curve_of[k] <- e
  }
  curve_of
}

# In the table where it is least.
loading_overlap <- function(fitted, later, earlier) {
  min(vapply(fitted, function(one) {
    squares <- cbind(one$loadings[, later]^2, rowSums(one$loadings[, earlier, drop = FALSE]^2))
    crossprod(unit_length(squares))[1L, 2L]
  }, 0))
}

# The indicators of the two upper groups, if a centred `gradient` is only three tight groups.
three_groups <- function(gradient) {
  sorted <- sort(gradient)
  n <- length(sorted)
  cuts <- unique(findInterval(seq(sorted[1L], sorted[n], length.out = 40L), sorted))
  cuts <- cuts[cuts < n]
  sums <- cumsum(sorted)
  between <- outer(cuts, cuts, function(a, b) {
    ifelse(a < b, sums[a]^2 / a + (sums[b] - sums[a])^2 / (b - a) + sums[b]^2 / (n - b), 0)
  })
  if (max(between, 0) > (1 - most_within_groups) * sum(sorted^2)) {
    outer(gradient, sorted[cuts[arrayInd(which.max(between), dim(between))]], `>`) + 0
  }
}

# Times the gradient, they span the cubic splines with a knot at its mean.
spline_factors <- function(gradient) cbind(1, gradient, gradient^2, gradient * abs(gradient))

# A change within a subject bends according to where the subject stands. So there the
# gradient is the score with the subjects' means left in.
whole_scores <- function(fitted, table, design, engine) {
  if (design$compare != "within") {
    return(fitted$scores)
  }
  columns <- table$columns[fitted$usable]
  whole <- prepare_columns(
    table$raw[, columns, drop = FALSE], new_adjustment(design$covariates), engine,
    any(table$ranked), seq_len(design$n)
  )$values
  kept <- abs(colSums(whole * table$values[, columns, drop = FALSE]))
  whole %*% (fitted$weights / ifelse(kept > explained_tolerance, kept, Inf))
}

# How much of relation `earlier` each row's missing values keep out of the score of `later`.
lost_signal <- function(fitted, table, design, earlier, later) {
  lacking <- which(table$columns[fitted$usable] %in% table$incomplete)
  if (length(lacking) == 0L) {
    return(NULL)
  }
  usable <- fitted$usable[lacking]
  lost <- is.na(table$raw[, table$columns[usable], drop = FALSE]) %*%
    (fitted$loadings[usable, earlier] * fitted$weights[lacking, later])
  if (design$compare == "between") subject_means(lost, design$subjects) else lost
}

# The part of the correlation of relation k that runs through the `terms`, less what so many
# terms would take by chance.
accounted_correlation <- function(terms, fitted, k, design) {
  terms <- qr(plain_residuals(terms, design$row_adjustment), tol = explained_tolerance)
  chance <- terms$rank / freedom(design$row_adjustment)[["after"]]
  u <- fitted$x$scores[, k]
  v <- fitted$y$scores[, k]
  (sum(qr.fitted(terms, u) * v) - chance * sum(u * v)) / max(1 - chance, explained_tolerance)
}
