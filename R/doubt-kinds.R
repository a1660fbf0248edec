# A doubt is about data that can be analysed, but perhaps not as the user means.

# It is a warning, or for a matter that is likely harmless a "message". Unless it
# is not to be `noted`, the printout repeats its cause. A doubt that makes
# the result unreliable names its `problem`, as in doubt-problems.R, and any `samples` to blame.
doubt <- function(cause, remedy, signal = "warning", noted = TRUE, problem = NULL, samples = NULL) {
  list(list(
    cause = cause, remedy = remedy, signal = signal, noted = noted, problem = problem,
    samples = samples
  ))
}

# The doubts that check() finds in any of the `items`. Further lists go along.
doubts_of <- function(items, check, ...) do.call(c, unname(Map(check, items, ...)))
