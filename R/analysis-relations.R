# In how many ways are the tables related? The core's relations.h says how relations are
# fitted. Here they are judged on the subjects that each fit left out.

# The leading components that a table offers. Later ones are shrunk to almost nothing.
most_components <- 60L

# A score keeps its weights on so many variables of a table, so that results stay small.
most_weighted <- 1000L

# The dictionary of components and variables together. It is reported where no relation is
# shown, because the best of three would lift correlations that are mere chance.
neutral_dictionary <- 3L

# The `frame` for the user, which of its rows are `counted`, and for each table its `fitted`
# relations. `p_value` is that of the overall test.
find_relations <- function(tables, design, p_value, settings, engine) {
  count <- min(
    settings$relations, widths(tables), most_components, freedom(design$row_adjustment)[["after"]]
  )
  if (count == 0L) {
    return(list(frame = relation_frame(), counted = logical()))
  }
  draws <- draw_splits(design)
  fits <- fit_dictionaries(tables, design, count, draws, engine)
  parts <- apply(core_held_folds(), 2L, simplify = FALSE, function(held) {
    design_part(design, which(held[draws$folds]))
  })
  frames <- lapply(fits, judge_dictionary, parts, p_value, length(fits), settings$conf_level)
  best <- best_dictionary(frames, settings$conf_level)
  frame <- frames[[best]]
  passed <- is_shown(frame$p.value, settings$conf_level)
  fitted <- Map(fit_scores, tables, fits[[best]]$weights, MoreArgs = list(passed = passed))
  fitted <- orient_scores(fitted)
  frame$curve_of[passed] <- find_curves(fitted, frame$correlation[passed], tables, design, engine)
  list(frame = frame, counted = passed & is.na(frame$curve_of), fitted = fitted)
}

relation_frame <- function(correlation = numeric(), low = numeric(), p_value = numeric(),
                           stability = numeric()) {
  list2DF(list(
    relation = seq_along(correlation), correlation = correlation, conf.low = low,
    p.value = p_value, stability = stability, curve_of = rep(NA_integer_, length(correlation))
  ))
}

# Each row's fold, and the `start` of the search for components. Few subjects are spread
# evenly around the folds, so that every split keeps some to fit on.
draw_splits <- function(design) {
  units <- held_out_units(design)
  places <- sample.int(max(units)) - 1L
  list(
    folds = 1L + (places[units] * nrow(core_held_folds())) %/% max(units),
    start = matrix(stats::runif(design$n * min(most_components, design$n), -1, 1), design$n)
  )
}

fit_dictionaries <- function(tables, design, count, draws, engine) {
  check_memory(
    held_bytes(tables) + relation_bytes(count, job_size(tables, engine)), "Fitting the relations",
    "Use fewer variables or `threads`, set `relations = 0`"
  )
  # A subject's mean is no longer zero where its values are missing.
  incomplete <- lapply(tables, function(table) {
    if (design$compare == "between") integer() else match(table$incomplete, table$columns)
  })
  job <- c(draws, design$row_adjustment[c("blocks", "basis")], list(
    count = count, units = design$units, incomplete = incomplete
  ))
  with_progress(engine, "Fitting relations", function(engine) {
    core_relations(engine_data(tables), job, engine)
  })
}

# The splits share their subjects, so their mean is taken to be as unsure as one of them.
# A relation counts only if all before it do, and no better than they are known to be.
judge_dictionary <- function(fit, parts, p_value, dictionaries, confidence) {
  usable <- vapply(parts, has_freedom, NA)
  if (!any(usable)) {
    unknown <- fit$stability * NA
    p_values <- replace(rep(1, length(unknown)), 1L, p_value)
    return(relation_frame(unknown, numeric(length(unknown)), p_values, fit$stability))
  }
  judged <- Map(function(scores, part) {
    judge_scores(beyond_earlier(scores), part)
  }, fit$held_out[usable], parts[usable])
  judged <- Reduce(`+`, judged) / length(judged)
  later <- pmin(dictionaries * stats::pnorm(-judged[-1L, "z"]), 1)
  p_values <- unname(cummax(c(p_value, later)))
  df <- mean(vapply(parts[usable], `[[`, 0, "unit_df"))
  low <- pmax(correlation_end(judged, df, 1 - confidence), 0)
  relation_frame(
    unname(judged[, "correlation"]), cummin(low * is_shown(p_values, confidence)), p_values,
    pmin(fit$stability, 1)
  )
}

