#' The test for a range of numbers of variables
#'
#' Runs [sccatest()] with `sx = sy = s` for each value of `s`, on the same orderings. All values
#' share one scan of the pairs, so this is far quicker than separate calls. [sccatest-glossary]
#' defines the terms.
#'
#' Each row's p-value is for its own `s`. The smallest of them is not a valid p-value. If you want
#' one test over several values, use [scca_permtest()], which stays exact.
#'
#' @inheritParams sccatest
#' @param s A vector of whole numbers: how many variables to select from each table. A table with
#'   fewer columns than that gives all of them. The default stops at what the data allow.
#' @return A data frame of class `"scca_path"`, with a row for each `s`. Its other columns are
#'   `sample_estimate`, `estimate`, `stderr`, `statistic`, `p.value`, the Wald interval from
#'   `conf.low` to `conf.high`, the interval from `conservative.low` to `conservative.high`, and
#'   `reliable`. Its attributes `"selected"` and `"diagnostics"` are lists that hold those fields
#'   of [sccatest()] for each row.
#' @examples
#' set.seed(1)
#' path <- scca_path(scca_example$x, scca_example$y, s = 1:6)
#' path
#' plot(path)
#' plot(path, "statistic")
#' @export
scca_path <- function(x, y, s = 1:10,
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
  usable <- widths(study$tables)
  if (missing(s)) s <- s[s <= max(1L, min(max(usable), check_count(burn_in, "burn_in") - 2L))]
  s <- check_count(s, "s", several = TRUE)
  if (max(s) > max(usable)) {
    has <- counted(max(usable), "usable column")
    abort(
      paste0("`s` goes up to ", max(s), ", but the wider table has ", has, "."),
      paste0("Keep `s` at or below ", max(usable), ".")
    )
  }
  run <- run_one_step(study$tables, study$design, pmin(s, usable[1L]), pmin(s, usable[2L]), list(
    search = search, tolerance = tolerance, target = target, orderings = orderings,
    burn_in = burn_in, stride = stride, conf_level = conf.level
  ), "`s`", engine)
  path <- new_scca_path(s, run$fits, run$settings, study, name_data(substitute(x), substitute(y)))
  warn_if_unreliable(path_problems(path), unreliable_sparsities(path))
  path
}
