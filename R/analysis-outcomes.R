# Does an outcome go with the relations? `study` is as from outcome_study().

# The outcome's `p.value` for all relations together, and its `effects` on each.
test_outcome <- function(study, settings, engine) {
  design <- study$design
  parts <- svd(usable_values(study$outcome, TRUE), nv = 0L)
  basis <- parts$u[, parts$d > sqrt(explained_tolerance), drop = FALSE]
  test <- function(scores) {
    sizes <- pmin(c(x = length(scores$columns), y = ncol(basis)), design$n - 2L)
    # A few columns cannot tell a noisy sample from an extreme one, so their rows are not evened.
    tables <- lapply(list(x = scores, y = study$outcome), function(table) {
      table$grams$half_weights <- NULL
      table
    })
    # The search takes in every column, so it ends at the trace of all. Summing the squared
    # correlations as well would test the same thing twice.
    tested <- test_tables(tables, design, sizes, settings, engine)
    list(p.value = tested$test$p_values[["sparse"]], resamples = tested$resamples)
  }
  part <- design_part(design, seq_len(design$n))
  effects <- stack_columns(lapply(study$relations, function(relation) {
    both <- relation$both$values
    left <- unit_length(both - basis %*% crossprod(basis, both), sqrt(explained_tolerance))
    c(
      outcome_correlation(relation$sum$values, study$outcome, basis, part, settings$conf_level),
      test(relation$sum),
      original = crossprod(both)[1L, 2L], remaining = crossprod(left)[1L, 2L]
    )
  }))
  together <- if (nrow(effects) > 1L) test(study$all) else effects
  list(
    p.value = together$p.value, resamples = together$resamples, effects = effects,
    samples = design$samples, kind = study$kind
  )
}

# The correlation of a `score` with the outcome, whose columns span the `basis`, and its interval.
# Several groups are set in the order that suits the score best, so there the lower end must hold
# for every contrast of them at once, as in Scheffe's method.
outcome_correlation <- function(score, outcome, basis, part, confidence) {
  if (length(outcome$positions) == 1L) {
    return(correlation_interval(list(x = score, y = outcome$values), part, confidence))
  }
  scores <- list(x = score, y = unit_length(basis %*% crossprod(basis, score)))
  found <- correlation_interval(scores, part, confidence)
  wider <- stats::pchisq(stats::qchisq(confidence, ncol(basis)), 1L)
  replace(found, "conf.low", max(correlation_interval(scores, part, wider)$conf.low, 0))
}
