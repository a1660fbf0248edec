# Does an outcome go with the relations? `study` is as from outcome_study().
#
# The scores are permuted, which is exact under any skew. The statistic is studentised by the
# subjects, so that it also holds where the groups differ in spread. The test of two tables takes
# the larger of two p-values for that, which with so few columns would cost a tenth of the power.

# The outcome's `p.value` for all relations together, and its `effects` on each.
test_outcome <- function(study, settings, engine) {
  design <- study$design
  parts <- svd(usable_values(study$outcome, TRUE), nv = 0L)
  basis <- parts$u[, parts$d > sqrt(explained_tolerance), drop = FALSE]
  tested <- outcome_p_values(study, basis, settings, engine)
  part <- design_part(design, seq_len(design$n))
  effects <- stack_columns(Map(function(relation, p_value) {
    both <- relation$both$values
    left <- unit_length(both - basis %*% crossprod(basis, both), sqrt(explained_tolerance))
    c(
      outcome_correlation(relation$sum$values, study$outcome, basis, part, settings$conf_level),
      p.value = p_value, original = crossprod(both)[1L, 2L], remaining = crossprod(left)[1L, 2L]
    )
  }, study$relations, tested$p_values[-1L]))
  list(
    p.value = tested$p_values[1L], resamples = tested$resamples, effects = effects,
    samples = design$samples, kind = study$kind
  )
}

# The `p_values` for all relations together and then for each, and the count of `resamples`.
outcome_p_values <- function(study, basis, settings, engine) {
  design <- study$design
  scores <- do.call(cbind, lapply(study$relations, function(relation) relation$sum$values))
  drawn <- rbind(if (is.null(study$times)) {
    studentised_sums(scores, design$units, basis)
  } else {
    cox_statistics(scores, study)
  })
  # With as many permutations as scca() would take.
  drawn_up_to <- function(resamples) {
    count <- bundle_size * length(counted_bundles(resamples)) - nrow(drawn)
    rbind(drawn, permuted_statistics(scores, basis, design, count, engine))
  }
  shares <- function(drawn) {
    unname(apply(cbind(rowSums(drawn), drawn), 2L, function(all) share_as_large(all[1L], all)))
  }
  drawn <- drawn_up_to(first_resamples(settings))
  p_values <- shares(drawn)
  small <- may_pass(p_values, nrow(drawn))
  if (any(small) && nrow(drawn) <= settings$resamples) {
    drawn <- drawn_up_to(settings$resamples)
    p_values[small] <- shares(drawn)[small]
  }
  # However they are exchanged, few subjects can only agree or disagree in so many ways.
  list(p_values = pmax(p_values, 2^(1 - max(design$units))), resamples = nrow(drawn) - 1L)
}

# A row for each of so many permutations, and a column for each of the `scores`.
permuted_statistics <- function(scores, basis, design, count, engine) {
  with_progress(engine, "Permuting", function(engine) {
    do.call(rbind, lapply(column_chunks(scores, count), function(some) {
      engine$report(some[1L] / count)
      orders <- draw_row_orders(design$strata, length(some))
      matrix(nrow = length(some), apply(scores, 2L, function(score) {
        moved <- plain_residuals(array(score[orders], dim(orders)), design$row_adjustment)
        studentised_sums(moved, design$units, basis)
      }))
    }))
  })
}

# For each of the `scores`, U' V^-1 U. U is its product with the outcome's `basis`, and V comes from
# the parts that the `units` have in U.
studentised_sums <- function(scores, units, basis = 1) {
  ones <- rep(1, max(units))
  vapply(seq_len(ncol(scores)), function(k) {
    parts <- cbind(scores[, k] * basis)
    if (length(ones) < length(units)) parts <- rowsum(parts, units)
    length(ones) - sum(stats::.lm.fit(parts, ones)$residuals^2)
  }, 0)
}

# The same for each of the `scores` in Cox's model. Its product with the martingale residuals is
# the same U. But each event is set against those still at risk, whose scores drift if censoring
# follows them, and a V that overlooked this would be far too large.
cox_statistics <- function(scores, study) {
  design <- study$design
  if (design$compare == "between") scores <- scores[design$subjects, , drop = FALSE]
  studentised_sums(cox_influences(study$times, design, scores), sample_subjects(design))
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
