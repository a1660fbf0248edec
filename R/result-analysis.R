# The result of scca().

# The interval rests on a normal approximation, over half of the subjects.
fewest_for_interval <- 10L

# `found` is as from analyse_tables().
new_analysis <- function(found, study, sizes, settings, data_name) {
  tables <- study$tables
  design <- study$design
  strength <- found$strength
  p_values <- found$test$p_values
  settings$resamples <- found$resamples
  ends <- strength_interval(strength, p_values[["both"]], settings)
  model <- c(found$model, keep_held_out(found$relations, study))
  pairs <- found$pairs$frame
  pairs$relation <- attribute_pairs(found$pairs$listed, found$relations)
  pairs[names(found$observed)] <- found$observed
  fields <- c(
    list(p.value = p_values[["both"]], p.values = p_values[c("sparse", "dense")]),
    trace_hypothesis(strength$estimate, ends, "root_pillai", settings$conf_level),
    strength[c("stderr", "sample_estimate", "sample_stderr", "largest_possible")],
    list(
      parameter = c(resamples = found$resamples), method = "Sparse canonical correlation analysis",
      selected = selected_positions(strength$steps, tables),
      relations = found$relations$frame, significant_relations = sum(found$relations$counted),
      loadings = loading_frame(found$relations, tables, settings$fdr),
      pairs = pairs, significant_pairs = found$pairs$count, copied_pairs = found$pairs$copied,
      variables = describe_variables(tables, found$pairs, strength),
      leading_correlations = leading_correlations(tables, found$pairs),
      left_out = left_out_frame(tables), resampling = found$test$kinds, model = model,
      diagnostics = new_diagnostics(c(subjects = max(design$units) < fewest_for_interval))
    )
  )
  new_result(c("scca_analysis", "htest"), fields, study, data_name, c(
    list(sx = sizes[["x"]], sy = sizes[["y"]], checkpoints = strength$checkpoints), settings
  ))
}

left_out_frame <- function(tables) {
  stack_columns(Map(function(table, side) {
    c(list(block = rep(side, length(table$left_out$reason))), table$left_out)
  }, tables, names(tables)))
}
