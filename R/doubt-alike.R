# Pairs of samples that are unusually alike in both tables, as repeats, relatives, blanks and
# pools are. In unrelated tables, the pairs that are most alike in one are not those of the other.

# A table's outline has at most so many columns, values and leading components.
outline_columns <- 1000L
outline_values <- 5e5
outline_components <- 10L

# So many directions among `width` columns, as good as random ones but without R's generator.
# The first leans on all columns alike, as blanks do.
directions <- function(width, count) {
  weights <- cos(outer(seq_len(width)^2, sqrt(seq_len(count) + 0.5)))
  weights + (col(weights) == 1L)
}

# Some of the columns of a `prepared` table, as `values`, and their leading `components`
# by subspace iteration, with the `variances` of those. `width` counts all of its columns.
outline_table <- function(prepared) {
  width <- length(prepared$columns)
  most <- min(outline_columns, max(outline_values %/% nrow(prepared$values), 50L))
  values <- usable_values(prepared, evenly(width, most))
  count <- min(outline_components, dim(values))
  weights <- if (count < ncol(values)) directions(ncol(values), count) else diag(count)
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
  steps <- seq_len(max(ceiling(log2(nrow(values) / size)), 0L))
  along <- values %*% directions(ncol(values), length(steps))
  for (step in steps) {
    sizes <- tabulate(sets)
    lower <- sequence(sizes) <= rep(sizes, sizes) / 2
    sets <- 2L * sets - lower[order(order(sets, along[, step]))]
  }
  unname(split(seq_along(sets), sets))
}

# A first look compares about so many pairs of rows, and a closer one takes the largest sets.
first_pairs <- 2.5e5
set_sizes <- c(least = 100L, largest = 1024L)

# A pair weighs more in the test of wide tables, so those get larger sets.
first_set_size <- function(outlines) {
  by_width <- sqrt(prod(vapply(outlines, `[[`, 0L, "width"))) / 3
  by_height <- 2 * first_pairs / nrow(outlines[[1L]]$values)
  min(max(by_width, by_height, set_sizes[["least"]]), set_sizes[["largest"]])
}

# For the pairs of rows of different units, in sets of at most `size`: their `first` and `second`
# rows, and their likeness in `x` and in `y`, less what the adjustment gives them.
compare_rows <- function(outlines, design, size) {
  rows <- lapply(outlines, likeness_rows)
  basis <- design$basis / sqrt(pmax(1 - rowSums(design$basis^2), explained_tolerance))
  sets <- like_sets(outlines[[which.max(vapply(rows, ncol, 0L))]]$values, size)
  rows <- lapply(rows, function(values) cbind(values, basis * sqrt(sum(values^2) / design$n)))
  parts <- lapply(sets, function(set) {
    earlier <- seq_along(set) - 1L
    places <- sequence(earlier, length(set) * earlier + 1L)
    likeness <- lapply(rows, function(values) tcrossprod(values[set, , drop = FALSE])[places])
    pairs <- c(list(first = set[sequence(earlier)], second = rep(set, earlier)), likeness)
    if (is.null(design$subjects)) {
      return(pairs)
    }
    lapply(pairs, `[`, design$units[pairs$first] != design$units[pairs$second])
  })
  do.call(Map, c(c, parts))
}

# An overlap must be this improbable. Many are tried, and one or two unrelated studies in a
# hundred have one.
alike_alpha <- 5e-4

# Of the clear overlaps, the widest is taken that names so many true pairs for each chance one.
chance_pair_cost <- 6

# Pairs that move the dense statistic by fewer standard errors than this do no harm.
harmless_shift <- 0.2

# The `first` and `second` rows of the pairs that are unusually alike in both tables, or NULL.
#
# The k pairs that are most alike in x are set against the l that are in y, for k and l from 1
# to about the number of rows. Their overlap counts each subject that has an earlier partner,
# so that a cluster counts by its members and not by its many pairs.
find_alike <- function(outlines, design, size = first_set_size(outlines)) {
  pairs <- compare_rows(outlines, design, size)
  total <- length(pairs$x)
  tops <- 2^seq(0, log2(max(min(2 * design$n, total / 10), 1)))
  ranks <- lapply(pairs[c("x", "y")], extreme_ranks, max(tops))
  near <- which(ranks$x != 0L & ranks$y != 0L)
  x <- ranks$x[near]
  y <- ranks$y[near]
  later <- pmax(design$units[pairs$first[near]], design$units[pairs$second[near]])
  cuts <- expand.grid(x = tops, y = tops)
  cuts <- cuts[abs(log2(cuts$x / cuts$y)) <= 3, ]
  count <- function(x, y) {
    mapply(\(k, l) sum(!duplicated(later[x > 0L & y > 0L & x <= k & y <= l])), cuts$x, cuts$y)
  }
  found <- count(x, y)
  # Samples that share gaps or noise are more often very alike, and as often very unlike.
  expected <- pmax(cuts$x * cuts$y / total, (count(x, -y) + count(-x, y)) / 2)
  chance <- stats::ppois(found - 1L, expected, lower.tail = FALSE, log.p = TRUE)
  clear <- which(chance <= log(alike_alpha))
  if (length(clear) > 0L) {
    best <- clear[which.max((found - chance_pair_cost * expected)[clear])]
    alike <- lapply(pairs, `[`, near[x %in% seq_len(cuts$x[best]) & y %in% seq_len(cuts$y[best])])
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
