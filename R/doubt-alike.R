# Pairs of samples that are unusually alike in both tables, as repeats, relatives, blanks and
# pools are. In unrelated tables, the pairs that are most alike in one are not those of the other.

# A table's outline has at most so many columns, values and leading components.
outline_columns <- 1000L
outline_values <- 1e6
outline_components <- 10L

# Some of the columns of a `prepared` table, as `values`, and their leading `components`,
# with the `variances` of those. `width` counts all of its columns.
outline_table <- function(prepared) {
  width <- length(prepared$columns)
  most <- min(outline_columns, max(outline_values %/% nrow(prepared$values), 100L))
  values <- usable_values(prepared, evenly(width, most))
  count <- min(outline_components, dim(values))
  # Subspace iteration, from a start that uses no random numbers.
  weights <- cos(outer(seq_len(ncol(values)), seq_len(count)^1.5))
  if (count == ncol(values)) weights <- diag(count)
  for (round in 1:2) weights <- crossprod(values, qr.Q(qr(values %*% weights)))
  parts <- La.svd(values %*% qr.Q(qr(weights)), nv = 0L)
  real <- parts$d > explained_tolerance * parts$d[1L]
  list(
    values = values, width = width, components = parts$u[, real, drop = FALSE],
    variances = parts$d[real]^2
  )
}

# Rows whose products say how alike two samples are. A table's own strong factors would hide
# that, so they are capped. Rows get about equal lengths, unless the table is narrow.
likeness_rows <- function(outline) {
  values <- outline$values
  cap <- 2 * max(min(outline$variances), 1)
  excess <- pmax(1 - sqrt(cap / outline$variances), 0)
  values <- values - outline$components %*% (excess * crossprod(outline$components, values))
  squares <- rowSums(values^2)
  values / sqrt(squares + 4 * mean(squares) / ncol(values))
}

# Comparing every two rows of a tall table would take too long. Its rows are halved along
# one direction after another, which keeps like rows together, into sets of at most `size`.
like_sets <- function(values, size) {
  sets <- rep(1L, nrow(values))
  for (step in seq_len(max(ceiling(log2(nrow(values) / size)), 0L))) {
    along <- c(values %*% cos(seq_len(ncol(values)) * (step + 10)^1.5))
    place <- stats::ave(along, sets, FUN = \(v) rank(v, ties.method = "first") / length(v))
    sets <- 2L * sets - (place <= 0.5)
  }
  unname(split(seq_along(sets), sets))
}

# A pair weighs more in the test of wide tables, so those get larger sets.
set_sizes <- c(least = 200L, most = 2000L)

# For the pairs of rows of different units within each set: their `first` and `second` rows,
# and their likeness in `x` and in `y`, less what the adjustment gives them.
compare_rows <- function(outlines, design) {
  rows <- lapply(outlines, likeness_rows)
  widths <- vapply(outlines, `[[`, 0L, "width")
  size <- min(max(sqrt(prod(widths)), set_sizes[["least"]]), set_sizes[["most"]])
  basis <- design$basis / sqrt(pmax(1 - rowSums(design$basis^2), explained_tolerance))
  stack_columns(lapply(like_sets(rows[[which.max(widths)]], size), function(set) {
    count <- length(set)
    first <- sequence(seq_len(count) - 1L)
    second <- rep(seq_len(count), seq_len(count) - 1L)
    apart <- design$units[set][first] != design$units[set][second]
    places <- (first + count * (second - 1L))[apart]
    products <- function(values) tcrossprod(values[set, , drop = FALSE])[places]
    adjusted <- products(basis)
    likeness <- lapply(rows, \(values) products(values) + adjusted * sum(values[set, ]^2) / count)
    c(list(first = set[first][apart], second = set[second][apart]), likeness)
  }))
}

# An overlap must be this improbable. Many are tried, and one or two unrelated studies in a
# hundred have one.
alike_alpha <- 5e-4

# Pairs that move the dense statistic by fewer standard errors than this do no harm.
harmless_shift <- 0.2

# The `first` and `second` rows of the pairs that are unusually alike in both tables, or NULL.
#
# The k pairs that are most alike in x are set against the l that are in y, for k and l from 1
# to about the number of rows. Their overlap counts each subject that has an earlier partner,
# so that a cluster counts by its members and not by its many pairs.
find_alike <- function(outlines, design) {
  pairs <- compare_rows(outlines, design)
  total <- nrow(pairs)
  tops <- 2^seq(0, log2(max(min(2 * design$n, total / 10), 1)))
  ranks <- lapply(pairs[c("x", "y")], extreme_ranks, max(tops))
  near <- which(ranks$x != 0L & ranks$y != 0L)
  x <- ranks$x[near]
  y <- ranks$y[near]
  later <- pmax(design$units[pairs$first[near]], design$units[pairs$second[near]])
  cuts <- expand.grid(x = tops, y = tops)
  cuts <- cuts[abs(log2(cuts$x / cuts$y)) <= 3, ]
  overlap <- function(k, l, signs = c(1L, 1L)) {
    sign(x) == signs[1L] & sign(y) == signs[2L] & abs(x) <= k & abs(y) <= l
  }
  count <- function(...) length(unique(later[overlap(...)]))
  found <- mapply(count, cuts$x, cuts$y)
  # Samples that share gaps or noise are more often very alike, and as often very unlike.
  mirrored <- mapply(\(k, l) count(k, l, c(1L, -1L)) + count(k, l, c(-1L, 1L)), cuts$x, cuts$y) / 2
  expected <- pmax(cuts$x * cuts$y / total, mirrored)
  chance <- stats::ppois(found - 1L, expected, lower.tail = FALSE, log.p = TRUE)
  best <- which.min(chance)
  if (chance[best] <= log(alike_alpha)) {
    alike <- pairs[near[overlap(cuts$x[best], cuts$y[best])], ]
    unseen <- prod(vapply(outlines, function(outline) outline$width / ncol(outline$values), 0))
    visits <- design$n / max(design$units)
    spread <- stats::sd(pairs$x) * stats::sd(pairs$y) * design$n * sqrt(visits / 2 / unseen)
    if (isTRUE(sum(alike$x * alike$y) > harmless_shift * spread)) alike[c("first", "second")]
  }
}

# Ranks from the top for the `most` largest `values`, negative ranks from the bottom for the
# least, and 0 between. Ties take the worst of their ranks.
extreme_ranks <- function(values, most) {
  ranks <- integer(length(values))
  if (length(values) > 2L * most) {
    places <- c(most + 1L, length(values) - most)
    ends <- sort.int(values, partial = places)[places] + c(-1, 1) * equal_traces
    low <- which(values < ends[1L])
    high <- which(values > ends[2L])
    ranks[low] <- -rank(round(values[low], 9L), ties.method = "max")
    ranks[high] <- rank(-round(values[high], 9L), ties.method = "max")
  }
  ranks
}
