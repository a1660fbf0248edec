#' Exact permutation test along the greedy path
#'
#' Tests whether `x` and `y` are independent. The test is exact for any
#' distribution and sample size, and adapts to how many variables carry the
#' relation, up to `sx` and `sy`.
#'
#' Independence is more than no correlation. Uncorrelated blocks are dependent
#' if the same samples are noisier in both, and the test then rejects too. It
#' warns where it sees that; see [sccatest-diagnostics]. To test for no
#' correlation, or with several samples from each subject, use [scca()].
#'
#' The rows of `y` are permuted and the greedy search is run anew. At each step
#' the root-Pillai trace is standardised over the observed and permuted runs
#' together, and a run's statistic is its largest standardised step. The p-value
#' is `(1 + count) / (1 + permutations)`, where `count` is the number of
#' permutations with a statistic at least as large as the observed one.
#'
#' With `covariates`, the rows that are permuted are the uncorrelated residuals
#' of [sccatest-input]. The test is then exact for normal errors only, and warns
#' where heavy tails may mislead it; see [sccatest-diagnostics]. With `blocks` as
#' well, each block's means are removed too.
#'
#' @inheritParams sccatest
#' @param permutations A whole number of random permutations, or an integer
#'   matrix with one in each column: row `i` of `x` meets row
#'   `permutations[i, k]` of `y`. Your own must be drawn at random for the test to
#'   be exact.
#' @param blocks `NULL`, or a vector or factor that groups the samples, such as
#'   batch or site. Rows move only within their block. Several columns of a data
#'   frame are crossed. Blocks that allow fewer than 100 orders draw a warning.
#' @param pairs A whole number: how many of the strongest pairs to list.
#' @return A list of class `c("scca_permtest", "htest")`:
#' \describe{
#'   \item{`statistic`, `p.value`}{The largest standardised step, and its
#'     p-value.}
#'   \item{`selected`, `sample_estimate`}{As in [sccatest()].}
#'   \item{`steps`}{The steps of [scca_search()], with each one's standardised
#'     trace `z` and its `p.adjusted` over all steps. A small value says that the
#'     path so far holds a relation, not that this step's variable is part of it.}
#'   \item{`pairs`}{The most correlated pairs: `variable_x`, `variable_y`,
#'     `position_x`, `position_y`, `correlation` and `p.adjusted`. That is the
#'     share of runs whose best pair is as strong, which controls the family-wise
#'     error over all pairs. A column that repeats an earlier one is not listed.}
#'   \item{`null_statistics`}{The statistic of each permutation.}
#'   \item{`diagnostics`}{A list. `reliable` is `FALSE` when the p-value may
#'     mislead; see [sccatest-diagnostics].}
#' }
#' @examples
#' set.seed(1)
#' test <- scca_permtest(scca_example$x, scca_example$y)
#' test
#' plot(test)
#' @export
scca_permtest <- function(x, y, sx = 3, sy = sx, permutations = 999, blocks = NULL, pairs = 10,
                          covariates = NULL, transform = c("none", "rank"),
                          na.action = na.fail, assay = NULL,
                          threads = getOption("sccatest.threads", 2),
                          progress = interactive(), ..., data = NULL) {
  check_dots(...)
  pair_count <- check_count(pairs, "pairs")
  input <- read_input(
    x, y, covariates, transform, na.action, assay, new_engine(threads, progress), blocks,
    data = data
  )
  sizes <- check_sparsity(sx, sy, c(x = !missing(sx), y = !missing(sy)), input)
  count <- count_orders(permutations, "permutations", input)
  check_memory(
    permutation_bytes(count, sizes, input) + pair_bytes(pair_count, input),
    paste("The test with", counted(count, "permutation"), "and", counted(pair_count, "pair")),
    "Ask for fewer `permutations` or `pairs`"
  )
  orders <- make_permutations(permutations, input)
  steps <- greedy_steps(input, sizes)
  job <- list(data = engine_data(input), sizes = sizes)
  permuted <- do.call(cbind, map_chunks(orders, permute_chunk, job, input$engine, "Permuting"))

  # A search that stops short keeps its last trace.
  observed <- c(steps$increment, numeric(nrow(permuted) - length(steps$increment)))
  traces <- sqrt(running_sums(cbind(observed, permuted, deparse.level = 0L)))
  test <- compare_paths(traces)
  frame <- steps_frame(steps, input)
  frame$z <- test$z[frame$step]
  frame$p.adjusted <- test$p_adjusted[frame$step]
  diagnostics <- diagnose_permutations(steps, traces, input)
  warn_if_unreliable(diagnostics$problems)
  structure(class = c("scca_permtest", "htest"), list(
    statistic = c(`max z` = max(test$z)),
    parameter = c(permutations = ncol(orders)),
    p.value = min(test$p_adjusted),
    alternative = "greater",
    method = "Permutation test of sparse canonical correlation",
    data.name = name_data(substitute(x), substitute(y)),
    sample_estimate = sqrt(sum(steps$increment)),
    selected = selected_positions(steps, input),
    steps = frame,
    pairs = strongest_pairs(input, pair_count, traces[1L, -1L]),
    null_statistics = test$null,
    diagnostics = diagnostics,
    data = describe_input(input),
    settings = list(
      sx = sizes[["x"]], sy = sizes[["y"]], permutations = ncol(orders), blocks = max(input$groups)
    ),
    format_version = format_version
  ))
}

permute_chunk <- function(job, permutations, engine) {
  core_permute(job$data, job$sizes[["x"]], job$sizes[["y"]], permutations, engine)
}

running_sums <- function(increments) {
  matrix(apply(increments, 2L, cumsum), nrow(increments))
}

# Traces this close are equal: the same value, summed in another order.
equal_traces <- 1e-9

# Equal values count as at least as extreme, which keeps tied data exact.
permutation_p <- function(observed, null) {
  below <- findInterval(observed, sort(null), left.open = TRUE)
  (1 + length(null) - below) / (1 + length(null))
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
    p_adjusted = permutation_p(z, largest((null + equal_traces) / spread))
  )
}

strongest_pairs <- function(input, count, null_maxima) {
  found <- with_progress(input$engine, "Ranking pairs", function(engine) {
    core_top_pairs(engine_data(input), count, engine)
  })
  list2DF(c(pair_columns(found, input), list(
    correlation = found$correlation,
    p.adjusted = permutation_p(abs(found$correlation), null_maxima + equal_traces)
  )))
}
