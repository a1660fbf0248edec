#' Test for sparse canonical correlation between two wide tables
#'
#' Estimates the largest root-Pillai trace between `sx` variables of `x` and
#' `sy` variables of `y`, and tests whether it is zero. The stabilized one-step
#' estimator of McKeague and Zhang corrects for the search over variable sets.
#'
#' The root-Pillai trace is the root of the sum of the squared canonical
#' correlations. For one pair of variables it is the size of their correlation,
#' and it never exceeds `sqrt(min(sx, sy))`.
#'
#' The rows are put in random order. At the checkpoints `burn_in`,
#' `burn_in + stride` and so on, variables are selected and fitted on the rows
#' so far, and that fit scores the next `stride` rows, which it has not seen.
#' The estimate is the mean score, weighted by the inverse of each fit's sigma.
#' Estimates and standard errors are then averaged over the orderings, which
#' makes the test conservative; [scca_permtest()] has more power.
#'
#' Choose `sx` and `sy` before looking at the data: the p-value does not cover
#' that choice. Call [set.seed()] first for a result that can be repeated.
#'
#' @param x,y The two blocks, with samples in rows: numeric matrices, data
#'   frames, vectors, or any other form in [sccatest-input].
#' @param sx,sy Whole numbers: how many variables to select in each block. A
#'   default is capped at what the block allows.
#' @param search A string. `"greedy"` starts from the most correlated pair and
#'   adds the best variable at each step. `"exhaustive"` tries all subsets, and
#'   `"window"` all runs of adjacent columns. `"refined"` is the search of
#'   [scca()]: it also adds whole pairs, and then swaps variables while the trace
#'   grows, so it is never below the greedy one. Ties go to the lowest column of
#'   `x`, then of `y`.
#' @param tolerance A number. The greedy search also stops before any step
#'   after the first that adds less than this to the Pillai trace.
#' @param target A string: estimate the `"root_pillai"` trace, or its square,
#'   the `"pillai"` trace. The second is biased downwards for weak signals, and
#'   is not the square of the first estimate.
#' @param orderings A whole number of random row orders, or an integer matrix
#'   with one order in each column. `cbind(seq_len(nrow(x)))` is the order given.
#' @param burn_in A whole number: the rows of the first fit. `n` is the number
#'   of samples, less one for each covariate.
#' @param stride A whole number: the rows between checkpoints. `NULL` means
#'   `max(20, ceiling((n - burn_in) / 50))`.
#' @param conf.level A number between 0 and 1: the level of the intervals.
#' @param covariates `NULL`, or what to adjust both blocks for: a vector, matrix
#'   or data frame (factors allowed), or a formula such as
#'   `~ age + sex + splines::ns(bmi, 3)`. See [sccatest-input].
#' @param data `NULL`, or a data frame: the sample sheet in which formulas are
#'   evaluated. It is matched to `x` by name, and may list more samples. Left
#'   out, it is the sample data of a Bioconductor `x`. Other variables are
#'   looked up where the formula was written.
#' @param transform A string. `"rank"` replaces each column by its normal
#'   scores, `qnorm(rank(column) / (n + 1))`, before adjusting for covariates.
#' @param na.action A function: [na.fail], or [na.omit] to drop incomplete rows.
#' @param assay `NULL` for the first assay of a Bioconductor object, a string or
#'   number for another, or a list of two for `x` and `y`. For a
#'   `MultiAssayExperiment` it names the experiments; see [sccatest-input].
#' @param threads A whole number: the most threads to use. It changes no result.
#' @param progress `TRUE` or `FALSE`: whether to show a bar with the time left,
#'   once work has lasted two seconds.
#' @param ... Must be empty. It catches misspelt arguments.
#'
#' @return A list of class `c("sccatest", "htest")`:
#' \describe{
#'   \item{`estimate`, `stderr`, `statistic`, `p.value`, `conf.int`}{The paper's
#'     estimate, standard error, z, one-sided p-value and Wald interval. For an
#'     interval to report, see [confint.sccatest()].}
#'   \item{`sample_estimate`}{The trace that the search finds on all rows, not
#'     corrected for selection.}
#'   \item{`selected`}{`list(x, y)`: named positions in your own columns, in
#'     order of entry, from the search on all rows.}
#'   \item{`stronger_set`}{`NULL`, or `list(trace, x, y)`: variables with a
#'     larger sample trace than the selected ones, which the second search of
#'     [confint.sccatest()] found.}
#'   \item{`orderings`}{A data frame with a row for each ordering: `estimate`,
#'     `stderr`, `conf.low`, `conf.high`.}
#'   \item{`diagnostics`}{A list. `reliable` is `FALSE` when the p-value should
#'     not be trusted; see [sccatest-diagnostics].}
#'   \item{`settings`, `format_version`}{The arguments as run, and the version
#'     of this layout.}
#' }
#' The result holds the selected columns but not the blocks, and can be stored
#' with [saveRDS()].
#'
#' @references McKeague, I. W. and Zhang, X. Significance testing for canonical
#'   correlation analysis in high dimensions. *Biometrika*.
#'   \doi{10.1093/biomet/asab059}
#' @seealso [summary.sccatest()], [coef.sccatest()], [plot.sccatest()] and
#'   [tidy.sccatest()] for the result; [scca_search()] and [scca_path()] to
#'   explore sparsity.
#' @examples
#' set.seed(1)
#' fit <- sccatest(scca_example$x, scca_example$y, sx = 3)
#' fit
#' fit$selected
#' @export
sccatest <- function(x, y, sx = 1, sy = sx,
                     search = c("greedy", "exhaustive", "window", "refined"), tolerance = 0,
                     target = c("root_pillai", "pillai"), orderings = 10,
                     burn_in = ceiling(n / 2), stride = NULL, conf.level = 0.95,
                     covariates = NULL, transform = c("none", "rank"),
                     na.action = na.fail, assay = NULL,
                     threads = getOption("sccatest.threads", 2),
                     progress = interactive(), ..., data = NULL) {
  check_dots(...)
  engine <- new_engine(threads, progress)
  rules <- published_rules(transform, na.action)
  study <- read_study(x, y, list(covariates = covariates), data, assay, rules, engine)
  n <- study$design$n
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  run <- run_one_step(study$tables, study$design, sizes[["x"]], sizes[["y"]], list(
    search = search, tolerance = tolerance, target = target, orderings = orderings,
    burn_in = burn_in, stride = stride, conf_level = conf.level
  ), "`sx` and `sy`", engine)
  settings <- c(list(sx = sizes[["x"]], sy = sizes[["y"]]), run$settings)
  fit <- new_sccatest(run$fits[[1L]], settings, study, name_data(substitute(x), substitute(y)))
  warn_if_unreliable(fit$diagnostics$problems)
  fit
}
