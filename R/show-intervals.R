#' Confidence intervals for the maximal trace
#'
#' The Wald interval is that of the paper. You can trust its lower end. But if the relation is
#' weak, the search often misses the right variables in a part of the samples, and the whole
#' interval then lies below the true value. [sccatest-glossary] defines the terms.
#'
#' The conservative interval keeps that lower end. Its upper end is the trace that the search finds
#' in all samples, which selection makes too high, plus `z * sigma / sqrt(n)`. Both ends are kept
#' within the possible range. Report this interval whenever the upper end matters.
#'
#' The greedy search adds one variable at a time. It therefore misses a relation that needs a new
#' variable in both tables at once, as in Model A2 of [scca_simulate()]. For this reason a second
#' search runs on all samples. It takes the 200 strongest of the pairs whose correlation is
#' significant at 5% after Bonferroni's correction. It adds the best of them for as long as that
#' pair's residuals are significantly correlated too, and then goes on one variable at a time. If
#' it adds two pairs or more and finds a larger trace, that trace gives the upper end, and the
#' result holds its variables as `stronger_set`. The second search changes nothing else.
#'
#' Only `search = "exhaustive"` is sure to find the best set. A relation that shows in no single
#' pair can escape both searches, and the true value can then lie above the interval. The lower
#' end is still valid.
#'
#' @param object A result of [sccatest()].
#' @param parm Not used, because there is only one parameter.
#' @param level A number between 0 and 1: the confidence level. The default is the test's
#'   `conf.level`.
#' @param type A string: `"wald"` or `"conservative"`.
#' @param ... Must be empty.
#' @return A matrix with one row, which holds the lower and the upper end.
#' @examples
#' set.seed(1)
#' fit <- sccatest(scca_example$x, scca_example$y, sx = 3)
#' confint(fit)
#' confint(fit, level = 0.9, type = "conservative")
#' @export
confint.sccatest <- function(object, parm, level = attr(object$conf.int, "conf.level"),
                             type = c("wald", "conservative"), ...) {
  check_dots(...)
  level <- check_probability(level, "level")
  ends <- interval(object, level, check_choice(type, "type", c("wald", "conservative")))
  interval_matrix(c(ends$low, ends$high), object, level)
}

#' @rdname predict.scca_analysis
#' @export
confint.scca_analysis <- function(object, parm, level = attr(object$conf.int, "conf.level"), ...) {
  check_dots(...)
  object$settings$conf_level <- check_probability(level, "level")
  interval_matrix(strength_interval(object, object$p.value, object$settings), object, level)
}

interval_matrix <- function(ends, fit, confidence) {
  percents <- format(
    100 * c(1 - confidence, 1 + confidence) / 2,
    trim = TRUE, scientific = FALSE, digits = 3L
  )
  matrix(ends, 1L, dimnames = list(names(fit$estimate), paste(percents, "%")))
}
