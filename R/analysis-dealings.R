# A dealing puts the subjects into folds, and gives ten splits. Each is fitted on some folds and
# judged on the others. Small studies are dealt several times, so that the seed matters little.

# Dealing stops once another seed would move the first correlation by about this much, and each
# later relation's deviate is so many of its own errors away from the level.
settled_correlation <- 0.008
settled_deviates <- 2

# A dealing's mean varies by this share of the spread among its splits: 0.2 to 0.45 in real studies.
dealing_share <- 0.35

# In seconds on two old cores: the most that one dealing of a small study takes, and the time for
# further ones that comes with each bundle of resamples after the first.
dealing_seconds <- c(small = 0.18, allowed = 0.6)

# Each further batch of dealings multiplies their number by at most this.
dealing_growth <- 4L

# Each dictionary's `weights` from all rows, and the `dealings` as from judge_dealing(). Unless the
# tables are related, one dealing and the last dictionary are enough.
deal_subjects <- function(tables, design, count, p_value, settings, engine) {
  related <- is_shown(p_value, settings$conf_level)
  # Among many links, only one that may pass the correction is worth the time.
  corrected <- settings$resamples > first_resamples(settings)
  steady <- related && (!corrected || may_pass(p_value, settings$resamples))
  most <- if (steady) most_dealings(tables, design, count, first_resamples(settings)) else 1L
  draws <- draw_splits(design)
  dealings <- list()
  while (length(draws$folds) > 0L) {
    found <- fit_dictionaries(tables, design, count, draws, engine, last_only = !related)
    dealings <- c(dealings, Map(judge_dealing, found$dealings, draws$folds, list(design)))
    if (length(dealings) >= most) break
    needed <- dealings_needed(dealings, count, settings$conf_level)
    wanted <- min(most, needed, dealing_growth * length(dealings))
    draws$folds <- draw_folds(design, max(wanted - length(dealings), 0L))
  }
  list(weights = found$weights, dealings = dealings)
}

# The cost comes from the sizes and not from a clock, so that a seed fixes the result.
most_dealings <- function(tables, design, count, resamples) {
  n <- as.double(design$n)
  covariates <- ncol(design$basis)
  incomplete <- sum(lengths(lapply(tables, `[[`, "incomplete")))
  seconds <- 0.02 * max(count / 5, 1)^1.5 + 5e-8 * prod(widths(tables)) +
    n * (8e-5 + 3e-8 * sum(widths(tables)) + 5e-9 * incomplete * (covariates + 3)^2)
  if (seconds > dealing_seconds[["small"]]) {
    return(1L)
  }
  1L + floor(dealing_seconds[["allowed"]] * (resamples %/% bundle_size) / seconds)
}

# By the dictionary whose first relation is the strongest.
dealings_needed <- function(dealings, count, confidence) {
  splits <- do.call(c, lapply(dealings, `[[`, "judged"))
  if (length(splits) < 2L) {
    return(1L)
  }
  judged <- simplify2array(splits)
  firsts <- seq.int(1L, nrow(judged), count)
  first <- firsts[which.max(rowMeans(judged[firsts, "correlation", , drop = FALSE]))]
  to_within <- function(values, error) ceiling((dealing_share * stats::sd(values) / error)^2)
  level <- stats::qnorm((1 - confidence) / dictionary_count, lower.tail = FALSE)
  for_later <- vapply(first + seq_len(count - 1L), function(later) {
    deviates <- judged[later, "z", ]
    to_within(deviates, (mean(deviates) - level) / settled_deviates)
  }, 0)
  max(for_later, to_within(judged[first, "correlation", ], settled_correlation), 1, na.rm = TRUE)
}

# The `folds` of some dealings, and the `start` of the search for components.
draw_splits <- function(design, dealings = 1L) {
  list(
    folds = draw_folds(design, dealings),
    start = matrix(stats::runif(design$n * min(most_components, design$n), -1, 1), design$n)
  )
}

# For each of so many `dealings`, each row's fold. Few subjects are spread evenly around the folds,
# so that every split keeps some to fit on.
draw_folds <- function(design, dealings) {
  units <- if (dealings > 0L) held_out_units(design)
  lapply(seq_len(dealings), function(dealing) {
    places <- sample.int(max(units)) - 1L
    1L + (places[units] * nrow(core_held_folds())) %/% max(units)
  })
}

# This is the core's kDictionaryCount.
dictionary_count <- 3L

# The leading components that a table offers. Later ones are shrunk to almost nothing.
most_components <- 60L

fit_dictionaries <- function(tables, design, count, draws, engine, last_only = FALSE) {
  check_memory(
    held_bytes(tables) + relation_bytes(count, job_size(tables, engine), length(draws$folds)),
    "Fitting the relations", "Use fewer variables or `threads`, set `relations = 0`"
  )
  # A subject's mean is no longer zero where its values are missing.
  incomplete <- lapply(tables, function(table) {
    if (design$compare == "between") integer() else match(table$incomplete, table$columns)
  })
  job <- c(draws, design$row_adjustment[c("blocks", "basis")], list(
    count = count, units = design$units, incomplete = incomplete, last_only = last_only
  ))
  found <- with_progress(engine, "Fitting relations", function(engine) {
    core_relations(engine_data(tables), job, engine)
  })
  fitted <- if (last_only) dictionary_count else TRUE
  list(weights = found$weights[fitted], dealings = lapply(found$dealings, `[`, fitted))
}

# The dictionaries' `fits`, and each row's `folds`. For each split that holds out
# enough rows, their `df`, and the relations of all dictionaries as `judged` on them.
judge_dealing <- function(fits, folds, design) {
  held <- core_held_folds()[folds, , drop = FALSE]
  parts <- lapply(seq_len(ncol(held)), function(split) design_part(design, which(held[, split])))
  usable <- which(vapply(parts, has_freedom, NA))
  judged <- lapply(usable, function(split) {
    beyond <- lapply(fits, function(fit) beyond_earlier(fit$held_out[[split]]))
    judge_scores(do.call(Map, c(cbind, beyond)), parts[[split]])
  })
  list(fits = fits, folds = folds, judged = judged, df = vapply(parts[usable], `[[`, 0, "unit_df"))
}
