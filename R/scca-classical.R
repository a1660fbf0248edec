#' Classical tests, for comparison
#'
#' The comparators of McKeague and Zhang. All rest on the F approximation to the
#' Pillai trace that [summary.manova()] uses, and so on normal data.
#'
#' \describe{
#'   \item{`"manova"`}{The F-test on all columns. It needs more rows than the
#'     blocks have columns together.}
#'   \item{`"selected"`}{The F-test on the columns that the greedy search
#'     selects. It ignores the selection, and rejects nearly always.}
#'   \item{`"bonferroni"`}{That p-value times the number of subsets,
#'     `choose(p, sx) * choose(q, sy)`. Valid, and conservative beyond one pair.}
#'   \item{`"higher_criticism"`}{Higher criticism of the N p-values of all
#'     subsets: over the smaller half, ignoring those at or below 1 / N, with the
#'     Gumbel limit as its null distribution. The p-values are dependent, so it
#'     rejects too often.}
#' }
#'
#' @inheritParams sccatest
#' @param method A string: the test.
#' @return A list of class `c("scca_classical", "htest")`, with `statistic`,
#'   `parameter`, `p.value` and its logarithm `log_p`, which does not underflow.
#'   The F-tests add the Pillai trace as `estimate`, and those that search add
#'   `selected`.
#' @examples
#' x <- scca_example$x
#' y <- scca_example$y
#' scca_classical(x[, 1:5], y[, 1:5])
#' scca_classical(x, y, "bonferroni", sx = 3)
#' @export
scca_classical <- function(x, y, method = c("manova", "selected", "bonferroni", "higher_criticism"),
                           sx = 1, sy = sx,
                           covariates = NULL, transform = c("none", "rank"),
                           na.action = na.fail, assay = NULL,
                           threads = getOption("sccatest.threads", 2),
                           progress = interactive(), ..., data = NULL) {
  check_dots(...)
  tests <- list(
    manova = manova_test, selected = selected_test, bonferroni = bonferroni_test,
    higher_criticism = higher_criticism_test
  )
  method <- check_choice(method, "method", names(tests))
  engine <- new_engine(threads, progress)
  rules <- published_rules(transform, na.action)
  study <- read_study(x, y, list(covariates = covariates), data, assay, rules, engine)
  sizes <- check_sparsity(sx, sy, c(!missing(sx), !missing(sy)), study$tables, study$design)
  test <- tests[[method]](study$tables, study$design, sizes, engine)
  fields <- c(test, p.value = exp(test$log_p))
  new_result(c("scca_classical", "htest"), fields, study, name_data(substitute(x), substitute(y)))
}
