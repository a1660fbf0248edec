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
  engine <- new_engine(threads, progress)
  rules <- published_rules(transform, na.action)
  annotations <- list(covariates = covariates, blocks = blocks)
  study <- read_study(x, y, annotations, data, assay, rules, engine)
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  pair_count <- check_count(pairs, "pairs")
  test <- run_permutations(study$tables, study$design, sizes, permutations, pair_count, engine)
  warn_if_unreliable(test$diagnostics$problems)
  steps <- steps_frame(test$steps, study$tables)
  steps$z <- test$z[steps$step]
  steps$p.adjusted <- test$p_adjusted[steps$step]
  fields <- list(
    statistic = c(`max z` = max(test$z)), parameter = c(permutations = length(test$null)),
    p.value = min(test$p_adjusted), alternative = "greater",
    method = "Permutation test of sparse canonical correlation",
    sample_estimate = sqrt(sum(steps$increment)),
    selected = selected_positions(test$steps, study$tables), steps = steps, pairs = test$pairs,
    null_statistics = test$null, diagnostics = test$diagnostics
  )
  name <- name_data(substitute(x), substitute(y))
  new_result(c("scca_permtest", "htest"), fields, study, name, list(
    sx = sizes[["x"]], sy = sizes[["y"]], permutations = length(test$null),
    blocks = max(study$design$blocks)
  ))
}
