#' Exact permutation test along the greedy path
#'
#' Tests whether `x` and `y` are independent. The test is exact for any distribution and any
#' number of samples. It adapts to how many variables carry the relation, up to `sx` and `sy`.
#' [sccatest-glossary] defines the terms.
#'
#' Independence means more than no correlation. Two uncorrelated tables are still dependent if
#' the same samples are noisier in both, and this test then rejects too. It warns where it sees
#' that, as [sccatest-diagnostics] describes. Use [scca()] to test for no correlation, or if you
#' have several samples from each subject.
#'
#' The samples of `y` are permuted, and the greedy search is run again. At each of its steps, the
#' root-Pillai trace is standardised over the observed and the permuted runs together. The
#' statistic of a run is its largest standardised step. The p-value is
#' `(1 + count) / (1 + permutations)`, where `count` is the number of permutations whose statistic
#' is at least as large as the observed one.
#'
#' With `covariates`, what is permuted are the uncorrelated residuals that [sccatest-input]
#' describes. The test is then exact only for normal errors, and it warns where heavy tails may
#' mislead it. If you give `blocks` as well, the means of each block are removed too.
#'
#' @inheritParams sccatest
#' @param permutations A whole number of random permutations, or an integer matrix with one in
#'   each column. In permutation `k`, row `i` of `x` meets row `permutations[i, k]` of `y`. If you
#'   give your own, the test is exact only if you drew them at random.
#' @param blocks `NULL`, or a vector or factor that groups the samples, such as their batch or
#'   site. Samples are exchanged only within their block. If you give a data frame, each
#'   combination of its columns is a block. You get a warning if the blocks allow fewer than 100
#'   different orders.
#' @param pairs A whole number: how many of the strongest pairs to list.
#' @return A list of class `c("scca_permtest", "htest")`, with these fields:
#' \describe{
#'   \item{`statistic`, `p.value`}{The largest standardised step, and its p-value.}
#'   \item{`selected`, `sample_estimate`}{As in [sccatest()].}
#'   \item{`steps`}{The steps of [scca_search()], each with its standardised trace `z` and a
#'     `p.adjusted` that allows for all steps. A small value says that the variables so far are
#'     related. It does not say that this step's variable is part of the relation.}
#'   \item{`pairs`}{The most correlated pairs, with `variable_x`, `variable_y`, `position_x`,
#'     `position_y`, `correlation` and `p.adjusted`. The last is the share of runs whose best pair
#'     is at least as strong, which controls the family-wise error over all pairs. A column that
#'     repeats an earlier one is not listed.}
#'   \item{`null_statistics`}{The statistic of each permutation.}
#'   \item{`diagnostics`}{A list, in which `reliable` is `FALSE` if the p-value may mislead. See
#'     [sccatest-diagnostics].}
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
