# The most bytes that each kind of work holds at once, beyond its input. They
# follow the core's buffers, and bench/memory.R sets them against measured peaks.

# `sx` and `sy` have an entry for each level, and each level has `views` searches.
# The pair scan takes `rows` through its sums.
search_bytes <- function(method, sx, sy, input, views, rows = input$n) {
  n <- as.double(input$n)
  p <- as.double(input$widths[["x"]])
  q <- as.double(input$widths[["y"]])
  a <- as.double(max(sx))
  b <- as.double(max(sy))
  shared <- 150 * (p + q) + 20 * n
  if (uses_pair_scan(method, sx, sy)) {
    return(shared + max(scan_bytes(input, views, rows), greedy_bytes(sx, sy, input, views)))
  }
  # Correlations come from products with 64 columns at a time.
  doubles <- n * (a + b + 90) + 4 * max(a, b)^2 + switch(method,
    exhaustive = p * q + (a > 1) * p^2 + (b > 1) * q^2 + (70 + 2 * a) * q + 70 * p,
    window = p * a^2 + q * b^2 + 4 * (512 + a) * (120 + b)
  )
  shared + 8 * doubles * min(input$engine$threads, views * length(sx))
}

# The narrower block is packed for a group of views. Each thread packs a few
# columns of the wider one, and keeps contenders for each view. The sizes are
# those of pair_scan.cpp.
scan_bytes <- function(input, views, rows) {
  lanes <- min(input$widths) + 32
  grouped <- min(views, 1025)
  per_column <- min(
    2 * (input$n + rows * grouped / views) + 40 * grouped, 192e6 / lanes + 4 * input$n
  )
  per_thread <- 2e6 + 256 * input$n + 80 * per_column + 4000 * grouped
  lanes * per_column + input$engine$threads * per_thread
}

# Each thread has a batch of views, whose searches fork where levels disagree.
# The sizes are those of greedy.cpp.
greedy_bytes <- function(sx, sy, input, views) {
  sizes <- as.double(c(max(sx), max(sy)))
  levels <- length(sx)
  arrays <- 8 * c(input$widths * (rev(sizes) + 5), input$n * (sum(sizes) + 5))
  in_budget <- floor(160e6 / sum(arrays))
  batch <- min(max(in_budget %/% min(levels, 4), 1), 48)
  threads <- min(input$engine$threads, views)
  searches <- min(views * levels, threads * min(batch * levels, max(in_budget, 16)))
  # A block that gives one variable has no candidates.
  each <- sum(arrays[c(sizes > 1, TRUE)]) + 8 * prod(sizes)
  searches * each + threads * 8 * (16 * input$n + 4 * max(input$widths))
}

noise_bytes <- function(input) 32 * as.double(input$n) * sum(noise_columns(input))

# Row orders are held in R, and twice in the core.
order_bytes <- function(count, n) 16 * as.double(n) * count

checkpoint_bytes <- function(count, sx, sy) count * (150 + sum(200 + 50 * (sx + sy)))

permutation_bytes <- function(count, sizes, input) {
  # Both blocks are rounded once, for all permutations.
  rounded <- 4 * as.double(input$n) * (sum(input$widths) + 64)
  search_bytes("greedy", sizes[["x"]], sizes[["y"]], input, min(count, 48 * input$engine$threads)) +
    rounded + noise_bytes(input) + order_bytes(count, input$n) +
    count * (400 + 130 * sum(sizes))
}

pair_bytes <- function(count, input) {
  min(count, prod(input$widths)) * (200 + 50 * input$engine$threads)
}

# scca() holds a prepared copy of both tables throughout.
prepared_bytes <- function(study) {
  columns <- as.double(c(ncol(study$x$values), ncol(study$y$values)))
  means <- if (study$compare == "between") 3 * max(study$subjects) * max(columns) else 0
  stand_ins <- if (anyNA(study$x$values) || anyNA(study$y$values)) min(sum(columns), 2000) else 0
  8 * (study$samples * (sum(columns) + 12 * stand_ins) + means) + 300 * sum(columns)
}

# Of resample(), with the n x n matrices or without. `widths` count the dense
# statistic's extra columns too.
resampling_bytes <- function(study, sizes, widths) {
  n <- as.double(study$n)
  narrower <- min(study$widths)
  greedy <- search_bytes("greedy", sizes[["x"]], sizes[["y"]], study, group_size)
  own <- c(
    grams = 90 * n^2 + 3 * (n + 512) * narrower + 1e7,
    exact = 10 * n * sum(widths) + 6e6 * study$engine$threads
  )
  own + greedy + 8 * n * (narrower + 3 * sum(widths - study$widths)) + 3e3 * n +
    150 * sum(tabulate(study$units)^2)
}
