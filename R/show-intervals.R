#' Confidence intervals for the maximal trace
#'
#' The Wald interval is the paper's. Its lower end holds, but when the signal is
#' weak the search often misses the right variables on part of the rows, and the
#' whole interval then lies below the true value.
#'
#' The conservative interval keeps that lower end. Its upper end is the trace
#' that the search finds on all rows, which selection biases upwards, plus
#' `z * sigma / sqrt(n)`. Both ends are clipped to the possible range. Report
#' this one whenever the upper end matters.
#'
#' The greedy search adds one variable at a time, and misses a relation that
#' needs a new variable in both blocks at once, as in Model A2 of
#' [scca_simulate()]. So a second search runs on all rows. It takes the 200
#' strongest of the pairs whose correlation is significant, at 5% with
#' Bonferroni's correction. It adds the best of them for as long as that pair's
#' residuals are significant too, and then goes on greedily. If it adds two pairs
#' or more and finds a larger trace, that trace gives the upper end, and the
#' result holds its variables as `stronger_set`. It changes nothing else.
#'
#' Only `search = "exhaustive"` is sure to find the best set. A relation that
#' shows in no single pair can escape both searches, and the true value can then
#' lie above the interval. The lower end still holds.
#'
#' @param object A result of [sccatest()].
#' @param parm Not used: there is one parameter.
#' @param level A number between 0 and 1. The default is the test's `conf.level`.
#' @param type A string: `"wald"` or `"conservative"`.
#' @param ... Must be empty.
#' @return A 1 x 2 matrix.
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