# The one whose significant relations have the largest sum of squared correlations. Going by
# their count would let one doubtful relation outweigh a much better fit of the others.
best_dictionary <- function(frames, confidence) {
  traces <- vapply(frames, function(frame) {
    sum(pmax(frame$correlation[is_shown(frame$p.value, confidence)], 0)^2, na.rm = TRUE)
  }, 0)
  if (max(traces) > 0) which.max(traces >= max(traces) - equal_traces) else neutral_dictionary
}

# One table's relations: the `usable` columns that keep their `weights`, the `scores` of unit
# length that those give, and the `loadings` of all usable columns.
fit_scores <- function(table, weights, passed) {
  sizes <- abs(unit_length(weights[, passed | !any(passed), drop = FALSE]))
  largest <- sizes[cbind(seq_len(nrow(sizes)), max.col(sizes, "first"))]
  ranked <- order(-round(largest, 9L))
  usable <- sort(utils::head(ranked[rowSums(weights != 0)[ranked] > 0], most_weighted))
  weights <- weights[usable, , drop = FALSE]
  scores <- weighted_sums(table, usable, weights)
  scale <- unit_scales(scores)
  scores <- scores %*% scale
  loadings <- crossprod(table$values, scores)[table$columns, , drop = FALSE]
  list(
    usable = usable, weights = weights %*% scale, scores = scores,
    loadings = pmin(pmax(loadings, -1), 1)
  )
}

# The `usable` columns times their weights, without a copy of them.
weighted_sums <- function(table, usable, weights) {
  all <- matrix(0, ncol(table$values), ncol(weights))
  all[table$columns[usable], ] <- weights
  table$values %*% all
}

# Both scores of a relation may change sign. The leading variable of x rises with it.
orient_scores <- function(fitted) {
  signs <- apply(fitted$x$loadings, 2L, function(loadings) {
    if (loadings[which.max(round(abs(loadings), 9L))] < 0) -1 else 1
  })
  lapply(fitted, function(one) {
    turned <- c("weights", "scores", "loadings")
    replace(one, turned, lapply(one[turned], `%*%`, diag(signs, length(signs))))
  })
}

# For each of the `pairs`, the counted relation that accounts for most of its correlation, if
# the significant ones together account for over half. A curve's part goes to its relation.
attribute_pairs <- function(pairs, relations) {
  frame <- relations$frame
  passed <- which(relations$counted | !is.na(frame$curve_of))
  if (length(passed) == 0L || length(pairs$x) == 0L) {
    return(rep(NA_integer_, length(pairs$x)))
  }
  scores <- lapply(relations$fitted, function(one) one$scores[, passed, drop = FALSE])
  slopes <- Map(function(one, scores, columns) {
    found <- qr.coef(qr(crossprod(scores)), t(one$loadings[columns, passed, drop = FALSE]))
    replace(found, is.na(found), 0)
  }, relations$fitted, scores, pairs[c("x", "y")])
  owners <- ifelse(is.na(frame$curve_of), frame$relation, frame$curve_of)[passed]
  parts <- t(rowsum(slopes$x * slopes$y * colSums(scores$x * scores$y), owners))
  parts <- parts * sign(pairs$correlation)
  most <- sort(unique(owners))[max.col(round(parts, 9L), "first")]
  replace(most, rowSums(parts) <= abs(pairs$correlation) / 2, NA)
}
