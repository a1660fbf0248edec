# The most bytes that each kind of work holds at once, beyond its input. They
# follow the core's buffers, and bench/memory.R sets them against measured peaks.

# What the estimates rest on, as doubles, since their products overflow integers.
job_size <- function(tables, engine) {
  list(n = as.double(row_count(tables)), widths = widths(tables) + 0, threads = engine$threads)
}

# For a single pair, every search is the pair scan.
uses_pair_scan <- function(method, sx, sy) method %in% c("greedy", "refined") || max(sx, sy) == 1L

# `sx` and `sy` have an entry for each sparsity, and each sparsity has `views` searches.
# The pair scan takes `rows` through its sums.
search_bytes <- function(method, sx, sy, size, views, rows = size$n) {
  n <- size$n
  p <- size$widths[["x"]]
  q <- size$widths[["y"]]
  a <- as.double(max(sx))
  b <- as.double(max(sy))
  fixed <- 150 * (p + q) + 20 * n
  if (uses_pair_scan(method, sx, sy)) {
    swaps <- if (method == "refined") swap_bytes(sx, sy, size, views)
    return(fixed + max(scan_bytes(size, views, rows), greedy_bytes(sx, sy, size, views), swaps))
  }
  # Correlations come from products with 64 columns at a time.
  doubles <- n * (a + b + 90) + 4 * max(a, b)^2 + switch(method,
    exhaustive = p * q + (a > 1) * p^2 + (b > 1) * q^2 + (70 + 2 * a) * q + 70 * p,
    window = p * a^2 + q * b^2 +
      4 * (budget$window_x + a) * (budget$window_y + b)
  )
  fixed + 8 * doubles * min(size$threads, views * length(sx))
}

# The narrower table is packed for a batch of views. Each thread packs a few
# columns of the wider one, and keeps contenders for each view.
scan_bytes <- function(size, views, rows) {
  lanes <- min(size$widths) + 32
  batched <- min(views, budget$scan_views + 1)
  per_column <- min(
    2 * (size$n + rows * batched / views) + 40 * batched, budget$scan_bytes / lanes + 4 * size$n
  )
  per_thread <- budget$scan_task_bytes + 256 * size$n + 80 * per_column + 4000 * batched
  lanes * per_column + size$threads * per_thread
}

# Each thread has a batch of views, whose searches fork where sparsities disagree.
greedy_bytes <- function(sx, sy, size, views) {
  sizes <- as.double(c(max(sx), max(sy)))
  sparsities <- length(sx)
  arrays <- 8 * c(size$widths * (rev(sizes) + 5), size$n * (sum(sizes) + 5))
  in_budget <- floor(budget$greedy_bytes / sum(arrays))
  batch <- min(max(in_budget %/% min(sparsities, 4), 1), budget$greedy_searches)
  threads <- min(size$threads, views)
  room <- max(in_budget, budget$greedy_forks)
  searches <- min(views * sparsities, threads * min(batch * sparsities, room))
  # A table that gives one variable has no candidates.
  each <- sum(arrays[c(sizes > 1, TRUE)]) + 8 * prod(sizes)
  searches * each + threads * 8 * (16 * size$n + 4 * max(size$widths))
}

# Each view and sparsity has up to two selections, and each of their variables is a probe.
swap_bytes <- function(sx, sy, size, views) {
  per_probe <- 8 * (sum(size$widths) * 4 / 3 + 3 * size$n)
  per_batch <- min(budget$swap_probes, budget$swap_bytes / per_probe) + max(sx + sy)
  min(2 * views * sum(sx + sy), size$threads * per_batch) * (per_probe + 5000)
}

checkpoint_bytes <- function(count, sx, sy) count * (150 + sum(200 + 50 * (sx + sy)))

permutation_bytes <- function(count, sizes, size) {
  # Both tables are rounded once, for all permutations.
  rounded <- 4 * size$n * (sum(size$widths) + 64)
  views <- min(count, budget$greedy_searches * size$threads)
  search_bytes("greedy", sizes[["x"]], sizes[["y"]], size, views) +
    rounded + order_bytes(count, size$n) + count * (400 + 130 * sum(sizes))
}

pair_bytes <- function(count, size) min(count, prod(size$widths)) * (200 + 50 * size$threads)

# Judging relations makes many small vectors, and R collects none until so many bytes are in use.
uncollected_bytes <- 2^26

# Of fit_dictionaries(), for `count` relations. Each column has its partners and its weights, each
# of the `dealings` its scores, and each thread the columns that a split offers.
relation_bytes <- function(count, size, dealings) {
  per_column <- 360 + 16 * min(size$n, 60) + 80 * count + 50 * count * size$threads
  per_row <- 2 * min(size$widths) + 2500 + 2300 * count * dealings +
    size$threads * (3500 + 100 * count)
  per_column * sum(size$widths) + 180 * min(size$widths) * size$threads + per_row * size$n +
    uncollected_bytes
}

# The `tables` in 16 bits, with the narrow ones' own products, and the threads' `batches` of
# searches.
screened_step_bytes <- function(sizes, size) {
  padded <- size$widths + budget$panel_width
  per_search <- 4 * (sum(sizes) + 1) * sum(padded) + 8 * size$n + 30 * sum(sizes)^2
  batch <- min(budget$screened_searches * per_search, budget$screened_bytes + per_search)
  list(
    tables = sum(padded * (2 * size$n + 4 * size$widths * (size$widths < budget$widest_kept))),
    batches = size$threads * (batch + 120 * size$n)
  )
}

# Of resample(), with the n x n matrices or without. `extra` counts the columns
# that the dense statistic adds to each table.
resampling_bytes <- function(sizes, extra, units, size) {
  n <- size$n
  narrower <- min(size$widths)
  screened <- screened_step_bytes(sizes, size)
  # The searches that the screen cannot decide are run in double precision afterwards.
  steps <- max(screened$batches, greedy_bytes(sizes[["x"]], sizes[["y"]], size, bundle_size))
  own <- c(
    grams = 17 * n^2 + 3 * (n + 512) * narrower + 1e7 + 5000 * n * size$threads,
    exact = 16 * n * (narrower + max(extra)) + 150 * sum(size$widths) +
      min(4 * bundle_size * prod(size$widths + 16), budget$kept_bytes) +
      size$threads * (8e6 + 200 * n + 2000 * narrower)
  )
  own + screened$tables + steps + 200 * sum(size$widths) + 8 * n * (narrower + 4 * sum(extra)) +
    3e3 * n + 150 * sum(tabulate(units)^2)
}
