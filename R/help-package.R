#' @section Where to start:
#' [scca()] analyses a study in one call: whether two tables are related, in how many ways,
#' how strongly, and through which variables. [scca_outcomes()] tests the relations against a
#' disease or a trait, [scca_difference()] compares groups,
#' [scca_replicate()] tries the findings in a second cohort, and [scca_tables()] takes more
#' than two tables. [sccatest()] is the published method of McKeague and Zhang, for clean
#' and independent samples. `vignette("sccatest")` goes from two tables to a report.
#' [sccatest-input] lists the forms that data may take, and [sccatest-glossary] defines the
#' terms.
#'
#' @section Options:
#' \describe{
#'   \item{`sccatest.threads`}{The number of threads that functions use unless you say
#'     otherwise. The default is 2.}
#'   \item{`sccatest.kernel`}{Forces `"portable"`, `"avx2"`, `"avx512"` or
#'     `"neon"` vector code. The default is the best that the processor has. All
#'     give the same results.}
#'   \item{`sccatest.max_pairs`}{The most pairs that [scca()] lists. The default is `1e5`.}
#'   \item{`sccatest.max_memory`}{The most bytes that one step, such as making a
#'     sparse matrix dense, may need. The default is `8e9`.}
#'   \item{`sccatest.max_subsets`}{The most subsets that the exhaustive or window
#'     search may score in one call, over all checkpoints. The default is `5e9`.}
#'   \item{`sccatest.max_p_values`}{The most subsets for higher criticism. The default is
#'     `2e6`.}
#'   \item{`sccatest.gbm_url`}{Another address from which [gbm_data()] downloads its file.}
#' }
#'
#' @section Several machines:
#' If you set a `future::plan()`, the orderings, resamples and simulation
#' replicates run on its workers. Each worker gets the data once, and uses no
#' more threads than it has cores. All random numbers are drawn beforehand, so
#' the result for a seed is the same as without a plan. If a worker dies, the call
#' fails.
#'
#' ```r
#' future::plan(future::multisession, workers = 8)
#'
#' future::plan(
#'   future.batchtools::batchtools_slurm,
#'   workers = 20, resources = list(ncpus = 4, memory = 8000, walltime = 3600)
#' )
#' scca_permtest(x, y, permutations = 99999, threads = 4)
#' ```
#'
#' @section Conditions:
#' Errors have class `sccatest_error`, warnings `sccatest_warning` and messages
#' `sccatest_message`. The warning of [sccatest-diagnostics] also has class
#' `sccatest_unreliable`.
#'
#' @aliases sccatest-package NULL
#' @keywords internal
#' @useDynLib sccatest, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom stats coef confint na.fail predict screeplot
"_PACKAGE"
