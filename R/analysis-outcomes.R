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
  tested <- permute_scores(study, basis, settings, engine)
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
permute_scores <- function(study, basis, settings, engine) {
  design <- study$design
  scores <- do.call(cbind, lapply(study$relations, function(relation) relation$sum$values))
  statistics <- function(scores) apply(scores, 2L, studentised_sum, design$units, basis)
  observed <- if (is.null(study$times)) statistics(scores) else cox_statistics(scores, study)
  # Adds permutations to those `drawn`, up to a `total`.
  draw_up_to <- function(total, drawn) {
    count <- total + 1L - ncol(drawn)
    with_progress(engine, "Permuting", function(engine) {
      cbind(drawn, rbind(vapply(seq_len(count), function(k) {
        engine$report(k / count)
        moved <- scores[draw_order(design$strata), , drop = FALSE]
        statistics(moved - design$basis %*% crossprod(design$basis, moved))
      }, observed)))
    })
  }
  shares <- function(drawn) {
    unname(apply(rbind(colSums(drawn), drawn), 1L, function(all) share_as_large(all[1L], all)))
  }
  drawn <- draw_up_to(first_resamples(settings), cbind(observed))
  p_values <- shares(drawn)
  small <- may_pass(p_values, ncol(drawn))
  if (any(small) && ncol(drawn) <= settings$resamples) {
    drawn <- draw_up_to(settings$resamples, drawn)
    p_values[small] <- shares(drawn)[small]
  }
  # However they are exchanged, few subjects can only agree or disagree in so many ways.
  list(p_values = pmax(p_values, 2^(1 - max(design$units))), resamples = ncol(drawn) - 1L)
}

# U' V^-1 U, where U is the product of a `score` with the outcome's `basis`, and V comes from the
# parts that the `units` have in U.
studentised_sum <- function(score, units, basis = 1) {
  parts <- rowsum(score * basis, units, reorder = FALSE)
  nrow(parts) - sum(stats::.lm.fit(parts, rep(1, nrow(parts)))$residuals^2)
}

# The same for each of the `scores` in Cox's model. Its product with the martingale residuals is
# the same U. But each event is set against those still at risk, whose scores drift if censoring
# follows them, and a V that overlooked this would be far too large.
cox_statistics <- function(scores, study) {
  design <- study$design
  if (design$compare == "between") scores <- scores[design$subjects, , drop = FALSE]
  apply(scores, 2L, function(score) {
    influence <- stats::residuals(fit_cox(study$times, design, score), type = "dfbeta")
    studentised_sum(cbind(influence)[, 1L], sample_subjects(design))
  })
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
