# Curves: patterns in which samples with like covariates are alike, beyond a straight line.
# `slopes` is the matrix of the covariates as given. A curve is a list of its `columns` there, and
#   scales      how each is turned into a coordinate
#   landmarks   the coordinates of some samples
#   weights     a column for each pattern, which is a weighted sum of the likeness to them
# or, for a step in one covariate, the `cuts` above which it is 1.

# A family has at most so many landmarks, and its smoothest patterns up to the last count.
most_landmarks <- c(alone = 64L, together = 150L)
pattern_counts <- c(2L, 4L, 6L, 9L, 13L, 19L, 28L, 42L, 63L, 94L)
most_patterns <- c(alone = 42L, together = 94L)

# A factor with fewer samples for each group names subjects, whose own trends do no harm.
least_group_size <- 8L

# One family of patterns for each number alone, and one for all covariates together.
curve_families <- function(slopes) {
  counts <- vapply(seq_len(ncol(slopes)), function(k) length(unique(slopes[, k])), 0L)
  numbers <- which(counts > 2L)
  factors <- factor_scales(slopes, which(counts == 2L))
  factors <- Filter(\(scale) least_group_size * length(scale$columns) < nrow(slopes), factors)
  scales <- c(lapply(numbers, function(k) number_scale(k, unique(slopes[, k]))), factors)
  families <- lapply(scales[seq_along(numbers)], \(scale) new_family(list(scale), slopes, "alone"))
  if (length(scales) > 1L) families <- c(families, list(new_family(scales, slopes, "together")))
  Filter(function(family) ncol(family$weights) > 0L, families)
}

# Neighbouring `columns` of two values are the indicators of one factor, if no sample is at the
# `top` of two of them. So a formula and its model matrix get the same patterns.
factor_scales <- function(slopes, columns) {
  scales <- list()
  taken <- TRUE
  for (column in columns) {
    top <- max(slopes[, column])
    inside <- slopes[, column] == top
    if (any(taken & inside)) {
      scales <- c(scales, list(list()))
      taken <- FALSE
    }
    last <- scales[[length(scales)]]
    scales[[length(scales)]] <- list(columns = c(last$columns, column), top = c(last$top, top))
    taken <- taken | inside
  }
  scales
}

# A skewed number is taken on a logarithm, shifted so that its deciles become symmetric. Ranks
# would do that too, but they follow the chance spacing of the samples, and seasons do not.
number_scale <- function(column, distinct) {
  at <- stats::quantile(distinct, c(0.1, 0.5, 0.9), names = FALSE)
  skew <- at[1L] + at[3L] - 2 * at[2L]
  scale <- list(columns = column, limits = range(distinct), spread = 1)
  if (abs(skew) > 0.25 * (at[3L] - at[1L])) {
    scale$origin <- at[2L] - (at[2L] - at[1L]) * (at[3L] - at[2L]) / skew
    scale$unit <- min(abs(at - scale$origin)) / 2
  }
  scale$spread <- stats::IQR(coordinate(scale, distinct))
  scale
}

# Beyond the fitted range a curve stays level. Two groups of a factor lie 1 apart.
coordinate <- function(scale, values) {
  if (is.null(scale$limits)) {
    inside <- 1 + values - rep(scale$top, each = nrow(values))
    return(cbind(inside, 1 - rowSums(inside)) / sqrt(2))
  }
  values <- pmin(pmax(values, scale$limits[1L]), scale$limits[2L])
  if (!is.null(scale$origin)) values <- asinh((values - scale$origin) / scale$unit)
  values / scale$spread
}

coordinates_of <- function(scales, slopes) {
  do.call(cbind, lapply(scales, \(scale) coordinate(scale, slopes[, scale$columns, drop = FALSE])))
}

# Matern's likeness of smoothness 5/2. It reaches as far as two landmarks typically lie apart.
likeness <- function(points, landmarks) {
  centre <- colMeans(landmarks)
  landmarks <- t(landmarks) - centre
  points <- t(points) - centre
  own <- colSums(landmarks^2)
  squares <- crossprod(rbind(points, colSums(points^2), 1), rbind(-2 * landmarks, 1, own))
  distances <- sqrt(abs(squares) * (5 / max(1, 2 * mean(own))))
  (1 + distances * (1 + distances / 3)) * exp(-distances)
}

# The patterns are the eigenvectors of the landmarks' likeness, beyond their straight lines.
new_family <- function(scales, slopes, kind) {
  columns <- unlist(lapply(scales, `[[`, "columns"))
  points <- coordinates_of(scales, slopes)
  rows <- do.call(order, unname(as.data.frame(points)))
  rows <- rows[c(TRUE, rowSums(abs(diff(points[rows, , drop = FALSE]))) > 0)]
  rows <- rows[evenly(length(rows), most_landmarks[[kind]])]
  landmarks <- points[rows, , drop = FALSE]
  lines <- qr(cbind(1, slopes[rows, columns]), tol = explained_tolerance)
  beyond <- qr.resid(lines, t(qr.resid(lines, likeness(landmarks, landmarks))))
  parts <- eigen(beyond, symmetric = TRUE)
  kept <- utils::head(which(parts$values > 1e-11 * length(rows)), most_patterns[[kind]])
  weights <- parts$vectors[, kept, drop = FALSE] / rep(parts$values[kept], each = length(rows))
  list(columns = columns, scales = scales, landmarks = landmarks, weights = weights)
}

curve_basis <- function(curve, slopes, engine = new_engine(1L, FALSE)) {
  if (!is.null(curve$cuts)) {
    return(outer(slopes[, curve$columns], curve$cuts, `>`) + 0)
  }
  if (is.null(curve$landmarks)) {
    return(old_curve_basis(curve, slopes[, curve$columns, drop = FALSE]))
  }
  points <- coordinates_of(curve$scales, slopes)
  core_product(likeness(points, curve$landmarks), curve$weights, engine)
}

with_curves <- function(slopes, curves) {
  do.call(cbind, c(list(slopes), lapply(unname(curves), curve_basis, slopes)))
}

# Results of format 4 hold natural splines of one covariate, and polynomials in several.
old_curve_basis <- function(curve, values) {
  knots <- curve$knots
  if (!is.null(knots)) {
    ends <- c(1L, length(knots))
    scaled <- function(at) (at - knots[1L]) / diff(knots[ends])
    return(splines::ns(scaled(values[, 1L]), knots = scaled(knots[-ends]), Boundary.knots = 0:1))
  }
  for (k in seq_along(curve$scales)) {
    values[, k] <- stats::approx(curve$scales[[k]], xout = values[, k], rule = 2L)$y
  }
  do.call(cbind, lapply(curve$products, function(members) {
    Reduce(`*`, lapply(members, function(k) values[, k]))
  }))
}

# A row for each covariate that has curves, or set of them, with their degrees of freedom and how
# many of those are steps.
describe_curves <- function(curves, labels) {
  each <- function(read, kind) vapply(unname(curves), read, kind)
  covariate <- each(function(curve) listing(unique(labels[curve$columns]), 4L, identity), "")
  total <- function(values) as.integer(rowsum(values, covariate, reorder = FALSE))
  steps <- each(function(curve) length(curve$cuts), 0L)
  list2DF(list(
    covariate = unique(covariate),
    df = total(steps + each(function(curve) max(0L, ncol(curve$weights)), 0L)),
    joint = total(each(function(curve) length(curve$columns) - 1L, 0L)) > 0L, steps = total(steps)
  ))
}
