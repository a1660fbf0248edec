# How far further directions fit the prepared tables, beyond chance. Each table is judged from
# itself and the covariates alone.

# Most of the error rate goes to the test of all columns together, since a slight curve in many
# does more harm than a clear one in a few.
pooled_share <- 0.8

# Each of the `runs` has orthonormal `directions`, and a curve for each of their leading `counts`.
# Returns a trial for each curve: its `directions`, the `excess` of their fit over chance, and
# p-values that `either` table shows it and that `both` do. A faint curve in one table is enough
# for a false finding, if the other has a clear one.
judge_runs <- function(runs, tables, design, engine) {
  runs <- Filter(function(run) length(run$counts) > 0L, runs)
  if (length(runs) == 0L) {
    return(list())
  }
  counts <- lapply(runs, `[[`, "counts")
  sizes <- vapply(counts, max, 0)
  first <- rep(cumsum(sizes) - sizes + 1L, lengths(counts))
  sets <- list(
    directions = do.call(cbind, Map(\(run, size) run$directions[, seq_len(size)], runs, sizes)),
    first = first, last = first + unlist(counts) - 1L, units = design$units
  )
  sets$weights <- chance_weights(sets, design)
  sets$freedom <- freedom(design$row_adjustment)[["after"]]
  found <- lapply(tables, lack_of_fit, sets, engine)
  both <- pmax(found[[1L]]$p, found[[2L]]$p)
  # By Fisher's rule, with Brown's allowance for related tables, whose chance fits go together. A
  # curve in single columns does harm only if both tables have one.
  twice <- 1 + agreement(tables)
  pooled <- -2 * log(found[[1L]]$pooled * found[[2L]]$pooled) / twice
  either <- pmin(stats::pchisq(pooled, 4 / twice, lower.tail = FALSE), both)
  Map(function(curve, k) {
    list(
      curve = curve, directions = sets$directions[, sets$first[k]:sets$last[k], drop = FALSE],
      either = either[k], both = both[k],
      excess = found[[1L]]$excess[k] + found[[2L]]$excess[k]
    )
  }, do.call(c, lapply(runs, `[[`, "curves")), seq_along(first))
}

# So many rows and columns show how far the tables agree on which samples are alike.
agreement_sample <- c(rows = 60L, columns = 200L)

agreement <- function(tables) {
  products <- lapply(tables, function(table) {
    columns <- table$columns[evenly(length(table$columns), agreement_sample[["columns"]])]
    values <- table$values[evenly(nrow(table$values), agreement_sample[["rows"]]), columns]
    products <- tcrossprod(values / max(abs(values), .Machine$double.xmin))
    products[upper.tri(products)] - mean(products[upper.tri(products)])
  })
  squares <- crossprod(do.call(cbind, products))
  max(squares[1L, 2L], 0) / max(sqrt(prod(diag(squares))), explained_tolerance)
}

# For each of the `sets`: a p-value for all columns `pooled`, one `p` for that or any one column,
# and the `excess` of the fit over chance, on a scale that allows for the size of the set.
lack_of_fit <- function(table, sets, engine) {
  df <- sets$last - sets$first + 1L
  columns <- column_misfit(table, sets, df, engine)
  grams <- Filter(length, table$grams[c("plain", "evened")])
  pooled <- lapply(grams, pooled_misfit, table, sets, columns$fits, engine)
  # The tables of the published tests have no `grams`, and count as one column.
  if (length(pooled) == 0L) pooled <- list(list(ratio = columns$ratio, df = df))
  together <- lapply(pooled, \(one) stats::pchisq(one$ratio * one$df, one$df, lower.tail = FALSE))
  together <- pmin(Reduce(pmin, together) * length(pooled), 1)
  list(
    pooled = together, p = pmin(together / pooled_share, columns$p / (1 - pooled_share), 1),
    excess = (pooled[[length(pooled)]]$ratio - 1) * sqrt(df)
  )
}

column_misfit <- function(table, sets, df, engine) {
  found <- core_misfit(table[c("values", "columns")], sets, engine)
  chance <- stats::pbeta(found$largest, df / 2, (sets$freedom - df) / 2, lower.tail = FALSE)
  list(
    p = length(table$columns) * chance, fits = found$fit,
    ratio = found$fit / pmax(found$chance, explained_tolerance)
  )
}

# The `ratio` of the fit to chance, and the `df` of the chi-squared that has its variance. The
# core leaves out the columns' own `fits` where it does not weigh them.
pooled_misfit <- function(gram, table, sets, fits, engine) {
  found <- core_pooled_misfit(table[c("values", "columns")], gram, sets, engine)
  chance <- pmax(found$chance, explained_tolerance * gram$level)
  df <- chance^2 / pmax(gram$chance * found$spread, explained_tolerance * chance^2)
  excess <- found$excess + if (length(gram$weights) == 0L) fits else 0
  list(ratio = 1 + excess / chance, df = df, excess = excess)
}

# What a column's squares add to the fit that chance gives each of the `sets` of directions. The
# squares are those of the units' sums, and then of the rows' differences from their unit's mean.
# So the fit by chance allows for subjects and unequal noise. Residuals are smaller than errors,
# by their leverage.
chance_weights <- function(sets, design) {
  directions <- sets$directions
  places <- seq_len(ncol(directions))
  inside <- outer(places, sets$first, `>=`) & outer(places, sets$last, `<=`)
  by_set <- function(values) values^2 %*% inside
  sizes <- tabulate(design$units)
  left <- pmax(1 - design_leverage(design), explained_tolerance)
  between <- by_set(unit_sums(directions, design)) / sizes^2 / left
  if (all(sizes == 1L)) {
    return(between)
  }
  df <- freedom(design$row_adjustment)
  within <- by_set(centre_within(directions, design$units)) * df[["before"]] / df[["after"]]
  rbind(between, within * (sizes / pmax(sizes - 1, 1))[design$units])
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
