# A dealing puts the subjects into folds, and gives ten splits. Each is fitted on some folds and
# judged on the others. Small studies are dealt several times, so that the seed matters little.

# Dealing stops once another seed would move the first correlation by about this much, and each
# later relation's deviate is so many of its own errors away from the level.
settled_correlation <- 0.008
settled_deviates <- 2

# A dealing's mean varies by this share of the spread among its splits: 0.2 to 0.45 in real studies.
dealing_share <- 0.35

# In rough seconds: the most that one dealing of a small study takes, and the time for further
# ones that comes with each bundle of resamples after the first.
dealing_seconds <- c(small = 0.2, allowed = 0.55)

# A list of judged dealings, as from judge_dealing(). Unless the tables are related, one
# dealing and the last dictionary are enough.
deal_subjects <- function(tables, design, count, p_value, settings, engine) {
  related <- is_shown(p_value, settings$conf_level)
  # Among many links, only one that may pass the correction is worth the time.
  corrected <- settings$resamples > first_resamples(settings)
  steady <- related && !(corrected && p_value * settings$resamples > most_as_extreme)
  most <- if (steady) most_dealings(tables, design, count, first_resamples(settings)) else 1L
  draws <- draw_splits(design)
  dealings <- list()
  repeat {
    fits <- fit_dictionaries(tables, design, count, draws, engine, last_only = !related)
    dealings <- c(dealings, list(judge_dealing(fits, draws$folds, design)))
    if (length(dealings) >= most || is_settled(dealings, count, settings$conf_level)) {
      return(dealings)
    }
    draws$folds <- draw_folds(design)
  }
}

# The cost comes from the sizes and not from a clock, so that a seed fixes the result.
most_dealings <- function(tables, design, count, resamples) {
  n <- as.double(design$n)
  covariates <- ncol(design$basis)
  incomplete <- sum(lengths(lapply(tables, `[[`, "incomplete")))
  seconds <- 0.015 * max(count / 5, 1)^2 + 0.03 * min(n / 100, 1)^2 + 2e-8 * prod(widths(tables)) +
    n * (1e-7 * sum(widths(tables)) + 3e-6 * covariates + 5e-9 * incomplete * (covariates + 3)^2)
  if (seconds > dealing_seconds[["small"]]) {
    return(1L)
  }
  1L + floor(dealing_seconds[["allowed"]] * (resamples %/% bundle_size) / seconds)
}

# By the dictionary whose first relation is the strongest.
is_settled <- function(dealings, count, confidence) {
  splits <- do.call(c, lapply(dealings, `[[`, "judged"))
  if (length(splits) < 2L) {
    return(TRUE)
  }
  judged <- simplify2array(splits)
  firsts <- seq.int(1L, nrow(judged), count)
  first <- firsts[which.max(rowMeans(judged[firsts, "correlation", ]))]
  error <- function(values) dealing_share * stats::sd(values) / sqrt(length(dealings))
  level <- stats::qnorm((1 - confidence) / dictionary_count, lower.tail = FALSE)
  is_clear <- vapply(first + seq_len(count - 1L), function(later) {
    deviates <- judged[later, "z", ]
    abs(mean(deviates) - level) >= settled_deviates * error(deviates)
  }, NA)
  all(is_clear, error(judged[first, "correlation", ]) <= settled_correlation)
}

# Each row's fold, and the `start` of the search for components.
draw_splits <- function(design) {
  list(
    folds = draw_folds(design),
    start = matrix(stats::runif(design$n * min(most_components, design$n), -1, 1), design$n)
  )
}

# Few subjects are spread evenly around the folds, so that every split keeps some to fit on.
draw_folds <- function(design) {
  units <- held_out_units(design)
  places <- sample.int(max(units)) - 1L
  1L + (places[units] * nrow(core_held_folds())) %/% max(units)
}

# This is the core's kDictionaryCount.
dictionary_count <- 3L

# The leading components that a table offers. Later ones are shrunk to almost nothing.
most_components <- 60L

fit_dictionaries <- function(tables, design, count, draws, engine, last_only = FALSE) {
  check_memory(
    held_bytes(tables) + relation_bytes(count, job_size(tables, engine)), "Fitting the relations",
    "Use fewer variables or `threads`, set `relations = 0`"
  )
  # A subject's mean is no longer zero where its values are missing.
  incomplete <- lapply(tables, function(table) {
    if (design$compare == "between") integer() else match(table$incomplete, table$columns)
  })
  job <- c(draws, design$row_adjustment[c("blocks", "basis")], list(
    count = count, units = design$units, incomplete = incomplete, last_only = last_only
  ))
  fits <- with_progress(engine, "Fitting relations", function(engine) {
    core_relations(engine_data(tables), job, engine)
  })
  if (last_only) fits[length(fits)] else fits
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
