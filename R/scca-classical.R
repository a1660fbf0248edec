#' Classical tests, for comparison
#'
#' These are the tests with which McKeague and Zhang compare theirs. All use the F approximation
#' to the Pillai trace, as [summary.manova()] does, and so they assume normal data.
#' [sccatest-glossary] defines the terms.
#'
#' \describe{
#'   \item{`"manova"`}{This is the F-test on all columns. It needs more samples than the two tables
#'     have columns together.}
#'   \item{`"selected"`}{This is the F-test on the columns that the greedy search selects. It
#'     ignores the selection, and so nearly always rejects.}
#'   \item{`"bonferroni"`}{This multiplies that p-value by the number of subsets,
#'     `choose(p, sx) * choose(q, sy)` for tables of `p` and `q` columns. It is valid, but
#'     conservative for more than one pair.}
#'   \item{`"higher_criticism"`}{This combines the N p-values of all subsets. It uses the smaller
#'     half of them, ignores those at or below 1 / N, and takes the Gumbel limit as its null
#'     distribution. The p-values are not independent, so it rejects too often.}
#' }
#'
#' @inheritParams sccatest
#' @param method A string: which of these tests to run.
#' @return A list of class `c("scca_classical", "htest")`. It has the `statistic`, its `parameter`,
#'   the `p.value`, and its logarithm `log_p`, which stays accurate for tiny p-values. The F-tests
#'   also give the Pillai trace as `estimate`, and the tests that search give `selected`.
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
