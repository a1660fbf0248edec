# How strongly? The held-out estimate of the largest root-Pillai trace.

held_out_orderings <- 10L

# The subjects that each checkpoint fits: half, and then a tenth more at a time.
# A scored row needs another unfitted subject to measure its spread against.
fitted_subjects <- function(count) unique(as.integer(pmin(ceiling(count * 5:9 / 10), count - 2L)))

# Covariates can make two subjects mirror each other, as a matched pair's own
# indicator does. Neither is then new to a fit on the other, so they count as one.
held_out_units <- function(study) {
  means <- subject_means(study$basis, study$units) * sqrt(tabulate(study$units))
  left <- 1 - rowSums(means^2)
  suspects <- which(left > explained_tolerance & left < 0.6)
  ties <- abs(tcrossprod(means[suspects, , drop = FALSE], means)) >
    0.9 * sqrt(outer(left[suspects], pmax(left, explained_tolerance)))
  units <- seq_along(left)
  for (k in seq_along(suspects)) units[units %in% units[ties[k, ]]] <- units[suspects[k]]
  units <- match(units, unique(units))
  if (max(units) < fewest_subjects) study$units else units[study$units]
}

draw_orderings <- function(count) {
  vapply(seq_len(held_out_orderings), function(k) sample.int(count), integer(count))
}

estimate_strength <- function(study, sizes) {
  units <- held_out_units(study)
  orderings <- draw_orderings(max(units))
  df <- freedom(study$plan)
  fitted <- fitted_subjects(max(units))
  checkpoints <- length(fitted) * ncol(orderings)
  job <- list(
    data = engine_data(study), subjects = units, fitted = fitted, basis = study$plan$basis,
    search = plan_search("refined", sizes[["x"]], sizes[["y"]], 0, study, 1 + checkpoints),
    freedom = df[["after"]] / df[["before"]]
  )
  chunks <- map_chunks(orderings, held_out_chunk, job, study$engine, "Estimating")
  joined <- function(field) unlist(lapply(chunks, `[[`, field))
  steps <- chunks[[1L]]$steps
  largest <- sqrt(min(sizes))
  list(
    estimate = min(max(mean(joined("estimate")), 0), largest), stderr = mean(joined("stderr")),
    sample_estimate = min(sqrt(sum(steps$increment)), largest),
    sample_stderr = chunks[[1L]]$sample_stderr / sqrt(job$freedom),
    largest_possible = largest, steps = steps,
    chosen = list(x = joined("chosen_x"), y = joined("chosen_y")),
    checkpoints = checkpoints
  )
}

held_out_chunk <- function(job, orderings, engine) {
  core_held_out(
    job$data, job$search, job$subjects, orderings, job$fitted, job$basis, job$freedom, engine
  )
}

# The interval leaves out 0 only if the test does too. That can only widen it, and
# guards it where many covariates tie the scored rows to the fitted ones.
strength_interval <- function(strength, p_value, settings) {
  ends <- interval(strength, settings$conf_level, "conservative")
  related <- p_value <= max(1 - settings$conf_level, 1 / (1 + settings$resamples)) + equal_traces
  c(if (related) ends$low else 0, max(ends$high, strength$estimate))
}
