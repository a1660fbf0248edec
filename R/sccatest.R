#' Test for sparse canonical correlation between two wide tables
#'
#' Estimates how strongly the best `sx` variables of `x` are related to the best `sy`
#' variables of `y`, and tests whether they are related at all. It uses the stabilized
#' one-step estimator of McKeague and Zhang, which corrects for the search over sets of
#' variables. Strength is measured by the root-Pillai trace, which for one pair of variables
#' is the size of their correlation. [sccatest-glossary] defines the terms.
#'
#' The samples are put in random order. Variables are selected and fitted on the first
#' `burn_in` samples, and that fit scores the next `stride` samples, which it has not seen.
#' These then join the others, and the step is repeated. Each such fit is a checkpoint. The
#' estimate is the mean score, in which a fit whose scores vary less has more weight.
#'
#' Estimates and standard errors are averaged over several random orderings, which makes the
#' test conservative. [scca_permtest()] has more power.
#'
#' Choose `sx` and `sy` before you look at the data, because the p-value does not allow for
#' that choice. Call [set.seed()] first if you want a result that can be repeated.
#'
#' @param x,y The two tables, with samples in rows. They may be numeric matrices, data
#'   frames, vectors, or any other form that [sccatest-input] lists.
#' @param sx,sy Whole numbers: how many variables to select from `x` and from `y`. The
#'   default is lowered if a table has too few.
#' @param search A string that says how the variables are selected. `"greedy"` starts from the
#'   most correlated pair, and adds the best variable at each step. `"exhaustive"` tries all
#'   subsets, and `"window"` all runs of adjacent columns. `"refined"` is the search of
#'   [scca()]. It also adds whole pairs, and then swaps variables while the trace grows, so
#'   it never does worse than the greedy one. A tie goes to the earliest column of `x`, and
#'   then of `y`.
#' @param tolerance A number. After its first step, the greedy search stops if a step would
#'   add less than this to the Pillai trace.
#' @param target A string that says what to estimate: the `"root_pillai"` trace, or its square,
#'   the `"pillai"` trace. The second estimate is too low for weak relations, and is not the
#'   square of the first.
#' @param orderings A whole number of random orders of the samples, or an integer matrix with
#'   one order in each column. `cbind(seq_len(nrow(x)))` keeps the order that you gave.
#' @param burn_in A whole number: how many samples the first fit uses. In the default, `n` is
#'   the number of samples, less one for each covariate.
#' @param stride A whole number: how many samples lie between two checkpoints. `NULL` means
#'   `max(20, ceiling((n - burn_in) / 50))`.
#' @param conf.level A number between 0 and 1: the confidence level of the intervals.
#' @param covariates `NULL`, or what to adjust both tables for. It may be a vector, a matrix,
#'   a data frame that can include factors, or a formula such as `~ age + sex`. See
#'   [sccatest-input].
#' @param data `NULL`, or the sample sheet: a data frame in which the variables of formulas
#'   are looked up. It is matched to `x` by sample name, and may list more samples. If you
#'   leave it out and `x` is a Bioconductor object, the sample data of `x` is used. Other
#'   variables are looked up where the formula was written.
#' @param transform A string. `"rank"` replaces each column by its normal scores,
#'   `qnorm(rank(column) / (n + 1))`, before adjusting for covariates. `"none"` leaves the
#'   values as they are.
#' @param na.action A function. With [na.fail], missing values are an error. With [na.omit],
#'   the samples that have any are left out.
#' @param assay Which assay of a Bioconductor object to use: `NULL` for the first, a name or
#'   a number for another, or a list of two for `x` and `y`. For a `MultiAssayExperiment` it
#'   names the experiments, as [sccatest-input] describes.
#' @param threads A whole number: the most threads to use. It does not change the result.
#' @param progress `TRUE` or `FALSE`: whether to show a progress bar once the work has lasted
#'   two seconds.
#' @param ... Must be empty. It is there to catch misspelt arguments.
#'
#' @return A list of class `c("sccatest", "htest")`, with these fields:
#' \describe{
#'   \item{`estimate`, `stderr`, `statistic`, `p.value`, `conf.int`}{The paper's estimate,
#'     standard error, z-score, one-sided p-value and Wald interval. See
#'     [confint.sccatest()] for the interval that you should report.}
#'   \item{`sample_estimate`}{The trace that the search finds in all samples. It is not
#'     corrected for selection, and so is too high.}
#'   \item{`selected`}{A list of `x` and `y`, with the names and positions of the columns that
#'     the search selects in all samples, in the order in which they entered.}
#'   \item{`stronger_set`}{`NULL`, or a list of `trace`, `x` and `y` if the second search of
#'     [confint.sccatest()] found variables with a larger trace than the selected ones.}
#'   \item{`orderings`}{A data frame with a row for each ordering: `estimate`, `stderr`,
#'     `conf.low` and `conf.high`.}
#'   \item{`diagnostics`}{A list, in which `reliable` is `FALSE` if the p-value should not be
#'     trusted. See [sccatest-diagnostics].}
#'   \item{`settings`, `format_version`}{The arguments as they were run, and the version of
#'     this layout.}
#' }
#' The result holds the selected columns but not the whole tables, and can be stored with
#' [saveRDS()].
#'
#' @references McKeague, I. W. and Zhang, X. Significance testing for canonical
#'   correlation analysis in high dimensions. *Biometrika*.
#'   \doi{10.1093/biomet/asab059}
#' @seealso [summary.sccatest()], [coef.sccatest()], [plot.sccatest()] and [tidy.sccatest()]
#'   work on the result. [scca_search()] and [scca_path()] help you to see how many variables
#'   matter.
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
  found <- run$fits[[1L]]
  model <- fit_model(study$tables, study$design, chosen_columns(found$core$steps), engine)
  fit <- new_sccatest(found, model, settings, study, name_data(substitute(x), substitute(y)))
  warn_if_unreliable(fit$diagnostics$problems)
  fit
}
