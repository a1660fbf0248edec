# The greedy path of the data, set against those of resamples.

# A search that stops short keeps its last trace.
path_traces <- function(steps, count) {
  sqrt(cumsum(c(steps$increment, numeric(count - length(steps$increment)))))
}

# `traces` has a row for each step, and a column for each run, the observed first.
compare_paths <- function(traces) {
  centred <- traces - rowMeans(traces)
  spread <- sqrt(rowSums(centred^2) / (ncol(traces) - 1L))
  # A step on which all runs agree says nothing, and scores zero.
  spread[spread < equal_traces] <- Inf
  largest <- function(z) z[cbind(max.col(t(z), "first"), seq_len(ncol(z)))]
  null <- centred[, -1L, drop = FALSE]
  z <- centred[, 1L] / spread
  list(
    z = z, null = largest(null / spread),
    p_adjusted = share_as_large(z, c(Inf, largest((null + equal_traces) / spread)), 0)
  )
}
