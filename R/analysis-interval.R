# Intervals for the maximal trace.

# `fit` is a result of sccatest(), or has the same fields.
interval <- function(fit, confidence, type = "wald") {
  z <- stats::qnorm((1 - confidence) / 2, lower.tail = FALSE)
  low <- unname(fit$estimate - z * fit$stderr)
  if (type == "wald") {
    return(list(low = low, high = unname(fit$estimate + z * fit$stderr)))
  }
  clip <- function(end) min(max(end, 0), fit$largest_possible)
  trace <- max(fit$sample_estimate, fit$stronger_set$trace)
  list(low = clip(low), high = clip(max(low, trace + z * fit$sample_stderr)))
}

# The interval leaves out 0 only if the test does too. That can only widen it, and
# guards it where many covariates tie the scored rows to the fitted ones.
strength_interval <- function(strength, p_value, settings) {
  ends <- interval(strength, settings$conf_level, "conservative")
  related <- p_value <= max(1 - settings$conf_level, 1 / (1 + settings$resamples)) + equal_traces
  c(if (related) ends$low else 0, max(ends$high, strength$estimate))
}
