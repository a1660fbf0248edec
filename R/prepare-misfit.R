# Whether the covariates miss a curve. What they leave of one in both tables would
# pass for a relation. Each table is judged from itself and the covariates alone.

# A curve is fitted if each table shows it at this error rate, over the root of the
# number of curves tried. It is lenient, since both must, and since a needless curve
# only costs a little power. Once one curve is certain, more are likely.
curve_alpha <- c(first = 0.1, further = 0.3)

# Most of that goes to the test of all columns together, since a slight curve in many
# does more harm than a clear one in a few.
pooled_share <- 0.8

# Curves may use up this share of the degrees of freedom, and of those between subjects.
most_freedom_used <- 0.5

# So many columns show how far a table's columns repeat each other.
redundancy_columns <- 100L

# The curves that both prepared `tables` need beyond those of the design, the most
# needed first. Each has its larger `p` of the two, times that root, and says whether
# there is `room` for it.
find_misfit <- function(tables, design, engine) {
  curves <- next_curves(design$slopes, design$curves)
  directions <- lapply(curves, curve_directions, design, engine)
  df <- vapply(directions, ncol, 0L)
  left <- freedom(design$row_adjustment)
  open <- df > 0L & df <= most_freedom_used * left[["after"]]
  allowance <- sqrt(sum(open))
  p <- numeric(length(curves))
  excess <- p + Inf
  for (table in tables[order(widths(tables))]) {
    if (!any(open)) break
    found <- lack_of_fit(table, directions[open], design, engine)
    p[open] <- pmax(p[open], allowance * found$p)
    excess[open] <- pmin(excess[open], found$excess)
    open <- open & p <= curve_alpha[[if (length(design$curves) == 0L) "first" else "further"]]
  }
  needed <- which(open)[order(-excess[open])]
  Map(function(curve, added, p) {
    within <- ncol(added) - diff(left) <= most_freedom_used * left[["before"]]
    between <- mean(design_leverage(design) + unit_leverage(added, design)) <= most_freedom_used
    c(curve, p = p, room = within && between)
  }, curves[needed], directions[needed], p[needed])
}

# An orthonormal basis, on the analysed rows, of what a curve adds to the design.
curve_directions <- function(curve, design, engine) {
  values <- curve_basis(curve, design$slopes)
  sizes <- sqrt(colSums(values^2)) + explained_tolerance
  values <- prepare_columns(values, design$adjustment, engine)$values
  if (design$compare == "between") {
    values <- plain_residuals(subject_means(values, design$subjects), design$row_adjustment)
  }
  parts <- eigen(crossprod(values) / tcrossprod(sizes), symmetric = TRUE)
  new <- parts$values > explained_tolerance
  values %*% (parts$vectors[, new, drop = FALSE] / outer(sizes, sqrt(parts$values[new])))
}

# The share of each unit's mean that an orthonormal `basis` fits.
unit_leverage <- function(basis, design) {
  rowSums(unit_sums(basis, design)^2) / tabulate(design$units)
}

unit_sums <- function(values, design) {
  if (is.unsorted(design$units, strictly = TRUE)) rowsum(values, design$units) else values
}

# Rows that were turned are as if only centred within their blocks.
design_leverage <- function(design) {
  if (is.null(design$adjustment$mirror)) {
    return(unit_leverage(design$basis, design))
  }
  blocks <- design$blocks[design$kept]
  1 / tabulate(blocks)[blocks]
}

# For each set of `directions`, a `p`-value for all columns together or for any one,
# and the `excess` of the fit over chance in the mean column.
lack_of_fit <- function(table, directions, design, engine) {
  df <- vapply(directions, ncol, 0L)
  left <- freedom(design$row_adjustment)[["after"]]
  plan <- list(
    directions = do.call(cbind, directions), sets = rep(seq_along(df), df),
    weights = do.call(cbind, lapply(directions, chance_weights, design)), units = design$units
  )
  found <- core_misfit(table[c("values", "columns")], plan, engine)
  fit <- found$fit
  chance <- found$chance
  ratio <- rowSums(fit) / pmax(rowSums(chance), explained_tolerance)
  spread <- df * independent_columns(table, design)
  together <- stats::pchisq(ratio * spread, spread, lower.tail = FALSE)
  largest <- apply(fit / pmax(chance * left / df, 1), 1L, max)
  any_one <- ncol(fit) * stats::pbeta(largest, df / 2, (left - df) / 2, lower.tail = FALSE)
  p <- pmin(together / pooled_share, any_one / (1 - pooled_share))
  list(p = p, excess = (ratio - 1) * sqrt(df))
}

# What a column's squares add to the fit that chance gives these `directions`. The squares are
# those of the units' sums, and then of the rows' differences from their unit's mean. So the
# fit by chance allows for subjects and unequal noise.
# Residuals are smaller than errors, by their leverage.
chance_weights <- function(directions, design) {
  sizes <- tabulate(design$units)
  left <- pmax(1 - design_leverage(design), explained_tolerance)
  between <- unit_leverage(directions, design) / sizes / left
  if (all(sizes == 1L)) {
    return(between)
  }
  df <- freedom(design$row_adjustment)
  within <- rowSums(centre_within(directions, design$units)^2) * df[["before"]] / df[["after"]]
  c(between, within * (sizes / pmax(sizes - 1, 1))[design$units])
}

# About how many independent columns a table's are worth: the inverse of their mean
# squared correlation, beyond what units of this size and noise give by chance.
independent_columns <- function(table, design) {
  width <- length(table$columns)
  values <- usable_values(table, evenly(width, redundancy_columns))
  # Only the columns of the published tests may have another length.
  if (any(abs(colSums(values^2) - 1) > explained_tolerance)) values <- unit_columns(values)
  count <- ncol(values)
  sizes <- tabulate(design$units)
  between <- rowMeans(unit_sums(values, design)^2) / sizes
  within <- c(unit_sums(rowMeans(values^2), design)) - between
  by_chance <- sum(between^2 + within^2 / pmax(sizes - 1, 1)) * design$n /
    freedom(design$row_adjustment)[["after"]]
  total <- sum(crossprod(values)^2)
  squares <- (total - count) / max(count * (count - 1), 1)
  1 / (1 / width + max(squares - by_chance, 0))
}
