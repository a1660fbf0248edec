# How strongly? The held-out estimate of the largest root-Pillai trace.

# As many as sccatest() takes by default.
held_out_orderings <- 10L

# The subjects that each checkpoint fits: half, and then a tenth more at a time.
# A scored row needs another unfitted subject to measure its spread against.
fitted_subjects <- function(count) unique(as.integer(pmin(ceiling(count * 5:9 / 10), count - 2L)))

# Two subjects mirror each other if their residuals correlate beyond the first
# number. That takes one whose mean the covariates leave less than the second of.
mirror_limits <- c(correlation = 0.9, left = 0.6)

# Covariates can make two subjects mirror each other, as a matched pair's own
# indicator does. Neither is then new to a fit on the other, so they count as one.
held_out_units <- function(design) {
  means <- subject_means(design$basis, design$units) * sqrt(tabulate(design$units))
  left <- 1 - rowSums(means^2)
  suspects <- which(left > explained_tolerance & left < mirror_limits[["left"]])
  ties <- abs(tcrossprod(means[suspects, , drop = FALSE], means)) >
    mirror_limits[["correlation"]] * sqrt(outer(left[suspects], pmax(left, explained_tolerance)))
  units <- seq_along(left)
  for (k in seq_along(suspects)) units[units %in% units[ties[k, ]]] <- units[suspects[k]]
  units <- match(units, unique(units))
  if (max(units) < fewest_subjects) design$units else units[design$units]
}

draw_orderings <- function(count) {
  vapply(seq_len(held_out_orderings), function(k) sample.int(count), integer(count))
}

estimate_strength <- function(tables, design, sizes, engine) {
  units <- held_out_units(design)
  orderings <- draw_orderings(max(units))
  df <- freedom(design$row_adjustment)
  fitted <- fitted_subjects(max(units))
  checkpoints <- length(fitted) * ncol(orderings)
  job <- list(
    data = engine_data(tables), subjects = units, fitted = fitted,
    basis = design$row_adjustment$basis, freedom = df[["after"]] / df[["before"]],
    search = plan_search("refined", sizes[["x"]], sizes[["y"]], 0, tables, engine, 1 + checkpoints)
  )
  chunks <- map_chunks(orderings, held_out_chunk, job, engine, "Estimating")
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
