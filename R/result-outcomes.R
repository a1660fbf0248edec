# The result of scca_outcomes().

# `found` has what test_outcome() gives for each of the `given` outcomes.
new_outcomes <- function(found, given, scores, fit) {
  field <- function(name) unname(unlist(lapply(found, `[[`, name)))
  outcomes <- list2DF(list(
    outcome = names(given), samples = field("samples"), p.value = field("p.value"),
    p.adjusted = stats::p.adjust(field("p.value"), "holm"), kind = field("kind")
  ))
  count <- ncol(scores$x)
  effects <- stack_columns(lapply(found, `[[`, "effects"))
  effects$outcome <- rep(names(given), each = count)
  effects$relation <- rep(seq_len(count), length(given))
  effects$p.adjusted <- pmax(
    stats::p.adjust(effects$p.value, "holm"), rep(outcomes$p.adjusted, each = count)
  )
  columns <- c(
    "outcome", "relation", "correlation", "conf.low", "conf.high", "p.value", "p.adjusted",
    "remaining", "original"
  )
  sums <- scores$x + scores$y
  fields <- list(
    p.value = min(outcomes$p.adjusted), outcomes = outcomes, effects = effects[columns],
    significant_relations = fit$significant_relations,
    scores = sums * rep(inverse_lengths(sums) * sqrt(nrow(sums) - 1), each = nrow(sums)),
    values = lapply(given, plain_outcome), method = "Relations and outcomes", data = fit$data,
    diagnostics = new_diagnostics(logical())
  )
  # The interval of the selected variables is no part of this result.
  problems <- setdiff(fit$diagnostics$problems, "subjects")
  study <- list(
    rules = c(fit$settings, published = FALSE), compare = fit$settings$compare,
    problems = problems, suspects = fit$diagnostics$suspect_samples
  )
  settings <- list(resamples = max(field("resamples")), conf_level = fit$settings$conf_level)
  new_result("scca_outcomes", fields, study, fit$data.name, settings)
}
