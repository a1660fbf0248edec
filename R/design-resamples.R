# The two kinds of resampling, drawn in bundles as the core's resamples.h describes.
# The first bundle of each kind holds the data as observed, and each other starts
# from a fresh resample. They are cosets of subgroups, so the test stays exact.

# For each bundle, its number among those that judge single pairs, or else 0. The
# first one's permutations may keep part of a relation, so it serves only if it is alone.
counted_bundles <- function(resamples) {
  if (resamples < bundle_size) 1L else seq(0L, resamples %/% bundle_size)
}

# How many resamples those bundles hold.
counted_resamples <- function(resamples) {
  if (resamples < bundle_size) bundle_size - 1L else resamples %/% bundle_size * bundle_size
}

# Residuals are too small, and adjusting smears an extreme value over other rows.
# Resamples make up for both by this power of the inverse of what adjusting leaves.
inflation_power <- 0.75

# Subjects of odd sizes move in pieces, which weakens the chance pairs that a few of them carry.
# Permutations make up for that by this power of the `splitting`. In a pilot with rare taxa, half
# of it was just enough.
splitting_power <- 0.25

# Each kind has the `subjects` whose rows it keeps together, its `weights` or
# `scale`, its `bundles`, and the count of the resamples that are `possible`. So many bundles may
# have been `drawn` already.
draw_resamples <- function(design, resamples, drawn = 0L) {
  counted <- counted_bundles(resamples)
  count <- length(counted)
  check_memory(
    count * (40 * design$n + 1e5), paste0("`resamples = ", big(resamples), "`"), "Ask for fewer"
  )
  draw_bundles <- function(draw, ...) {
    lapply(seq(drawn + 1L, count), function(k) {
      c(draw(..., observed = k == 1L), observed = k == 1L, counted = counted[k])
    })
  }
  strata <- design$strata
  list(
    permutations = list(
      subjects = if (design$compare == "within") design$units else seq_len(design$n),
      weights = numeric(),
      scale = strata$shrinkage^inflation_power * strata$splitting^splitting_power,
      bundles = draw_bundles(draw_permutations, strata),
      possible = exp(sum(lfactorial(tabulate(strata$stratum))))
    ),
    flips = list(
      subjects = design$units, weights = flip_weights(design$basis, design$units), scale = 1,
      bundles = draw_bundles(draw_flips, design$units),
      # Flipping all subjects changes no statistic.
      possible = 2^(max(design$units) - 1)
    )
  )
}

draw_flips <- function(subjects, observed) {
  count <- max(subjects)
  labels <- rep_len(sample.int(bundle_size) - 1L, count)[sample.int(count)]
  signs <- if (observed) rep(1L, count) else sample(c(-1L, 1L), count, replace = TRUE)
  rows <- seq_along(subjects)
  list(
    rows_x = rows, rows_y = rows, labels = labels[subjects], chunks = integer(),
    signs = signs[subjects]
  )
}

# A random order within each of the `sets`.
shuffled <- function(sets) order(sets, sample.int(length(sets)))

# So many permutations of the rows, one to a column.
draw_row_orders <- function(strata, count) {
  members <- shuffled(strata$subjects)
  rows_of <- function(pieces) members[sequence(strata$depth[pieces], strata$start[pieces])]
  sets <- outer(strata$stratum, max(strata$stratum) * seq_len(count), `+`)
  orders <- matrix(0L, length(members), count)
  orders[rows_of(order(strata$stratum)), ] <- rows_of(row(sets)[shuffled(sets)])
  orders
}

draw_permutations <- function(strata, observed) {
  pieces <- shuffled(strata$stratum)
  chunks <- cut_into_chunks(tabulate(strata$stratum))
  labels <- integer(length(pieces))
  sizes <- rep(chunks, chunks)
  for (size in unique(chunks)) labels[sizes == size] <- draw_labels(size, sum(chunks == size))

  # A chunk of pieces becomes a chunk of rows for each layer, all with its labels.
  depth <- strata$depth[pieces]
  place <- rep(seq_along(pieces), depth)
  layer <- sequence(depth) - 1L
  by_chunk <- order(rep(seq_along(chunks), chunks)[place], layer)
  # Visits are taken in random order, so that a trend over them is not preserved.
  members <- shuffled(strata$subjects)
  rows_of <- function(pieces) members[strata$start[pieces][place] + layer][by_chunk]
  list(
    rows_x = rows_of(pieces), rows_y = rows_of(if (observed) pieces else shuffled(strata$stratum)),
    labels = labels[place][by_chunk], chunks = rep(chunks, depth[cumsum(chunks)]), signs = integer()
  )
}

# A chunk of 2^m pieces has only 2^m arrangements. So few pieces are cut into
# several chunks, whose arrangements multiply.
cut_into_chunks <- function(strata) {
  pieces <- sum(strata)
  largest <- if (pieces >= bundle_size) log2(bundle_size) else max(2L, floor(log2(pieces / 4)))
  sizes <- 2^(largest:0)
  counts <- outer(sizes, strata, function(size, stratum) stratum %/% size)
  counts[-1L, ] <- counts[-1L, ] %% 2
  as.integer(rep(sizes[row(counts)], counts))
}

# A column of labels for each chunk: all XORs of a few independent ones.
draw_labels <- function(size, chunks) {
  labels <- matrix(0L, 1L, chunks)
  while (nrow(labels) < size) {
    added <- integer(chunks)
    spread <- function() rep(added, each = nrow(labels))
    while (any(spanned <- colSums(labels == spread()) > 0)) {
      added[spanned] <- sample.int(bundle_size - 1L, sum(spanned), replace = TRUE)
    }
    labels <- rbind(labels, matrix(bitwXor(labels, spread()), nrow(labels)))
  }
  labels
}

# Each subject's part of (I - H)^-power, end to end. What the covariates fit
# wholly has no residual, and gets no weight.
flip_weights <- function(basis, subjects) {
  inflate <- function(left) ifelse(left > explained_tolerance, abs(left)^-inflation_power, 0)
  if (!anyDuplicated(subjects)) {
    return(inflate(1 - rowSums(basis^2))[order(subjects)])
  }
  unlist(use.names = FALSE, lapply(split(seq_along(subjects), subjects), function(rows) {
    if (ncol(basis) == 0L) {
      return(diag(length(rows)))
    }
    parts <- La.svd(basis[rows, , drop = FALSE], nv = 0L)
    diag(length(rows)) + parts$u %*% ((inflate(1 - parts$d^2) - 1) * t(parts$u))
  }))
}

# No p-value can lie below the data's own share of the resamples that exist.
least_p <- function(kinds) 1 / min(kinds$permutations$possible, kinds$flips$possible)
