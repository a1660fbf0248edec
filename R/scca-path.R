#' The test over a range of sparsity levels
#'
#' Runs [sccatest()] with `sx = sy = s` for each `s`, on the same orderings.
#' All levels share one scan of the pairs, so this costs far less than separate
#' calls.
#'
#' Each row's p-value is for its own `s`. The smallest of them is not a valid
#' p-value; [scca_permtest()] adapts to sparsity and stays exact.
#'
#' @inheritParams sccatest
#' @param s A vector of whole numbers: the levels. A block that is narrower than
#'   a level gives all its columns. The default is capped at what the data allow.
#' @return A data frame of class `"scca_path"`, with a row for each level: `s`,
#'   `sample_estimate`, `estimate`, `stderr`, `statistic`, `p.value`, the Wald
#'   interval `conf.low` and `conf.high`, the interval `conservative.low` and
#'   `conservative.high`, and `reliable`. Its attributes `"selected"` and
#'   `"diagnostics"` are lists with the fields of those names for each level.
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
