# Curves: the columns that let covariates act in other ways than a straight line.
# `slopes` is the matrix of the covariates as given. A curve is a list of its
# `columns` there, its `step` among those below, and either
#   knots                 a natural spline of one covariate, or
#   scales, products      a polynomial in several, each on the scale of its normal scores

# The degrees of freedom of a spline, and the degrees of a polynomial, in turn.
spline_steps <- c(3L, 6L, 10L, 15L, 25L, 40L)
polynomial_steps <- 2:6

# A polynomial with more terms would be slow to try, and too costly to fit.
most_products <- 60L

# So many quantiles trace a covariate's normal scores closely enough.
scale_points <- 15L

curve_basis <- function(curve, slopes) {
  values <- slopes[, curve$columns, drop = FALSE]
  if (!is.null(curve$knots)) {
    return(spline_basis(values[, 1L], curve$knots))
  }
  for (k in seq_along(curve$scales)) {
    values[, k] <- stats::approx(curve$scales[[k]], xout = values[, k], rule = 2L)$y
  }
  do.call(cbind, lapply(curve$products, function(members) {
    Reduce(`*`, lapply(members, function(k) values[, k]))
  }))
}

# The basis of splines::ns(). A natural spline is fixed by its values at the knots, and
# interpolating those is faster for many samples.
spline_basis <- function(values, knots) {
  ends <- c(1L, length(knots))
  scaled <- function(at) (at - knots[1L]) / diff(knots[ends])
  at_knots <- splines::ns(scaled(knots), knots = scaled(knots[-ends]), Boundary.knots = 0:1)
  do.call(cbind, lapply(seq_len(ncol(at_knots)), function(k) {
    stats::splinefun(scaled(knots), at_knots[, k], method = "natural")(scaled(values))
  }))
}

with_curves <- function(slopes, curves) {
  do.call(cbind, c(list(slopes), lapply(unname(curves), curve_basis, slopes)))
}

# The next two steps of every curve, since a wave may show only at the second. Each
# is named for the curve that it would replace among those `fitted`.
next_curves <- function(slopes, fitted) {
  distinct <- lapply(seq_len(ncol(slopes)), function(k) sort(unique(slopes[, k])))
  numeric <- which(lengths(distinct) > 2L)
  ahead <- function(name, steps, make) {
    steps <- utils::head(which(seq_along(steps) > (fitted[[name]]$step %||% 0L)), 2L)
    curves <- Filter(Negate(is.null), lapply(steps, make))
    stats::setNames(curves, rep(name, length(curves)))
  }
  splines <- lapply(numeric, function(k) {
    ahead(as.character(k), spline_steps, function(step) new_spline(k, distinct[[k]], step))
  })
  joint <- ahead("joint", polynomial_steps, function(step) {
    new_polynomial(slopes, numeric, which(lengths(distinct) == 2L), step) %||%
      new_polynomial(slopes, numeric, integer(), step)
  })
  c(do.call(c, splines), joint)
}

# NULL once an earlier step has a parameter for each of the `distinct` values.
new_spline <- function(column, distinct, step) {
  if (c(1L, spline_steps)[step] < length(distinct) - 1L) {
    count <- min(spline_steps[step] + 1L, length(distinct))
    knots <- stats::quantile(distinct, seq(0, 1, length.out = count), names = FALSE)
    list(columns = column, step = step, knots = knots)
  }
}

# Where several covariates act on a logarithm or on ranks, each one's effect depends
# on the others. The terms are all products of `numeric` columns, alone or with one
# of the groups' `indicators`. NULL if they are too many.
new_polynomial <- function(slopes, numeric, indicators, step) {
  degree <- polynomial_steps[step]
  k <- length(numeric)
  count <- choose(k + degree, k) - k - 1 + length(indicators) * (choose(k + degree - 1, k) - 1)
  if (k == 0L || k + length(indicators) < 2L || count > most_products) {
    return(NULL)
  }
  # All choices with repetition, from those without.
  powers <- function(sizes) {
    do.call(c, lapply(sizes, function(size) {
      utils::combn(k + size - 1L, size, \(places) places - seq_len(size) + 1L, simplify = FALSE)
    }))
  }
  by_group <- lapply(k + seq_along(indicators), \(own) lapply(powers(seq_len(degree - 1L)), c, own))
  scores <- seq(-2.5, 2.5, length.out = scale_points)
  scales <- lapply(numeric, function(column) {
    at <- stats::quantile(slopes[, column], c(0, stats::pnorm(scores[-c(1L, scale_points)]), 1))
    list(x = unique(at), y = c(subject_means(scores, match(at, unique(at)))))
  })
  list(
    columns = c(numeric, indicators), step = step, scales = scales,
    products = c(powers(2:degree), do.call(c, by_group))
  )
}

# The covariates of each curve, and its degrees of freedom.
describe_curves <- function(curves, labels) {
  list2DF(list(
    covariate = vapply(unname(curves), function(curve) {
      listing(unique(labels[curve$columns]), 4L, identity)
    }, ""),
    df = vapply(unname(curves), \(curve) max(length(curve$knots) - 1L, length(curve$products)), 0L),
    joint = names(curves) == "joint"
  ))
}
