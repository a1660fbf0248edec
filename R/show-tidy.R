#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Results as plain data frames
#'
#' `tidy()` and `glance()` turn a result into a data frame that you can save, or plot with
#' ggplot2. They use the column names of the broom package.
#'
#' @param x A result of [sccatest()], [scca_search()], [scca_path()],
#'   [scca_permtest()], [scca_classical()], [scca_submodularity()] or
#'   [scca_power()].
#' @param conf.type A string: the interval to give, `"wald"` or `"conservative"`.
#' @param conf.level A number between 0 and 1. The default is the test's. At any other level, a
#'   path has only its Wald intervals.
#' @param ... Not used.
#' @return A data frame. `tidy()` has one row for a test, and otherwise a row
#'   for each step, number of selected variables, draw or setting. `glance()` has one row,
#'   about the analysis as a whole.
#' @examples
#' set.seed(1)
#' fit <- sccatest(scca_example$x, scca_example$y, sx = 3)
#' tidy(fit)
#' glance(fit)
#' tidy(scca_search(scca_example$x, scca_example$y, sx = 3))
#' @export
tidy.sccatest <- function(x, conf.type = c("wald", "conservative"),
                          conf.level = attr(x$conf.int, "conf.level"), ...) {
  ends <- interval(
    x, check_probability(conf.level, "conf.level"),
    check_choice(conf.type, "conf.type", c("wald", "conservative"))
  )
  data.frame(
    estimate = unname(x$estimate), std.error = x$stderr, statistic = unname(x$statistic),
    p.value = x$p.value, conf.low = ends$low, conf.high = ends$high,
    method = x$method, alternative = x$alternative
  )
}

#' @rdname tidy.sccatest
#' @export
glance.sccatest <- function(x, ...) {
  data.frame(
    estimate = unname(x$estimate), statistic = unname(x$statistic), p.value = x$p.value,
    sample_estimate = x$sample_estimate, reliable = x$diagnostics$reliable,
    x$settings[c("sx", "sy", "orderings", "burn_in", "stride")], nobs = x$data$samples
  )
}

#' @rdname tidy.sccatest
#' @export
tidy.scca_search <- function(x, ...) x$steps

#' @rdname tidy.sccatest
#' @export
tidy.scca_path <- function(x, ..., conf.level = NULL) {
  frame <- plain_frame(x)
  if (!is.null(conf.level) && !identical(conf.level, attr(x, "settings")$conf_level)) {
    frame[c("conf.low", "conf.high")] <- interval(x, check_probability(conf.level, "conf.level"))
    frame[c("conservative.low", "conservative.high")] <- NULL
  }
  names(frame)[names(frame) == "stderr"] <- "std.error"
  frame
}

#' @rdname tidy.sccatest
#' @export
tidy.scca_permtest <- function(x, ...) {
  data.frame(
    statistic = unname(x$statistic), p.value = x$p.value, parameter = unname(x$parameter),
    method = x$method, alternative = x$alternative
  )
}

#' @rdname tidy.sccatest
#' @export
glance.scca_permtest <- function(x, ...) {
  data.frame(
    statistic = unname(x$statistic), p.value = x$p.value, sample_estimate = x$sample_estimate,
    reliable = x$diagnostics$reliable, x$settings[c("sx", "sy", "permutations")],
    nobs = x$data$samples
  )
}

#' @rdname tidy.sccatest
#' @export
tidy.scca_classical <- function(x, ...) {
  data.frame(c(
    list(estimate = unname(x$estimate), statistic = unname(x$statistic), p.value = x$p.value),
    as.list(x$parameter), list(method = x$method)
  ) |> Filter(f = Negate(is.null)))
}

#' @rdname tidy.sccatest
#' @export
tidy.scca_submodularity <- function(x, ...) x$draws

#' @rdname tidy.sccatest
#' @export
tidy.scca_power <- function(x, ...) plain_frame(x)
